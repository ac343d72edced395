package lp

import (
	"math"
	"math/bits"
)

// treeWork is the workspace of a factorisation along the tree. Until that ends, rows are known by their nodes.
type treeWork struct {
	slotOf  []int32 // by node, or none
	delayed []delay // by node
	// next links the delayed columns, and attempts counts their refusals.
	next     []int32
	attempts []uint8

	// The column in hand: the slots that it reaches, with a second level that marks the words in use, and the rows
	// without a pivot. A node has been reached if seen has the stamp.
	seen         []int32
	stamp        int32
	pendingWords bitset
	below        []int32
	grown        bool
}

// delay is what a node's branches could not pivot.
type delay struct {
	// firstColumn begins a list, rows is a count, and sources counts the branches that brought any.
	firstColumn, rows, sources int32
}

// A delayed column is tried again at each node at first, and after eagerAttempts only where branches meet.
const eagerAttempts = 3

func newTreeWork(m, variables int32) treeWork {
	return treeWork{
		slotOf: make([]int32, m), delayed: make([]delay, m+1), next: make([]int32, variables), attempts: make([]uint8, variables),
		seen: make([]int32, m), pendingWords: newBitset(int(m / 64)), below: make([]int32, m+1),
	}
}

// factorise finds a pivot order, the patterns and the values in one pass, and reports whether the basis was regular
// and the order stable.
func (t *eliminationTree) factorise(a *matrix, state []State, f *factors, singularPivot float64) (stable bool) {
	m := len(t.slotOf)
	f.basic, f.ordered = f.basic[:0], false
	defer func() { f.basic = f.basic[:m] }()
	f.lower.truncate(0)
	f.upper.truncate(0)
	fill(t.slotOf, none)
	fill(t.delayed, delay{firstColumn: none})
	clear(t.seen)
	t.stamp, t.grown = 0, false
	for _, j := range t.singles {
		if state[j] != Basic {
			continue
		}
		rows, values := a.column(j)
		node := t.nodeOf[rows[0]]
		if t.slotOf[node] != none || !(math.Abs(values[0]) >= singularPivot) {
			return false
		}
		t.pivot(f, node, j, 1/values[0])
	}
	f.peeled = len(f.basic)
	if !t.climb(a, state, f, singularPivot) || len(f.basic) < m || t.grown {
		return false
	}
	for k := range f.lower.entries {
		l := &f.lower.entries[k]
		l.row = t.slotOf[l.row]
	}
	f.ordered = true
	return true
}

// climb reports whether every basic column has found a pivot.
func (t *eliminationTree) climb(a *matrix, state []State, f *factors, singularPivot float64) bool {
	root, begin := int32(len(t.slotOf)), int32(0)
	for k := int32(0); ; k++ {
		node, here := t.nodes[k], t.delayed[k]
		columns, own := t.columns[begin:node.endColumns], int32(0)
		begin = node.endColumns
		for _, j := range columns {
			own += int32(oneIf(state[j] == Basic))
		}
		opened := int32(oneIf(k < root && t.slotOf[k] == none))
		here.rows += opened
		for link := &here.firstColumn; *link != none && (here.rows > own || k == root); {
			j := *link
			due := t.attempts[j] < eagerAttempts || here.sources > 1 || opened > own || k == root
			if due && t.eliminate(a, state, f, j, k, singularPivot) {
				*link, here.rows = t.next[j], here.rows-1
				continue
			}
			t.attempts[j] = min(t.attempts[j]+1, eagerAttempts)
			link = &t.next[j]
		}
		if k == root {
			return here.firstColumn == none
		}
		for _, j := range columns {
			switch {
			case state[j] != Basic:
			case here.rows > 0 && t.eliminate(a, state, f, j, k, singularPivot):
				here.rows--
			default:
				t.next[j], t.attempts[j], here.firstColumn = here.firstColumn, 0, j
			}
		}
		if here.rows != 0 || here.firstColumn != none {
			t.handUp(here, &t.delayed[node.parent])
		}
	}
}

