package lp

import "math"

// matrix is [A -I], held both by column and by row.
type matrix struct {
	byColumn, byRow       []element
	columnStart, rowStart []int32
	places                []place // by Entry
}

// place locates an entry in the two copies.
type place struct{ byColumn, byRow int32 }

func newMatrix(model *Model) matrix {
	n, m := model.Columns(), model.Rows()
	all := append(make([]element, 0, len(model.entries)+m), model.entries...)
	for i := range m {
		all = append(all, element{int32(i), int32(n + i), -1})
	}
	a := matrix{
		byColumn: make([]element, len(all)), byRow: make([]element, len(all)),
		columnStart: make([]int32, n+m+1), rowStart: make([]int32, m+1),
		places: make([]place, len(all)),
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
		at := place{a.columnStart[e.column], a.rowStart[e.row]}
		a.places[k], a.byColumn[at.byColumn], a.byRow[at.byRow] = at, e, e
	}
	a.places = a.places[:len(model.entries)]
	return a
}

func accumulate(counts []int32) {
	for i := 1; i < len(counts); i++ {
		counts[i] += counts[i-1]
	}
}

func (a *matrix) column(j int32) []element { return a.byColumn[a.columnStart[j]:a.columnStart[j+1]] }
func (a *matrix) row(i int32) []element    { return a.byRow[a.rowStart[i]:a.rowStart[i+1]] }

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
			unit[n+i] = middle(row[:len(row)-1], func(e element) float64 { return unit[e.column] })
		}
		for j := range n {
			unit[j] = 1 / middle(a.column(j), func(e element) float64 { return 1 / unit[n+e.row] })
		}
	}
	for j, u := range unit {
		unit[j] = math.Exp2(math.Round(math.Log2(u)))
	}
	for _, entries := range [][]element{a.byColumn, a.byRow} {
		for k, e := range entries {
			entries[k].value *= unit[e.column] / unit[n+e.row]
		}
	}
}

// middle is the geometric mean of the largest and smallest weighted entry. The smallest counts only down
// to a limit, or one stray near-zero would distort its whole row.
func middle(entries []element, weight func(element) float64) float64 {
	const widestSpread = 1e8
	least, most := math.Inf(1), 0.0
	for _, e := range entries {
		if size := math.Abs(e.value) * weight(e); size > negligible {
			least, most = min(least, size), max(most, size)
		}
	}
	if most == 0 {
		return 1
	}
	return math.Sqrt(max(least, most/widestSpread) * most)
}
