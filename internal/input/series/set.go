// Package series turns a table with a time column into values for the steps of a run. A value holds from its stamp
// to the next; each step gets the mean over its own time. What is missing is refused, never filled.
package series

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"h2flow/internal/input/diag"
	"h2flow/internal/input/table"
)

// Options settle what a file leaves open.
type Options struct {
	// Zone is that of stamps with no offset, unless the file names its own. Nil means not stated: UTC.
	Zone *time.Location
	// DateOrder is "dmy" or "mdy", for dates such as 03/04/2024.
	DateOrder string
	// TimeColumn names the column of stamps.
	TimeColumn string
}

// Set is the series of one file.
type Set struct {
	table   *table.Table
	times   *timeColumns
	columns []column
	// byName holds the columns under ever looser forms of their names.
	byName []map[string]int
	zone   *time.Location
	// zoneSource says where the zone came from, and local whether any stamp needed it.
	zoneSource string
	local      bool
	order      string // of day and month, where that had to be settled
	warnings   []*diag.Problem
}

type column struct {
	name, label string
	index       int
	line        timeline
	doubled     bool // another column has the same name
}

const maxSeries = 100_000

const (
	zoneOfFile  = "as the file says"
	zoneOfCase  = "from time.zone"
	zoneAssumed = "assumed"
)

// Parse finds the times of a table's rows. Its values are read by Values, so columns that nobody uses may hold anything.
func Parse(t *table.Table, options Options) (*Set, error) {
	if err := checkOrder(options.DateOrder); err != nil {
		return nil, diag.At(t.File, 0, "%v", err)
	}
	dropFootnotes(t)
	if len(t.Rows) == 0 {
		return nil, diag.At(t.File, t.HeaderLine, "the series has no rows under its header")
	}
	if _, _, isStamp := parseRange(t.Header[0]); isStamp {
		return nil, diag.At(t.File, t.HeaderLine, "the series has no header; add a first line that names its columns, such as time,price")
	}
	times, err := findTimeColumns(t, options.TimeColumn)
	if err != nil {
		return nil, err
	}
	s := &Set{table: t, times: times}
	s.chooseZone(options.Zone)
	s.dropTotals()
	periods, err := s.readPeriods(options.DateOrder)
	if err != nil {
		return nil, err
	}
	if err := s.makeColumns(periods); err != nil {
		return nil, err
	}
	if len(s.columns) == 0 {
		return nil, diag.At(t.File, t.HeaderLine, "the series has times but no named column of values")
	}
	s.indexNames()
	return s, nil
}

// dropFootnotes leaves out lines such as "Source: ..." under the data.
func dropFootnotes(t *table.Table) {
	for len(t.Rows) > 1 {
		cells := t.Rows[len(t.Rows)-1].Cells
		if _, _, isStamp := parseRange(cells[0]); isStamp || leadingDigits(cells[0]) > 0 || slices.ContainsFunc(cells, table.IsNumber) {
			return
		}
		t.Rows = t.Rows[:len(t.Rows)-1]
	}
}

// dropTotals leaves out a spreadsheet's closing sums.
func (s *Set) dropTotals() {
	t := s.table
	for len(t.Rows) > 1 {
		last := t.Rows[len(t.Rows)-1]
		label := last.Cells[s.times.start]
		if !table.IsTotal(label) {
			return
		}
		s.warnings = append(s.warnings, diag.At(t.File, last.Line, "the row %q is not part of the series and was left out", label))
		t.Rows = t.Rows[:len(t.Rows)-1]
	}
}

func (s *Set) chooseZone(given *time.Location) {
	t := s.table
	heading := t.Header[s.times.start]
	if s.times.clock != none {
		heading += " " + t.Header[s.times.clock]
	}
	own, firm := statedZone(heading, t.Preamble)
	// Renewables.ninja puts UTC beside local time.
	if heading == "time" && slices.Contains(t.Header, "local_time") {
		own, firm = time.UTC, true
	}
	switch {
	case s.times.counts:
		s.zone = time.UTC
	case firm || own != nil && given == nil:
		s.zone, s.zoneSource = own, zoneOfFile
	case given != nil:
		s.zone, s.zoneSource = given, zoneOfCase
	default:
		s.zone, s.zoneSource = time.UTC, zoneAssumed
	}
}

// makeColumns gives each value column its times. A long table, which repeats its stamps for each entry of a text
// column, gives one series for each entry.
func (s *Set) makeColumns(periods timeline) error {
	var values []int
	for i, heading := range s.table.Header {
		if heading != "" && !s.times.holds(i) {
			values = append(values, i)
		}
	}
	labelColumn := s.findLabels(periods, values)
	groups, labels := map[string]timeline{"": periods}, []string{""}
	if labelColumn != none {
		groups, labels = map[string]timeline{}, nil
		for _, p := range periods {
			label := s.table.Rows[p.row].Cells[labelColumn]
			if groups[label] == nil {
				labels = append(labels, label)
			}
			groups[label] = append(groups[label], p)
		}
	}
	if len(labels)*len(values) > maxSeries {
		return diag.At(s.table.File, 0, "the table is past the limit of %d series; leave out those that the case does not use", maxSeries)
	}
	for _, label := range labels {
		line, err := s.arrange(groups[label])
		if err != nil {
			return err
		}
		for _, i := range values {
			if label == "" || slices.ContainsFunc(line, func(p period) bool { return table.IsNumber(s.table.Rows[p.row].Cells[i]) }) {
				s.columns = append(s.columns, column{name: strings.TrimSpace(s.table.Header[i] + " " + label), label: label, index: i, line: line})
			}
		}
	}
	return nil
}

