package columnar

import (
	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/schema"
)

// Column holds the values of one column until they are written. It has no nulls.
type Column interface {
	// Name is the column's name in the file.
	Name() string

	types() (parquet.Type, schema.LogicalType)
	// keep makes the values so far final; undo forgets those that are not; shift forgets those that are.
	keep()
	undo()
	shift()
	// encode turns the final values, which make so many rows, into pages.
	encode(into *chunk, rows int)
}

type named struct{ name string }

func (n named) Name() string { return n.name }

type buffer[T any] struct {
	named
	values []T
	kept   int
}

func (b *buffer[T]) keep() { b.kept = len(b.values) }
func (b *buffer[T]) undo() { b.values = b.values[:b.kept] }
func (b *buffer[T]) shift() {
	b.values, b.kept = b.values[:copy(b.values, b.values[b.kept:])], 0
}

// Add appends a value.
func (b *buffer[T]) Add(value T) { b.values = append(b.values, value) }

// Extend appends so many values, and gives them to be filled in.
func (b *buffer[T]) Extend(count int) []T {
	length := len(b.values)
	if length+count > cap(b.values) {
		b.values = append(make([]T, 0, 2*(length+count)), b.values...)
	}
	b.values = b.values[:length+count]
	return b.values[length:]
}

func newBuffer[T any](name string, values []T) buffer[T] {
	return buffer[T]{named: named{name}, values: append([]T(nil), values...)}
}

// FloatColumn holds doubles.
type FloatColumn struct{ buffer[float64] }

// Floats makes a column of doubles.
func Floats(name string, values []float64) *FloatColumn { return &FloatColumn{newBuffer(name, values)} }

func (*FloatColumn) types() (parquet.Type, schema.LogicalType) {
	return parquet.Types.Double, schema.NoLogicalType{}
}

// BoolColumn holds truth values.
type BoolColumn struct{ buffer[bool] }

// Bools makes a column of truth values.
func Bools(name string, values []bool) *BoolColumn { return &BoolColumn{newBuffer(name, values)} }

func (*BoolColumn) types() (parquet.Type, schema.LogicalType) {
	return parquet.Types.Boolean, schema.NoLogicalType{}
}

type run[T comparable] struct {
	value T
	count int
}

// runs stores a repeated value once, so that a key costs the same for one row or a thousand.
type runs[T comparable] struct{ buffer[run[T]] }

// Repeat appends a value count times.
func (r *runs[T]) Repeat(value T, count int) {
	if last := len(r.values) - 1; last >= r.kept && r.values[last].value == value {
		r.values[last].count += count
	} else if count > 0 {
		r.values = append(r.values, run[T]{value, count})
	}
}

// Add appends a value.
func (r *runs[T]) Add(value T) { r.Repeat(value, 1) }

// IntColumn holds whole numbers or instants.
type IntColumn struct {
	runs[int64]
	physical parquet.Type
	logical  schema.LogicalType
}

func newInts(name string, physical parquet.Type, logical schema.LogicalType, values []int) *IntColumn {
	c := &IntColumn{physical: physical, logical: logical}
	c.name = name
	for _, value := range values {
		c.Add(int64(value))
	}
	return c
}

// Ints makes a column of 32-bit numbers.
func Ints(name string, values []int) *IntColumn {
	return newInts(name, parquet.Types.Int32, schema.NoLogicalType{}, values)
}

// Longs makes an empty column of 64-bit numbers.
func Longs(name string) *IntColumn {
	return newInts(name, parquet.Types.Int64, schema.NoLogicalType{}, nil)
}

// Times makes an empty column of UTC instants, to be given in microseconds since 1970.
func Times(name string) *IntColumn {
	return newInts(name, parquet.Types.Int64, schema.NewTimestampLogicalType(true, schema.TimeUnitMicros), nil)
}

func (c *IntColumn) types() (parquet.Type, schema.LogicalType) { return c.physical, c.logical }

type text struct{}

func (text) types() (parquet.Type, schema.LogicalType) {
	return parquet.Types.ByteArray, schema.StringLogicalType{}
}

// TextColumn holds strings.
type TextColumn struct {
	runs[string]
	text
}

// Texts makes a column of strings.
func Texts(name string, values []string) *TextColumn {
	c := &TextColumn{}
	c.name = name
	for _, value := range values {
		c.Add(value)
	}
	return c
}

type cycleColumn struct {
	named
	text
	values []string
	// once is one cycle, encoded when it is first needed.
	once *chunk
}

// Cycle makes a column that repeats a list of strings for as many rows as there are, and stores nothing.
// Rows must be added a whole cycle at a time.
func Cycle(name string, values []string) Column {
	return &cycleColumn{named: named{name}, values: values}
}

func (*cycleColumn) keep()  {}
func (*cycleColumn) undo()  {}
func (*cycleColumn) shift() {}
