package columnar

import (
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
)

// Batch is some rows of a file. A column that is absent or of another type reads as zeros, and makes the
// reading end with an error.
type Batch struct {
	Len    int
	Record arrow.Record
	err    error
}

// Err is the first request for a column that could not be met.
func (b *Batch) Err() error { return b.err }

func (b *Batch) column(name string) arrow.Array {
	if at := b.Record.Schema().FieldIndices(name); len(at) > 0 {
		return b.Record.Column(at[0])
	}
	return nil
}

// Slice is the rows from start to before end.
func (b *Batch) Slice(start, end int) *Batch {
	return &Batch{Len: end - start, Record: b.Record.NewSlice(int64(start), int64(end))}
}

// Has says whether there is a column of this name.
func (b *Batch) Has(name string) bool { return b.Record.Schema().HasField(name) }

func lacking[T any](b *Batch, name, kind string) []T {
	if b.err == nil {
		b.err = fmt.Errorf("it has no column %s of %s", name, kind)
	}
	return make([]T, b.Len)
}

func collect[T any](b *Batch, at func(row int) T) []T {
	values := make([]T, b.Len)
	for i := range values {
		values[i] = at(i)
	}
	return values
}

// Floats gives a column of doubles, which holds only as long as the batch. A null is NaN.
func (b *Batch) Floats(name string) []float64 {
	column, ok := b.column(name).(*array.Float64)
	if !ok {
		return lacking[float64](b, name, "doubles")
	}
	if column.NullN() == 0 {
		return column.Float64Values()
	}
	return collect(b, func(i int) float64 {
		if column.IsNull(i) {
			return math.NaN()
		}
		return column.Value(i)
	})
}

// Ints gives a column of whole numbers.
func (b *Batch) Ints(name string) []int {
	switch column := b.column(name).(type) {
	case *array.Int32:
		return collect(b, func(i int) int { return int(column.Value(i)) })
	case *array.Int64:
		return collect(b, func(i int) int { return int(column.Value(i)) })
	}
	return lacking[int](b, name, "whole numbers")
}

// Bools gives a column of truth values.
func (b *Batch) Bools(name string) []bool {
	if column, ok := b.column(name).(*array.Boolean); ok {
		return collect(b, column.Value)
	}
	return lacking[bool](b, name, "truth values")
}

// Times gives a column of instants, in UTC.
func (b *Batch) Times(name string) []time.Time {
	column, ok := b.column(name).(*array.Timestamp)
	if !ok {
		return lacking[time.Time](b, name, "times")
	}
	unit := column.DataType().(*arrow.TimestampType).Unit
	return collect(b, func(i int) time.Time { return column.Value(i).ToTime(unit) })
}

// Texts gives a column of strings.
func (b *Batch) Texts(name string) []string {
	texts, ok := b.column(name).(*array.String)
	if !ok {
		return lacking[string](b, name, "text")
	}
	// Arrow's strings point into its buffers. A copy of each distinct one can outlive the batch.
	copies := map[string]string{}
	return collect(b, func(i int) string {
		value := texts.Value(i)
		own, known := copies[value]
		if !known {
			own = strings.Clone(value)
			copies[own] = own
		}
		return own
	})
}
