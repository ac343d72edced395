package series

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"h2flow/internal/input/table"
)

// A column beside the dates gives the time of day: on the clock, or as the number of an hour or a market period.

var (
	clockHeading  = regexp.MustCompile(`^(time|start|start_time|time_of_day|uhrzeit|zeit|anfang|von)(_|$)`)
	hourHeading   = regexp.MustCompile(`^((delivery|trading)_)?(hours?|hr|he|stunden?|uur|heures?|hora|ora|godzina|hodina|timme)(_(of_day|ending|end|beginning|from|start|id|no|nr|number|utc|cet|cest|local))*$`)
	periodHeading = regexp.MustCompile(`^((settlement|trading|delivery)_)?(period|periode|periodo|quarter_hour|viertelstunde|isp|ptu)$`)

	// hourRange is 00 - 01 or 0-1 h; spokenClock is 23u45 or 23h45; hourLabel is H1, Hour 1, or 3B for the repeated hour.
	hourRange    = regexp.MustCompile(`(?i)^(?:kl\.?\s*)?(\d\d?)h?[\s\p{Zs}]*[-–][\s\p{Zs}]*(\d\d?)\s*(?:h|uhr)?$`)
	spokenClock  = regexp.MustCompile(`(?i)^(\d\d?)[uh](\d\d)$`)
	hourLabel    = regexp.MustCompile(`(?i)^(?:h|he|hour|stunde)? ?(\d{1,3})(?:[.,]0+)? ?[ab]?$`)
	namedHour    = regexp.MustCompile(`(?i)^(h|he|hour|stunde) ?\d\d?[ab]?$`)
	compactClock = regexp.MustCompile(`^([01]\d|2[0-4])([0-5]\d)$`)
	dateAndHours = regexp.MustCompile(`^(\d+[-./]\d+[-./]\d+) +(?:Kl\. )?(\d\d) ?- ?(\d\d)$`)
	dashedClock  = regexp.MustCompile(`(\d\d?:\d\d)(?::00)?-(\d\d?:\d\d)(?::00)?$`)
	elapsedTime  = regexp.MustCompile(`^(?:(\d{1,5}) days?,? )?(\d{1,7}):([0-5]\d)(?::([0-5]\d))?$`)
)

// spaceRanges rewrites 00:00-01:00 as 00:00 - 01:00, unless the part after the dash is an offset from UTC. An offset
// stays the same from row to row, and the end of a range moves with its start.
func spaceRanges(t *table.Table, column int) {
	const mostRows = 1000
	var first []string
	isRange := false
	for _, row := range t.Rows[:min(len(t.Rows), mostRows)] {
		if !strings.Contains(row.Cells[column], ":") {
			continue
		}
		parts := dashedClock.FindStringSubmatch(row.Cells[column])
		if parts == nil {
			continue
		}
		if first == nil {
			first = parts
		} else if parts[1] != first[1] {
			isRange = parts[2] != first[2] && (parts[1] == first[2] || parts[2] == first[1] || first[2] == "24:00" || parts[2] == "24:00")
			break
		}
	}
	for row := 0; isRange && row < len(t.Rows); row++ {
		cell := &t.Rows[row].Cells[column]
		if at := strings.LastIndexByte(*cell, '-'); at > 0 && strings.Contains((*cell)[:at], ":") {
			*cell = (*cell)[:at] + " - " + (*cell)[at+1:]
		}
	}
}

