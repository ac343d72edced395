package lp

import "math"

// shiftToMargin changes a non-basic variable's cost to give it a small reduced cost of the right sign.
func (s *Solver) shiftToMargin(j int32) {
	margin := perturbation * s.dualSlack * s.jitter(j)
	switch s.state[j] {
	case AtUpper:
		margin = -margin
	case Free:
		margin = 0
	}
	s.shifts -= oneIf(s.shift[j] != 0)
	s.shift[j] += margin - s.reduced[j]
	s.shifts += oneIf(s.shift[j] != 0)
	s.reduced[j] = margin
}

func (s *Solver) shiftWrongSigns() {
	for _, j := range s.movable {
		if s.wrongSign(j) > s.dualSlack {
			s.shiftToMargin(j)
		}
	}
}

// perturbCosts separates the reduced costs that tie at zero.
func (s *Solver) perturbCosts() {
	s.setDualSlack()
	s.restorable = 0
	for _, j := range s.movable {
		if s.wrongSign(j) >= -s.dualSlack {
			s.shiftToMargin(j)
		}
	}
}

func (s *Solver) removeShifts() {
	if s.shifts > 0 {
		clear(s.shift)
		s.shifts = 0
	}
}

// restoreCost gives an entering variable its true cost back, and reports whether it did. The objective
// is a bound on the optimum again once no shift is left. Restoring may make other shifts necessary, so
// it is done only a limited number of times.
func (s *Solver) restoreCost(entering int32) bool {
	if s.restorable == 0 || s.shift[entering] == 0 {
		return false
	}
	s.reduced[entering] -= s.shift[entering]
	s.shift[entering] = 0
	s.shifts--
	s.restorable--
	return true
}

// mendSigns flips or shifts the variables to which the last exchange gave a wrong sign.
func (s *Solver) mendSigns(left int32) {
	s.passed = s.passed[:0]
	for _, t := range append(s.tableau, term{index: left}) {
		switch j := t.index; {
		case s.wrongSign(j) <= s.dualSlack:
		case math.IsInf(s.upper[j]-s.lower[j], 1):
			s.shiftToMargin(j)
		default:
			s.passed = append(s.passed, breakpoint{variable: j})
		}
	}
	s.flipPassed()
	s.objective = s.valueOfCosts()
}
