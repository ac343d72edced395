package lp

import "math"

// primalSimplex pivots from feasible values until no reduced cost has the wrong sign. Optimal means no
// more than that: the values may have been perturbed on the way.
func (s *Solver) primalSimplex() Status {
	s.beginPivots()
	for ; s.budget > 0; s.budget-- {
		if s.factors.worn() && !s.refreshDuals() {
			return Optimal
		}
		entering := s.price()
		if entering == none {
			return Optimal
		}
		s.computeColumn(entering)
		direction := -math.Copysign(1, s.reduced[entering])
		slot, length := s.primalRatio(direction)
		if span := s.upper[entering] - s.lower[entering]; span <= length && !math.IsInf(span, 1) {
			s.moveBasic(&s.column, direction*span)
			s.rest(entering, direction < 0)
			continue
		}
		trusted := false
		if slot != none {
			s.computeRow(slot)
			pivot := s.column.value[slot]
			trusted = math.Abs(pivot) >= weakPivot && pivotAgrees(s.tableauEntry(entering), pivot)
		}
		switch {
		case !trusted && s.factors.updates() > 0:
			if !s.refreshDuals() {
				return Optimal
			}
		case slot == none:
			return Unbounded
		case !trusted && s.weight[entering] < postponed:
			s.weight[entering] = postponed
		default:
			s.primalStep(slot, entering, direction, length)
		}
	}
	return Stalled
}

// refreshDuals factorises again and recomputes the reduced costs. It fails if the basis needed repair,
// since the values are then no longer feasible.
func (s *Solver) refreshDuals() bool {
	if s.factorise() {
		return false
	}
	s.computeDuals()
	s.setDualSlack()
	return true
}

// price returns the variable with the most promising reduced cost for its Devex weight, or none.
func (s *Solver) price() int32 {
	entering, best := int32(none), 0.0
	for j, d := range s.reduced {
		if d*d > best*s.weight[j] && s.wrongSign(int32(j)) > s.dualSlack+s.indifference {
			entering, best = int32(j), d*d/s.weight[j]
		}
	}
	return entering
}

// headroom returns how far the variable in a slot is from the bound that it moves towards, and how fast.
func (s *Solver) headroom(slot int32, direction float64) (room, speed float64) {
	j, rate := s.factors.basic[slot], direction*s.column.value[slot]
	if rate > 0 {
		return s.x[j] - s.lower[j], rate
	}
	return s.upper[j] - s.x[j], -rate
}

// primalRatio is Harris's ratio test: the largest pivot among the slots that block the step first,
// within the primal tolerance. Without any, it returns none and an infinite length.
func (s *Solver) primalRatio(direction float64) (slot int32, length float64) {
	limit := math.Inf(1)
	for _, k := range s.column.index {
		if room, speed := s.headroom(k, direction); speed >= s.zeroPivot && room+s.primalSlack < limit*speed {
			limit = max(room+s.primalSlack, 0) / speed
		}
	}
	slot, length = none, limit
	if math.IsInf(limit, 1) {
		return slot, length
	}
	largest := 0.0
	for _, k := range s.column.index {
		if room, speed := s.headroom(k, direction); speed >= s.zeroPivot && speed > largest && room/speed <= limit {
			slot, length, largest = k, max(room, 0)/speed, speed
		}
	}
	return slot, length
}

func (s *Solver) primalStep(slot, entering int32, direction, length float64) {
	leaving, pivot := s.factors.basic[slot], s.column.value[slot]
	s.moveBasic(&s.column, direction*length)
	s.x[entering] += direction * length
	s.rest(leaving, direction*pivot > 0)
	if weight := s.weight[entering] / (pivot * pivot); weight > staleWeight {
		fill(s.weight, 1)
	} else {
		for _, t := range s.tableau {
			s.weight[t.index] = larger(s.weight[t.index], t.value*t.value*weight)
		}
		s.weight[leaving] = max(weight, 1)
	}
	s.exchange(slot, entering, pivot)
	if s.stalling(length <= s.primalSlack) {
		s.perturbValues()
	}
}

// perturbValues moves the basic variables that sit on a bound a little inside, as if the rows had changed.
func (s *Solver) perturbValues() {
	for _, j := range s.factors.basic {
		if s.state[j] != Basic {
			continue
		}
		nudge := min(perturbation*s.primalSlack*s.jitter(j), (s.upper[j]-s.lower[j])/2)
		s.x[j] = min(max(s.x[j], s.lower[j]+nudge), s.upper[j]-nudge)
	}
}
