package series

import (
	"math"
	"regexp"
	"slices"
	"strings"
	"time"

	"h2flow/internal/input/diag"
	"h2flow/internal/input/table"
)

const none = -1

var (
	timeHeading  = regexp.MustCompile(`(^|_)(time|timestamp|date|datetime|datum|zeit|zeitstempel|mtu|start|unix|epoch|utc)(_|$)`)
	endHeading   = regexp.MustCompile(`(^|_)(end|ende|bis|to|until)(_|$)`)
	clockHeading = regexp.MustCompile(`^(time|start|start_time|time_of_day|uhrzeit|zeit|anfang|von)(_|$)`)
	countHeading = regexp.MustCompile(`^(?:(?:time|t|elapsed)_)?(step|hour|h|stunde|minute|min|second|sec|s|day|d)s?$`)

	// countSeconds is the unit of a column that counts from the start of the run; a step has none of its own.
	countSeconds = map[string]int64{
		"hour": hour, "h": hour, "stunde": hour, "minute": minute, "min": minute, "second": 1, "sec": 1, "s": 1, "day": day, "d": day,
	}
)

// timeColumns says where a table keeps its times.
type timeColumns struct {
	table *table.Table
	// start holds the stamps. clock adds a time of day to them, hours an hour of the day, and end says until when.
	start, clock, hours, end int
	firstHour                float64
	// counts is true when start counts units of unit seconds, or steps if that is zero, from the start of the run.
	counts bool
	unit   int64
}

func findTimeColumns(t *table.Table, named string) (*timeColumns, error) {
	c := &timeColumns{table: t, start: none, clock: none, hours: none, end: none}
	keys := make([]string, len(t.Header))
	for i, heading := range t.Header {
		keys[i] = table.Key(heading)
	}
	if named == "" {
		c.joinDateParts(keys)
		if c.start = c.guessStart(keys); c.start == none {
			return nil, diag.At(t.File, t.HeaderLine, "no column holds dates and times; add one named time, with stamps like "+
				"2024-03-31 14:00, or one named step that counts the rows, or name it with `time_column`")
		}
	} else if c.start = slices.Index(keys, table.Key(named)); c.start == none {
		return nil, diag.At(t.File, t.HeaderLine, "no column %q for `time_column`%s", named, diag.Suggest(named, t.Header))
	}
	first, _, isStamp := c.cell(0, c.start)
	if unit := countHeading.FindStringSubmatch(keys[c.start]); unit != nil && !isStamp {
		c.counts, c.unit = true, countSeconds[unit[1]]
		return c, nil
	}
	dateOnly := first.clock == 0 && !first.hasOffset && c.repeatsOrLacksClock(first)
	for i, key := range keys {
		_, _, holdsStamp := c.cell(0, i)
		_, holdsClock := c.clockText(0, i)
		switch {
		case i == c.start:
		case endHeading.MatchString(key):
			if holdsStamp && c.end == none {
				c.end = i
			}
		case dateOnly && c.clock == none && holdsClock && (clockHeading.MatchString(key) || !table.IsNumber(t.Rows[0].Cells[i])):
			c.clock = i
		case dateOnly && (key == "hour" || key == "stunde"):
			c.hours, c.firstHour = i, c.least(i)
		}
	}
	return c, nil
}

// repeatsOrLacksClock tells a column of dates from one of stamps that begins at midnight.
func (c *timeColumns) repeatsOrLacksClock(first stamp) bool {
	rows := c.table.Rows
	return !first.hasClock || len(rows) > 1 && rows[0].Cells[c.start] == rows[1].Cells[c.start]
}

// guessStart prefers stamps under a heading that speaks of time, most of all those that need no zone.
func (c *timeColumns) guessStart(keys []string) int {
	best, bestRank := none, 0
	for i, key := range keys {
		s, _, isStamp := c.cell(0, i)
		rank := 0
		switch {
		case isStamp && endHeading.MatchString(key):
			rank = 3
		case isStamp && (!timeHeading.MatchString(key) || strings.Contains(key, "updat")):
			rank = 4
		case isStamp && (s.hasOffset || strings.Contains(key, "utc")):
			rank = 6
		case isStamp:
			rank = 5
		case countHeading.MatchString(key):
			rank = 2
		case timeHeading.MatchString(key):
			rank = 1
		}
		if rank > bestRank {
			best, bestRank = i, rank
		}
	}
	return best
}

