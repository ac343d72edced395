package lp

import (
	"math"
	"slices"

	"h2flow/internal/solver/ldl"
)

// eliminationTree orders a program's rows once, by minimum degree, for all bases that are near its diagonal. The
// factorisation then needs no search: it goes up the tree, and pivots each row with its own column. A row whose column
// is not basic, a column whose row is taken, and a pivot that is too small are delayed, and pair up with each other
// where their branches meet (Duff and Reid, SIAM J. Sci. Stat. Comput. 5, 1984).
type eliminationTree struct {
	// nodes are the rows in postorder, and then one root for all.
	nodes  []treeNode
	nodeOf []int32 // by row
	// columns lists those of each node, and singles those with one entry, which are pivots before all others.
	columns, singles []int32

	treeWork
}

type treeNode struct{ row, parent, endColumns int32 }

func newEliminationTree(a *matrix, diagonal []Column) *eliminationTree {
	m := int32(len(diagonal))
	variables := int32(len(a.columnStart) - 1)
	rowOf := slices.Repeat([]int32{none}, int(variables))
	for i, j := range diagonal {
		if j >= 0 {
			rowOf[j] = int32(i)
		}
	}
	// A long row would join everything, so it has no neighbours and waits for the root.
	longest := int32(denseRowFactor * math.Sqrt(float64(m)))
	short := func(i int32) bool { return a.rowStart[i+1]-a.rowStart[i] <= longest }
	graph := rowGraph(a, rowOf, short)
	t := &eliminationTree{treeWork: newTreeWork(m, variables)}
	t.grow(graph, ldl.MinimumDegree(rowGraph(a, rowOf, short)), short)

	home := make([]int32, variables)
	for j := range variables {
		rows := a.rows(j)
		if len(rows) == 1 {
			home[j], t.singles = none, append(t.singles, j)
			continue
		}
		if rowOf[j] != none {
			rows = rowOf[j : j+1]
		}
		for _, i := range rows {
			if short(i) {
				home[j] = max(home[j], t.nodeOf[i])
			}
		}
		t.nodes[home[j]].endColumns++
	}
	count := int32(0)
	for k := range t.nodes {
		t.nodes[k].endColumns, count = count, count+t.nodes[k].endColumns
	}
	t.columns = make([]int32, count)
	for j, k := range home {
		if k != none {
			t.columns[t.nodes[k].endColumns] = int32(j)
			t.nodes[k].endColumns++
		}
	}
	return t
}

// denseRowFactor times the root of the number of rows is the length from which a row is dense.
const denseRowFactor = 8

// rowGraph lists each row's neighbours. A diagonal column joins its row to its other rows, and any other column joins
// all its rows.
func rowGraph(a *matrix, rowOf []int32, short func(int32) bool) [][]int32 {
	graph := make([][]int32, len(a.rowStart)-1)
	room := make([]int32, len(a.byRow))
	for i := range graph {
		graph[i] = room[a.rowStart[i]:a.rowStart[i]:a.rowStart[i+1]]
	}
	for j := range int32(len(rowOf)) {
		rows := a.rows(j)
		centres := rows
		if rowOf[j] != none {
			centres = rowOf[j : j+1]
		}
		for _, i := range centres {
			for _, k := range rows {
				if i != k && short(i) && short(k) && !slices.Contains(graph[i], k) {
					graph[i], graph[k] = append(graph[i], k), append(graph[k], i)
				}
			}
		}
	}
	return graph
}

// grow finds the tree of an order (Liu, SIAM J. Matrix Anal. Appl. 11, 1990), and numbers it so that each branch is
// contiguous and the long rows come last.
func (t *eliminationTree) grow(graph [][]int32, order []int32, short func(int32) bool) {
	root := int32(len(graph))
	parent := slices.Repeat([]int32{root}, len(graph))
	ancestor, size := slices.Clone(parent), make([]int32, root+1)
	for _, i := range order {
		size[i]++
		for _, k := range graph[i] {
			for size[k] > 0 && k != i {
				next := ancestor[k]
				if ancestor[k] = i; next == root {
					parent[k], size[i], next = i, size[i]+size[k], i
				}
				k = next
			}
		}
	}
	t.nodes, t.nodeOf = make([]treeNode, root+1), make([]int32, root+1)
	t.nodes[root], t.nodeOf[root] = treeNode{row: none, parent: none}, root
	free := make([]int32, root+1) // the end of the numbers that each row has left for its children
	free[root] = root
	for _, wanted := range [2]bool{false, true} {
		for _, i := range slices.Backward(order) {
			if short(i) == wanted {
				k := free[parent[i]] - 1
				free[parent[i]] -= size[i]
				t.nodeOf[i], free[i], t.nodes[k] = k, k, treeNode{row: i, parent: t.nodeOf[parent[i]]}
			}
		}
	}
}
