package series

import (
	"cmp"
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
	timeHeading = regexp.MustCompile(`(^|_)(time|timestamp|date|datetime|datum|zeit|zeitstempel|mtu|start|unix|epoch|utc)(_|$)`)
	endHeading  = regexp.MustCompile(`(^|_)(end|ending|ende|bis|to|until)(_|$)`)
	zoneHeading = regexp.MustCompile(`^(time_?zone|tz|zeitzone|(utc_)?offset)$`)
	// joinedZone is a zone that is written on to another word, as in hourutc.
	joinedZone   = regexp.MustCompile(`(time|hour|date|stamp|start|end|from|zeit|datum)(utc|gmt|cet)$|^(utc)(time|hour|date)`)
	countHeading = regexp.MustCompile(`^(?:(?:time|t|elapsed)_)?(step|hour|h|stunde|minute|min|second|sec|s|day|d)s?$`)

	// countSeconds is the unit of a column that counts from the start of the run; a step has none of its own.
	countSeconds = map[string]int64{
		"hour": hour, "h": hour, "stunde": hour, "minute": minute, "min": minute, "second": 1, "sec": 1, "s": 1, "day": day, "d": day,
	}
)

// timeColumns says where a table keeps its times.
type timeColumns struct {
	table *table.Table
	// sample is the row by which the columns were told: the first with a stamp.
	sample int
	// start holds the stamps. clock adds a time of day to them, ordinals the number of a part of the day, and zone
	// their zone. end says until when.
	start, clock, ordinals, zone, end int
	firstOrdinal, ordinalLength       float64
	// atEnds is true when the only stamps are those of each period's end.
	atEnds bool
	// counts is true when start counts units of unit seconds, or steps if that is zero, from the start of the run.
	// With elapsed it does so as a clock would.
	counts, elapsed bool
	unit            int64
}

// headingKey is table.Key with the words of HourUTC apart.
func headingKey(heading string) string {
	return joinedZone.ReplaceAllString(table.Key(table.SplitWords(heading)), "${1}${3}_${2}${4}")
}

func findTimeColumns(t *table.Table, named string) (*timeColumns, error) {
	c := &timeColumns{table: t, start: none, clock: none, ordinals: none, zone: none, end: none}
	keys := make([]string, len(t.Header))
	for i, heading := range t.Header {
		keys[i] = headingKey(heading)
		spaceRanges(t, i)
	}
	if named == "" {
		c.joinDateParts(keys)
		if c.start = c.guessStart(keys); c.start == none {
			return nil, diag.At(t.File, t.HeaderLine, "no column holds dates and times; add one named time, with stamps like "+
				"2024-03-31 14:00, or one named step that counts the rows, or name it with `time_column`")
		}
	} else if c.start = slices.IndexFunc(t.Header, func(h string) bool { return table.Key(h) == table.Key(named) }); c.start == none {
		return nil, diag.At(t.File, t.HeaderLine, "no column %q for `time_column`%s", named, diag.Suggest(named, t.Header))
	}
	const rowsTried = 5
	for row := range min(len(t.Rows), rowsTried) {
		if _, _, isStamp := c.cell(row, c.start); isStamp {
			c.sample = row
			c.findCompanions(keys)
			return c, nil
		}
	}
	if _, c.elapsed = parseElapsed(t.Rows[0].Cells[c.start]); c.elapsed {
		c.counts, c.unit = true, 1
	} else if unit := countHeading.FindStringSubmatch(keys[c.start]); unit != nil {
		c.counts, c.unit = true, countSeconds[unit[1]]
	}
	return c, nil
}

// findCompanions finds the columns that complete the stamps.
func (c *timeColumns) findCompanions(keys []string) {
	first, firstEnd, _ := c.cell(c.sample, c.start)
	dateOnly, endClock := !first.hasOffset && c.holdsDates(c.start), none
	for i, key := range keys {
		text := c.table.Rows[c.sample].Cells[i]
		_, _, holdsStamp := c.cell(c.sample, i)
		_, _, holdsClock := c.readDaytime(first, c.sample, i)
		holdsOrdinals, areHours := c.numbersDayParts(i, key)
		holdsClock = holdsClock && (clockHeading.MatchString(key) || !table.IsNumber(text))
		switch open := dateOnly && c.clock == none; {
		case i == c.start:
		case zoneHeading.MatchString(key) && !table.IsNumber(text) && new(stamp).readZone(text):
			c.zone = i
		case open && holdsOrdinals && !holdsClock && (c.ordinals == none || key == "hour"):
			c.takeOrdinals(i, areHours)
		case endHeading.MatchString(key) && holdsStamp && c.end == none:
			c.end = i
		case (endHeading.MatchString(key) || key == "he") && holdsClock:
			endClock = i
		case open && holdsClock:
			c.clock = i
		}
	}
	switch {
	case c.clock != none:
		c.ordinals = none
	case c.ordinals != none:
	case dateOnly && endClock != none:
		c.clock, c.atEnds = endClock, true
	default:
		c.atEnds = !dateOnly && !firstEnd.hasClock && c.end == none && endHeading.MatchString(keys[c.start]) && !startHeading.MatchString(keys[c.start])
	}
}