// findLabels is the text column that tells apart the rows which share the first row's time.
func (s *Set) findLabels(periods timeline, candidates []int) int {
	rows := s.table.Rows
	twin := 1 + slices.IndexFunc(periods[1:], func(p period) bool { return p.start == periods[0].start })
	for _, i := range candidates {
		if first, second := rows[0].Cells[i], rows[twin].Cells[i]; first != second && !table.IsMissing(first) && !table.IsNumber(first) {
			return i
		}
	}
	return none
}

// Columns names the series.
func (s *Set) Columns() []string {
	names := make([]string, len(s.columns))
	for i, c := range s.columns {
		names[i] = c.name
	}
	return names
}

// Find looks a series up by its heading: as written, then in any letter case and punctuation, then without its unit and
// what follows, then by its label in a long table. A loose name that fits several headings finds none.
func (s *Set) Find(name string) (int, bool) {
	for level, names := range s.byName {
		if level == 1 {
			name = table.Key(name)
		}
		if column, known := names[name]; known {
			return column, column != none
		}
	}
	return none, false
}

func (s *Set) indexNames() {
	for i, c := range s.columns {
		upTo := func(brackets string) string { return table.Key(c.name[:strings.IndexAny(c.name+brackets, brackets)]) }
		for level, name := range []string{c.name, table.Key(c.name), upTo("(["), upTo(")]"), table.Key(c.label)} {
			if i == 0 {
				s.byName = append(s.byName, map[string]int{})
			}
			switch earlier, taken := s.byName[level][name]; {
			case name == "":
			case !taken:
				s.byName[level][name] = i
			case level == 0:
				s.columns[earlier].doubled = true
			case earlier != none && s.columns[earlier].name != c.name:
				s.byName[level][name] = none
			}
		}
	}
}

// Warnings are the rows that were left out.
func (s *Set) Warnings() []*diag.Problem { return s.warnings }

// Span is the time that the series cover. It is zero for times that count from the start of the run.
func (s *Set) Span() (start, end time.Time) {
	if s.times.counts {
		return start, end
	}
	line := s.columns[0].line
	return time.Unix(line[0].start, 0).UTC(), time.Unix(line[len(line)-1].end, 0).UTC()
}

// Resolution is the median time for which a row holds. It is zero for a single row, and for a count of steps.
func (s *Set) Resolution() time.Duration {
	if s.times.counts && s.times.unit == 0 {
		return 0
	}
	line := s.columns[0].line
	lengths := make([]int64, len(line))
	for i, p := range line {
		lengths[i] = p.end - p.start
	}
	slices.Sort(lengths)
	return time.Duration(lengths[len(lengths)/2]) * time.Second
}

// Describe says how the file was read.
func (s *Set) Describe() string {
	parts := []string{s.table.Describe()}
	switch {
	case s.times.counts:
		parts = append(parts, fmt.Sprintf("%q counts from the start of the run", s.table.Header[s.times.start]))
	case s.local:
		parts = append(parts, fmt.Sprintf("zone %s (%s)", s.zone, s.zoneSource))
	default:
		parts = append(parts, "zone from the stamps (UTC or an offset)")
	}
	if s.order != "" {
		parts = append(parts, "date order "+s.order)
	}
	if resolution := s.Resolution(); resolution > 0 {
		parts = append(parts, "every "+describeLength(int64(resolution.Seconds())))
	}
	if start, end := s.Span(); !s.times.counts {
		parts = append(parts, fmt.Sprintf("from %s to %s", start.Format(utcLayout), end.Format(utcLayout)))
	}
	return strings.Join(parts, ", ")
}

const utcLayout = "2006-01-02T15:04:05Z"

func describeLength(seconds int64) string {
	switch {
	case wholeMonths(seconds) > 0:
		return cmp.Or(map[int]string{3: "quarter", 12: "year"}[wholeMonths(seconds)], "month")
	case seconds%hour == 0:
		return fmt.Sprintf("%dh", seconds/hour)
	case seconds%minute == 0:
		return fmt.Sprintf("%dm", seconds/minute)
	}
	return fmt.Sprintf("%ds", seconds)
}

func (s *Set) stampText(row int) string { return s.table.Rows[row].Cells[s.times.start] }

func (s *Set) refuse(row int, format string, args ...any) error {
	return diag.At(s.table.File, s.table.Rows[row].Line, format, args...)
}

// zoneHint ends a message about a missing or doubled hour, which a clock change may have caused.
func (s *Set) zoneHint() string {
	if s.local && s.zone.String() == "UTC" && s.zoneSource != zoneOfFile || s.local && strings.ContainsAny(s.zone.String(), "+-") {
		return "; if the stamps are local time, set `time.zone`, such as Europe/Berlin"
	}
	return ""
}
