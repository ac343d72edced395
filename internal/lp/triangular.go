package lp

import "math"

// vector is a sparse vector by slot, with its values spread out.
type vector struct {
	value   []float64
	index   []int32 // where value is not zero; may repeat before a solve
	partial []term  // the vector half-way through its last solve, for the update
	small   bool
	density float64 // running share of non-zeros in its results
}

type term struct {
	index int32
	value float64
}

func newVector(m, size int) vector {
	return vector{
		small: m <= smallBasis, value: make([]float64, size), index: make([]int32, 0, size), partial: make([]term, 0, size),
	}
}

func (v *vector) clear() {
	if 8*len(v.index) > len(v.value) {
		clear(v.value)
	} else {
		for _, k := range v.index {
			v.value[k] = 0
		}
	}
	v.index = v.index[:0]
}

func (v *vector) add(k int32, value float64) {
	if v.value[k] == 0 {
		v.index = append(v.index, k)
	}
	v.value[k] += value
}

// dense reports whether running through all of the factors is likely to beat following the non-zeros.
func (v *vector) dense() bool {
	const denseShare = 0.2
	return v.small || v.density > denseShare
}

func (v *vector) noteDensity() {
	const memory = 0.8
	v.density = memory*v.density + (1-memory)*float64(len(v.index))/float64(len(v.value))
}

func significant(x float64) bool { return x*x > negligible*negligible }

// reindex lists the non-zeros among the first slots, and drops the negligible.
func (v *vector) reindex(slots int) {
	index, values, count := v.index[:slots], v.value[:slots], 0
	for k, x := range values {
		index[count] = int32(k)
		keep := oneIf(significant(x))
		values[k] = math.Float64frombits(math.Float64bits(x) & uint64(-keep))
		count += keep
	}
	v.index = index[:count]
}

// keepPartial stores the non-zeros in a range of slots.
func (v *vector) keepPartial(from, to int) {
	partial, count := v.partial[:to-from], 0
	for k, x := range v.value[from:to] {
		partial[count] = term{int32(from + k), x}
		count += oneIf(significant(x))
	}
	v.partial = partial[:count]
}

// The dense solves treat a factor as one flat list of eliminations, with no branch to mispredict.

// subtractProduct subtracts the entries times x from y.
func subtractProduct(entries []element, x, y []float64) {
	for _, e := range entries {
		y[e.row] -= e.value * x[e.column]
	}
}

// subtractTransposed subtracts the transposed entries times x from y.
func subtractTransposed(entries []element, x, y []float64) {
	for _, e := range entries {
		y[e.column] -= e.value * x[e.row]
	}
}

func forward(entries []element, x []float64) { subtractProduct(entries, x, x) }

func forwardTransposed(entries []element, x []float64) { subtractTransposed(entries, x, x) }

func backward(entries []element, x []float64) {
	for k := len(entries) - 1; k >= 0; k-- {
		e := entries[k]
		x[e.row] -= e.value * x[e.column]
	}
}

func backwardTransposed(entries []element, x []float64) {
	for k := len(entries) - 1; k >= 0; k-- {
		e := entries[k]
		x[e.column] -= e.value * x[e.row]
	}
}

func (f *factors) divideByDiagonal(x []float64) {
	for k, inverse := range f.inverse[:len(x)] {
		x[k] *= inverse
	}
}

func (f *factors) eta(t int) []element { return f.etas[f.etaStart[t]:f.etaStart[t+1]] }

// applyEtas multiplies by R, which fills the slots that updates have added.
func (f *factors) applyEtas(x []float64) {
	for t := range f.updates() {
		sum := 0.0
		for _, e := range f.eta(t) {
			sum -= e.value * x[e.column]
		}
		x[len(f.rowOfSlot)+t] = sum
	}
}

// applyEtasTransposed multiplies by Rᵀ, which empties the slots that updates have added.
func (f *factors) applyEtasTransposed(x []float64, touched bitset) {
	for t := f.updates() - 1; t >= 0; t-- {
		k := len(f.rowOfSlot) + t
		v := x[k]
		x[k] = 0
		switch {
		case v == 0:
		case touched == nil:
			for _, e := range f.eta(t) {
				x[e.column] -= e.value * v
			}
		default:
			for _, e := range f.eta(t) {
				x[e.column] -= e.value * v
				touched.add(e.column)
			}
		}
	}
}

