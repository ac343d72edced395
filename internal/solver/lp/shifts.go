package lp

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
	for _, c := range s.movable {
		j := c.variable
		if s.wrongSign(j) > s.dualSlack {
			s.shiftToMargin(j)
		}
	}
}

// perturbCosts separates the reduced costs that tie at zero.
func (s *Solver) perturbCosts() {
	s.setDualSlack()
	for _, c := range s.movable {
		j := c.variable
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
