package lp

import (
	"math"
	"slices"
)

// focus confines the dual simplex of a large program to the variables that are likely to matter: the basic ones near a
// bound, and the non-basic ones that do not cost far more than any dual. A pivot then passes only through the parts of
// the factors on which those depend. The next round computes all values and duals afresh, and mends what was missed.
type focus struct {
	on bool
	// watched are slots, and upper is the part of U that they need, without the columns that updates have added.
	watched []int32
	upper   triangle
	// lowerColumns are the columns of L that the priced variables need, last first.
	lowerColumns []int32
	// reserve is how far the duals may yet move before a variable that is not priced could enter.
	reserve float64
	needed  []bool
}

const (
	// A focus pays from focusRows rows and focusAfter pivots on. After focusRounds, a solve has missed too much.
	focusRows, focusAfter, focusRounds = 1000, 2, 3
	// A basic variable is watched within nearShare of its range from a bound.
	nearShare = 0.2
	// A variable is priced unless its reduced cost is dearFactor times the largest dual of any row like its own.
	dearFactor = 20
)

func (s *Solver) beginFocus() {
	c, f, m := &s.focus, &s.factors, int(s.m)
	if c.needed == nil {
		c.needed, c.upper = make([]bool, len(f.inverse)), newTriangle(m, len(f.upper.entries))
	}
	s.focusValues(c.needed[:m])
	s.focusDuals(c.needed[:m])
	c.on = true
}

func (s *Solver) focusValues(needed []bool) {
	c, f := &s.focus, &s.factors
	watched, entries := c.watched[:0], c.upper.entries[:0]
	c.upper.start = c.upper.start[:1]
	for k, j := range f.basic[:len(needed)] {
		margin := nearShare * (s.upper[j] - s.lower[j])
		need := s.x[j]-s.lower[j] < margin || s.upper[j]-s.x[j] < margin || margin == 0
		if need {
			watched = append(watched, int32(k))
		}
		for _, e := range f.upper.column(int32(k)) {
			if needed[e.row] {
				entries, need = append(entries, e), true
			}
		}
		needed[k], c.upper.start = need, append(c.upper.start, int32(len(entries)))
	}
	c.watched, c.upper.entries = watched, entries
}

func (s *Solver) focusDuals(needed []bool) {
	c, f := &s.focus, &s.factors
	largest := 0.0
	for _, v := range s.movable {
		if v.row != none && v.variable < s.n {
			largest = larger(largest, math.Abs((s.cost[v.variable]+s.shift[v.variable]-s.reduced[v.variable])/v.value))
		}
	}
	clear(needed)
	c.reserve = math.Inf(1)
	s.movable = slices.DeleteFunc(s.movable, func(v candidate) bool {
		if size := math.Abs(s.reduced[v.variable] / v.value); v.row != none && v.variable < s.n && size > dearFactor*largest {
			c.reserve = min(c.reserve, size)
			return true
		}
		for _, i := range s.a.rows(v.variable) {
			needed[f.slotOfRow[i]] = true
		}
		return false
	})
	for _, k := range c.watched { // any of these may leave, and is then priced
		for _, i := range s.a.rows(f.basic[k]) {
			needed[f.slotOfRow[i]] = true
		}
	}
	for _, j := range f.basic[len(needed):] {
		for _, i := range s.a.rows(j) {
			needed[f.slotOfRow[i]] = true
		}
	}
	c.lowerColumns = c.lowerColumns[:0]
	for k := range needed {
		if column := f.lower.column(int32(k)); needed[k] && len(column) > 0 {
			c.lowerColumns = append(c.lowerColumns, int32(k))
			for _, e := range column {
				needed[e.row] = true
			}
		}
	}
	slices.Reverse(c.lowerColumns)
}

// solve is factors.solve, in the watched slots and those that updates have added.
func (c *focus) solve(f *factors, v *vector) {
	m, x := len(f.rowOfSlot), v.value[:len(f.basic)]
	f.solveLowerSparse(v)
	backward(f.upper.entries[f.upper.start[m]:], x)
	backward(c.upper.entries, x)
	index, count := v.index[:len(x)], 0
	keep := func(k int32) {
		x[k] *= f.inverse[k]
		index[count] = k
		count += oneIf(significant(x[k]))
	}
	for _, k := range c.watched {
		keep(k)
	}
	for k := m; k < len(x); k++ {
		keep(int32(k))
	}
	v.index, v.dense = index[:count], true
}

// solveUnitTransposed is factors.solveUnitTransposed, in the rows of the priced variables. It lists no non-zeros.
func (c *focus) solveUnitTransposed(f *factors, slot int32, v *vector) {
	v.clear()
	x := v.value[:len(f.basic)]
	x[slot], v.dense = f.inverse[slot], true
	f.solveUpperTransposedSparse(slot, v)
	f.applyEtasTransposed(x, nil)
	entries, start := f.lower.entries, f.lower.start
	for _, k := range c.lowerColumns {
		x[k] = subtractDot(x[k], entries[start[k]:start[k+1]], x)
	}
}

// retire follows an update of the factors.
func (c *focus) retire(slot int32) {
	if c.on && int(slot) < len(c.upper.start)-1 {
		column := c.upper.column(slot)
		for i := range column {
			column[i].value = 0
		}
	}
}

// spend takes a dual step from the reserve, and reports whether any is left.
func (c *focus) spend(step float64, tableau []term) bool {
	largest := 0.0
	for _, t := range tableau {
		largest = larger(largest, math.Abs(t.value))
	}
	c.reserve -= math.Abs(step) * largest
	return c.reserve > 0
}

// leaveFocus brings all values and duals up to date.
func (s *Solver) leaveFocus() {
	s.focus.on = false
	s.recompute()
}
