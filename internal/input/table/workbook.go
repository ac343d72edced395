package table

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io/fs"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"h2flow/internal/input/diag"
)

const workbookKind = "an xlsx workbook"

func (t *Table) readWorkbook(data []byte, sheet string) (err error) {
	defer t.refuseDamage(workbookKind, &err)
	archive, err := t.openArchive(data)
	if err != nil {
		return err
	}
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: maxUnpackedBytes, UnzipXMLSizeLimit: 2 * maxTreeBytes})
	if err != nil {
		return t.damaged(workbookKind, err)
	}
	defer func() { _ = book.Close() }()
	if sheet, err = t.findSheet(book, sheet); err != nil {
		return err
	}
	t.format, t.workbook = fmt.Sprintf("xlsx, sheet %q", sheet), true
	if properties, err := book.GetWorkbookProps(); err == nil && properties.Date1904 != nil {
		t.from1904 = *properties.Date1904
	}
	if err := t.checkFormulas(archive, book, sheet); err != nil {
		return err
	}
	grid := grid{table: t}
	// What a cell shows is rounded, so its stored value is read.
	if err := t.eachRow(book, sheet, excelize.Options{RawCellValue: true}, grid.add); err != nil {
		return err
	}
	grid.ungroupTexts(book, sheet)
	if err := grid.finish(); err != nil {
		return err
	}
	return t.restoreZeros(book, sheet)
}

var (
	formulaCell = regexp.MustCompile(`<c r="([A-Z]+(\d+))"([^>]*)><f[^<]*(?:</f>)?(<v ?/>|<v></v>)?</c>`)
	formulaEnd  = regexp.MustCompile(`</f>(?:<v ?/>|<v></v>)?</c>`)
)

// checkFormulas refuses a formula that a script wrote and no spreadsheet has computed: it would pass for an empty cell,
// and so for a default. A large sheet is a series, where an empty cell is refused anyway.
func (t *Table) checkFormulas(archive *zip.Reader, book *excelize.File, sheet string) error {
	for _, part := range archive.File {
		if !strings.HasPrefix(part.Name, "xl/worksheets/") || part.UncompressedSize64 > maxTreeBytes {
			continue
		}
		content, err := fs.ReadFile(archive, part.Name)
		if err != nil || !formulaEnd.Match(content) {
			continue
		}
		for _, found := range formulaCell.FindAllStringSubmatch(string(content), sampleRows) {
			if strings.Contains(found[3], `t="str"`) && found[4] != "" { // the result is an empty text
				continue
			}
			formula, _ := book.GetCellFormula(sheet, found[1])
			if value, _ := book.GetCellValue(sheet, found[1]); formula != "" && value == "" {
				line, _ := strconv.Atoi(found[2])
				return t.refuse(line, "cell %s has a formula but no stored result; open the workbook in a spreadsheet and save it", found[1])
			}
		}
	}
	return nil
}

// findSheet takes, when none is named, the only visible sheet that holds a table.
func (t *Table) findSheet(book *excelize.File, wanted string) (string, error) {
	sheets := book.GetSheetList()
	if wanted != "" {
		if i := slices.IndexFunc(sheets, func(name string) bool { return strings.EqualFold(trim(name), trim(wanted)) }); i >= 0 {
			return sheets[i], nil
		}
		return "", t.refuse(0, "the workbook has no sheet %q%s", wanted, diag.Suggest(wanted, sheets))
	}
	if len(sheets) == 0 {
		return "", t.damaged(workbookKind, "it has no sheets")
	}
	used := slices.DeleteFunc(slices.Clone(sheets), func(name string) bool {
		visible, _ := book.GetSheetVisible(name)
		return !visible || !holdsTable(book, name)
	})
	switch len(used) {
	case 0:
		return sheets[0], nil
	case 1:
		return used[0], nil
	}
	return "", t.refuse(0, "the workbook has the sheets %q; name one after the file, as in #%s", used, used[0])
}

