package lp

import "math"

// trustsObjective reports whether the running objective of the dual simplex is a bound on the optimum.
func (s *Solver) trustsObjective() bool { return s.shifts == 0 && s.indifference == 0 }

// gain is how much the dual step that the ratio test has chosen raises the objective.
func (s *Solver) gain(entering int32, pivot, violation float64) float64 {
	length := math.Copysign(1, violation) * s.reduced[entering] / pivot
	gain := length * math.Abs(violation)
	for _, b := range s.passed {
		gain -= (length - b.ratio) * math.Abs(b.entry) * (s.upper[b.variable] - s.lower[b.variable])
	}
	return gain
}

// proveAbove reports whether the present basis bounds the optimum above the cutoff. While costs are
// shifted that takes the Lagrangian bound of the true costs, and each failure delays the next attempt.
func (s *Solver) proveAbove(cutoff float64) bool {
	if s.trustsObjective() {
		return true
	}
	working, shifts := s.reduced, s.shifts
	s.reduced, s.shifts = s.byVariable, 0
	s.computeDuals()
	bound := s.lagrangianBound()
	clear(s.reduced)
	s.reduced, s.shifts = working, shifts
	if bound > cutoff {
		s.objective = bound
		return true
	}
	const backOff = 2
	s.nextProof = cutoff + backOff*(s.objective-cutoff)
	return false
}

// lagrangianBound is the least that the reduced costs can sum to within the bounds.
func (s *Solver) lagrangianBound() float64 {
	bound := s.valueOfCosts()
	for _, c := range s.movable {
		j := c.variable
		if rate := s.wrongSign(j); rate > s.dualSlack {
			bound -= rate * s.room(j)
		}
	}
	return bound
}

// room is how far a variable can move against the sign of its reduced cost. A row without a bound on
// that side still gets no further than its columns can take it.
func (s *Solver) room(j int32) float64 {
	room := s.upper[j] - s.lower[j]
	if j < s.n || !math.IsInf(room, 1) {
		return room
	}
	room = 0
	row := s.a.row(j - s.n)
	for _, e := range row[:len(row)-1] {
		value := s.a.value[e.at]
		switch pull := value * s.reduced[j]; {
		case pull < 0:
			room += math.Abs(value) * (s.upper[e.column] - s.x[e.column])
		case pull > 0:
			room += math.Abs(value) * (s.x[e.column] - s.lower[e.column])
		}
	}
	return room
}
