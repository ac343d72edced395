package table

import (
	"archive/zip"
	"bytes"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"h2flow/internal/problem"
)

const workbookKind = "an xlsx workbook"

func (t *Table) readWorkbook(data []byte, sheet string) (err error) {
	defer t.refuseDamage(workbookKind, &err)
	if err := t.checkArchive(data); err != nil {
		return err
	}
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: maxUnpackedBytes})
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
	grid := grid{table: t}
	// What a cell shows is rounded, so its stored value is read.
	if err := t.eachRow(book, sheet, excelize.Options{RawCellValue: true}, grid.add); err != nil {
		return err
	}
	if err := grid.finish(); err != nil {
		return err
	}
	return t.restoreZeros(book, sheet)
}

func (t *Table) checkArchive(data []byte) error {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return t.damaged(workbookKind, err)
	}
	unpacked, isWorkbook := uint64(0), false
	for _, part := range archive.File {
		isWorkbook = isWorkbook || strings.HasSuffix(part.Name, "workbook.xml")
		if unpacked += min(part.UncompressedSize64, maxUnpackedBytes+1); unpacked > maxUnpackedBytes {
			return t.refuse(0, "unpacked, the workbook is past the limit of %d MiB; save the sheet as CSV", maxUnpackedBytes>>20)
		}
	}
	if !isWorkbook {
		return t.refuse(0, "this is a zip archive but no xlsx workbook; unpack it, or save it as .xlsx or CSV")
	}
	return nil
}

// findSheet takes the only visible sheet when none is named.
func (t *Table) findSheet(book *excelize.File, wanted string) (string, error) {
	sheets := book.GetSheetList()
	if wanted != "" {
		if i := slices.IndexFunc(sheets, func(name string) bool { return strings.EqualFold(trim(name), trim(wanted)) }); i >= 0 {
			return sheets[i], nil
		}
		return "", t.refuse(0, "the workbook has no sheet %q%s", wanted, problem.Suggest(wanted, sheets))
	}
	if len(sheets) == 0 {
		return "", t.damaged(workbookKind, "it has no sheets")
	}
	used := slices.DeleteFunc(slices.Clone(sheets), func(name string) bool {
		visible, _ := book.GetSheetVisible(name)
		return !visible || isBlank(book, name)
	})
	switch len(used) {
	case 0:
		return sheets[0], nil
	case 1:
		return used[0], nil
	}
	return "", t.refuse(0, "the workbook has the sheets %q; name one after the file, as in #%s", used, used[0])
}

func isBlank(book *excelize.File, sheet string) bool {
	rows, err := book.Rows(sheet)
	if err != nil {
		return true
	}
	defer func() { _ = rows.Close() }()
	return !rows.Next()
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
