package table

import (
	"bytes"
	"context"
	"errors"
	"strconv"
	"time"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/memory"
	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/file"
	"github.com/apache/arrow/go/v17/parquet/pqarrow"
	"golang.org/x/text/unicode/norm"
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
	// Lists and records are no values of ours, but the columns beside them may be.
	var plain []int
	for i, field := range reader.Manifest.Fields {
		if _, nested := field.Field.Type.(arrow.NestedType); !nested {
			plain, t.Header = append(plain, i), append(t.Header, trim(field.Field.Name))
		}
	}
	if len(plain) == 0 {
		return t.refuse(0, "the file has no column of plain values")
	}
	t.Rows = make([]Row, rows)
	for i := range t.Rows {
		t.Rows[i] = Row{Line: i + 2, Cells: make([]string, len(plain))}
	}
	for column, field := range plain {
		if err := t.readParquetColumn(reader, field, column); err != nil {
			return t.refuse(0, "column %q cannot be read (%v); save the file again with the writer's default encodings, "+
				"and snappy, zstd, gzip or brotli compression", t.Header[column], err)
		}
	}
	return nil
}

func (t *Table) readParquetColumn(reader *pqarrow.FileReader, field, column int) error {
	groups := make([]int, reader.ParquetReader().NumRowGroups())
	for i := range groups {
		groups[i] = i
	}
	source, err := reader.GetFieldReader(context.Background(), field, map[int]bool{reader.Manifest.Fields[field].ColIndex: true}, groups)
	if err != nil {
		return err
	}
	defer source.Release()
	chunks, err := source.NextBatch(int64(len(t.Rows)))
	if err != nil {
		return err
	}
	defer chunks.Release()
	// The library ends a column early, without an error, at a page that it cannot decode.
	if chunks.Len() != len(t.Rows) {
		return errors.New("it is damaged, or in an encoding such as BYTE_STREAM_SPLIT")
	}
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
	return norm.NFC.String(trim(values.ValueStr(i)))
}
