package lp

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
	entryAt       map[[2]int32]Entry
}

type interval struct{ lower, upper float64 }

// element is one entry of a sparse matrix.
type element struct {
	row, column int32
	value       float64
}

// AddColumn adds a variable. Its bounds may be infinite.
func (m *Model) AddColumn(lower, upper, cost float64) Column {
	m.columns = append(m.columns, interval{lower, upper})
	m.costs = append(m.costs, cost)
	return Column(len(m.columns) - 1)
}

// AddRow adds a constraint on the sum of its entries. Its bounds may be infinite.
func (m *Model) AddRow(lower, upper float64) Row {
	m.rows = append(m.rows, interval{lower, upper})
	return Row(len(m.rows) - 1)
}

// AddEntry adds value to the coefficient of c in r. A value of zero reserves the place for later.
func (m *Model) AddEntry(r Row, c Column, value float64) Entry {
	place := [2]int32{int32(r), int32(c)}
	if e, ok := m.entryAt[place]; ok {
		m.entries[e].value += value
		return e
	}
	if m.entryAt == nil {
		m.entryAt = map[[2]int32]Entry{}
	}
	e := Entry(len(m.entries))
	m.entryAt[place] = e
	m.entries = append(m.entries, element{int32(r), int32(c), value})
	return e
}

// Rows returns the number of rows.
func (m *Model) Rows() int { return len(m.rows) }

// Columns returns the number of columns.
func (m *Model) Columns() int { return len(m.columns) }