// holdsTable tells data from a blank sheet or a page of notes: a header and a row, of two cells or more.
func holdsTable(book *excelize.File, sheet string) bool {
	rows, err := book.Rows(sheet)
	if err != nil {
		return false
	}
	defer func() { _ = rows.Close() }()
	wide := 0
	for line := 0; line < sampleRows && wide < 2 && rows.Next(); line++ {
		if cells, _ := rows.Columns(excelize.Options{RawCellValue: true}); filled(cells) > 1 {
			wide++
		}
	}
	return wide == 2
}

// ungroupTexts reads the text 1.234 as 1234 in a sheet with decimal commas, and leaves the stored number 1.234 alone.
// Asking for a cell's type loads the whole sheet, so in a large one both stay as they are.
func (g *grid) ungroupTexts(book *excelize.File, sheet string) {
	const mostCells = 500_000
	showsComma := func(row Row) bool {
		return slices.ContainsFunc(row.Cells, func(cell string) bool { return strings.Contains(cell, ",") && readNumeral(cell).fits == comma })
	}
	if stated := g.table.stated; g.cells > mostCells || stated == point || stated == 0 && !slices.ContainsFunc(g.rows, showsComma) {
		return
	}
	ids := map[int]bool{}
	for _, row := range g.rows {
		for column, cell := range row.Cells {
			if ids[column] = ids[column] || len(cell) <= len("node") && holdsIDs(cell); ids[column] || !strings.Contains(cell, ".") || !readNumeral(cell).ambiguous() {
				continue
			}
			name, _ := excelize.CoordinatesToCellName(column+1, row.Line)
			if kind, _ := book.GetCellType(sheet, name); kind == excelize.CellTypeSharedString || kind == excelize.CellTypeInlineString {
				row.Cells[column] = strings.ReplaceAll(cell, ".", "")
			}
		}
	}
}

func (t *Table) eachRow(book *excelize.File, sheet string, options excelize.Options, use func(Row) error) error {
	rows, err := book.Rows(sheet)
	if err != nil {
		return t.damaged(workbookKind, err)
	}
	defer func() { _ = rows.Close() }()
	for line := 1; rows.Next(); line++ {
		cells, err := rows.Columns(options)
		if err != nil {
			return t.damaged(workbookKind, err)
		}
		for i := range cells {
			cells[i] = trim(cells[i])
		}
		if err := use(Row{line, cells}); err != nil {
			return err
		}
	}
	if err := rows.Error(); err != nil {
		return t.damaged(workbookKind, err)
	}
	return nil
}

// restoreZeros reads an id that is stored as 7 and shown as 007 the way it is shown.
func (t *Table) restoreZeros(book *excelize.File, sheet string) error {
	if !slices.ContainsFunc(t.Header, holdsIDs) {
		return nil
	}
	rest := t.Rows
	return t.eachRow(book, sheet, excelize.Options{}, func(shown Row) error {
		if len(rest) == 0 || rest[0].Line != shown.Line {
			return nil
		}
		// Empty columns are gone from the stored row, so cells are matched by their order.
		texts := slices.DeleteFunc(shown.Cells, func(cell string) bool { return cell == "" })
		for i, stored := range rest[0].Cells {
			if stored == "" || len(texts) == 0 {
				continue
			}
			if allDigits(texts[0]) && strings.TrimLeft(texts[0], "0") == stored {
				rest[0].Cells[i] = texts[0]
			}
			texts = texts[1:]
		}
		rest = rest[1:]
		return nil
	})
}

// IsWorkbook says whether dates in the table are day numbers, for DayZero.
func (t *Table) IsWorkbook() bool { return t.workbook }

// DayZero is the date from which a spreadsheet counts days, good for dates from March 1900 on.
func (t *Table) DayZero() time.Time {
	if t.from1904 {
		return time.Date(1904, time.January, 1, 0, 0, 0, 0, time.UTC)
	}
	return time.Date(1899, time.December, 30, 0, 0, 0, 0, time.UTC)
}
