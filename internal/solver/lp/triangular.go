package lp

// The dense solves treat a factor as one flat list of eliminations, with no branch to mispredict.

func subtractMultiple(column []element, multiple float64, x []float64) {
	for i := range column {
		x[column[i].row] -= column[i].value * multiple
	}
}

func subtractDot(from float64, column []element, x []float64) float64 {
	for i := len(column) - 1; i >= 0; i-- {
		from -= column[i].value * x[column[i].row]
	}
	return from
}

func forward(entries []element, x []float64) {
	for _, e := range entries {
		x[e.row] -= e.value * x[e.column]
	}
}

func forwardTransposed(entries []element, x []float64) {
	for _, e := range entries {
		x[e.column] -= e.value * x[e.row]
	}
}

func backward(entries []element, x []float64) {
	for k := len(entries) - 1; k >= 0; k-- {
		e := entries[k]
		x[e.row] -= e.value * x[e.column]
	}
}

// backwardTransposed sums each column apart, since the flat list would wait for memory at every entry.
func (t *triangle) backwardTransposed(x []float64) {
	entries, start := t.entries, t.start
	end := start[len(start)-1]
	for k := len(start) - 2; k >= 0; k-- {
		x[k], end = subtractDot(x[k], entries[start[k]:end], x), start[k]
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
	f.lower.backwardTransposed(x)
}

// sparse reports whether following the non-zeros is likely to beat running through all of a factor.
func (f *factors) sparse(d density) bool {
	m := len(f.rowOfSlot)
	return m > smallBasis && d < sparseShare*density(m)
}

// solve replaces v by B⁻¹v.
func (f *factors) solve(v *vector) {
	x := v.value[:len(f.basic)]
	if f.sparse(v.halves[0]) {
		f.solveLowerSparse(v)
	} else {
		first := int32(len(f.rowOfSlot))
		for _, k := range v.index {
			first = min(first, k)
		}
		forward(f.lower.entries[f.lower.start[first]:], x)
		f.applyEtas(x)
		v.keepPartial(int(first), len(x))
	}
	if f.sparse(v.halves[1]) && f.sparse(v.halves[0]) {
		f.solveUpperSparse(v)
	} else {
		end := 0
		if len(v.partial) > 0 {
			end = int(v.partial[len(v.partial)-1].index) + 1
		}
		backward(f.upper.entries[:f.upper.start[end]], x)
		f.divideByDiagonal(x[:end])
		v.reindex(end)
	}
	v.halves[0].note(len(v.partial))
	v.halves[1].note(len(v.index))
}

// solveUnitTransposed sets v to a slot's row of B⁻¹.
func (f *factors) solveUnitTransposed(slot int32, v *vector) {
	v.clear()
	x := v.value[:len(f.basic)]
	x[slot] = f.inverse[slot]
	if f.sparse(v.halves[0]) {
		f.solveUpperTransposedSparse(slot, v)
	} else {
		forwardTransposed(f.upper.entries[f.upper.start[slot+1]:], x)
		v.keepPartial(int(slot), len(x))
	}
	if f.sparse(v.halves[1]) && f.sparse(v.halves[0]) {
		f.solveLowerTransposedSparse(v)
	} else {
		f.applyEtasTransposed(x, nil)
		f.lower.backwardTransposed(x)
		v.reindex(len(f.rowOfSlot))
	}
	v.halves[0].note(len(v.partial))
	v.halves[1].note(len(v.index))
}
