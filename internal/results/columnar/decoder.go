package columnar

import (
	"errors"
	"fmt"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/bitutil"
	"github.com/apache/arrow/go/v17/arrow/memory"
	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/file"
	"github.com/apache/arrow/go/v17/parquet/schema"
)

// decoder turns the pages of one flat column into Arrow arrays. Package pqarrow would do that for any column, but
// it links gRPC into the program.
type decoder struct {
	index   int
	field   arrow.Field
	records file.RecordReader
}

func newDecoder(source *file.Reader, index int) (*decoder, error) {
	column := source.MetaData().Schema.Column(index)
	dataType := arrowType(column)
	if dataType == nil || column.MaxRepetitionLevel() > 0 || column.MaxDefinitionLevel() > 1 {
		return nil, fmt.Errorf("column %s is of a type that h2flow does not write", column.Path())
	}
	levels := file.LevelInfo{NullSlotUsage: 1, DefLevel: column.MaxDefinitionLevel()}
	return &decoder{
		index:   index,
		field:   arrow.Field{Name: column.Name(), Type: dataType, Nullable: levels.DefLevel > 0},
		records: file.NewRecordReader(column, levels, dataType, memory.DefaultAllocator, source.BufferPool()),
	}, nil
}

var timeUnits = map[schema.TimeUnitType]arrow.TimeUnit{
	schema.TimeUnitMillis: arrow.Millisecond, schema.TimeUnitMicros: arrow.Microsecond, schema.TimeUnitNanos: arrow.Nanosecond,
}

// arrowType is nil for a column that cannot be read.
func arrowType(column *schema.Column) arrow.DataType {
	switch logical := column.LogicalType().(type) {
	case *schema.TimestampLogicalType:
		return &arrow.TimestampType{Unit: timeUnits[logical.TimeUnit()], TimeZone: "UTC"}
	case *schema.DecimalLogicalType:
		return nil
	}
	return map[parquet.Type]arrow.DataType{
		parquet.Types.Boolean: arrow.FixedWidthTypes.Boolean, parquet.Types.ByteArray: arrow.BinaryTypes.String,
		parquet.Types.Int32: arrow.PrimitiveTypes.Int32, parquet.Types.Int64: arrow.PrimitiveTypes.Int64,
		parquet.Types.Float: arrow.PrimitiveTypes.Float32, parquet.Types.Double: arrow.PrimitiveTypes.Float64,
	}[column.PhysicalType()]
}

func (d *decoder) beginGroup(group *file.RowGroupReader) error {
	pages, err := group.GetColumnPageReader(d.index)
	if err == nil {
		d.records.SetPageReader(pages)
	}
	return err
}

// read decodes the next rows of the row group, which must have so many.
func (d *decoder) read(rows int64) (arrow.Array, error) {
	d.records.Reset()
	if err := d.records.Reserve(rows); err != nil {
		return nil, err
	}
	// The library ends a column early, without an error, at a page that it cannot decode.
	if read, err := d.records.ReadRecords(rows); err != nil || read != rows {
		return nil, errors.Join(fmt.Errorf("column %s is damaged", d.field.Name), err)
	}
	if texts, ok := d.records.(file.BinaryRecordReader); ok {
		return array.MakeFromData(texts.GetBuilderChunks()[0].Data()), nil
	}
	values := d.records.ReleaseValues()
	if d.field.Type.ID() == arrow.BOOL {
		values = packBits(values.Bytes()[:rows])
	}
	buffers := []*memory.Buffer{d.records.ReleaseValidBits(), values}
	return array.MakeFromData(array.NewData(d.field.Type, int(rows), buffers, nil, int(d.records.NullCount()), 0)), nil
}

func packBits(flags []byte) *memory.Buffer {
	bits := make([]byte, bitutil.BytesForBits(int64(len(flags))))
	for i, flag := range flags {
		bitutil.SetBitTo(bits, i, flag != 0)
	}
	return memory.NewBufferBytes(bits)
}
