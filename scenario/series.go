package scenario

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"h2flow/internal/input/diag"
	"h2flow/internal/input/schema"
	"h2flow/internal/input/series"
	"h2flow/internal/input/table"
)

// Limits on series, within which they fit in memory and can be stored with a run.
const (
	mostSeriesSteps  = 2_000_000
	mostSeriesValues = 20_000_000
)

// column is a name that the case uses for a series, with what the files have to offer for it.
type column struct {
	name, heading string
	// files are those that hold it. One with the very name beats those with a name like it.
	files          []string
	exact, doubted bool
	values         []float64
	least, most    float64
	err            error
}

// readSeries gives every column that the case uses one value a step. Without a valid time it checks names only.
func (l *loader) readSeries(timed bool) {
	var columns []*column
	byName := map[string]*column{}
	for record, stem := range l.seriesUsers {
		if name := record.Text(stem); byName[name] == nil {
			byName[name] = &column{name: name}
			columns = append(columns, byName[name])
		}
	}
	if timed && len(columns) > 0 && (l.steps > mostSeriesSteps || len(columns)*l.steps > mostSeriesValues) {
		timed = false
		l.Refuse(l.root.Group("time").Place("steps"), "time: %d steps of %d series are past the limit of %d steps or %d values; use fewer or longer steps",
			l.steps, len(columns), mostSeriesSteps, mostSeriesValues)
	}
	offered, whole := l.searchFiles(slices.DeleteFunc(columns, func(c *column) bool { return l.takeGiven(c, timed) }), timed)
	l.columns = map[string][]float64{}
	for record, stem := range l.seriesUsers {
		c, place, what := byName[record.Text(stem)], record.Place(stem), qualified(record, stem)
		switch {
		case len(c.files) == 1:
			l.Add(c.err)
			l.columns[c.name] = c.values
			l.checkRange(record, stem, c)
			if meant := record.KeyForHeading(stem, c.heading); meant != "" && record.Number(stem) == 1 && !c.doubted {
				c.doubted = true
				l.warn(place, "%s: the column %q is taken in the key's unit, not in its heading's; write %s, or give a scale", what, c.heading, meant)
			}
		case len(c.files) > 1:
			l.Refuse(place, "%s: the column %q is in %s; name one, as in %q", what, c.name, strings.Join(c.files, " and in "), c.files[0]+":"+c.name)
		case !whole: // it may be in a file that could not be read
		case len(offered) == 0:
			l.Refuse(place, "%s: %q is not a number, and the case lists no files under series that could hold it as a column", what, c.name)
		default:
			l.Refuse(place, "%s: %q is neither a number nor a column of the series%s", what, c.name, l.Suggest(c.name, offered))
		}
	}
}

// takeGiven fills a column from the values that a program gave, and says whether there are any.
func (l *loader) takeGiven(c *column, timed bool) bool {
	values, given := l.given[c.name]
	if !given {
		return false
	}
	c.files = []string{""}
	if !timed {
		return true
	}
	if len(values) < l.steps {
		c.err = diag.New("%s has %d values for %d steps; give one for each step", c.name, len(values), l.steps)
	} else if step := slices.IndexFunc(values[:l.steps], func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }); step >= 0 {
		c.err = diag.New("%s must be a finite number, not %g at step %d", c.name, values[step], step)
	} else {
		c.values = slices.Clone(values[:l.steps])
		c.least, c.most = slices.Min(c.values), slices.Max(c.values)
	}
	return true
}

// seriesUsers yields the keys whose value is a series.
func (d *definition) seriesUsers(yield func(record *schema.Record, stem string) bool) {
	for record, key := range d.root.Leaves() {
		if key.TakesSeries() && record.Text(key.Stem) != "" && !yield(record, key.Stem) {
			return
		}
	}
}

// searchFiles holds one file in memory at a time. It gives all their columns, and says whether all could be read.
func (l *loader) searchFiles(columns []*column, timed bool) (offered []string, whole bool) {
	caseZone, ok := l.zone(l.root.Group("time"))
	if !ok || l.root.Unread("series") {
		return nil, false
	}
	whole = true
	for _, entry := range l.root.List("series") {
		set := l.openSeries(entry, caseZone)
		if set == nil {
			whole = false
			continue
		}
		file, positions := entry.Text("file"), map[string]int{}
		headings := set.Columns()
		for i, name := range headings {
			offered = append(offered, name)
			if _, twice := positions[name]; twice {
				i = -1
			}
			positions[name] = i
		}
		for _, c := range columns {
			name := strings.TrimPrefix(c.name, file+":")
			at, exact := positions[name]
			found := exact
			if !exact && !c.exact {
				at, found = set.Find(name)
			}
			if !found {
				continue
			}
			if exact && !c.exact {
				c.files, c.exact = nil, true
			}
			if c.files = append(c.files, file); at < 0 {
				c.err = entry.Place("file").Problem("%s has two columns named %q; rename one", file, name)
			} else if timed && len(c.files) == 1 {
				c.heading = headings[at]
				if c.values, c.err = set.Values(at, l.start, l.step, l.steps); c.err == nil {
					c.least, c.most = slices.Min(c.values), slices.Max(c.values)
				}
			}
		}
	}
	return offered, whole
}

// openSeries is nil for a file that cannot be read.
func (l *loader) openSeries(entry *schema.Record, caseZone *time.Location) *series.Set {
	zone, ok := l.zone(entry)
	if !ok || entry.Text("file") == "" {
		return nil
	}
	t, err := l.file.Open(entry.Place("file"), entry.Text("file"), table.Options{
		Decimal: cmp.Or(entry.Text("decimal"), l.Decimal), Encoding: cmp.Or(entry.Text("encoding"), l.Encoding),
	})
	if err != nil {
		l.Add(err)
		return nil
	}
	set, err := series.Parse(t, series.Options{
		Zone:       cmp.Or(zone, caseZone),
		DateOrder:  cmp.Or(entry.Text("date_order"), l.root.Group("time").Text("date_order")),
		TimeColumn: entry.Text("time_column"),
	})
	if err != nil {
		l.Add(err)
		return nil
	}
	l.readings = append(l.readings, fmt.Sprintf("%s: %s", t.File, set.Describe()))
	for _, warning := range set.Warnings() {
		l.warnings = append(l.warnings, warning.Error())
	}
	return set
}

func (l *loader) checkRange(record *schema.Record, stem string, c *column) {
	if len(c.values) == 0 {
		return
	}
	for _, extreme := range []float64{c.least, c.most} {
		scaled := extreme * record.Number(stem)
		if complaint := record.OutOfRange(stem, scaled); complaint != "" {
			at := l.start.Add(time.Duration(slices.Index(c.values, extreme)) * l.step)
			l.Refuse(record.Place(stem), "%s %s, but the series %q makes it %g at %s", qualified(record, stem), complaint, c.name, scaled, at.Format(time.RFC3339))
			return
		}
	}
}
