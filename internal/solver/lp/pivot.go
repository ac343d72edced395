package lp

import "math"

// computeColumn solves for the entering variable's column of the tableau.
func (s *Solver) computeColumn(entering int32) {
	s.column.clear()
	s.addColumn(&s.column, entering, 1)
	s.solve(&s.column)
}

func (s *Solver) solve(v *vector) {
	if s.focus.on {
		s.focus.solve(&s.factors, v)
	} else {
		s.factors.solve(v)
	}
}

func (s *Solver) addColumn(v *vector, j int32, multiple float64) {
	rows, values := s.a.column(j)
	for k, i := range rows {
		v.add(s.factors.slotOfRow[i], multiple*values[k])
	}
}

// invertRow solves for a slot's row of B⁻¹.
func (s *Solver) invertRow(slot int32) { s.factors.solveUnitTransposed(slot, &s.row) }

// beginPivots prepares either simplex method.
func (s *Solver) beginPivots() {
	fill(s.weight, 1)
	s.degenerate = 0
	s.listMovable()
}

// oneIf lets a loop keep or drop a member without a branch, which would often be mispredicted.
func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// larger is max for numbers that are not negative, whose bits compare as they do.
func larger(a, b float64) float64 {
	return math.Float64frombits(max(math.Float64bits(a), math.Float64bits(b)))
}

// pivotAgrees reports whether the pivot is the same by row as by column.
func pivotAgrees(byRow, byColumn float64) bool {
	return math.Abs(byRow-byColumn) <= pivotMismatch*math.Abs(byColumn)
}

// exchange makes the entering variable basic in place of the one in the slot, which must already rest on
// its bound, and returns its new slot. The reduced costs of fixed variables are left behind: nothing
// reads them before they are computed afresh.
func (s *Solver) exchange(slot, entering int32, pivot float64) int32 {
	step := s.reduced[entering] / pivot
	if step != 0 {
		reduced := s.reduced
		for _, t := range s.tableau {
			reduced[t.index] -= step * t.value
		}
	}
	leaving := s.factors.basic[slot]
	s.reduced[leaving], s.reduced[entering] = -step, 0
	s.exchangeMovable(leaving, entering)
	s.state[entering] = Basic
	s.stats.Pivots++
	s.focus.retire(slot)
	return s.factors.update(slot, entering, &s.column, &s.row)
}

// stalling counts steps of no length, and reports when there have been too many in a row.
func (s *Solver) stalling(degenerate bool) bool {
	if !degenerate {
		s.degenerate = 0
		return false
	}
	s.degenerate++
	return s.degenerate%degenerateRun == 0
}

// golden is 2⁶⁴ over the golden ratio, which mixes the bits of what it multiplies.
const golden = 0x9e3779b97f4a7c15

// jitter is a number in [1, 2) that looks random, but depends only on the variable and the iteration.
func (s *Solver) jitter(j int32) float64 {
	h := (uint64(j)<<32 + uint64(s.budget)) * golden
	h = (h ^ h>>29) * golden
	return 1 + float64(h>>11)/(1<<53)
}
