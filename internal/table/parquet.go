package table

import (
	"bytes"
	"context"
	"strconv"
	"time"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/memory"
	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/file"
	"github.com/apache/arrow/go/v17/parquet/pqarrow"
)

const parquetKind = "Parquet"

// cappedMemory stops a damaged file that claims a huge page. The interface has no error, so refuseDamage catches its panic.
type cappedMemory struct{}

func (cappedMemory) Allocate(size int) []byte { return cappedMemory{}.Reallocate(size, nil) }

func (cappedMemory) Reallocate(size int, old []byte) []byte {
	if size > maxUnpackedBytes {
		panic("a page is past the limit on unpacked size")
	}
	grown := memory.DefaultAllocator.Allocate(size)
	copy(grown, old)
	return grown
}

func (cappedMemory) Free([]byte) {}

// readParquet numbers the rows as lines under a header, as the same table would have them in CSV.
func (t *Table) readParquet(data []byte) (err error) {
	defer t.refuseDamage(parquetKind, &err)
	source, err := file.NewParquetReader(bytes.NewReader(data), file.WithReadProps(parquet.NewReaderProperties(cappedMemory{})))
	if err != nil {
		return t.damaged(parquetKind, err)
	}
	defer func() { _ = source.Close() }()
	rows, columns := source.NumRows(), source.MetaData().Schema.NumColumns()
	if err := t.checkSize(0, rows, int64(columns), rows*int64(columns)); err != nil {
		return err
	}
	unpacked := int64(0)
	for group := range source.NumRowGroups() {
		if unpacked += source.MetaData().RowGroup(group).TotalByteSize(); unpacked > maxUnpackedBytes {
			return t.refuse(0, "unpacked, the file is past the limit of %d MiB; split it", maxUnpackedBytes>>20)
		}
	}
	reader, err := pqarrow.NewFileReader(source, pqarrow.ArrowReadProperties{}, cappedMemory{})
	if err != nil {
		return t.damaged(parquetKind, err)
	}
	t.format, t.HeaderLine = parquetKind, 1
	t.Rows = make([]Row, rows)
	for i := range t.Rows {
		t.Rows[i] = Row{Line: i + 2, Cells: make([]string, columns)}
	}
	for column, field := range reader.Manifest.Fields {
		if !field.IsLeaf() {
			return t.refuse(0, "column %q holds lists or records; a table needs plain values", field.Field.Name)
		}
		t.Header = append(t.Header, trim(field.Field.Name))
		if err := t.readParquetColumn(reader, column); err != nil {
			return t.damaged(parquetKind, err)
		}
	}
	return nil
}

func (t *Table) readParquetColumn(reader *pqarrow.FileReader, column int) error {
	groups := make([]int, reader.ParquetReader().NumRowGroups())
	for i := range groups {
		groups[i] = i
	}
	source, err := reader.GetFieldReader(context.Background(), column, map[int]bool{column: true}, groups)
	if err != nil {
		return err
	}
	defer source.Release()
	chunks, err := source.NextBatch(int64(len(t.Rows)))
	if err != nil {
		return err
	}
	defer chunks.Release()
	row := 0
	for _, chunk := range chunks.Chunks() {
		for i := range chunk.Len() {
			t.Rows[row].Cells[column] = cellText(chunk, i)
			row++
		}
	}
	return nil
}

func cellText(values arrow.Array, i int) string {
	if values.IsNull(i) {
		return ""
	}
	switch values := values.(type) {
	case *array.Float64:
		return strconv.FormatFloat(values.Value(i), 'g', -1, 64)
	case *array.Dictionary:
		return cellText(values.Dictionary(), values.GetValueIndex(i))
	case *array.Timestamp:
		kind := values.DataType().(*arrow.TimestampType)
		if kind.TimeZone == "" {
			return values.Value(i).ToTime(kind.Unit).Format(time.DateTime)
		}
		return values.Value(i).ToTime(kind.Unit).Format(time.RFC3339)
	}
	return trim(values.ValueStr(i))
}
