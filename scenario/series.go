package scenario

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"h2flow/internal/form"
	"h2flow/internal/series"
	"h2flow/internal/table"
)

// mostSeriesValues bounds the steps times the columns in use.
const mostSeriesValues = 20_000_000

type seriesFile struct {
	name string
	*series.Set
}

// readSeries gives every column that the case uses one value a step. Without a valid time it checks names only.
func (l *loader) readSeries(timed bool) {
	files, whole := l.openSeries()
	if !whole {
		return
	}
	l.columns = map[string][]float64{}
	for record, key := range l.root.Leaves() {
		name := record.Text(key.Stem)
		if !key.TakesSeries() || name == "" {
			continue
		}
		values, seen := l.columns[name]
		if !seen {
			file, column, ok := l.findColumn(files, record, key.Stem)
			if !ok || !timed {
				continue
			}
			if (len(l.columns)+1)*l.steps > mostSeriesValues {
				l.Refuse(l.root.Group("time").Place("steps"), "%d steps of %d series are past the limit of %d values; use fewer or longer steps", l.steps, len(l.columns)+1, mostSeriesValues)
				return
			}
			var err error
			values, err = file.Values(column, l.start, l.step, l.steps)
			l.Add(err)
			l.columns[name] = values
		}
		l.checkRange(record, key.Stem, values)
	}
}

// openSeries says also whether every file could be read.
func (l *loader) openSeries() (files []seriesFile, whole bool) {
	clock := l.root.Group("time")
	caseZone, whole := l.zone(clock)
	if !whole || l.root.Unread("series") {
		return nil, false
	}
	for _, entry := range l.root.List("series") {
		name := entry.Text("file")
		zone, ok := l.zone(entry)
		if !ok || name == "" {
			whole = false
			continue
		}
		t, err := l.openTable(entry.Place("file"), name, table.Options{
			Decimal: cmp.Or(entry.Text("decimal"), l.Decimal), Encoding: cmp.Or(entry.Text("encoding"), l.encoding),
		})
		var set *series.Set
		if err == nil {
			set, err = series.Parse(t, series.Options{
				Zone: cmp.Or(zone, caseZone), DateOrder: cmp.Or(entry.Text("date_order"), clock.Text("date_order")), TimeColumn: entry.Text("time_column"),
			})
		}
		if err != nil {
			l.Add(err)
			whole = false
			continue
		}
		files = append(files, seriesFile{name, set})
		l.readings = append(l.readings, fmt.Sprintf("%s: %s", t.File, set.Describe()))
		for _, warning := range set.Warnings() {
			l.warnings = append(l.warnings, warning.Error())
		}
	}
	return files, whole
}

// findColumn looks for the column that a key names, as COLUMN or as FILE:COLUMN.
func (l *loader) findColumn(files []seriesFile, record *form.Record, stem string) (file seriesFile, column int, ok bool) {
	name := record.Text(stem)
	var holders []string
	for _, candidate := range files {
		if at, found := candidate.Find(strings.TrimPrefix(name, candidate.name+":")); found {
			file, column, holders = candidate, at, append(holders, candidate.name)
		}
	}
	switch place, what := record.Place(stem), qualified(record, stem); {
	case len(holders) == 1:
		return file, column, true
	case len(holders) > 1:
		l.Refuse(place, "%s: the column %q is in %s; name one, as in %q", what, name, strings.Join(holders, " and in "), holders[0]+":"+name)
	case len(files) == 0:
		l.Refuse(place, "%s: %q is not a number, and the case lists no files under series that could hold it as a column", what, name)
	default:
		var columns []string
		for _, candidate := range files {
			columns = append(columns, candidate.Columns()...)
		}
		l.Refuse(place, "%s: %q is neither a number nor a column of the series%s", what, name, l.Suggest(name, columns))
	}
	return file, 0, false
}

func (l *loader) checkRange(record *form.Record, stem string, values []float64) {
	if len(values) == 0 {
		return
	}
	for _, extreme := range []float64{slices.Min(values), slices.Max(values)} {
		scaled := extreme * record.Number(stem)
		if complaint := record.OutOfRange(stem, scaled); complaint != "" {
			at := l.start.Add(time.Duration(slices.Index(values, extreme)) * l.step)
			l.Refuse(record.Place(stem), "%s %s, but the series %q makes it %g at %s", qualified(record, stem), complaint, record.Text(stem), scaled, at.Format(time.RFC3339))
			return
		}
	}
}
