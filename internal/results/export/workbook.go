package export

import (
	"io"
	"math"
	"strconv"
	"unicode/utf16"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/xuri/excelize/v2"

	"h2flow/internal/input/diag"
)

// SpreadsheetRows is how many rows fit under the header of an Excel or LibreOffice sheet.
const SpreadsheetRows = excelize.TotalRows - 1

// workbookWriter writes one sheet. Each cell has its column's type, so no text is taken for a formula or a number.
type workbookWriter struct {
	// These stand in for the library's types. A field of those would make the linker keep all their methods, 5 MB.
	setRow          func(cell string, values []any, options ...excelize.RowOpts) error
	finish, release func() error

	timeStyle int
	rows      int
}

func newWorkbookWriter(to io.Writer, table string, schema *arrow.Schema) (*workbookWriter, error) {
	const columnWidth = 20 // a narrower column shows a time as ###
	book := excelize.NewFile()
	if err := book.SetSheetName(book.GetSheetName(0), table); err != nil {
		return nil, err
	}
	timeStyle, err := book.NewStyle(&excelize.Style{CustomNumFmt: new("yyyy-mm-dd hh:mm:ss")})
	if err != nil {
		return nil, err
	}
	sheet, err := book.NewStreamWriter(table)
	if err != nil {
		return nil, err
	}
	if err := sheet.SetColWidth(1, schema.NumFields(), columnWidth); err != nil {
		return nil, err
	}
	w := &workbookWriter{setRow: sheet.SetRow, release: book.Close, timeStyle: timeStyle, finish: func() error {
		if err := sheet.Flush(); err != nil {
			return err
		}
		return book.Write(to)
	}}
	var header []any
	for _, field := range schema.Fields() {
		header = append(header, field.Name)
	}
	return w, w.setRow("A1", header)
}

func (w *workbookWriter) Write(record arrow.Record) (err error) {
	cells := make([]any, record.NumCols())
	for row := range int(record.NumRows()) {
		if w.rows++; w.rows > SpreadsheetRows {
			return diag.New("a sheet holds only %d rows; choose fewer by scenario and policy, or write Parquet", SpreadsheetRows)
		}
		for i, column := range record.Columns() {
			if cells[i], err = w.cell(column, row); err != nil {
				return err
			}
		}
		if err := w.setRow("A"+strconv.Itoa(w.rows+1), cells); err != nil {
			return err
		}
	}
	return nil
}

func (w *workbookWriter) cell(column arrow.Array, row int) (any, error) {
	if column.IsNull(row) {
		return nil, nil
	}
	switch column := column.(type) {
	case *array.Float64:
		if value := column.Value(row); math.IsNaN(value) || math.IsInf(value, 0) {
			return nil, nil
		}
	case *array.Timestamp:
		return excelize.Cell{StyleID: w.timeStyle, Value: column.Value(row).ToTime(column.DataType().(*arrow.TimestampType).Unit)}, nil
	case *array.String:
		text := column.Value(row)
		if len(text) > excelize.TotalCellChars && len(utf16.Encode([]rune(text))) > excelize.TotalCellChars {
			return nil, diag.New("a cell holds only %d characters, and %.20q... has more; write CSV or Parquet", excelize.TotalCellChars, text)
		}
		return text, nil
	}
	return column.GetOneForMarshal(row), nil
}

func (w *workbookWriter) Close() error { return w.finish() }

// discard removes the temporary file in which a long sheet is gathered.
func (w *workbookWriter) discard() { _ = w.release() }
