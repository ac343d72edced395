package lp

import "math"

// matrix is [A -I] by column, with an index by row.
type matrix struct {
	columnStart, rowOf []int32
	value              []float64
	rowStart           []int32
	byRow              []place
	places             []place // by Entry
}

// place is an entry's column, and where that keeps it.
type place struct{ column, at int32 }

func newMatrix(model *Model) matrix {
	n, m := model.Columns(), model.Rows()
	all := append(make([]element, 0, len(model.entries)+m), model.entries...)
	for i := range m {
		all = append(all, element{int32(i), int32(n + i), -1})
	}
	a := matrix{
		columnStart: make([]int32, n+m+1), rowOf: make([]int32, len(all)), value: make([]float64, len(all)),
		rowStart: make([]int32, m+1), byRow: make([]place, len(all)), places: make([]place, len(all)),
	}
	for _, e := range all {
		a.columnStart[e.column]++
		a.rowStart[e.row]++
	}
	accumulate(a.columnStart)
	accumulate(a.rowStart)
	for k := len(all) - 1; k >= 0; k-- {
		e := all[k]
		a.columnStart[e.column]--
		a.rowStart[e.row]--
		p := place{e.column, a.columnStart[e.column]}
		a.places[k], a.byRow[a.rowStart[e.row]], a.rowOf[p.at], a.value[p.at] = p, p, e.row, e.value
	}
	a.places = a.places[:len(model.entries)]
	return a
}

func accumulate(counts []int32) {
	for i := 1; i < len(counts); i++ {
		counts[i] += counts[i-1]
	}
}

func (a *matrix) column(j int32) (rows []int32, values []float64) {
	from, to := a.columnStart[j], a.columnStart[j+1]
	return a.rowOf[from:to], a.value[from:to]
}

func (a *matrix) rows(j int32) []int32 { return a.rowOf[a.columnStart[j]:a.columnStart[j+1]] }
func (a *matrix) row(i int32) []place  { return a.byRow[a.rowStart[i]:a.rowStart[i+1]] }

// priceColumns takes the duals times each non-basic column from its cost.
func (a *matrix) priceColumns(duals []float64, states []State, costs []float64) {
	start, rows, values, costs := a.columnStart[:len(states)+1], a.rowOf, a.value[:len(a.rowOf)], costs[:len(states)]
	for j, state := range states {
		reduced := 0.0
		if state != Basic {
			reduced = costs[j]
			for at := start[j]; at < start[j+1]; at++ {
				reduced -= values[at] * duals[rows[at]]
			}
		}
		costs[j] = reduced
	}
}

// subtractProduct takes the first columns times x from a vector by slot.
func (a *matrix) subtractProduct(x []float64, slotOfRow []int32, from []float64) {
	start, rows, values := a.columnStart[:len(x)+1], a.rowOf, a.value[:len(a.rowOf)]
	for j, multiple := range x {
		if multiple != 0 {
			for at := start[j]; at < start[j+1]; at++ {
				from[slotOfRow[rows[at]]] -= values[at] * multiple
			}
		}
	}
}

// rowSize is the largest of a row's entries in the basic columns.
func (a *matrix) rowSize(i int32, state []State) (largest float64) {
	for _, e := range a.row(i) {
		if state[e.column] == Basic {
			largest = larger(largest, math.Abs(a.value[e.at]))
		}
	}
	return largest
}

// scalingPasses of geometric scaling bring most matrices as close to 1 as they will get.
const scalingPasses = 4

// equilibrate chooses the unit of each variable so that the entries of A lie around 1, and rewrites A in
// those units. They are powers of two, so scaling rounds nothing.
func (a *matrix) equilibrate(unit []float64) {
	m := int32(len(a.rowStart) - 1)
	n := int32(len(unit)) - m
	for range scalingPasses {
		for i := range m {
			row := a.row(i)
			unit[n+i] = middle(len(row)-1, func(k int) float64 { return a.value[row[k].at] * unit[row[k].column] })
		}
		for j := range n {
			rows, values := a.column(j)
			unit[j] = 1 / middle(len(rows), func(k int) float64 { return values[k] / unit[n+rows[k]] })
		}
	}
	for j, u := range unit {
		unit[j] = math.Exp2(math.Round(math.Log2(u)))
	}
	for _, e := range a.byRow {
		a.value[e.at] *= unit[e.column] / unit[n+a.rowOf[e.at]]
	}
}

// middle is the geometric mean of the largest and smallest weighted entry. The smallest counts only down
// to a limit, or one stray near-zero would distort its whole row.
func middle(count int, weighted func(int) float64) float64 {
	const widestSpread = 1e8
	least, most := math.Inf(1), 0.0
	for k := range count {
		if size := math.Abs(weighted(k)); size > negligible {
			least, most = min(least, size), max(most, size)
		}
	}
	if most == 0 {
		return 1
	}
	return math.Sqrt(max(least, most/widestSpread) * most)
}
