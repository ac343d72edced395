package scenario

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"h2flow/internal/input/schema"
	"h2flow/internal/input/series"
	"h2flow/internal/input/table"
)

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
		offered = append(offered, set.Columns()...)
		l.searchFile(entry, set, columns, timed)
		l.warnings = append(l.warnings, set.Warnings()...)
	}
	used := map[string]bool{}
	for _, c := range columns {
		for _, file := range c.files {
			used[file] = true
		}
	}
	for _, entry := range l.root.List("series") {
		if file := entry.Text("file"); !used[file] {
			l.warn(entry.Place("file"), "series: nothing in the case uses %s; name one of its columns as a value, or take it off the list", file)
		}
	}
	return offered, whole
}

func (l *loader) searchFile(entry *schema.Record, set *series.Set, columns []*column, timed bool) {
	file, names, positions := entry.Text("file"), set.Columns(), map[string]int{}
	for i, name := range slices.Backward(names) {
		positions[name] = i
	}
	for _, c := range columns {
		name := strings.TrimPrefix(c.name, file+":")
		at, exact := positions[name]
		found := exact
		if _, isWord := c.yesOrNo(); !exact && !c.exact && !isWord {
			at, found = set.Find(name)
		}
		if !found {
			continue
		}
		if exact && !c.exact {
			c.files, c.exact = nil, true
		}
		if c.files = append(c.files, file); !timed || len(c.files) > 1 {
			continue
		}
		c.found, c.zone = names[at], set.DescribeZone()
		c.heading = schema.SeriesHeading{Text: set.Heading(at), RowSeconds: cmp.Or(set.Resolution(at), l.step).Seconds()}
		resample := set.Values
		if c.isSwitch {
			resample = set.InService
		}
		if c.values, c.err = resample(at, series.Run{Start: l.start, Step: l.step, Steps: l.steps}); c.err == nil {
			c.setValues(c.values)
		}
	}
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
		Zone: caseZone, FileZone: zone,
		DateOrder:  cmp.Or(entry.Text("date_order"), l.root.Group("time").Text("date_order")),
		TimeColumn: entry.Text("time_column"),
	})
	if err != nil {
		l.Add(err)
		return nil
	}
	l.readings = append(l.readings, fmt.Sprintf("%s: %s", t.File, set.Describe()))
	return set
}
