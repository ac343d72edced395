package table

import (
	"bytes"
	"cmp"
	"errors"
	"strconv"

	"github.com/apache/arrow/go/v17/arrow/memory"
	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/file"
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
	t.format, t.HeaderLine = parquetKind, 1
	// Lists and records are no values of ours, but the columns beside them may be.
	var plain []int
	hints := readHints(source.MetaData())
	for i := range columns {
		if column := source.MetaData().Schema.Column(i); len(column.ColumnPath()) == 1 && column.MaxRepetitionLevel() == 0 {
			plain, t.Header = append(plain, i), append(t.Header, trim(column.Name()))
			t.columnKinds = append(t.columnKinds, kindOfColumn(column))
		}
	}
	if len(plain) == 0 {
		return t.refuse(0, "the file has no column of plain values")
	}
	t.Rows = make([]Row, rows)
	for i := range t.Rows {
		t.Rows[i] = Row{Line: i + 2, Cells: make([]string, len(plain))}
	}
	for column, stored := range plain {
		if err := t.readParquetColumn(source, stored, column, hints.of(source.MetaData().Schema.Column(stored).Name())); err != nil {
			return t.refuse(0, "column %q cannot be read (%v); save the file again with the writer's default encodings, "+
				"and snappy, zstd, gzip or brotli compression", t.Header[column], err)
		}
	}
	t.addRangeIndex(hints.pandas)
	return nil
}

var errShortColumn = errors.New("it is damaged, or in an encoding such as BYTE_STREAM_SPLIT")

func (t *Table) readParquetColumn(source *file.Reader, stored, column int, hint columnHint) error {
	row := 0
	put := func(text string) {
		t.Rows[row].Cells[column] = text
		row++
	}
	for group := range source.NumRowGroups() {
		chunk, err := source.RowGroup(group).Column(stored)
		if err != nil {
			return err
		}
		if err := readChunk(chunk, hint, min(source.RowGroup(group).NumRows(), int64(len(t.Rows)-row)), put); err != nil {
			return err
		}
	}
	if row != len(t.Rows) {
		return errShortColumn
	}
	return nil
}

// readChunk hands over the cells of one column in one row group, as text.
func readChunk(chunk file.ColumnChunkReader, hint columnHint, rows int64, put func(string)) error {
	logical := chunk.Descriptor().LogicalType()
	switch chunk := chunk.(type) {
	case *file.BooleanColumnChunkReader:
		return readValues(chunk, rows, put, strconv.FormatBool)
	case *file.Int32ColumnChunkReader:
		return readValues(chunk, rows, put, func(x int32) string { return integerText(logical, int64(x), uint64(uint32(x))) })
	case *file.Int64ColumnChunkReader:
		if hint.perSecond > 0 {
			return readValues(chunk, rows, put, func(x int64) string { return durationText(x / hint.perSecond) })
		}
		return readValues(chunk, rows, put, func(x int64) string { return integerText(logical, x, uint64(x)) })
	case *file.Int96ColumnChunkReader:
		return readValues(chunk, rows, put, func(x parquet.Int96) string { return stampText(x.ToTime(), hint.instant) })
	case *file.Float32ColumnChunkReader:
		return readValues(chunk, rows, put, func(x float32) string { return floatText(float64(x), 32) })
	case *file.Float64ColumnChunkReader:
		return readValues(chunk, rows, put, func(x float64) string { return floatText(x, 64) })
	case *file.ByteArrayColumnChunkReader:
		return readValues(chunk, rows, put, func(x parquet.ByteArray) string { return bytesText(logical, x) })
	case *file.FixedLenByteArrayColumnChunkReader:
		return readValues(chunk, rows, put, func(x parquet.FixedLenByteArray) string { return bytesText(logical, x) })
	}
	return errShortColumn
}

type batchReader[T any] interface {
	file.ColumnChunkReader
	ReadBatch(size int64, values []T, definitionLevels, repetitionLevels []int16) (levels int64, valuesRead int, err error)
}

// readValues decodes a chunk in batches. A null has a definition level of zero, and no value.
func readValues[T any](chunk batchReader[T], rows int64, put func(string), text func(T) string) error {
	size := min(rows, 4096)
	values, levels := make([]T, size), make([]int16, size)
	optional := chunk.Descriptor().MaxDefinitionLevel() > 0
	for rows > 0 {
		count, present, err := chunk.ReadBatch(min(rows, size), values, levels, nil)
		if err != nil || count == 0 {
			return cmp.Or(err, chunk.Err(), errShortColumn)
		}
		rest := values[:present]
		for _, level := range levels[:count] {
			switch {
			case optional && level == 0:
				put("")
			case len(rest) == 0:
				return errShortColumn
			default:
				put(text(rest[0]))
				rest = rest[1:]
			}
		}
		rows -= count
	}
	return nil
}
