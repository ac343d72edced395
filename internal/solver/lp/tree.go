package lp

import (
	"math"
	"slices"

	"h2flow/internal/solver/ldl"
)

// eliminationTree orders a program's rows once, by minimum degree, for all bases that are near its diagonal, and
// knows the pattern of their factors (Liu, SIAM J. Matrix Anal. Appl. 11, 1990). A factorisation then needs no search:
// it climbs the tree, and pivots each row with its own column. A row whose column is not basic, a column whose row is
// taken, and a pivot that is too small are delayed, and pair up with each other where their branches meet (Duff and
// Reid, SIAM J. Sci. Stat. Comput. 5, 1984).
type eliminationTree struct {
	// The nodes are the rows, each before its parent.
	rowOf, nodeOf, parent []int32
	// By node: the ancestors that its elimination reaches, the descendants that reach it, and its own columns. Those
	// with one entry are apart, as singles.
	above, below, columns, singles groups
	// home is the node that has a column.
	home []int32

	treeWork
}

// groups are lists of numbers in one array.
type groups struct{ start, members []int32 }

func (g *groups) of(k int32) []int32 { return g.members[g.start[k]:g.start[k+1]] }

// newGroups gathers the pairs that a function yields, twice over, in their order.
func newGroups(count int, pairs func(yield func(group, member int32))) groups {
	g := groups{start: make([]int32, count+2)}
	pairs(func(k, _ int32) { g.start[k+2]++ })
	accumulate(g.start)
	g.members = make([]int32, g.start[count+1])
	pairs(func(k, member int32) {
		g.members[g.start[k+1]] = member
		g.start[k+1]++
	})
	return g
}

// denseRowFactor times the root of the number of rows is the length from which a row is dense.
const denseRowFactor = 8

func newEliminationTree(a *matrix, diagonal []Column) *eliminationTree {
	m, variables := len(diagonal), len(a.columnStart)-1
	t := &eliminationTree{home: slices.Repeat([]int32{none}, variables), treeWork: newTreeWork(m, variables)}
	for i, j := range diagonal {
		if j >= 0 {
			t.home[j] = int32(i)
		}
	}
	graph := rowGraph(a, t.home)
	t.number(fillIn(&graph, eliminationOrder(&graph, m)))
	for j, row := range t.home {
		if rows := a.rows(int32(j)); row != none && len(rows) > 1 {
			t.home[j] = t.nodeOf[row]
		} else {
			t.home[j] = 0
			for _, i := range rows {
				t.home[j] = max(t.home[j], t.nodeOf[i])
			}
		}
	}
	withEntries := func(single bool) groups {
		return newGroups(m, func(yield func(node, j int32)) {
			for j, node := range t.home {
				if (len(a.rows(int32(j))) == 1) == single {
					yield(node, int32(j))
				}
			}
		})
	}
	t.singles, t.columns = withEntries(true), withEntries(false)
	return t
}

// rowGraph lists each row's neighbours, some of them twice. A diagonal column joins its row to its other rows, and any
// other column joins all its rows.
func rowGraph(a *matrix, rowOf []int32) groups {
	return newGroups(len(a.rowStart)-1, func(yield func(i, k int32)) {
		for j := range int32(len(rowOf)) {
			rows := a.rows(j)
			centres := rows
			if rowOf[j] != none {
				centres = rowOf[j : j+1]
			}
			for _, i := range centres {
				for _, k := range rows {
					if i != k {
						yield(i, k)
						yield(k, i)
					}
				}
			}
		}
	})
}

// eliminationOrder is by minimum degree. The dense rows would join everything, so they are left out and come last.
func eliminationOrder(graph *groups, m int) []int32 {
	longest := int(denseRowFactor * math.Sqrt(float64(m)))
	dense := func(i int32) bool { return len(graph.of(i)) > longest }
	neighbours, room, seen := make([][]int32, m), make([]int32, 0, len(graph.members)), slices.Repeat([]int32{none}, m)
	var last []int32
	for i := range int32(m) {
		if dense(i) {
			last = append(last, i)
			continue
		}
		first := len(room)
		for _, k := range graph.of(i) {
			if seen[k] != i && !dense(k) {
				seen[k], room = i, append(room, k)
			}
		}
		neighbours[i] = slices.Clip(room[first:])
	}
	return append(slices.DeleteFunc(ldl.MinimumDegree(neighbours), dense), last...)
}

// symbolicRow is a row's place in the tree. Rows stand for their nodes.
type symbolicRow struct {
	row, parent, height int32
	above               []int32
}

// fillIn eliminates the graph in an order. A row reaches its later neighbours and all that its children reach, and the
// first of those is its parent.
func fillIn(graph *groups, order []int32) []symbolicRow {
	m := len(order)
	rows, place, room := make([]symbolicRow, m), make([]int32, m), make([]int32, 0, len(graph.members))
	firstChild, sibling, seen := slices.Repeat([]int32{none}, m), make([]int32, m), slices.Repeat([]int32{none}, m)
	for k, i := range order {
		place[i] = int32(k)
	}
	for _, i := range order {
		r, first := symbolicRow{row: i, parent: none}, len(room)
		reach := func(others []int32) {
			for _, k := range others {
				if place[k] > place[i] && seen[k] != i {
					if seen[k], room = i, append(room, k); r.parent == none || place[k] < place[r.parent] {
						r.parent = k
					}
				}
			}
		}
		reach(graph.of(i))
		for child := firstChild[i]; child != none; child = sibling[child] {
			reach(rows[child].above)
			r.height = max(r.height, rows[child].height+1)
		}
		if r.above = room[first:]; r.parent != none {
			sibling[i], firstChild[r.parent] = firstChild[r.parent], i
		}
		rows[i] = r
	}
	return rows
}

// number sorts the rows by height, and then by length. Neighbours in that order do not wait for each other and loop
// equally often, so a processor can overlap them.
func (t *eliminationTree) number(rows []symbolicRow) {
	m := len(rows)
	t.rowOf, t.nodeOf, t.parent = make([]int32, m), make([]int32, m), make([]int32, m)
	for i := range t.rowOf {
		t.rowOf[i] = int32(i)
	}
	for _, key := range []func(*symbolicRow) int32{
		func(r *symbolicRow) int32 { return int32(len(r.above)) }, func(r *symbolicRow) int32 { return r.height },
	} {
		t.rowOf = newGroups(m, func(yield func(key, i int32)) {
			for _, i := range t.rowOf {
				yield(key(&rows[i]), i)
			}
		}).members
	}
	for k, i := range t.rowOf {
		t.nodeOf[i] = int32(k)
	}
	t.below = newGroups(m, func(yield func(ancestor, node int32)) {
		for k, i := range t.rowOf {
			for _, other := range rows[i].above {
				yield(t.nodeOf[other], int32(k))
			}
		}
	})
	t.above = newGroups(m, func(yield func(node, ancestor int32)) {
		for k := range int32(m) {
			for _, node := range t.below.of(k) {
				yield(node, k)
			}
		}
	})
	for k, i := range t.rowOf {
		if t.parent[k] = none; rows[i].parent != none {
			t.parent[k] = t.nodeOf[rows[i].parent]
		}
	}
}
