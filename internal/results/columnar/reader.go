package columnar

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/parquet/file"
)

const batchRows = 1 << 13

// Reader reads a flat Parquet file of any writer, a batch at a time.
type Reader struct {
	path     string
	source   *os.File
	file     *file.Reader
	schema   *arrow.Schema
	decoders []*decoder
	// groups counts the row groups that are begun, and left the rows that the last of them still has.
	groups int
	left   int64
	batch  Batch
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
	if len(columns) == 0 {
		for index := range r.file.MetaData().Schema.NumColumns() {
			chosen = append(chosen, index)
		}
	}
	var fields []arrow.Field
	for _, index := range chosen {
		column, err := newDecoder(r.file, index)
		if err != nil {
			return err
		}
		r.decoders, fields = append(r.decoders, column), append(fields, column.field)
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
	err = r.guard(func() (err error) {
		if r.batch.err != nil {
			return r.batch.err
		}
		if err := r.findRows(); err != nil || r.left == 0 {
			return err
		}
		rows, columns := min(r.left, batchRows), make([]arrow.Array, len(r.decoders))
		for i, column := range r.decoders {
			if columns[i], err = column.read(rows); err != nil {
				return err
			}
		}
		r.left -= rows
		r.batch = Batch{Len: int(rows), Record: array.NewRecord(r.schema, columns, rows)}
		batch = &r.batch
		return nil
	})
	return batch, err
}

// findRows moves on to the next row group that has rows, unless this one still has some.
func (r *Reader) findRows() error {
	for ; r.left == 0 && r.groups < r.file.NumRowGroups(); r.groups++ {
		group := r.file.RowGroup(r.groups)
		if r.left = group.NumRows(); r.left == 0 {
			continue
		}
		for _, column := range r.decoders {
			if err := column.beginGroup(group); err != nil {
				return err
			}
		}
	}
	return nil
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
