package slp

import (
	"math"
	"slices"
)

// history is what branching on a choice has cost so far, down and up: its pseudo-costs.
type history [2]struct{ rise, distance float64 }

// narrow bounds the choices' variables to the options that they still have.
func (s *search) narrow(spans []span) {
	for i, c := range s.program.choices {
		if len(c.Vars) == 1 {
			s.lower[c.Vars[0]], s.upper[c.Vars[0]] = float64(spans[i].first), float64(spans[i].last)
			continue
		}
		for option, v := range c.Vars {
			s.lower[v], s.upper[v] = 0, 0
			if spans[i].first <= option && option <= spans[i].last {
				s.upper[v] = 1
			}
			if spans[i] == (span{option, option}) {
				s.lower[v] = 1
			}
		}
	}
}

// position is the mean option of a choice at x, with the range of options that x mixes.
func (c *choice) position(x []float64) (mean float64, mixed span) {
	if len(c.Vars) == 1 {
		mean = x[c.Vars[0]]
		return mean, span{int(mean + whole), int(math.Ceil(mean - whole))}
	}
	mixed.first = len(c.Vars)
	for option, v := range c.Vars {
		mean += float64(option) * x[v]
		if x[v] > whole {
			mixed = span{min(mixed.first, option), option}
		}
	}
	return mean, mixed
}

// chosen gives each choice the one option nearest to x.
func (s *search) chosen(x []float64) []span {
	spans := make([]span, len(s.program.choices))
	for i := range spans {
		mean, _ := s.program.choices[i].position(x)
		option := int(math.Round(mean))
		spans[i] = span{option, option}
	}
	return spans
}

// roundedUp gives each choice the last option that x mixes: the one most likely to be feasible.
func (s *search) roundedUp(x []float64) []span {
	spans := make([]span, len(s.program.choices))
	for i := range spans {
		_, mixed := s.program.choices[i].position(x)
		spans[i] = span{mixed.last, mixed.last}
	}
	return spans
}

func (s *search) learn(n node, point Point) {
	if n.distance > 0 && point.Feasible() {
		past := &s.history[n.choice][n.side]
		past.rise += max(0, point.Cost-n.bound)
		past.distance += n.distance
	}
}

// rise is the expected cost of moving a choice a unit to one side. One that was never tried is taken to be
// dear, so that it will be.
func (s *search) rise(choice, side int) float64 {
	past := s.history[choice][side]
	if past.distance == 0 {
		return s.unit
	}
	return past.rise/past.distance + fine*s.unit
}

// branch splits on the unsettled choice of lowest rank that promises to raise both sides most. The near side
// is the one to dive into.
func (s *search) branch(spans []span, point Point) (near, far node, split bool) {
	best, bestCut, bestShare, bestScore := -1, 0, 0.0, 0.0
	for i := range s.program.choices {
		c := &s.program.choices[i]
		mean, mixed := c.position(point.X)
		if mixed.first >= mixed.last {
			continue
		}
		cut := min(max(int(mean), mixed.first), mixed.last-1)
		share := min(max(mean-float64(cut), whole), 1-whole)
		score := share * s.rise(i, 0) * (1 - share) * s.rise(i, 1)
		if best < 0 || c.Rank < s.program.choices[best].Rank || c.Rank == s.program.choices[best].Rank && score > bestScore {
			best, bestCut, bestShare, bestScore = i, cut, share, score
		}
	}
	if best < 0 {
		return near, far, false
	}
	down := node{spans: slices.Clone(spans), from: point.X, bound: point.Cost, choice: best, side: 0, distance: bestShare}
	up := node{spans: slices.Clone(spans), from: point.X, bound: point.Cost, choice: best, side: 1, distance: 1 - bestShare}
	down.spans[best].last, up.spans[best].first = bestCut, bestCut+1
	if s.outcome.Found && bestShare*s.rise(best, 0) < (1-bestShare)*s.rise(best, 1) {
		return down, up, true
	}
	return up, down, true
}