// solveDense replaces x by B⁻¹x.
func (f *factors) solveDense(x []float64) {
	forward(f.lower.entries, x)
	f.applyEtas(x)
	backward(f.upper.entries, x)
	f.divideByDiagonal(x)
}

// solveTransposedDense replaces x by B⁻ᵀx.
func (f *factors) solveTransposedDense(x []float64) {
	f.divideByDiagonal(x)
	forwardTransposed(f.upper.entries, x)
	f.applyEtasTransposed(x, nil)
	backwardTransposed(f.lower.entries, x)
}

// solve replaces v by B⁻¹v.
func (f *factors) solve(v *vector) {
	if v.dense() {
		x := v.value[:len(f.basic)]
		first := int32(len(f.rowOfSlot))
		for _, k := range v.index {
			first = min(first, k)
		}
		forward(f.lower.entries[f.lower.start[first]:], x)
		f.applyEtas(x)
		v.keepPartial(int(first), len(x))
		if len(v.partial) > 0 {
			last := v.partial[len(v.partial)-1].index
			x = x[:last+1]
			clear(v.value[last+1 : len(f.basic)])
		}
		backward(f.upper.entries[:f.upper.start[len(x)]], x)
		f.divideByDiagonal(x)
		v.reindex(len(x))
	} else {
		f.solveSparse(v)
	}
	v.noteDensity()
}

// solveUnitTransposed sets v to a slot's row of B⁻¹.
func (f *factors) solveUnitTransposed(slot int32, v *vector) {
	v.clear()
	v.value[slot] = f.inverse[slot]
	if v.dense() {
		x := v.value[:len(f.basic)]
		forwardTransposed(f.upper.entries[f.upper.start[slot+1]:], x)
		v.keepPartial(int(slot), len(x))
		f.applyEtasTransposed(x, nil)
		backwardTransposed(f.lower.entries, x)
		v.reindex(len(f.rowOfSlot))
	} else {
		f.solveTransposedSparse(slot, v)
	}
	v.noteDensity()
}

// The sparse solves keep the slots still to visit in a bitset. Slots are in pivot order, so taking its
// members in order does the work of a depth-first search at 64 slots a word.

func (f *factors) solveSparse(v *vector) {
	x, pending := v.value, f.pending
	for _, k := range v.index {
		pending.add(k)
	}
	partial := v.partial[:0]
	for word := range pending {
		for pending[word] != 0 {
			k := pending.takeLowest(word)
			if value := x[k]; survives(x, k) {
				partial = append(partial, term{k, value})
				eliminate(f.lower.column(k), value, x, pending)
			}
		}
	}
	f.applyEtas(x)
	for k := int32(len(f.rowOfSlot)); int(k) < len(f.basic); k++ {
		if survives(x, k) {
			partial = append(partial, term{k, x[k]})
		}
	}
	for _, t := range partial {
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
	v.partial, v.index = partial, index
}

func (f *factors) solveTransposedSparse(slot int32, v *vector) {
	x, pending := v.value, f.pending
	f.lower.linkRows()
	f.upper.linkRows()
	pending.add(slot)
	partial := v.partial[:0]
	for word := range pending {
		for pending[word] != 0 {
			k := pending.takeLowest(word)
			if survives(x, k) {
				partial = append(partial, term{k, x[k]})
				f.upper.eliminateRow(k, x, pending)
			}
		}
	}
	for _, t := range partial {
		pending.add(t.index)
	}
	f.applyEtasTransposed(x, pending)
	index := v.index[:0]
	for word := len(pending) - 1; word >= 0; word-- {
		for pending[word] != 0 {
			k := pending.takeHighest(word)
			if survives(x, k) {
				index = append(index, k)
				f.lower.eliminateRow(k, x, pending)
			}
		}
	}
	v.partial, v.index = partial, index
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
