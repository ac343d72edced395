package matgas

import (
	"cmp"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"time"
	"unicode"

	"h2flow/internal/importer/draft"
	"h2flow/internal/input/diag"
	"h2flow/internal/input/series"
	"h2flow/internal/input/table"
)

var seriesColumns = [...]string{"timestamp", "component_type", "component_id", "parameter", "value"}

func isSeries(text string) bool {
	head := table.Key(text[:min(len(text), 2000)])
	return strings.Contains(head, "component_type") && strings.Contains(head, "parameter")
}

type seriesKey struct{ table, id, field string }

func (k seriesKey) String() string { return k.table + " " + k.id + " " + k.field }

type sample struct {
	at    int64 // Unix seconds
	value float64
	unit  *scales
}

type samples struct {
	points []sample
	used   bool
	// file and line are those of the first point.
	file string
	line int
}

// readSeries gathers the samples, and gives the case the longest step on which all of them fall.
func (n *network) readSeries(files []draft.File) error {
	if len(files) == 0 {
		return nil
	}
	for _, file := range files {
		if err := n.readSamples(file); err != nil {
			return err
		}
	}
	first, last, step := int64(math.MaxInt64), int64(math.MinInt64), int64(0)
	for _, s := range n.series {
		slices.SortStableFunc(s.points, func(a, b sample) int { return cmp.Compare(a.at, b.at) })
		first, last = min(first, s.points[0].at), max(last, s.points[len(s.points)-1].at)
	}
	for _, s := range n.series {
		for _, point := range s.points {
			for rest := point.at - first; rest != 0; {
				step, rest = rest, step%rest
			}
		}
	}
	n.Start = time.Unix(first, 0).UTC()
	if step == 0 {
		n.Interval = n.Step * time.Duration(n.Steps)
		return nil
	}
	steps := (last-first)/step + 1
	if steps*int64(len(n.series)) > draft.MaxValues {
		return diag.At(files[0].Name, 0, "the stamps have only a step of %d s in common, which puts the series past the limit "+
			"of %d values; round them", step, draft.MaxValues)
	}
	n.Step, n.Interval, n.Steps = time.Duration(step)*time.Second, time.Duration(step)*time.Second, int(steps)
	n.Assumed.Add("Each stamp of the series starts a step, over which its value holds; stamps without an offset are UTC")
	return nil
}

func (n *network) readSamples(file draft.File) error {
	if isNetwork(file.Text) {
		return diag.At(file.Name, 0, "this is a second network after %s; import one at a time", n.file)
	}
	t, err := table.Parse(file.Name, []byte(file.Text), "", table.Options{})
	if err != nil {
		return err
	}
	var at [len(seriesColumns)]int
	for i, name := range seriesColumns {
		if at[i] = slices.IndexFunc(t.Header, func(heading string) bool { return table.Key(heading) == name }); at[i] < 0 {
			return diag.At(file.Name, t.HeaderLine, "the series has no column %q; it needs %s", name, strings.Join(seriesColumns[:], ", "))
		}
	}
	if len(t.Rows) == 0 {
		return diag.At(file.Name, t.HeaderLine, "the series has no rows under its header")
	}
	unit := n.seriesUnits(t)
	for i, row := range t.Rows {
		when, err := series.ParseTime(row.Cells[at[0]], nil, "")
		if err != nil {
			return diag.At(file.Name, row.Line, "%q is not an unambiguous time; write it like 2024-03-31T14:00", row.Cells[at[0]])
		}
		value, err := t.Number(i, at[4])
		if err != nil {
			return err
		}
		key := seriesKey{strings.ToLower(row.Cells[at[1]]), strings.TrimSuffix(row.Cells[at[2]], ".0"), strings.ToLower(row.Cells[at[3]])}
		if n.series[key] == nil {
			n.series[key] = &samples{file: file.Name, line: row.Line}
		}
		n.series[key].points = append(n.series[key].points, sample{when.Unix(), value, unit})
	}
	return nil
}

// seriesUnits are those that a line above the header names, such as "#english", or else mgc.units. A series is never
// per unit.
func (n *network) seriesUnits(t *table.Table) *scales {
	english := n.english
	for _, line := range t.Preamble {
		for _, word := range strings.FieldsFunc(strings.ToLower(line), func(r rune) bool { return !unicode.IsLetter(r) }) {
			if word == "english" || word == "usc" || word == "si" {
				english = word != "si"
			}
		}
	}
	if !english {
		return &metric
	}
	n.Assumed.About(filepath.Base(t.File), "Series in US units have flows in MMscfd at one atmosphere and the temperature of the gas")
	return &n.us
}

func (n *network) listUnusedSeries() {
	for _, key := range slices.SortedFunc(maps.Keys(n.series), func(a, b seriesKey) int { return cmp.Compare(a.String(), b.String()) }) {
		if s := n.series[key]; !n.known[seriesKey{table: key.table, id: key.id}] {
			n.reader.Record(s.file, s.line, "the series of", key.table+" "+key.id).Refuse("names nothing in the network; is this the right file?")
		} else if !s.used {
			n.Dropped.About(key.String(), "Series of values that a case holds constant or does not have")
		}
	}
}

// value is a field's series if it has one, else its number, in SI.
func (n *network) value(r *draft.Record, field string, scale func(scales) float64) draft.Value {
	key := seriesKey{r.Kind, r.ID, field}
	s := n.series[key]
	if s == nil {
		return draft.Value{r.Number(field) * scale(n.si)}
	}
	s.used = true
	r.Skip(field)
	values := make(draft.Value, n.Step*time.Duration(n.Steps)/n.Interval)
	if len(s.points) != len(values) {
		n.Assumed.About(key.String(), "Series that lack some stamps keep their last value, and their first before they begin")
	}
	points := s.points
	for i := range values {
		for now := n.Start.Add(time.Duration(i) * n.Interval).Unix(); len(points) > 1 && points[1].at <= now; {
			points = points[1:]
		}
		values[i] = points[0].value * scale(*points[0].unit)
	}
	return values
}
