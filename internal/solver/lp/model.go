package lp

import "slices"

// Column, Row and Entry number the parts of a model from zero, in the order they were added.
type (
	// Column is a variable.
	Column int32
	// Row is a constraint.
	Row int32
	// Entry is a place in the matrix whose coefficient may be non-zero.
	Entry int32
)

// Model is a linear program under construction. The zero value is empty and ready to use.
type Model struct {
	columns, rows []interval
	costs         []float64
	entries       []element
	// Each entry links to the one before it in its column.
	lastInColumn, before []Entry
}

type interval struct{ lower, upper float64 }

// element is one entry of a sparse matrix.
type element struct {
	row, column int32
	value       float64
}

// Reserve makes room for so many more rows, columns and entries.
func (m *Model) Reserve(rows, columns, entries int) {
	m.rows, m.columns, m.costs = slices.Grow(m.rows, rows), slices.Grow(m.columns, columns), slices.Grow(m.costs, columns)
	m.entries, m.lastInColumn, m.before = slices.Grow(m.entries, entries), slices.Grow(m.lastInColumn, columns), slices.Grow(m.before, entries)
}

// AddColumn adds a variable. Its bounds may be infinite.
func (m *Model) AddColumn(lower, upper, cost float64) Column {
	m.columns = append(m.columns, interval{lower, upper})
	m.costs, m.lastInColumn = append(m.costs, cost), append(m.lastInColumn, none)
	return Column(len(m.columns) - 1)
}

// AddRow adds a constraint on the sum of its entries. Its bounds may be infinite.
func (m *Model) AddRow(lower, upper float64) Row {
	m.rows = append(m.rows, interval{lower, upper})
	return Row(len(m.rows) - 1)
}

// AddEntry adds value to the coefficient of c in r. A value of zero reserves the place for later.
func (m *Model) AddEntry(r Row, c Column, value float64) Entry {
	for e := m.lastInColumn[c]; e != none; e = m.before[e] {
		if m.entries[e].row == int32(r) {
			m.entries[e].value += value
			return e
		}
	}
	e := Entry(len(m.entries))
	m.before, m.lastInColumn[c] = append(m.before, m.lastInColumn[c]), e
	m.entries = append(m.entries, element{int32(r), int32(c), value})
	return e
}

// Rows returns the number of rows.
func (m *Model) Rows() int { return len(m.rows) }

// Columns returns the number of columns.
func (m *Model) Columns() int { return len(m.columns) }
