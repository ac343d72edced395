package lp

// The sparse solves keep the slots still to visit in a bitset. Slots are in pivot order, so taking its
// members in order does the work of a depth-first search at 64 slots a word.

// sparseShare is the share of non-zeros up to which they are faster than the dense solves.
const sparseShare = 0.15

// solveLowerSparse multiplies by R L⁻¹, and lists the result as v's partial.
func (f *factors) solveLowerSparse(v *vector) {
	x, pending := v.value, f.pending
	for _, k := range v.index {
		pending.add(k)
	}
	partial := v.partial[:0]
	for word := range pending {
		for pending[word] != 0 {
			if k := pending.takeLowest(word); survives(x, k) {
				partial = append(partial, term{k, x[k]})
				eliminate(f.lower.column(k), x[k], x, pending)
			}
		}
	}
	f.applyEtas(x)
	for k := int32(len(f.rowOfSlot)); int(k) < len(f.basic); k++ {
		if survives(x, k) {
			partial = append(partial, term{k, x[k]})
		}
	}
	v.partial = partial
}

func (f *factors) solveUpperSparse(v *vector) {
	x, pending := v.value, f.pending
	for _, t := range v.partial {
		pending.add(t.index)
	}
	index := v.index[:0]
	for word := len(pending) - 1; word >= 0; word-- {
		for pending[word] != 0 {
			k := pending.takeHighest(word)
			value := x[k]
			if x[k] *= f.inverse[k]; survives(x, k) {
				index = append(index, k)
				eliminate(f.upper.column(k), value, x, pending)
			}
		}
	}
	v.index = index
}

// solveUpperTransposedSparse multiplies a vector with one non-zero by U⁻ᵀ, and lists the result as its partial.
func (f *factors) solveUpperTransposedSparse(slot int32, v *vector) {
	x, pending := v.value, f.pending
	f.upper.linkRows()
	pending.add(slot)
	partial := v.partial[:0]
	for word := int(slot >> 6); word < len(pending); word++ {
		for pending[word] != 0 {
			if k := pending.takeLowest(word); survives(x, k) {
				partial = append(partial, term{k, x[k]})
				f.upper.eliminateRow(k, x, pending)
			}
		}
	}
	v.partial = partial
}

func (f *factors) solveLowerTransposedSparse(v *vector) {
	x, pending := v.value, f.pending
	f.lower.linkRows()
	for _, t := range v.partial {
		pending.add(t.index)
	}
	f.applyEtasTransposed(x, pending)
	index := v.index[:0]
	for word := len(pending) - 1; word >= 0; word-- {
		for pending[word] != 0 {
			if k := pending.takeHighest(word); survives(x, k) {
				index = append(index, k)
				f.lower.eliminateRow(k, x, pending)
			}
		}
	}
	v.index = index
}

// survives reports whether x[k] is significant, and zeroes it if not.
func survives(x []float64, k int32) bool {
	if significant(x[k]) {
		return true
	}
	x[k] = 0
	return false
}

func eliminate(column []element, value float64, x []float64, pending bitset) {
	for _, e := range column {
		x[e.row] -= e.value * value
		pending.add(e.row)
	}
}

func (t *triangle) eliminateRow(k int32, x []float64, pending bitset) {
	value := x[k]
	for at := t.first[k]; at != none; at = t.next[at] {
		e := &t.entries[at]
		x[e.column] -= e.value * value
		pending.add(e.column)
	}
}
