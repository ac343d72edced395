package lp

import (
	"math"
	"math/bits"
	"slices"
)

// factors hold the basis B as R L⁻¹ B = U D, with L and U unit triangular and D diagonal.
//
// Everything is indexed by slot, the position in the pivot order. A Forrest-Tomlin update retires the
// leaving variable's slot, gives the entering variable a new one at the end, and adds a row to R, so U
// stays triangular without any permutation. A retired slot has zero in inverse and in its column of U.
type factors struct {
	ordered   bool    // basic, rowOfSlot and the patterns of L and U hold a pivot order
	basic     []int32 // the variable in each slot
	rowOfSlot []int32
	slotOfRow []int32
	detours   int // the exchanges made to reach other bases from this order
	peeled    int // the slots before this are singletons, which are stable whatever their size

	inverse      []float64 // of D
	lower, upper triangle
	etas         []element // R, row after row
	etaStart     []int32

	// edition counts the changes that cannot be undone. Within one, retired has what it takes to undo the updates since a Mark.
	edition       int
	retired       []term // each slot with its inverse
	retiredValues []float64

	work    []float64 // zero between uses
	pending bitset    // empty between uses
}

// triangle is the off-diagonal part of a factor, column after column. The links that walk it by row are
// made only when a sparse solve asks for them.
type triangle struct {
	entries []element
	start   []int32
	first   []int32 // by row, or none
	next    []int32 // by entry
}

const none = -1

func newTriangle(slots, entries int) triangle {
	return triangle{
		entries: make([]element, 0, entries), start: make([]int32, 1, slots+1),
		first: make([]int32, slots), next: make([]int32, 0, entries),
	}
}

func (t *triangle) column(k int32) []element { return t.entries[t.start[k]:t.start[k+1]] }

func (t *triangle) endColumn() { t.start = append(t.start, int32(len(t.entries))) }

// truncate keeps the first columns only.
func (t *triangle) truncate(columns int) {
	dropped := t.entries
	t.start = t.start[:columns+1]
	t.entries = t.entries[:t.start[columns]]
	if columns == 0 {
		t.next = t.next[:0]
	}
	for len(t.next) > len(t.entries) {
		last := len(t.next) - 1
		t.first[dropped[last].row], t.next = t.next[last], t.next[:last]
	}
}

func (t *triangle) linkRows() {
	if len(t.next) == 0 {
		fill(t.first, none)
	}
	for k := len(t.next); k < len(t.entries); k++ {
		row := t.entries[k].row
		t.next = append(t.next, t.first[row])
		t.first[row] = int32(k)
	}
}

type bitset []uint64

func newBitset(size int) bitset { return make(bitset, size/64+1) }
func (b bitset) add(k int32)    { b[k>>6] |= 1 << (k & 63) }
func (b bitset) remove(k int32) { b[k>>6] &^= 1 << (k & 63) }

// takeLowest removes and returns the lowest member in a word that is not empty.
func (b bitset) takeLowest(word int) int32 {
	w := b[word]
	b[word] = w & (w - 1)
	return int32(word<<6 + bits.TrailingZeros64(w))
}

// takeHighest removes and returns the highest member in a word that is not empty.
func (b bitset) takeHighest(word int) int32 {
	bit := (bits.Len64(b[word]) - 1) & 63
	b[word] &^= 1 << bit
	return int32(word<<6 + bit)
}

func newFactors(m, entries int) factors {
	updates := min(30+m/10, 500)
	slots, room := m+updates, 2*entries+16*m
	return factors{
		basic: make([]int32, m, slots), rowOfSlot: make([]int32, m), slotOfRow: make([]int32, m),
		inverse: make([]float64, slots), lower: newTriangle(slots, entries), upper: newTriangle(slots, room),
		etas: make([]element, 0, room), etaStart: make([]int32, 1, updates+1),
		work: make([]float64, slots), pending: newBitset(slots),
	}
}

func (f *factors) updates() int { return len(f.etaStart) - 1 }

// worn reports whether the updates have run out of slots, or cost more than fresh factors would.
func (f *factors) worn() bool {
	m := len(f.rowOfSlot)
	base := int(f.upper.start[m])
	added := len(f.upper.entries) - base + len(f.etas)
	return len(f.basic) == len(f.inverse) || added > 2*(base+len(f.lower.entries)+2*m)
}

// dropUpdates returns to the pattern of the last factorisation, whose values must then be computed again.
func (f *factors) dropUpdates() {
	f.edition++
	f.forgetRetired()
	if f.updates() > 0 {
		m := len(f.rowOfSlot)
		f.basic, f.etas, f.etaStart = f.basic[:m], f.etas[:0], f.etaStart[:1]
		f.upper.truncate(m)
	}
}

