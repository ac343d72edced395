package lp

import "math"

// treeWork is the workspace of a factorisation along the tree. Until that ends, rows are known by their nodes.
type treeWork struct {
	// By node: its row's slot, the first of the slots that were filled at it, and what its branches have delayed.
	slotOf, firstSlot []int32
	delayed           []delay
	// These link the delayed rows and columns, and attempts counts a column's refusals.
	nextRow, nextColumn []int32
	attempts            []uint8

	// open are the rows without a pivot at the node in hand.
	open, path, nodeOfSlot []int32
	growth                 growth
	// column is the one in hand, by node, and is empty between uses.
	column []cell
}

// cell is an entry of a column. The tree's pattern is symmetric, and has many that a basis never reaches.
type cell struct {
	value   float64
	reached bool
}

// delay has the heads of two lists. sources counts the branches that have added to them.
type delay struct{ firstRow, firstColumn, sources int32 }

// A delayed column is tried again at each node at first, and after eagerAttempts only where branches meet.
const eagerAttempts = 3

func newTreeWork(m, variables int) treeWork {
	return treeWork{
		slotOf: make([]int32, m), firstSlot: make([]int32, m+1), delayed: make([]delay, m), nodeOfSlot: make([]int32, m),
		column: make([]cell, m), nextRow: make([]int32, m), nextColumn: make([]int32, variables), attempts: make([]uint8, variables),
	}
}

// climb is one factorisation.
type climb struct {
	*eliminationTree
	a             *matrix
	state         []State
	f             *factors
	singularPivot float64
}

// factorise finds a pivot order, the patterns and the values in one pass, and reports whether the basis was regular
// and the order stable.
func (c *climb) factorise() (stable bool) {
	f, m := c.f, len(c.slotOf)
	f.basic, f.ordered, f.peeled, c.growth = f.basic[:0], false, 0, growth{}
	f.lower.truncate(0)
	f.upper.truncate(0)
	fill(c.delayed, delay{firstRow: none, firstColumn: none})
	stable = true
	for k := int32(0); stable && int(k) < m; k++ {
		c.firstSlot[k+1] = int32(len(f.basic))
		stable = c.visit(k)
	}
	if f.basic = f.basic[:m]; !stable || !c.growth.tolerable(true) {
		return false
	}
	for k := range f.lower.entries {
		l := &f.lower.entries[k]
		l.row = c.slotOf[l.row]
	}
	f.ordered = true
	return true
}

// visit makes the pivots of one node and hands the rest up. It reports whether the basis may yet be regular.
func (c *climb) visit(k int32) bool {
	here := c.delayed[k]
	c.open = append(c.open[:0], k)
	for _, j := range c.singles.of(k) {
		if c.state[j] == Basic {
			value := c.a.value[c.a.columnStart[j]]
			if len(c.open) == 0 || !(math.Abs(value) >= c.singularPivot) {
				return false
			}
			c.pivot(0, j, k, 1/value)
		}
	}
	opened := len(c.open)
	for row := here.firstRow; row != none; row = c.nextRow[row] {
		c.open = append(c.open, row)
	}
	if here.firstColumn != none {
		c.retry(&here, k, opened)
	}
	for _, j := range c.columns.of(k) {
		if c.state[j] == Basic && (len(c.open) == 0 || !c.eliminate(j, k, c.below.of(k))) {
			c.nextColumn[j], c.attempts[j], here.firstColumn = here.firstColumn, 0, j
		}
	}
	if len(c.open) == 0 && here.firstColumn == none {
		return true
	}
	if c.parent[k] == none {
		return false
	}
	c.handUp(here.firstColumn, &c.delayed[c.parent[k]])
	return true
}

// retry offers the delayed columns the rows that a node's own columns will not need.
func (c *climb) retry(here *delay, k int32, opened int) {
	own := 0
	for _, j := range c.columns.of(k) {
		own += oneIf(c.state[j] == Basic)
	}
	news := here.sources > 1 || opened > own || c.parent[k] == none
	for link := &here.firstColumn; *link != none && len(c.open) > own; {
		j := *link
		if news || c.attempts[j] < eagerAttempts {
			c.path = append(c.path[:0], c.below.of(c.home[j])...)
			for node := c.home[j]; node != k; node = c.parent[node] {
				c.path = append(c.path, node)
			}
			if c.eliminate(j, k, c.path) {
				*link = c.nextColumn[j]
				continue
			}
			c.attempts[j] = min(c.attempts[j]+1, eagerAttempts)
		}
		link = &c.nextColumn[j]
	}
}

