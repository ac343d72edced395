package series

import (
	"regexp"
	"slices"
	"strings"

	"h2flow/internal/input/diag"
	"h2flow/internal/input/table"
	"h2flow/internal/rng"
)

// column is one series: a column of values, over the rows of one group.
type column struct {
	name, label string
	index       int
	*group
	doubled bool // another column has the same name
}

const maxSeries = 100_000

// makeColumns gives each value column its times. A long table, which repeats its stamps for each entry of its key
// columns, gives one series for each entry.
func (s *Set) makeColumns(periods timeline, unreadable map[int]error) error {
	var values []int
	for i, heading := range s.table.Header {
		if heading != "" && !s.times.holds(i) {
			values = append(values, i)
		}
	}
	keys := s.findKeyColumns(periods, values, unreadable)
	values = slices.DeleteFunc(values, func(i int) bool { return slices.Contains(keys, i) })
	s.values = values
	groups, labels := map[string]*group{"": {line: periods}}, []string{""}
	if len(keys) > 0 {
		groups, labels = map[string]*group{}, nil
		sizes := map[string]int{}
		for _, p := range periods {
			if sizes[s.labelOf(p.row, keys)]++; len(sizes) > maxSeries {
				return s.tooManySeries()
			}
		}
		for _, p := range periods {
			label := s.labelOf(p.row, keys)
			if groups[label] == nil {
				groups[label], labels = &group{line: make(timeline, 0, sizes[label])}, append(labels, label)
			}
			groups[label].line = append(groups[label].line, p)
		}
	}
	if len(labels)*len(values) > maxSeries {
		return s.tooManySeries()
	}
	var firstErr error
	for _, label := range labels {
		g := groups[label]
		if err := s.arrange(g, unreadable); err != nil {
			if firstErr == nil {
				firstErr = err
			}
			continue
		}
		for _, i := range values {
			if label == "" || slices.ContainsFunc(g.line, func(p period) bool { return s.isValue(p.row, i) }) {
				s.columns = append(s.columns, column{name: strings.TrimSpace(s.table.Header[i] + " " + label), label: label, index: i, group: g})
			}
		}
	}
	if len(s.columns) == 0 {
		return firstErr
	}
	if firstErr != nil {
		s.warn(firstErr)
	}
	return nil
}

func (s *Set) tooManySeries() error {
	return diag.At(s.table.File, 0, "the table is past the limit of %d series; leave out those that the case does not use", maxSeries)
}

func (s *Set) isValue(row, column int) bool {
	cell := s.table.Rows[row].Cells[column]
	return table.IsNumber(cell) || isTrueOrFalse(cell)
}

func isTrueOrFalse(cell string) bool {
	return strings.EqualFold(cell, "true") || strings.EqualFold(cell, "false")
}

func (s *Set) labelOf(row int, keys []int) string {
	label := s.table.Rows[row].Cells[keys[0]]
	for _, key := range keys[1:] {
		label += " " + s.table.Rows[row].Cells[key]
	}
	return strings.TrimSpace(label)
}

// numberedKey heads a column whose numbers are names.
var numberedKey = regexp.MustCompile(`(^|_)(id|no|nr|code|node|bus|site|station|point|zone|area|region|meter|scenario|sequence|member)$`)

// findKeyColumns gives the columns of names that tell apart the rows of one time. A column counts if it does so at the
// first time or in many rows, so that a remark beside a doubled row does not.
func (s *Set) findKeyColumns(periods timeline, candidates []int, unreadable map[int]error) (keys []int) {
	const (
		manyRows = 50 // one in so many
		mostKeys = 8
	)
	candidates = slices.DeleteFunc(slices.Clone(candidates), func(i int) bool { return !s.mayBeKey(i) })
	if len(candidates) == 0 {
		return nil
	}
	if len(unreadable) > 0 {
		periods = slices.DeleteFunc(slices.Clone(periods), func(p period) bool { return unreadable[p.row] != nil })
	}
	// distinct counts the rows that differ in their time or in some columns: all, and those of the first time.
	// Hashes take a tenth of the memory of a set of the texts.
	hashes := make([]rng.Stream, 0, len(periods))
	distinct := func(columns []int) (all, atFirst int) {
		var first []rng.Stream
		hashes = hashes[:0]
		for _, p := range periods {
			hash := rng.Stream(p.start)
			for _, column := range columns {
				hash = hash.With(uint64(rng.Named(s.table.Rows[p.row].Cells[column])))
			}
			if hashes = append(hashes, hash); p.start == periods[0].start {
				first = append(first, hash)
			}
		}
		slices.Sort(hashes)
		slices.Sort(first)
		return len(slices.Compact(hashes)), len(slices.Compact(first))
	}
	all, atFirst := distinct(nil)
	for _, column := range candidates {
		if all == len(periods) || len(keys) == mostKeys {
			break
		}
		nowAll, nowAtFirst := distinct(append(keys, column))
		if nowAtFirst > atFirst || nowAll-all > 1 && (nowAll-all)*manyRows >= len(periods) && len(periods)-all > len(periods)/4 {
			keys, all, atFirst = append(keys, column), nowAll, nowAtFirst
		}
	}
	return keys
}