// layOut finds the patterns of L and U for the pivot order. Entries that happen to be zero keep their
// place, so the patterns hold for any coefficients.
func (f *factors) layOut(a *matrix) {
	for k, i := range f.rowOfSlot {
		f.slotOfRow[i] = int32(k)
	}
	lower, upper, pending := &f.lower, &f.upper, f.pending
	lower.truncate(0)
	upper.truncate(0)
	for slot, j := range f.basic {
		k := int32(slot)
		count := 0
		word := len(pending)
		for _, i := range a.rows(j) {
			row := f.slotOfRow[i]
			pending.add(row)
			word = min(word, int(row>>6))
			count++
		}
		for ; count > 0; count-- {
			for pending[word] == 0 {
				word++
			}
			switch row := pending.takeLowest(word); {
			case row > k:
				lower.entries = append(lower.entries, element{row: row, column: k})
			case row < k:
				upper.entries = append(upper.entries, element{row: row, column: k})
				for _, e := range lower.column(row) {
					count += int(^pending[e.row>>6] >> (e.row & 63) & 1)
					pending.add(e.row)
				}
			}
		}
		lower.endColumn()
		upper.endColumn()
	}
	f.ordered, f.detours = true, 0
}

// compute fills the patterns with values, one column at a time, and reports whether the pivot order is
// stable for them.
func (f *factors) compute(a *matrix, state []State, singularPivot float64, mixedUnits bool) (stable bool) {
	var grown growth
	stable = true
	for slot, j := range f.basic {
		before := f.scatter(a.column(j))
		above, below := f.upper.column(int32(slot)), f.lower.column(int32(slot))
		after := f.lower.eliminateAll(above, f.work)
		pivot, inverse := math.Abs(f.work[slot]), 1/f.work[slot]
		f.inverse[slot], f.work[slot] = inverse, 0
		for i := range above {
			above[i].value *= inverse
		}
		multiplier := gather(below, inverse, f.work)
		if !(pivot >= singularPivot) ||
			multiplier > largestMultiplier && slot >= f.peeled && pivot < treeThreshold*a.rowSize(f.rowOfSlot[slot], state) {
			stable = false
		}
		grown.note(before, larger(after, pivot))
	}
	return stable && grown.tolerable(mixedUnits)
}

// scatter puts a column of the matrix into the work vector, and gives its largest entry.
func (f *factors) scatter(rows []int32, values []float64) (largest float64) {
	work, slotOfRow := f.work, f.slotOfRow
	for at, value := range values[:len(rows)] {
		work[slotOfRow[rows[at]]], largest = value, larger(largest, math.Abs(value))
	}
	return largest
}

// eliminateAll applies the columns that a column of U names, moves its values there from x, and gives the largest.
func (t *triangle) eliminateAll(above []element, x []float64) (largest float64) {
	entries, start := t.entries, t.start
	for i := range above {
		k := above[i].row
		v := x[k]
		above[i].value, x[k], largest = v, 0, larger(largest, math.Abs(v))
		subtractMultiple(entries[start[k]:start[k+1]], v, x)
	}
	return largest
}

// gather moves a column's values from x, times a scale, and gives the largest.
func gather(column []element, scale float64, x []float64) (largest float64) {
	for i := range column {
		value := x[column[i].row] * scale
		column[i].value, x[column[i].row], largest = value, 0, larger(largest, math.Abs(value))
	}
	return largest
}

// growth has the largest entry of the basis, and the largest of U that has outgrown its own column.
type growth struct{ basis, grown float64 }

func (g *growth) note(before, after float64) {
	if g.basis = larger(g.basis, before); after > largestGrowth*before {
		g.grown = larger(g.grown, after)
	}
}

// tolerable excuses a column that has only taken on the size of others, if rows may be in different units.
func (g *growth) tolerable(mixedUnits bool) bool {
	return g.grown == 0 || mixedUnits && g.grown <= largestMixedGrowth*g.basis
}

// update replaces the variable in a slot by the entering one, and returns the new slot. The column is
// the entering one solved by solve, and the row is the slot's unit vector solved by solveUnitTransposed.
func (f *factors) update(slot, entering int32, column, row *vector) int32 {
	added := int32(len(f.basic))
	diagonal := 1 / f.inverse[slot]
	for _, e := range row.partial {
		f.etas = append(f.etas, element{added, e.index, -e.value * diagonal})
	}
	f.etaStart = append(f.etaStart, int32(len(f.etas)))

	inverse := f.inverse[slot] / column.value[slot]
	f.retired = append(f.retired, term{slot, f.inverse[slot]})
	f.inverse[slot], f.inverse[added] = 0, inverse
	retired := f.upper.column(slot)
	for i := range retired {
		f.retiredValues, retired[i].value = append(f.retiredValues, retired[i].value), 0
	}
	for _, e := range column.partial {
		if f.inverse[e.index] != 0 {
			f.upper.entries = append(f.upper.entries, element{e.index, added, e.value * inverse})
		}
	}
	f.upper.endColumn()
	f.basic = append(f.basic, entering)
	return added
}

func (f *factors) forgetRetired() { f.retired, f.retiredValues = f.retired[:0], f.retiredValues[:0] }

// undoUpdates takes back the updates since forgetRetired, last first.
func (f *factors) undoUpdates() {
	for _, old := range slices.Backward(f.retired) {
		column := f.upper.column(old.index)
		from := len(f.retiredValues) - len(column)
		for i, value := range f.retiredValues[from:] {
			column[i].value = value
		}
		f.inverse[old.index], f.retiredValues = old.value, f.retiredValues[:from]
	}
	slots, updates := len(f.basic)-len(f.retired), f.updates()-len(f.retired)
	f.basic, f.etas, f.etaStart = f.basic[:slots], f.etas[:f.etaStart[updates]], f.etaStart[:updates+1]
	f.upper.truncate(slots)
	f.forgetRetired()
}
