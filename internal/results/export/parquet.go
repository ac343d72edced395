package export

import (
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/apache/arrow/go/v17/arrow"

	"h2flow/internal/results/columnar"
)

// parquetWriter writes the columns with the types that a run's own files have.
type parquetWriter struct {
	file   *columnar.Writer
	copies []func(*columnar.Batch)
}

// stream is a sink from which no row is ever taken back.
type stream struct{ io.Writer }

func (stream) Truncate(int64) error { return errors.ErrUnsupported }

func newParquetWriter(to io.Writer, schema *arrow.Schema) (*parquetWriter, error) {
	w := &parquetWriter{}
	var columns []columnar.Column
	add := func(column columnar.Column, copyValues func(*columnar.Batch)) {
		columns, w.copies = append(columns, column), append(w.copies, copyValues)
	}
	for _, field := range schema.Fields() {
		switch name := field.Name; field.Type.ID() {
		case arrow.FLOAT64:
			column := columnar.Floats(name, nil)
			add(column, copier(name, (*columnar.Batch).Floats, column.Add))
		case arrow.BOOL:
			column := columnar.Bools(name, nil)
			add(column, copier(name, (*columnar.Batch).Bools, column.Add))
		case arrow.STRING:
			column := columnar.Texts(name, nil)
			add(column, copier(name, (*columnar.Batch).Texts, column.Add))
		case arrow.INT32, arrow.INT64:
			column := columnar.Longs(name)
			if field.Type.ID() == arrow.INT32 {
				column = columnar.Ints(name, nil)
			}
			add(column, copier(name, (*columnar.Batch).Ints, func(value int) { column.Add(int64(value)) }))
		case arrow.TIMESTAMP:
			column := columnar.Times(name)
			add(column, copier(name, (*columnar.Batch).Times, func(value time.Time) { column.Add(value.UnixMicro()) }))
		default:
			return nil, fmt.Errorf("column %s is of a type that h2flow does not write", name)
		}
	}
	w.file = columnar.NewWriter(columns...)
	w.file.Begin(stream{to})
	return w, nil
}

func copier[T any](name string, values func(*columnar.Batch, string) []T, add func(T)) func(*columnar.Batch) {
	return func(batch *columnar.Batch) {
		for _, value := range values(batch, name) {
			add(value)
		}
	}
}

func (w *parquetWriter) Write(record arrow.Record) error {
	batch := &columnar.Batch{Len: int(record.NumRows()), Record: record}
	for _, copyValues := range w.copies {
		copyValues(batch)
	}
	if err := w.file.Added(batch.Len); err != nil {
		return err
	}
	return w.file.Keep()
}

func (w *parquetWriter) Close() error { return w.file.End("") }
