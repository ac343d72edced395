package series

import (
	"cmp"
	"slices"
	"strings"
)

// joinDateParts turns columns of year, month and day into one of dates, and those of hour and minute into one of times.
// A year alone, or with a month, is a date too, unless the rows count time: then it only labels them.
func (c *timeColumns) joinDateParts(keys []string) {
	find := func(names ...string) int {
		return slices.IndexFunc(keys, func(key string) bool { return slices.Contains(names, key) })
	}
	year, month, day := find("year", "jahr"), find("month", "monat"), find("day", "tag")
	wholeDate := month != none && day != none
	if year == none || !wholeDate && (day != none || slices.ContainsFunc(keys, countHeading.MatchString)) {
		return
	}
	for i := range keys {
		if _, _, isStamp := c.cell(0, i); isStamp {
			return
		}
	}
	c.join(keys, "date", "-", year, month, day)
	if hour, minute := find("hour", "stunde"), find("minute"); hour != none && minute != none {
		c.join(keys, "time", ":", hour, minute)
	}
}

// join writes the parts into the first one's column, and takes away the names of the others. A part that has no
// column counts as 1.
func (c *timeColumns) join(keys []string, heading, separator string, columns ...int) {
	parts := make([]string, len(columns))
	for _, row := range c.table.Rows {
		if leadingDigits(row.Cells[columns[0]]) == 0 { // such as a total
			continue
		}
		for i, column := range columns {
			if parts[i] = "1"; column != none {
				parts[i] = cmp.Or(strings.TrimSuffix(row.Cells[column], ".0"), "?")
			}
			if len(parts[i]) == 1 {
				parts[i] = "0" + parts[i]
			}
		}
		row.Cells[columns[0]] = strings.Join(parts, separator)
	}
	for _, column := range columns {
		if column != none {
			keys[column], c.table.Header[column] = heading, heading
		}
		heading = ""
	}
}
