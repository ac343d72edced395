package columnar

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/memory"
	"github.com/apache/arrow/go/v17/parquet/file"
	"github.com/apache/arrow/go/v17/parquet/pqarrow"
)

const batchRows = 1 << 13

// Reader reads a flat Parquet file of any writer, a batch at a time.
type Reader struct {
	path    string
	source  *os.File
	file    *file.Reader
	schema  *arrow.Schema
	records pqarrow.RecordReader
	batch   Batch
}

// Open opens a file to read some of its columns, or all when none are named.
func Open(path string, columns ...string) (*Reader, error) {
	source, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	r := &Reader{path: path, source: source}
	if err := r.guard(func() error { return r.open(columns) }); err != nil {
		r.Close()
		return nil, err
	}
	return r, nil
}

func (r *Reader) open(columns []string) (err error) {
	if r.file, err = file.NewParquetReader(r.source); err != nil {
		return err
	}
	var chosen []int
	for _, name := range columns {
		index := r.file.MetaData().Schema.ColumnIndexByName(name)
		if index < 0 {
			return fmt.Errorf("it has no column %s", name)
		}
		chosen = append(chosen, index)
	}
	arrowFile, err := pqarrow.NewFileReader(r.file, pqarrow.ArrowReadProperties{BatchSize: batchRows}, memory.DefaultAllocator)
	if err != nil {
		return err
	}
	if r.records, err = arrowFile.GetRecordReader(context.Background(), chosen, nil); err != nil {
		return err
	}
	fields := r.records.Schema().Fields()
	for i := range fields {
		fields[i].Metadata = arrow.Metadata{}
	}
	r.schema = arrow.NewSchema(fields, nil)
	return nil
}

// guard names the file in an error, and catches Arrow's panics on damaged pages.
func (r *Reader) guard(read func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v", cause)
		}
		if err != nil {
			err = fmt.Errorf("%s cannot be read: %w", r.path, err)
		}
	}()
	return read()
}

// Note is what Writer.End put in the footer, or "".
func (r *Reader) Note() string {
	if note := r.file.MetaData().KeyValueMetadata().FindValue(noteKey); note != nil {
		return *note
	}
	return ""
}

// Schema describes the columns that are read.
func (r *Reader) Schema() *arrow.Schema { return r.schema }

// Next gives the next rows, or nil after the last. They hold until the next call.
func (r *Reader) Next() (batch *Batch, err error) {
	err = r.guard(func() error {
		if r.batch.err != nil || r.file.NumRows() == 0 {
			return r.batch.err
		}
		record, err := r.records.Read()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err == nil {
			r.batch = Batch{Len: int(record.NumRows()), Record: record}
			batch = &r.batch
		}
		return err
	})
	return batch, err
}

// Close releases the file.
func (r *Reader) Close() { _ = r.source.Close() }

// Scan shows every batch of a file to visit.
func Scan(path string, columns []string, visit func(*Batch) error) error {
	r, err := Open(path, columns...)
	if err != nil {
		return err
	}
	defer r.Close()
	return r.Each(visit)
}

// Each shows the remaining batches to visit.
func (r *Reader) Each(visit func(*Batch) error) error {
	for {
		batch, err := r.Next()
		if batch == nil {
			return err
		}
		if err := visit(batch); err != nil {
			return err
		}
	}
}

// Whole says whether a file is there and ends as a Parquet file does, which one that was cut short does not.
// An error means that this cannot be told.
func Whole(path string) (bool, error) {
	source, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return false, nil
	} else if err != nil {
		return false, err
	}
	defer source.Close()
	size, err := source.Seek(0, io.SeekEnd)
	if err != nil || size < int64(2*len(magic)) {
		return false, err
	}
	end := make([]byte, len(magic))
	_, err = source.ReadAt(end, size-int64(len(end)))
	return string(end) == magic, err
}
