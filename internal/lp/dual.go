package lp

import (
	"math"
	"math/bits"
)

const (
	// postponed is the pricing weight of a row whose only pivots are weak: it is chosen last.
	postponed = 1e100
	// leastWeight keeps an updated steepest-edge weight positive in spite of rounding.
	leastWeight = 1e-4
)

// dualSimplex pivots until the basic variables are within their bounds. Optimal means no more than that:
// the costs may have been shifted on the way.
func (s *Solver) dualSimplex(cutoff float64, wrongSigns bool) Status {
	defer s.removeShifts()
	if wrongSigns || s.indifference > 0 {
		s.shiftWrongSigns()
	}
	fill(s.weight, 1)
	s.degenerate = 0
	s.objective = s.valueOfCosts()
	for ; s.budget > 0; s.budget-- {
		if s.objective > cutoff && s.proveAbove(cutoff) {
			return Cutoff
		}
		if s.factors.worn() {
			s.refresh()
		}
		slot := s.chooseLeaving()
		if slot == none {
			return Optimal
		}
		leaving := s.factors.basic[slot]
		violation := s.violation(leaving)
		s.computeRow(slot)
		entering, pivot := s.chooseEntering(violation)
		fresh := s.factors.updates() == 0
		switch weak := math.Abs(pivot) < weakPivot; {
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
		s.updateDualWeights(slot, entering)
		s.dualStep(slot, entering, pivot, violation)
	}
	return Stalled
}

// refresh factorises again and recomputes the values, without losing dual feasibility.
func (s *Solver) refresh() {
	s.factorise()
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
			if v := s.violation(j); v*v > best*s.weight[j] {
				slot, best = k, v*v/s.weight[j]
			}
		}
	}
	return slot
}

// updateDualWeights keeps each basic variable's weight near the squared length of its row of B⁻¹
// (dual steepest edge). Weights start at 1 and become exact as their rows are chosen.
func (s *Solver) updateDualWeights(slot, entering int32) {
	s.edge.clear()
	length := 0.0
	for _, k := range s.row.index {
		v := s.row.value[k]
		s.edge.add(k, v)
		length += v * v
	}
	s.factors.solve(&s.edge)
	inverse := 1 / s.column.value[slot]
	for _, k := range s.column.index {
		ratio, j := s.column.value[k]*inverse, s.factors.basic[k]
		weight := s.weight[j] + ratio*(ratio*length-2*s.edge.value[k])
		if !(weight > leastWeight) {
			weight = leastWeight
		}
		s.weight[j] = weight
	}
	s.weight[entering] = max(length*inverse*inverse, leastWeight)
}

// dualStep flips the variables that the ratio test passed, and exchanges the leaving for the entering.
func (s *Solver) dualStep(slot, entering int32, pivot, violation float64) {
	leaving := s.factors.basic[slot]
	if s.reduced[entering]*pivot*violation < 0 { // the step would go backwards
		s.shiftTo(entering, 0)
	}
	degenerate := math.Abs(s.reduced[entering]) <= s.dualSlack
	if len(s.passed) > 0 {
		s.flipPassed()
	}
	target := s.upper[leaving]
	if violation < 0 {
		target = s.lower[leaving]
	}
	step := (s.x[leaving] - target) / s.column.value[slot]
	s.moveBasic(&s.column, step)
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

func (s *Solver) flipPassed() {
	s.flipped.clear()
	for _, b := range s.passed {
		j := b.variable
		before := s.x[j]
		s.rest(j, s.state[j] == AtUpper)
		s.objective += (s.x[j] - before) * s.reduced[j]
		s.addColumn(&s.flipped, j, s.x[j]-before)
	}
	s.factors.solve(&s.flipped)
	s.moveBasic(&s.flipped, 1)
}

// moveBasic subtracts step times the direction from the basic variables.
func (s *Solver) moveBasic(direction *vector, step float64) {
	for _, k := range direction.index {
		j := s.factors.basic[k]
		s.x[j] -= step * direction.value[k]
		if s.outOfBounds(j) {
			s.violated.add(k)
		} else {
			s.violated.remove(k)
		}
	}
}

// proveAbove reports whether the present duals bound the optimum above the cutoff. The Lagrangian bound
// holds for any duals, so it is taken with the true costs whatever has been shifted.
func (s *Solver) proveAbove(cutoff float64) bool {
	s.computeDuals()
	s.setDualSlack()
	bound := 0.0
	for j, d := range s.reduced {
		switch d -= s.shift[j]; {
		case d > s.dualSlack:
			bound += d * s.lower[j]
		case d < -s.dualSlack:
			bound += d * s.upper[j]
		default:
			bound += d * s.x[j]
		}
	}
	s.objective = bound
	return bound > cutoff
}

// shiftTo changes a non-basic variable's cost so that it has the given reduced cost.
func (s *Solver) shiftTo(j int32, reduced float64) {
	s.shift[j] += reduced - s.reduced[j]
	s.reduced[j], s.shifted = reduced, true
}

// margin is a small reduced cost of the right sign for a non-basic variable.
func (s *Solver) margin(j int32) float64 {
	switch size := perturbation * s.dualSlack * s.jitter(j); s.state[j] {
	case AtLower:
		return size
	case AtUpper:
		return -size
	default:
		return 0
	}
}

func (s *Solver) shiftWrongSigns() {
	for j := range int32(len(s.state)) {
		if s.wrongSign(j) > s.dualSlack {
			s.shiftTo(j, s.margin(j))
		}
	}
}

// perturbCosts separates the reduced costs that tie at zero.
func (s *Solver) perturbCosts() {
	s.setDualSlack()
	for j := range int32(len(s.state)) {
		if s.state[j] != Basic && s.lower[j] != s.upper[j] && s.wrongSign(j) >= -s.dualSlack {
			s.shiftTo(j, s.margin(j))
		}
	}
}

func (s *Solver) removeShifts() {
	if s.shifted {
		clear(s.shift)
		s.shifted = false
	}
}