// readDaytime puts a cell's time of day on a date. A range also gives the end.
func (c *timeColumns) readDaytime(date stamp, row, column int) (from, to stamp, ok bool) {
	text := c.table.Rows[row].Cells[column]
	if c.table.IsWorkbook() && !strings.Contains(text, ":") { // a part of a day, without its format
		if part, err := strconv.ParseFloat(text, 64); err == nil && part >= 0 && part < 1 {
			text = time.Unix(int64(math.Round(part*day)), 0).UTC().Format(time.TimeOnly)
		}
	}
	if !strings.Contains(text, ":") {
		text = spokenClock.ReplaceAllString(hourRange.ReplaceAllString(text, "$1:00 - $2:00"), "$1:$2")
		if heading := c.table.Header[column]; strings.EqualFold(heading, "time") || strings.EqualFold(heading, "uhrzeit") {
			text = compactClock.ReplaceAllString(text, "$1:$2")
		}
	}
	from = date
	for _, dash := range rangeDashes {
		if left, right, found := strings.Cut(text, dash); found && from.readClock(strings.TrimSpace(left)) {
			return endOfRange(from, right)
		}
	}
	if from.readClock(text) {
		return from, to, true
	}
	text, _, _ = strings.Cut(text, "-")
	return from, to, from.readClock(text)
}

// numbersDayParts says whether a column numbers the parts of each day, and whether they are hours. Only "hour" does
// so where no date repeats: a daily table may well have a column of hours.
func (c *timeColumns) numbersDayParts(column int, key string) (numbers, areHours bool) {
	const rowsTried = 30
	if _, ok := c.ordinal(c.sample, column); !ok {
		return false, false
	}
	rows, repeats := c.table.Rows, key == "hour" || key == "stunde"
	for i := 1; i < min(len(rows), rowsTried); i++ {
		repeats = repeats || rows[i].Cells[c.start] == rows[i-1].Cells[c.start]
	}
	areHours = hourHeading.MatchString(key) || namedHour.MatchString(rows[c.sample].Cells[column])
	return repeats && (areHours || periodHeading.MatchString(key) || key == "time"), areHours
}

// hasHoursAsColumns says whether a table has a row for each day and a column for each hour.
func (c *timeColumns) hasHoursAsColumns() bool {
	const hoursOfShortDay = 23
	hours := 0
	for _, heading := range c.table.Header {
		if _, isClock := parseElapsed(upTo(heading, " -")); isClock || hourRange.MatchString(heading) || namedHour.MatchString(heading) {
			hours++
		}
	}
	return hours >= hoursOfShortDay && !c.counts && max(c.clock, c.ordinals) == none && c.holdsDates(c.start)
}

// ordinal reads the number of an hour or a period.
func (c *timeColumns) ordinal(row, column int) (float64, bool) {
	if parts := hourLabel.FindStringSubmatch(c.table.Rows[row].Cells[column]); parts != nil {
		number, _ := strconv.Atoi(parts[1])
		return float64(number), true
	}
	number, err := c.table.Number(row, column)
	return number, err == nil
}

// takeOrdinals makes a column the one that numbers the parts of each day. They count from 1 unless there is a 0. Market
// periods are hours, half-hours or quarter-hours, by how many a day has.
func (c *timeColumns) takeOrdinals(column int, areHours bool) {
	least, most := math.Inf(1), 0.0
	for row := range c.table.Rows {
		if number, ok := c.ordinal(row, column); ok && number <= 100 {
			least, most = min(least, number), max(most, number)
		}
	}
	first := 1.0
	if least == 0 {
		first = 0
	}
	var length float64
	switch count := most - first + 1; {
	case areHours, count >= 23 && count <= 25:
		length = hour
	case count >= 46 && count <= 50:
		length = hour / 2
	case count >= 92:
		length = hour / 4
	default:
		return
	}
	c.ordinals, c.firstOrdinal, c.ordinalLength = column, first, length
}

// parseElapsed reads a length of time as a spreadsheet or pandas writes it: 25:00:00 or 1 days 01:00:00.
func parseElapsed(text string) (seconds int64, ok bool) {
	parts := elapsedTime.FindStringSubmatch(text)
	if parts == nil {
		return 0, false
	}
	for i, unit := range []int64{day, hour, minute, 1} {
		count, _ := strconv.ParseInt(parts[i+1], 10, 64)
		seconds += count * unit
	}
	return seconds, true
}
