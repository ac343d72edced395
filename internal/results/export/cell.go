package export

import "strings"

// Cell keeps a text from being run as a formula when a spreadsheet opens the CSV file, by an apostrophe in front.
func Cell(text string) string {
	const formulaStarts, controls = "=+-@＝＋－＠", "\t\r\n"
	startsWithOneOf := func(text, set string) bool { return strings.IndexAny(text, set) == 0 }
	if startsWithOneOf(text, controls) || startsWithOneOf(strings.TrimSpace(text), formulaStarts) {
		return "'" + text
	}
	return text
}
