package lp

import (
	"math"
	"math/bits"
)

// postponed is the pricing weight of a variable whose only pivots are weak: it is chosen last.
const postponed = 1e100

// dualSimplex pivots until the basic variables are within their bounds. Optimal means no more than that:
// the costs may have been shifted on the way.
func (s *Solver) dualSimplex(cutoff float64, wrongSigns, mayFocus bool) Status {
	defer func() {
		s.removeShifts()
		s.focus.on = false
	}()
	s.beginPivots()
	if wrongSigns || s.indifference > 0 {
		s.shiftWrongSigns()
	}
	s.objective, s.nextProof = s.valueOfCosts(), cutoff
	focusAt := s.stats.Pivots + focusAfter
	if !mayFocus || !s.followsTree() || s.m < focusRows || cutoff < math.Inf(1) {
		focusAt = math.MaxInt
	}
	for ; s.budget > 0; s.budget-- {
		if s.objective > s.nextProof && s.proveAbove(cutoff) {
			return Cutoff
		}
		if s.factors.worn() {
			s.refresh()
			focusAt = max(focusAt, s.stats.Pivots)
		}
		slot := s.chooseLeaving()
		if slot == none {
			return Optimal
		}
		if s.stats.Pivots == focusAt && !s.focus.on {
			s.beginFocus()
		}
		leaving := s.factors.basic[slot]
		violation := s.violation(leaving)
		s.computeRow(slot)
		entering, pivot := s.chooseEntering(violation)
		fresh := s.factors.updates() == 0
		switch weak := math.Abs(pivot) < weakPivot; {
		case s.focus.on && (weak || !s.focus.spend(s.reduced[entering]/pivot, s.tableau)):
			s.leaveFocus()
			focusAt = math.MaxInt
			continue
		case weak && entering != none && s.weight[leaving] < postponed:
			s.weight[leaving] = postponed
			continue
		case weak && !fresh:
			s.refresh()
			continue
		case weak && math.Abs(violation) <= s.roundingViolation:
			s.primalSlack = 2 * math.Abs(violation)
			s.violated.remove(slot)
			continue
		case entering == none:
			return Infeasible
		}
		if bound := s.objective + s.gain(entering, pivot, violation); bound > cutoff && s.trustsObjective() && math.Abs(pivot) >= weakPivot {
			s.objective = bound
			return Cutoff
		}
		s.computeColumn(entering)
		if !pivotAgrees(pivot, s.column.value[slot]) {
			if !fresh {
				s.refresh()
				continue
			}
			if !(pivot*s.column.value[slot] > 0) {
				return Stalled
			}
		}
		s.dualStep(slot, entering, pivot, violation)
	}
	return Stalled
}

// refresh factorises again and recomputes the values, without losing dual feasibility.
func (s *Solver) refresh() {
	s.factorise()
	s.leaveFocus()
}

func (s *Solver) recompute() {
	s.listMovable()
	s.computeDuals()
	if wrongSigns, _ := s.placeNonbasic(false); wrongSigns || s.indifference > 0 {
		s.shiftWrongSigns()
	}
	s.computeValues()
	s.objective = s.valueOfCosts()
}

// violation is how far a variable lies above its upper bound or, if negative, below its lower.
func (s *Solver) violation(j int32) float64 {
	if s.x[j] < s.lower[j] {
		return s.x[j] - s.lower[j]
	}
	return s.x[j] - s.upper[j]
}

// chooseLeaving returns the slot with the largest violation for its weight, or none.
func (s *Solver) chooseLeaving() int32 {
	slot, best := int32(none), 0.0
	for word, members := range s.violated {
		for ; members != 0; members &= members - 1 {
			k := int32(word<<6 + bits.TrailingZeros64(members))
			j := s.factors.basic[k]
			if !s.outOfBounds(j) {
				s.violated.remove(k)
			} else if v := s.violation(j); v*v > best*s.weight[j] {
				slot, best = k, v*v/s.weight[j]
			}
		}
	}
	return slot
}

// dualStep flips the variables that the ratio test passed, and exchanges the leaving for the entering.
func (s *Solver) dualStep(slot, entering int32, pivot, violation float64) {
	leaving := s.factors.basic[slot]
	if s.reduced[entering]*pivot*violation < 0 { // within the tolerance, but the step would go backwards
		s.reduced[entering] = 0
	}
	degenerate := math.Abs(s.reduced[entering]) <= s.dualSlack
	s.flipPassed()
	target := s.upper[leaving]
	if violation < 0 {
		target = s.lower[leaving]
	}
	step := (s.x[leaving] - target) / s.column.value[slot]
	s.moveBasic(&s.column, step)
	s.updateWeights(leaving, entering, pivot)
	s.x[entering] += step
	s.objective += step * s.reduced[entering]
	s.rest(leaving, violation < 0)
	s.violated.remove(slot)
	if added := s.exchange(slot, entering, pivot); s.outOfBounds(entering) {
		s.violated.add(added)
	}
	if s.stalling(degenerate) {
		s.perturbCosts()
	}
}

// updateWeights is the Devex rule. On the short, warm solves that matter here it takes no more pivots
// than steepest edge, and saves a solve in each.
func (s *Solver) updateWeights(leaving, entering int32, pivot float64) {
	weight := s.weight[leaving] / (pivot * pivot)
	if weight > staleWeight {
		fill(s.weight, 1)
		return
	}
	basic, values := s.factors.basic, s.column.value
	for _, k := range s.column.index {
		s.weight[basic[k]] = larger(s.weight[basic[k]], values[k]*values[k]*weight)
	}
	s.weight[entering] = larger(weight, 1)
}

// flipPassed moves the variables in s.passed to their other bounds.
func (s *Solver) flipPassed() {
	if len(s.passed) == 0 {
		return
	}
	s.flipped.clear()
	for _, b := range s.passed {
		j := b.variable
		before := s.x[j]
		s.rest(j, s.state[j] == AtUpper)
		s.objective += (s.x[j] - before) * s.reduced[j]
		s.addColumn(&s.flipped, j, s.x[j]-before)
	}
	s.solve(&s.flipped)
	s.moveBasic(&s.flipped, 1)
}

// moveBasic subtracts step times the direction from the basic variables.
func (s *Solver) moveBasic(direction *vector, step float64) {
	x, slack := s.x, s.primalSlack
	lower, upper := s.lower[:len(x)], s.upper[:len(x)]
	basic := s.factors.basic
	values := direction.value[:len(basic)]
	for _, k := range direction.index {
		j := basic[k]
		moved := x[j] - step*values[k]
		if x[j] = moved; moved < lower[j]-slack || moved > upper[j]+slack {
			s.violated.add(k)
		}
	}
}