var startHeading = regexp.MustCompile(`(^|_)(start|begin|from|von)(_|$)`)

// holdsDates tells a column of dates from one of stamps that begins at midnight.
func (c *timeColumns) holdsDates(column int) bool {
	const rowsTried = 30
	for row := range min(len(c.table.Rows), rowsTried) {
		if s, _, _ := c.cell(row, column); s.clock != 0 {
			return false
		}
	}
	return true
}

// guessStart prefers stamps under a heading that speaks of time, most of all those that need no zone. Of two such
// columns it takes the first, unless that has only dates and the other has times as well.
func (c *timeColumns) guessStart(keys []string) int {
	best, bestRank := none, 0
	for i, key := range keys {
		s, _, isStamp := c.cell(0, i)
		if !isStamp && len(c.table.Rows) > 1 {
			s, _, isStamp = c.cell(1, i)
		}
		_, isElapsed := parseElapsed(c.table.Rows[0].Cells[i])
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
		case countHeading.MatchString(key), isElapsed && (i == 0 || c.table.IsIndex(i)):
			rank = 2
		case timeHeading.MatchString(key):
			rank = 1
		}
		if rank > bestRank || rank == bestRank && rank > 4 && c.repeatsDates(best) && !c.holdsDates(i) {
			best, bestRank = i, rank
		}
	}
	return best
}

func (c *timeColumns) repeatsDates(column int) bool {
	rows := c.table.Rows
	return len(rows) > 1 && rows[0].Cells[column] == rows[1].Cells[column] && c.holdsDates(column)
}

func (c *timeColumns) holds(column int) bool {
	if column == c.start || column == c.clock || column == c.ordinals || column == c.end || column == c.zone {
		return true
	}
	_, _, isStamp := c.cell(c.sample, column)
	if table.IsNumber(c.table.Rows[c.sample].Cells[column]) {
		return isStamp && timeHeading.MatchString(headingKey(c.table.Header[column]))
	}
	// A lone date among numbers is a spreadsheet's mistake, which reading the value will name.
	return isStamp && (c.sample+1 == len(c.table.Rows) || !table.IsNumber(c.table.Rows[c.sample+1].Cells[column]))
}

// cell reads a stamp or a range. Under a heading that speaks of time, and first in a sheet, it may be a number.
func (c *timeColumns) cell(row, column int) (from, to stamp, ok bool) {
	t := c.table
	text := t.Rows[row].Cells[column]
	if strings.Contains(text, ":") || !table.IsNumber(text) {
		return parseRange(text)
	}
	if column != c.start && column != c.end && !timeHeading.MatchString(headingKey(t.Header[column])) && (column > 0 || !t.IsWorkbook()) {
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

// text is a row's time as it was written.
func (c *timeColumns) text(row int) string {
	cells := c.table.Rows[row].Cells
	if more := max(c.clock, c.ordinals); more != none {
		return cells[c.start] + " " + cells[more]
	}
	return cells[c.start]
}

// read gives the start of a row and, where the file has it, its end.
func (c *timeColumns) read(row int) (from, to stamp, err error) {
	t := c.table
	from, to, ok := c.cell(row, c.start)
	switch text := t.Rows[row].Cells[c.start]; {
	case !ok && table.IsNumber(text):
		return from, to, diag.At(t.File, t.Rows[row].Line, "%q is not a date; if column %q counts from the start of the run, "+
			"name it step, hour, minute or second", text, t.Header[c.start])
	case ok && c.clock != none:
		from, to, ok = c.readDaytime(from, row, c.clock)
	case ok && c.ordinals != none:
		var number float64
		number, ok = c.ordinal(row, c.ordinals)
		seconds := (number - c.firstOrdinal) * c.ordinalLength
		from.hasClock, from.clock, ok = true, int(seconds), ok && seconds >= 0 && seconds < day+hour
	}
	if !ok {
		return from, to, cmp.Or[error](t.Fault(row, c.start), t.Fault(row, max(c.clock, c.ordinals, 0)),
			diag.At(t.File, t.Rows[row].Line, "%v", notAStamp(c.text(row))))
	}
	if c.zone != none && !from.hasOffset && !from.readZone(t.Rows[row].Cells[c.zone]) {
		return from, to, diag.At(t.File, t.Rows[row].Line, "%.60q is not a time zone; write one such as Europe/Berlin or +01:00", t.Rows[row].Cells[c.zone])
	}
	if c.end != none {
		to, _, _ = c.cell(row, c.end)
	}
	return from, to, nil
}
