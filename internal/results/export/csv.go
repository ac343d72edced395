package export

import (
	"encoding/csv"
	"io"
	"math"
	"strconv"
	"time"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
)

// csvWriter is used in place of Arrow's own, which would leave formulas as they are and times without a zone.
type csvWriter struct {
	out   *csv.Writer
	cells []string
}

func newCSVWriter(to io.Writer, schema *arrow.Schema) (*csvWriter, error) {
	w := &csvWriter{out: csv.NewWriter(to)}
	for _, field := range schema.Fields() {
		w.cells = append(w.cells, Cell(field.Name))
	}
	return w, w.out.Write(w.cells)
}

func (w *csvWriter) Write(record arrow.Record) error {
	for row := range int(record.NumRows()) {
		for i, column := range record.Columns() {
			w.cells[i] = cellOf(column, row)
		}
		if err := w.out.Write(w.cells); err != nil {
			return err
		}
	}
	return nil
}

func (w *csvWriter) Close() error {
	w.out.Flush()
	return w.out.Error()
}

func cellOf(column arrow.Array, row int) string {
	if column.IsNull(row) {
		return ""
	}
	switch column := column.(type) {
	case *array.Float64:
		return numberCell(column.Value(row))
	case *array.Timestamp:
		return column.Value(row).ToTime(column.DataType().(*arrow.TimestampType).Unit).Format(time.RFC3339Nano)
	case *array.Int32, *array.Int64, *array.Boolean:
		return column.ValueStr(row)
	default:
		return Cell(column.ValueStr(row))
	}
}

// numberCell reads back as the same number. It is empty for what is not finite, since "-Inf" would be a formula.
func numberCell(value float64) string {
	switch size := math.Abs(value); {
	case math.IsNaN(size) || math.IsInf(size, 0):
		return ""
	case size >= 1 && size < 1e15:
		return strconv.FormatFloat(value, 'f', -1, 64)
	}
	return strconv.FormatFloat(value, 'g', -1, 64)
}
