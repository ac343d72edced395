// Package export writes a table of a run as one stream, for programs that do not read a folder of Parquet files.
package export

import (
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/ipc"

	"h2flow/internal/results/columnar"
	"h2flow/internal/results/runfolder"
)

// The formats.
const (
	CSV         = "csv"
	ArrowStream = "arrows"
	ArrowFile   = "arrow"
	Parquet     = "parquet"
	Workbook    = "xlsx"
)

type recordWriter interface {
	Write(arrow.Record) error
	Close() error
}

// Write writes the rows of a table whose policy and scenario are wanted, and counts them.
func Write(ctx context.Context, to io.Writer, format string, run *runfolder.Run, table string, want func(runfolder.Key) bool) (rows int, err error) {
	schema, err := schemaOf(run, table, want)
	if err != nil {
		return 0, err
	}
	writer, err := newWriter(to, format, table, schema)
	if err != nil {
		return 0, err
	}
	if temporary, ok := writer.(interface{ discard() }); ok {
		defer temporary.discard()
	}
	err = run.Scan(table, want, nil, func(batch *columnar.Batch) error {
		if err := ctx.Err(); err != nil {
			return err
		}
		sameColumn := func(a, b arrow.Field) bool { return a.Name == b.Name && arrow.TypeEqual(a.Type, b.Type) }
		if !slices.EqualFunc(schema.Fields(), batch.Record.Schema().Fields(), sameColumn) {
			return fmt.Errorf("the files of table %s do not all have the same columns", table)
		}
		for _, record := range wantedRows(batch, want) {
			rows += int(record.NumRows())
			if err := writer.Write(array.NewRecord(schema, record.Columns(), record.NumRows())); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return rows, err
	}
	return rows, writer.Close()
}

func schemaOf(run *runfolder.Run, table string, want func(runfolder.Key) bool) (*arrow.Schema, error) {
	files, err := run.Files(table, want)
	if err != nil {
		return nil, err
	}
	if len(files) == 0 {
		return nil, fmt.Errorf("%s has no files of table %s; run it again with --resume", run.Dir, table)
	}
	reader, err := columnar.Open(files[0])
	if err != nil {
		return nil, err
	}
	defer reader.Close()
	return reader.Schema(), nil
}

func newWriter(to io.Writer, format, table string, schema *arrow.Schema) (recordWriter, error) {
	switch format {
	case ArrowStream:
		return ipc.NewWriter(to, ipc.WithSchema(schema)), nil
	case ArrowFile:
		return ipc.NewFileWriter(&counter{Writer: to}, ipc.WithSchema(schema))
	case Parquet:
		return newParquetWriter(to, schema)
	case Workbook:
		return newWorkbookWriter(to, table, schema)
	case CSV:
		return newCSVWriter(to, schema)
	}
	return nil, fmt.Errorf("there is no format %q", format)
}

// counter stands in for a file: Arrow's file writer seeks only to learn where it is.
type counter struct {
	io.Writer
	written int64
}

func (c *counter) Write(content []byte) (int, error) {
	n, err := c.Writer.Write(content)
	c.written += int64(n)
	return n, err
}

func (c *counter) Seek(int64, int) (int64, error) { return c.written, nil }

// wantedRows gives the stretches of a batch whose key is wanted.
func wantedRows(batch *columnar.Batch, want func(runfolder.Key) bool) []arrow.Record {
	var stretches []arrow.Record
	keys := runfolder.Keys(batch)
	for start := 0; start < len(keys); start++ {
		end := start
		for end < len(keys) && want(keys[end]) {
			end++
		}
		if end > start {
			stretches = append(stretches, batch.Record.NewSlice(int64(start), int64(end)))
		}
		start = end
	}
	return stretches
}
