// Package columnar writes and reads flat Parquet files through Arrow's Parquet library.
//
// Most cells of a run's tables are keys: a policy, a scenario or a step that repeats, or a list of ids that
// cycles. A general encoder hashes each of them, which costs more than simulating the step. Columns here know
// their repetition and hand Arrow's page writer finished pages. A Writer can also take back the rows of a
// scenario that did not finish, and keep those before it.
package columnar

import (
	"fmt"

	"h2flow/internal/results/disk"
)

const (
	// groupCells and groupAdditions bound a row group, and so a writer's memory, at under half a megabyte:
	// the first its values, and the second its keys, which take room once for each addition.
	groupCells     = 1 << 17
	groupAdditions = 1 << 11
	// leastCycles keeps the dictionary of a long cycle small beside its row group.
	leastCycles = 16
)

// Writer streams the values that are added to its columns into one file after another.
type Writer struct {
	columns   []Column
	groupRows int
	file      *parquetFile

	// Of the rows in the columns, the first keptRows are final.
	rows, keptRows int
	additions      int
	// spilled says that rows which are not final have gone to the file.
	spilled bool
}

// NewWriter makes a writer for the columns. Begin gives it a file.
func NewWriter(columns ...Column) *Writer {
	w := &Writer{columns: columns, groupRows: groupCells / len(columns)}
	for _, column := range columns {
		if cycle, ok := column.(*cycleColumn); ok {
			w.groupRows = max(w.groupRows, leastCycles*len(cycle.values))
		}
	}
	return w
}

// Begin starts a file.
func (w *Writer) Begin(sink Sink) { w.file = newParquetFile(sink, w.columns) }

// Added tells the writer that every column has been given so many more values.
func (w *Writer) Added(rows int) error {
	w.rows, w.additions = w.rows+rows, w.additions+1
	if w.rows < w.groupRows && w.additions < groupAdditions {
		return nil
	}
	// No row group mixes final rows with others, so that Undo never has to cut one.
	if w.keptRows == 0 {
		w.spilled = true
		w.keepBuffered()
	}
	return w.flush()
}

// Keep makes the rows so far final.
func (w *Writer) Keep() error {
	w.keepBuffered()
	if !w.spilled {
		return nil
	}
	w.spilled = false
	return w.flush()
}

// Undo takes back the rows since the last Keep.
func (w *Writer) Undo() error {
	for _, column := range w.columns {
		column.undo()
	}
	w.rows, w.spilled = w.keptRows, false
	return w.file.rewind()
}

// Size is how many bytes of the file have been written.
func (w *Writer) Size() int64 { return w.file.size }

// Empty says whether the file has no final rows.
func (w *Writer) Empty() bool { return w.keptRows == 0 && w.file.markedGroups == 0 }

// End completes the file with its final rows and, unless it is empty, a note in the footer.
func (w *Writer) End(note string) error {
	if err := w.Undo(); err != nil {
		return err
	}
	if err := w.flush(); err != nil {
		return err
	}
	return w.file.appendFooter(note)
}

func (w *Writer) keepBuffered() {
	for _, column := range w.columns {
		column.keep()
	}
	w.keptRows = w.rows
}

func (w *Writer) flush() error {
	if w.keptRows > 0 {
		if err := w.file.appendGroup(w.columns, w.keptRows); err != nil {
			return err
		}
		for _, column := range w.columns {
			column.shift()
		}
		w.rows, w.keptRows, w.additions = w.rows-w.keptRows, 0, 0
	}
	if !w.spilled {
		w.file.mark()
	}
	return nil
}

// Filled is a column that knows its length.
type Filled interface {
	Column
	length() int
}

func (b *buffer[T]) length() int { return len(b.values) }

func (r *runs[T]) length() (n int) {
	for _, each := range r.values {
		n += each.count
	}
	return n
}

// WriteFile writes columns of equal length as one file, which appears all at once. It empties the columns.
func WriteFile(path string, filled ...Filled) error {
	rows, columns := filled[0].length(), make([]Column, len(filled))
	for i, column := range filled {
		if columns[i] = column; column.length() != rows {
			return fmt.Errorf("%s: column %s has %d values, and %s has %d", path, column.Name(), column.length(), filled[0].Name(), rows)
		}
	}
	return disk.Disk{}.Replace(path, func(draft *disk.Draft) error {
		w := NewWriter(columns...)
		w.Begin(draft)
		w.rows = rows
		w.keepBuffered()
		return w.End("")
	})
}