func (s *Set) mayBeKey(column int) bool {
	cell := s.table.Rows[s.times.sample].Cells[column]
	if table.IsNumber(cell) {
		return numberedKey.MatchString(headingKey(s.table.Header[column])) && leadingDigits(cell) == len(cell) && len(s.table.Header) > 2
	}
	return !table.IsMissing(cell) && !isTrueOrFalse(cell) && s.table.Fault(s.times.sample, column) == nil
}

// Columns names the series.
func (s *Set) Columns() []string {
	names := make([]string, len(s.columns))
	for i, c := range s.columns {
		names[i] = c.name
	}
	return names
}

// The forms of a name, from the strictest to the loosest.
const (
	asWritten = iota
	asKey
	withoutUnit
	withUnit
	byLabel
	beforeDash
	inAnyOrder
	nameForms
)

// Find looks a series up by its heading: as written, then in any letter case and punctuation, then without its unit and
// what follows, then by its label in a long table, then by its words in any order. A loose name that fits several
// headings finds none.
func (s *Set) Find(name string) (int, bool) {
	for form, names := range s.byName {
		switch form {
		case asKey:
			name = table.Key(name)
		case inAnyOrder:
			name = sortedWords(name)
		}
		if column, known := names[name]; known {
			return column, column != none
		}
	}
	return none, false
}

func sortedWords(text string) string {
	return strings.Join(slices.Sorted(strings.SplitSeq(table.Key(text), "_")), "_")
}

func upTo(text, marks string) string { return text[:strings.IndexAny(text+marks, marks)] }

func (s *Set) indexNames() {
	for form := range s.byName {
		s.byName[form] = map[string]int{}
	}
	s.unitColumn = slices.IndexFunc(s.table.Header, func(heading string) bool { return unitHeading.MatchString(table.Key(heading)) })
	constants := s.constantLabels()
	for i, c := range s.columns {
		heading := s.table.Header[c.index]
		short, _, _ := strings.Cut(heading, " - ")
		for form, name := range []string{c.name, table.Key(c.name), table.Key(upTo(c.name, "([")), table.Key(upTo(c.name, ")]")), table.Key(c.label), table.Key(short)} {
			s.addName(form, name, i)
		}
		if s.mayBeKey(c.index) {
			continue
		}
		for _, constant := range constants {
			for _, own := range []string{heading, upTo(heading, "(["), ""} {
				s.addName(inAnyOrder, sortedWords(own+" "+c.label+" "+constant), i)
			}
		}
	}
}

// constantLabels are "" and the texts that are the same in every row. A download of one area is then named as one of several is.
func (s *Set) constantLabels() []string {
	const most = 4
	labels := []string{""}
	for _, column := range s.values {
		text := s.table.Rows[s.times.sample].Cells[column]
		if len(labels) <= most && !table.IsNumber(text) && s.mayBeKey(column) &&
			!slices.ContainsFunc(s.columns[0].line, func(p period) bool { return s.table.Rows[p.row].Cells[column] != text }) {
			labels = append(labels, text)
		}
	}
	return labels
}

func (s *Set) addName(form int, name string, column int) {
	switch earlier, taken := s.byName[form][name]; {
	case name == "":
	case !taken:
		s.byName[form][name] = column
	case form == asWritten:
		s.columns[earlier].doubled = true
	case earlier != none && s.columns[earlier].name != s.columns[column].name:
		s.byName[form][name] = none
	}
}

var (
	unitHeading    = regexp.MustCompile(`^(units?|einheit|currency)$`)
	unitInPreamble = regexp.MustCompile(`(?i)([\pL_]+) in ([\pL€$£%³\d]+(?:/[\pL³\d]+)?)`)
)

// Heading is a series' heading with the unit that the file gives it: there, in a column of units, in a title such as
// "Prices in EUR/MWh", or by the sign in its cells.
func (s *Set) Heading(column int) string {
	c := s.columns[column]
	heading, row := s.table.Header[c.index], c.line[0].row
	for _, p := range c.line {
		if row = p.row; !s.isBlank(row, c.index) {
			break
		}
	}
	if s.table.ReadsAsShare(row, c.index) {
		return strings.TrimSpace(upTo(heading, "([%")) + " (share)"
	}
	if strings.ContainsAny(heading, "([") {
		return heading
	}
	cells := s.table.Rows[row].Cells
	if at := s.unitColumn; at != none && cells[at] != "" && !table.IsNumber(cells[at]) {
		return heading + " (" + cells[at] + ")"
	}
	for _, found := range unitInPreamble.FindAllStringSubmatch(strings.Join(s.table.Preamble, "\n"), 20) {
		if subject := strings.ToLower(found[1]); subject == strings.ToLower(heading) || subject == "values" ||
			(subject == "prices" || subject == "preise") && strings.Contains(found[2], "/") {
			return heading + " (" + found[2] + ")"
		}
	}
	if sign := table.Currency(cells[c.index]); sign != "" {
		return heading + " (" + sign + ")"
	}
	return heading
}
