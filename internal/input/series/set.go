// Package series turns a table with a time column into values for the steps of a run. A value holds from its stamp
// to the next; each step gets the mean over its own time. What is missing is refused, never filled.
//
// What a file says of its times is honoured, or contradicted in a warning. A row that cannot be placed in time is a
// fault: it refuses a run that needs that time, and is a warning to any other.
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
	// Zone is the case's zone, and FileZone one that was set for this file alone. They apply to stamps with no offset,
	// unless the file names its own. Nil means not stated: UTC.
	Zone, FileZone *time.Location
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
	// values are the table's columns that hold neither times nor labels.
	values     []int
	unitColumn int
	// byName holds the columns under each form of their names.
	byName [nameForms]map[string]int
	zone   *time.Location
	// zoneSource says where the zone came from, and local whether any stamp needed it.
	zoneSource string
	local      bool
	caseZone   *time.Location
	order      string // of day and month, where that had to be settled
	warnings   []string
}

const (
	zoneOfFile  = "as the file says"
	zoneOfEntry = "from the series' zone"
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
	if isStamp(t.Header[0]) {
		return nil, diag.At(t.File, t.HeaderLine, "the series has no header; add a first line that names its columns, such as time,price")
	}
	times, err := findTimeColumns(t, options.TimeColumn)
	if err != nil {
		return nil, err
	}
	s := &Set{table: t, times: times, caseZone: cmp.Or(options.FileZone, options.Zone, time.UTC)}
	s.chooseZone(options)
	s.dropTotals()
	if times.hasHoursAsColumns() {
		s.warn(diag.At(t.File, t.HeaderLine, "the hours of the day are columns here, and each is read as a daily series; for one hourly "+
			"series, give each hour a row"))
	}
	periods, unreadable, err := s.readPeriods(options.DateOrder)
	if err != nil {
		return nil, err
	}
	if err := s.makeColumns(periods, unreadable); err != nil {
		return nil, err
	}
	if len(s.columns) == 0 {
		return nil, diag.At(t.File, t.HeaderLine, "the series has times but no named column of values")
	}
	s.indexNames()
	return s, nil
}

func isStamp(text string) bool {
	_, _, ok := parseRange(text)
	return ok
}

// dropFootnotes leaves out lines such as "Source: ..." under the data.
func dropFootnotes(t *table.Table) {
	for len(t.Rows) > 1 {
		cells := t.Rows[len(t.Rows)-1].Cells
		if slices.ContainsFunc(cells, func(cell string) bool { return leadingDigits(cell) > 0 || table.IsNumber(cell) || isStamp(cell) }) {
			return
		}
		t.Rows = t.Rows[:len(t.Rows)-1]
	}
}

// dropTotals leaves out a spreadsheet's sums, wherever they stand.
func (s *Set) dropTotals() {
	t, c := s.table, s.times
	kept, dropped, sample := t.Rows[:0], 0, c.sample
	var first *diag.Problem
	for i, row := range t.Rows {
		label := cmp.Or(row.Cells[c.start], row.Cells[0])
		if more := max(c.clock, c.ordinals); more != none && leadingDigits(label) > 0 {
			label = row.Cells[more]
		}
		if i == sample {
			c.sample = len(kept)
		}
		if i == sample || leadingDigits(label) > 0 || !table.IsTotal(label) {
			kept = append(kept, row)
		} else if dropped++; first == nil {
			first = diag.At(t.File, row.Line, "the row %q is not part of the series and was left out", label)
		}
	}
	if t.Rows = kept; dropped > 1 {
		first.Message += fmt.Sprintf(", and so were %d more like it", dropped-1)
	}
	if dropped > 0 {
		s.warn(first)
	}
}

// Warnings are what reading has passed over or found doubtful so far. Values adds to them.
func (s *Set) Warnings() []string { return s.warnings }

func (s *Set) warn(err error) {
	const mostWarnings = 20
	if text := err.Error(); len(s.warnings) < mostWarnings && !slices.Contains(s.warnings, text) {
		s.warnings = append(s.warnings, text)
	}
}

// Span is the time that the series cover. It is zero for times that count from the start of the run.
func (s *Set) Span() (start, end time.Time) {
	if s.times.counts {
		return start, end
	}
	line := s.columns[0].line
	return time.Unix(line[0].start, 0).UTC(), time.Unix(line[len(line)-1].end, 0).UTC()
}

// Resolution is the median time for which a row of a series holds. It is zero for a single row, and for a count of steps.
func (s *Set) Resolution(column int) time.Duration {
	if s.times.counts && s.times.unit == 0 {
		return 0
	}
	line := s.columns[column].line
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
	parts = append(parts, s.DescribeZone())
	if c := s.times; c.ordinals != none {
		parts = append(parts, fmt.Sprintf("%q %g begins at midnight", s.table.Header[c.ordinals], c.firstOrdinal))
	} else if c.atEnds {
		parts = append(parts, "stamps at the end of each period")
	}
	if s.order != "" {
		parts = append(parts, "date order "+s.order)
	}
	if resolution := s.Resolution(0); resolution > 0 {
		parts = append(parts, "every "+describeLength(int64(resolution.Seconds())))
	}
	if start, end := s.Span(); !s.times.counts {
		parts = append(parts, fmt.Sprintf("from %s to %s", start.Format(utcLayout), end.Format(utcLayout)))
	}
	return strings.Join(parts, ", ")
}

// DescribeZone says in which zone the times were taken, and why.
func (s *Set) DescribeZone() string {
	switch {
	case s.times.counts:
		return fmt.Sprintf("%q counts from the start of the run", s.table.Header[s.times.start])
	case s.local:
		return fmt.Sprintf("zone %s (%s)", s.zone, s.zoneSource)
	}
	return "zone from the stamps (UTC or an offset)"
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

func (s *Set) stampText(row int) string { return s.times.text(row) }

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
