package table

import (
	"bytes"
	"fmt"
	"slices"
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
	t.format = fmt.Sprintf("xlsx, sheet %q", sheet)
	if properties, err := book.GetWorkbookProps(); err == nil && properties.Date1904 != nil {
		t.from1904 = *properties.Date1904
	}
	if t.layout, err = readLayout(archive, book, sheet); err != nil {
		return t.damaged(workbookKind, err)
	}
	grid := grid{table: t}
	if err := t.eachRow(book, sheet, grid.add); err != nil {
		return err
	}
	return grid.finish()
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

// eachRow reads the stored value of each cell, since the one that it shows is rounded.
func (t *Table) eachRow(book *excelize.File, sheet string, use func(Row) error) error {
	rows, err := book.Rows(sheet)
	if err != nil {
		return t.damaged(workbookKind, err)
	}
	defer func() { _ = rows.Close() }()
	for line := 1; rows.Next(); line++ {
		cells, err := rows.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			return t.damaged(workbookKind, err)
		}
		for i := range cells {
			cells[i] = t.cellText(trim(cells[i]), t.layout.kind(line, i))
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

// fillMerged gives every cell of a merged range the value that it shows. A text across the first columns, such as a
// note or the label of a total, stays in the first.
func (t *Table) fillMerged() error {
	cells := int64(0)
	for _, merged := range t.layout.merged {
		top, found := slices.BinarySearchFunc(t.Rows, merged.top, func(row Row, line int) int { return row.Line - line })
		if !found || merged.left >= len(t.Header) {
			continue
		}
		value, kind, right := t.Rows[top].Cells[merged.left], t.layout.kind(merged.top, merged.left), min(merged.right, len(t.Header)-1)
		if kind == textCell && filled(t.Header[:merged.left]) == 0 {
			right = merged.left
		}
		for row := top; row < len(t.Rows) && t.Rows[row].Line <= merged.bottom; row++ {
			for column := merged.left; column <= right; column++ {
				t.Rows[row].Cells[column] = value
				t.layout.set(t.Rows[row].Line, column, kind)
			}
			cells += int64(1 + max(0, right-merged.left))
		}
		if err := t.checkSize(merged.top, 0, 0, cells); err != nil {
			return err
		}
	}
	return nil
}

// IsWorkbook says whether a number in the table may be a date without its format, for DayZero.
func (t *Table) IsWorkbook() bool { return t.layout != nil }

// DayZero is the date from which a spreadsheet counts days, good for dates from March 1900 on.
func (t *Table) DayZero() time.Time {
	if t.from1904 {
		return time.Date(1904, time.January, 1, 0, 0, 0, 0, time.UTC)
	}
	return time.Date(1899, time.December, 30, 0, 0, 0, 0, time.UTC)
}
