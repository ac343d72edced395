package table

import (
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// grid gathers the rows of a text file or a sheet, then finds the table among them.
type grid struct {
	table *Table
	rows  []Row
	cells int64
}

// add copies a row without its trailing empty cells.
func (g *grid) add(row Row) error {
	width := len(row.Cells)
	for width > 0 && row.Cells[width-1] == "" {
		width--
	}
	g.cells += int64(width)
	if err := g.table.checkSize(row.Line, int64(len(g.rows)), int64(len(row.Cells)), g.cells); err != nil || width == 0 {
		return err
	}
	cells := make([]string, width)
	for i := range cells {
		cells[i] = norm.NFC.String(row.Cells[i]) // macOS writes è as two characters
	}
	g.rows = append(g.rows, Row{row.Line, cells})
	return nil
}

func (g *grid) finish() error {
	t := g.table
	at := findHeader(g.rows[:min(len(g.rows), sampleRows)])
	if at < 0 {
		return t.refuse(0, "the table is empty; it needs a header that names its columns")
	}
	for _, row := range g.rows[:at] {
		t.Preamble = append(t.Preamble, strings.Join(row.Cells, " "))
	}
	t.HeaderLine, t.Header = g.rows[at].Line, g.rows[at].Cells
	// NumPy writes the header as a comment.
	if at > 0 && t.separator != 0 && isRemark(g.rows[at-1]) && !namesColumns(t.Header) && slices.ContainsFunc(t.Header, isValue) {
		s := newScanner(strings.TrimLeft(g.rows[at-1].Cells[0], "# "), t.separator)
		if s.next() && len(s.row.Cells) >= len(t.Header) {
			at--
			t.HeaderLine, t.Header = g.rows[at].Line, s.row.Cells
		}
	}
	// Files joined end to end repeat their header.
	t.Rows = slices.DeleteFunc(g.rows[at+1:], func(row Row) bool { return isRemark(row) || slices.Equal(row.Cells, t.Header) })
	if err := t.square(); err != nil {
		return err
	}
	const mostHeaderRows = 3
	for rows := 1; rows < mostHeaderRows && t.foldSecondHeader(); rows++ {
		t.Rows = t.Rows[1:]
	}
	if t.layout != nil {
		if err := t.fillMerged(); err != nil {
			return err
		}
	}
	t.dropEmptyColumns()
	return nil
}

// foldSecondHeader joins the first row to the header if it holds units or, above a series, more names.
func (t *Table) foldSecondHeader() bool {
	if len(t.Rows) == 0 {
		return false
	}
	cells := t.Rows[0].Cells
	moreNames := len(t.Rows) > 1 && cells[0] == "" && dateLike.MatchString(t.Rows[1].Cells[0]) &&
		!slices.ContainsFunc(cells, func(cell string) bool { return isValue(cell) || cell != "" && IsMissing(cell) })
	if !moreNames && !isUnitsRow(t.Header, cells) {
		return false
	}
	t.spreadHeadings(cells)
	foldUnits(t.Header, cells)
	return true
}

// spreadHeadings repeats a heading that spans several of those below it.
func (t *Table) spreadHeadings(below []string) {
	for i := 1; i < len(below); i++ {
		if t.Header[i] == "" && below[i] != "" && below[i-1] != "" && !unitWords.MatchString(Key(below[i])) {
			t.Header[i] = t.Header[i-1]
		}
	}
}

// square gives every row the width of the header.
func (t *Table) square() error {
	width := len(t.Header)
	for _, row := range t.Rows {
		if len(row.Cells) > len(t.Header) && t.separator != 0 {
			return t.refuse(row.Line, "this row has %d cells, but the header on line %d names %d; name every column, "+
				"and put quotes around a cell that holds a %q, such as a number with a decimal comma",
				len(row.Cells), t.HeaderLine, len(t.Header), t.separator)
		}
		width = max(width, len(row.Cells))
	}
	if err := t.checkSize(0, 0, 0, int64(width)*int64(len(t.Rows))); err != nil {
		return err
	}
	pad := func(cells []string) []string {
		if len(cells) == width {
			return cells
		}
		padded := make([]string, width)
		copy(padded, cells)
		return padded
	}
	t.Header = pad(t.Header)
	for i := range t.Rows {
		t.Rows[i].Cells = pad(t.Rows[i].Cells)
	}
	return nil
}

func (t *Table) dropEmptyColumns() {
	var kept []int
	for column, name := range t.Header {
		if name != "" || slices.ContainsFunc(t.Rows, func(row Row) bool { return row.Cells[column] != "" }) {
			kept = append(kept, column)
		}
	}
	if t.origins = kept; len(kept) == len(t.Header) {
		return
	}
	keep := func(cells []string) []string {
		for to, from := range kept {
			cells[to] = cells[from]
		}
		return cells[:len(kept)]
	}
	t.Header = keep(t.Header)
	for i := range t.Rows {
		t.Rows[i].Cells = keep(t.Rows[i].Cells)
	}
}

func isRemark(row Row) bool {
	return isComment(row.Cells[0]) || len(row.Cells) == 1 && (row.Cells[0][0] == '#' || strings.HasPrefix(row.Cells[0], "```"))
}

// findHeader is the first row that is as wide as the data, or a later one that names a column we know.
func findHeader(rows []Row) int {
	var widths []int
	for _, row := range rows {
		if !isRemark(row) {
			widths = append(widths, len(row.Cells))
		}
	}
	if len(widths) == 0 {
		return -1
	}
	slices.Sort(widths)
	usual := widths[len(widths)/2]
	first, wide := -1, -1
	for i, row := range rows {
		if isRemark(row) || usual > 1 && len(row.Cells) == 1 {
			continue
		}
		if namesColumns(row.Cells) && filled(row.Cells) > 1 && 2*len(row.Cells) > usual {
			return i
		}
		if first < 0 {
			first = i
		}
		// The corner above a column of stamps may be empty.
		if wide < 0 && len(row.Cells) >= usual && 2*(filled(row.Cells)+1) > usual {
			wide = i
		}
	}
	if wide < 0 || first < wide && isValue(rows[wide].Cells[0]) {
		return first
	}
	return wide
}

var (
	knownColumn = regexp.MustCompile(`^(id|target|from|node|step|hours?|(utc_|delivery_)?(time|timestamp|date|datetime|datum|zeit|mtu|start_date|start_cet)(_.*)?)$`)
	dateLike    = regexp.MustCompile(`\d[-./]\d+[-./]\d|\d:\d\d|^\p{L}{3,9}\.? \d\d?, \d{4}`)
)

// namesColumns tells a header from a line such as "Date:, 2024-03-01" above it.
func namesColumns(cells []string) bool {
	known := false
	for _, cell := range cells {
		if strings.HasSuffix(cell, ":") || dateLike.MatchString(cell) && !strings.ContainsAny(cell, "([") {
			return false
		}
		known = known || knownColumn.MatchString(Key(cell))
	}
	return known
}

func isValue(cell string) bool {
	return readNumeral(cell).valid() || dateLike.MatchString(cell)
}