// least is 1 for hours numbered 1 to 24, and 0 for 0 to 23.
func (c *timeColumns) least(column int) float64 {
	for row := range c.table.Rows {
		if value, err := c.table.Number(row, column); err == nil && value == 0 {
			return 0
		}
	}
	return 1
}

func (c *timeColumns) holds(column int) bool {
	if column == c.start || column == c.clock || column == c.hours || column == c.end {
		return true
	}
	_, _, isStamp := c.cell(0, column)
	return isStamp && (!table.IsNumber(c.table.Rows[0].Cells[column]) || timeHeading.MatchString(table.Key(c.table.Header[column])))
}

// cell reads a stamp or a range. Under a heading that speaks of time, and first in a sheet, it may be a number.
func (c *timeColumns) cell(row, column int) (from, to stamp, ok bool) {
	t := c.table
	text := t.Rows[row].Cells[column]
	if strings.Contains(text, ":") || !table.IsNumber(text) {
		return parseRange(text)
	}
	if column != c.start && column != c.end && !timeHeading.MatchString(table.Key(t.Header[column])) && (column > 0 || !t.IsWorkbook()) {
		return from, to, false
	}
	if from, ok = parseStamp(text); ok && from.month <= 12 {
		return from, to, true
	}
	// Day numbers from 1954 to 2119, and Unix times from 1973 to 2128, cannot be taken for one another.
	number, err := t.Number(row, column)
	if err == nil && number >= 20_000 && number < 80_000 {
		return stampAt(t.DayZero().Add(time.Duration(math.Round(number*day)) * time.Second)), to, true
	}
	for perSecond := 1.0; err == nil && perSecond <= 1e9; perSecond *= 1000 {
		if seconds := number / perSecond; seconds >= 1e8 && seconds < 5e9 {
			from = stampAt(time.Unix(int64(math.Round(seconds)), 0).UTC())
			from.hasOffset = true
			return from, to, true
		}
	}
	return stamp{}, to, false
}

// clockText is the time of day in a cell, which a workbook stores as a part of a day.
func (c *timeColumns) clockText(row, column int) (string, bool) {
	text := c.table.Rows[row].Cells[column]
	if c.table.IsWorkbook() {
		if part, err := c.table.Number(row, column); err == nil && part >= 0 && part < 1 {
			return time.Unix(int64(math.Round(part*day)), 0).UTC().Format(time.TimeOnly), true
		}
	}
	text, _, _ = strings.Cut(text, "-")
	return text, new(stamp).readClock(text)
}

// read gives the start of a row and, where the file has it, its end.
func (c *timeColumns) read(row int) (from, to stamp, err error) {
	t := c.table
	from, to, ok := c.cell(row, c.start)
	text := t.Rows[row].Cells[c.start]
	switch {
	case !ok && table.IsNumber(text):
		return from, to, diag.At(t.File, t.Rows[row].Line, "%q is no date; if column %q counts from the start of the run, "+
			"name it step, hour, minute or second", text, t.Header[c.start])
	case ok && c.clock != none:
		clock, _ := c.clockText(row, c.clock)
		text, ok = text+" "+t.Rows[row].Cells[c.clock], from.readClock(clock)
	case ok && c.hours != none:
		hours, err := t.Number(row, c.hours)
		if err != nil {
			return from, to, err
		}
		hours -= c.firstHour
		text, ok = text+" "+t.Rows[row].Cells[c.hours], hours >= 0 && hours < 24
		from.hasClock, from.clock = true, int(hours*hour)
	}
	if !ok {
		return from, to, diag.At(t.File, t.Rows[row].Line, "%v", notAStamp(text))
	}
	if c.end != none {
		to, _, _ = c.cell(row, c.end)
	}
	return from, to, nil
}
