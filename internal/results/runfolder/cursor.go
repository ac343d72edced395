package runfolder

import (
	"fmt"
	"time"

	"h2flow/engine"
	"h2flow/internal/results/columnar"
	"h2flow/scenario"
)

// cursor walks the rows of one part's file of a table that has steps, and reads them into records.
type cursor struct {
	path   string
	reader *columnar.Reader // nil once there are no more rows
	// bind gives the function that reads a batch's row as the i-th of its step.
	bind func(*columnar.Batch) func(at, i int, into *engine.Record)
	// A step table has count rows at each step, with these ids.
	count int
	id    label

	at    int
	keys  []Key
	steps []int
	times []time.Time
	ids   []string
	read  func(at, i int, into *engine.Record)
}

func (c *cursor) open(r *Run, table string, part *stored) (err error) {
	if c.path = r.path(table, part); !part.has(table) {
		return nil
	}
	if c.reader, err = columnar.Open(c.path); err != nil {
		return err
	}
	return c.advance()
}

func (c *cursor) close() {
	if c.reader != nil {
		c.reader.Close()
		c.reader = nil
	}
}

func (c *cursor) advance() error {
	for c.at++; c.reader != nil && c.at >= len(c.keys); {
		batch, err := c.reader.Next()
		if batch == nil {
			c.close()
			return err
		}
		c.at, c.keys, c.steps, c.times, c.read = 0, Keys(batch), batch.Ints("step"), batch.Times("time"), c.bind(batch)
		if c.id.column != "" {
			c.ids = batch.Texts(c.id.column)
		}
		if err := batch.Err(); err != nil {
			c.close()
			return fmt.Errorf("%s cannot be read: %w", c.path, err)
		}
	}
	return nil
}

func (c *cursor) within(key Key) bool { return c.reader != nil && c.keys[c.at] == key }

func (c *cursor) isAt(key Key, step int) bool { return c.within(key) && c.steps[c.at] == step }

func (c *cursor) skip(key Key) (err error) {
	for err == nil && c.within(key) {
		err = c.advance()
	}
	return err
}

// unexpected describes the row in hand as one that should not be there.
func (c *cursor) unexpected() error {
	return fmt.Errorf("%s has a row too many or out of order: %s, step %d", c.path, c.keys[c.at], c.steps[c.at])
}

// readStep reads a step table's rows of one step.
func (c *cursor) readStep(key Key, step int, when time.Time, into *engine.Record) error {
	for i := range c.count {
		element := ""
		if c.id.column != "" {
			element = c.id.values[i]
		}
		if !c.isAt(key, step) || element != "" && c.ids[c.at] != element {
			if element != "" {
				element = fmt.Sprintf(", %s %q", c.id.column, element)
			}
			return fmt.Errorf("%s has a row missing or out of order: %s, step %d%s", c.path, key, step, element)
		}
		if !c.times[c.at].Equal(when.Truncate(time.Microsecond)) {
			return fmt.Errorf("%s has the wrong time for %s, step %d", c.path, key, step)
		}
		c.read(c.at, i, into)
		if err := c.advance(); err != nil {
			return err
		}
	}
	return nil
}

// cursor is nil if the run does not keep the table.
func (g stepTable[R]) cursor(r *Run, part *stored, c *scenario.Case) (*cursor, error) {
	if !r.Has(g.name) {
		return nil, nil
	}
	labels, count := g.shape(c)
	rows := &cursor{count: count, bind: func(batch *columnar.Batch) func(int, int, *engine.Record) {
		read := readers(g.fields, batch)
		return func(at, i int, into *engine.Record) { read(at, g.row(into, i)) }
	}}
	if len(labels) > 0 {
		rows.id = labels[0]
	}
	return rows, rows.open(r, g.name, part)
}

// listCursor reads a table with any number of rows at a step into a list of the record.
func listCursor[R any](r *Run, part *stored, table string, fields []field[R], listOf func(*engine.Record) *[]R) (*cursor, error) {
	rows := &cursor{bind: func(batch *columnar.Batch) func(int, int, *engine.Record) {
		read := readers(fields, batch)
		return func(at, _ int, into *engine.Record) {
			list := listOf(into)
			*list = append(*list, *new(R))
			read(at, &(*list)[len(*list)-1])
		}
	}}
	return rows, rows.open(r, table, part)
}