func (t *eliminationTree) handUp(from delay, to *delay) {
	to.rows, to.sources = to.rows+from.rows, to.sources+1
	link := &to.firstColumn
	for *link != none {
		link = &t.next[*link]
	}
	*link = from.firstColumn
}

// eliminate pivots a column on its largest entry in the rows up to a node, unless that is too small.
func (t *eliminationTree) eliminate(a *matrix, state []State, f *factors, j, last int32, singularPivot float64) bool {
	work, firstAbove := f.work, len(f.upper.entries)
	below, before, after := t.solveLower(a, f, j)
	best, size, largest := int32(none), 0.0, 0.0
	for _, node := range below {
		v := math.Abs(work[node])
		if largest = larger(largest, v); node <= last && v > size {
			best, size = node, v
		}
	}
	if !(size >= singularPivot) || size < treeThreshold*largest && size < treeThreshold*a.rowSize(t.nodes[best].row, state) {
		for _, node := range below {
			work[node] = 0
		}
		f.upper.entries = f.upper.entries[:firstAbove]
		return false
	}
	inverse, slot, lower := 1/work[best], int32(len(f.basic)), f.lower.entries
	above := f.upper.entries[firstAbove:]
	for i := range above {
		above[i].value *= inverse
	}
	for _, node := range below {
		if node != best {
			lower = append(lower, element{node, slot, work[node] * inverse})
		}
		work[node] = 0
	}
	f.lower.entries = lower
	t.pivot(f, best, j, inverse)
	if larger(after, size) > largestGrowth*before {
		t.grown = true
	}
	return true
}

func (t *eliminationTree) pivot(f *factors, node, j int32, inverse float64) {
	slot, row := int32(len(f.basic)), t.nodes[node].row
	f.basic, f.inverse[slot], f.rowOfSlot[slot], f.slotOfRow[row], t.slotOf[node] = append(f.basic, j), inverse, row, slot, slot
	f.lower.endColumn()
	f.upper.endColumn()
}

// solveLower multiplies a column by L⁻¹ as far as that is known. The rows with a pivot go to U, and the others stay in
// the work vector and are listed. It also gives the largest entry of the column, and of its part of U.
func (t *eliminationTree) solveLower(a *matrix, f *factors, j int32) (below []int32, before, after float64) {
	t.stamp++
	work, stamp, below, count := f.work, t.stamp, t.below, 0
	seen, slotOf := t.seen[:len(t.slotOf)], t.slotOf
	pending, words := f.pending, t.pendingWords
	reach := func(node int32) {
		seen[node] = stamp
		if slot := slotOf[node]; slot != none {
			pending.add(slot)
			words.add(slot >> 6)
		} else {
			below[count] = node
			count++
		}
	}
	rows, values := a.column(j)
	for at, value := range values {
		node := t.nodeOf[rows[at]]
		work[node], before = value, larger(before, math.Abs(value))
		reach(node)
	}
	upper, lower, lowerStart, column := f.upper.entries, f.lower.entries, f.lower.start, int32(len(f.basic))
	for high := range words {
		for words[high] != 0 {
			word := high<<6 + bits.TrailingZeros64(words[high])
			slot := pending.takeLowest(word)
			words[high] &^= uint64(oneIf(pending[word] == 0)) << (word & 63)
			node := t.nodeOf[f.rowOfSlot[slot]]
			v := work[node]
			work[node], upper, after = 0, append(upper, element{slot, column, v}), larger(after, math.Abs(v))
			for _, l := range lower[lowerStart[slot]:lowerStart[slot+1]] {
				if work[l.row] -= l.value * v; seen[l.row] != stamp {
					reach(l.row)
				}
			}
		}
	}
	f.upper.entries = upper
	return below[:count], before, after
}