func (c *climb) handUp(columns int32, to *delay) {
	to.sources++
	for _, row := range c.open {
		c.nextRow[row], to.firstRow = to.firstRow, row
	}
	link := &to.firstColumn
	for *link != none {
		link = &c.nextColumn[*link]
	}
	*link = columns
}

// eliminate pivots a column on its largest entry in the open rows of a node, unless that is too small. It meets the
// pivots of some descendants, and of the node itself.
func (c *climb) eliminate(j, k int32, descendants []int32) bool {
	f, work, nodeOf := c.f, c.column, c.nodeOf
	before, firstAbove := 0.0, len(f.upper.entries)
	rows, values := c.a.column(j)
	for at, value := range values {
		work[nodeOf[rows[at]]], before = cell{value, true}, larger(before, math.Abs(value))
	}
	after := c.solveLower(descendants)
	if c.firstSlot[k+1] > c.firstSlot[k] {
		after = larger(after, c.solveLower([]int32{k}))
	}
	best, size := 0, 0.0
	for at, node := range c.open {
		if v := math.Abs(work[node].value); v > size {
			best, size = at, v
		}
	}
	pivotNode, lower, slot := c.open[best], f.lower.entries, int32(len(f.basic))
	inverse, multiplier := 1/work[pivotNode].value, 0.0
	work[pivotNode] = cell{}
	for _, nodes := range [2][]int32{c.above.of(k), c.open} {
		for _, node := range nodes {
			if entry := &work[node]; entry.reached {
				l := entry.value * inverse
				lower, multiplier, *entry = append(lower, element{node, slot, l}), larger(multiplier, math.Abs(l)), cell{}
			}
		}
	}
	if !(size >= c.singularPivot) || multiplier > 1/treeThreshold && size < treeThreshold*c.a.rowSize(c.rowOf[pivotNode], c.state) {
		f.lower.entries, f.upper.entries = lower[:len(f.lower.entries)], f.upper.entries[:firstAbove]
		return false
	}
	above := f.upper.entries[firstAbove:]
	for i := range above {
		above[i].value *= inverse
	}
	f.lower.entries = lower
	c.pivot(best, j, k, inverse)
	c.growth.note(before, larger(after, size))
	return true
}

// pivot gives one of the open rows the next slot, at a node.
func (c *climb) pivot(open int, j, k int32, inverse float64) {
	f, node, last := c.f, c.open[open], len(c.open)-1
	slot, row := int32(len(f.basic)), c.rowOf[node]
	f.basic, f.inverse[slot], f.rowOfSlot[slot], f.slotOfRow[row] = append(f.basic, j), inverse, row, slot
	c.slotOf[node], c.nodeOfSlot[slot], c.firstSlot[k+1] = slot, node, slot+1
	c.open[open], c.open = c.open[last], c.open[:last]
	f.lower.endColumn()
	f.upper.endColumn()
}

// solveLower applies the pivots of some nodes to the work vector, moves their rows from it to U, and gives the largest.
func (c *climb) solveLower(nodes []int32) (largest float64) {
	f := c.f
	work, upper, lower, start, column := c.column, f.upper.entries, f.lower.entries, f.lower.start, int32(len(f.basic))
	for _, k := range nodes {
		for slot := c.firstSlot[k]; slot < c.firstSlot[k+1]; slot++ {
			entry := &work[c.nodeOfSlot[slot]]
			if !entry.reached {
				continue
			}
			v := entry.value
			*entry, upper, largest = cell{}, append(upper, element{slot, column, v}), larger(largest, math.Abs(v))
			eliminateCells(lower[start[slot]:start[slot+1]], v, work)
		}
	}
	f.upper.entries = upper
	return largest
}

func eliminateCells(column []element, multiple float64, work []cell) {
	for i := range column {
		entry := &work[column[i].row]
		entry.value -= column[i].value * multiple
		entry.reached = true
	}
}
