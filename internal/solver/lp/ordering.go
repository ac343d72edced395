package lp

import "math"

// ordering is the workspace for choosing a pivot order: singletons first, then the Markowitz rule on
// the kernel that they leave.
type ordering struct {
	// The entries that remain in each row and each basic column, or done.
	rowCount, columnCount []int32
	variables             []int32 // those marked basic
	stack                 []int32
	pivots                int
	kernel                kernel
}

// done is the count of a row or column that has its pivot or takes no part. It stays negative however
// many entries are then taken from it.
const done = -1

func newOrdering(m, variables, entries int) *ordering {
	return &ordering{
		rowCount: make([]int32, m), columnCount: make([]int32, variables),
		variables: make([]int32, 0, variables), stack: make([]int32, 0, variables),
		kernel: newKernel(m, variables, entries),
	}
}

// choose writes a pivot order into f. Basic columns that find no pivot leave the basis, and the logicals
// of rows that find none enter it; choose reports whether that happened.
func (o *ordering) choose(a *matrix, state []State, f *factors) (repaired bool) {
	o.pivots, o.variables = 0, o.variables[:0]
	clear(o.rowCount)
	for j, s := range state {
		o.columnCount[j] = done
		if s == Basic {
			o.variables = append(o.variables, int32(j))
			rows := a.rows(int32(j))
			o.columnCount[j] = int32(len(rows))
			for _, i := range rows {
				o.rowCount[i]++
			}
		}
	}
	o.peelColumns(a, f)
	o.peelRows(a, f)
	f.peeled = o.pivots
	if o.pivots < len(o.rowCount) {
		o.orderKernel(a, f)
	}
	for _, j := range o.variables {
		if o.columnCount[j] >= 0 {
			state[j], repaired = Free, true
		}
	}
	n := len(state) - len(o.rowCount)
	for i, count := range o.rowCount {
		if count >= 0 {
			o.pivot(f, int32(i), int32(n+i))
			state[n+i], repaired = Basic, true
		}
	}
	return repaired
}

func (o *ordering) pivot(f *factors, i, j int32) {
	f.rowOfSlot[o.pivots], f.basic[o.pivots] = i, j
	o.pivots++
	o.rowCount[i], o.columnCount[j] = done, done
}

// peelColumns pivots on columns with one entry left, logicals first.
func (o *ordering) peelColumns(a *matrix, f *factors) {
	queue := o.stack[:0]
	for k := len(o.variables) - 1; k >= 0; k-- {
		if j := o.variables[k]; o.columnCount[j] == 1 {
			queue = append(queue, j)
		}
	}
	for k := 0; k < len(queue); k++ {
		j := queue[k]
		rows, values := a.column(j)
		for at, i := range rows {
			if o.rowCount[i] < 0 || !(math.Abs(values[at]) >= o.kernel.singularPivot) {
				continue
			}
			o.pivot(f, i, j)
			for _, other := range a.row(i) {
				if o.columnCount[other.column]--; o.columnCount[other.column] == 1 {
					queue = append(queue, other.column)
				}
			}
			break
		}
	}
}

// peelRows pivots on rows with one entry left.
func (o *ordering) peelRows(a *matrix, f *factors) {
	queue := o.stack[:0]
	for i, count := range o.rowCount {
		if count == 1 {
			queue = append(queue, int32(i))
		}
	}
	for k := 0; k < len(queue); k++ {
		i := queue[k]
		for _, e := range a.row(i) {
			if o.columnCount[e.column] < 0 || !(math.Abs(a.value[e.at]) >= o.kernel.singularPivot) {
				continue
			}
			o.pivot(f, i, e.column)
			for _, other := range a.rows(e.column) {
				if o.rowCount[other]--; o.rowCount[other] == 1 {
					queue = append(queue, other)
				}
			}
			break
		}
	}
}
