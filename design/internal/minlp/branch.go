package minlp

import (
	"math"
	"slices"
)

// pseudoCosts sum what branching on a choice has cost so far, down and up.
type pseudoCosts [2]struct{ degradation, distance float64 }

// restrict bounds the choices' variables to the options that they still have.
func (s *search) restrict(ranges []optionRange) {
	for i, c := range s.program.choices {
		if len(c.Vars) == 1 {
			s.lower[c.Vars[0]], s.upper[c.Vars[0]] = float64(ranges[i].first), float64(ranges[i].last)
			continue
		}
		for option, v := range c.Vars {
			s.lower[v], s.upper[v] = 0, 0
			if ranges[i].first <= option && option <= ranges[i].last {
				s.upper[v] = 1
			}
			if ranges[i] == (optionRange{option, option}) {
				s.lower[v] = 1
			}
		}
	}
}

// relaxedValue is the mean option of a choice at x, with the range of options that x mixes.
func (c *choice) relaxedValue(x []float64) (mean float64, mixed optionRange) {
	if len(c.Vars) == 1 {
		mean = x[c.Vars[0]]
		return mean, optionRange{int(mean + integralityTolerance), int(math.Ceil(mean - integralityTolerance))}
	}
	mixed.first = len(c.Vars)
	for option, v := range c.Vars {
		mean += float64(option) * x[v]
		if x[v] > integralityTolerance {
			mixed = optionRange{min(mixed.first, option), option}
		}
	}
	return mean, mixed
}

// rounded gives each choice the one option nearest to x.
func (s *search) rounded(x []float64) []optionRange {
	ranges := make([]optionRange, len(s.program.choices))
	for i := range ranges {
		mean, _ := s.program.choices[i].relaxedValue(x)
		option := int(math.Round(mean))
		ranges[i] = optionRange{option, option}
	}
	return ranges
}

// roundedUp gives each choice the last option that x mixes: the one most likely to be feasible.
func (s *search) roundedUp(x []float64) []optionRange {
	ranges := make([]optionRange, len(s.program.choices))
	for i := range ranges {
		_, mixed := s.program.choices[i].relaxedValue(x)
		ranges[i] = optionRange{mixed.last, mixed.last}
	}
	return ranges
}

func (s *search) updatePseudoCost(n node, point Point) {
	if n.distance > 0 && point.Feasible() {
		past := &s.pseudoCosts[n.choice][n.side]
		past.degradation += max(0, point.Cost-n.bound)
		past.distance += n.distance
	}
}

// degradation is the expected cost of moving a choice a unit to one side. One that was never tried is taken to be
// costly, so that it will be tried.
func (s *search) degradation(choice, side int) float64 {
	past := s.pseudoCosts[choice][side]
	if past.distance == 0 {
		return s.costScale
	}
	return past.degradation/past.distance + compareTolerance*s.costScale
}

// branch splits on the fractional choice of lowest priority whose two pseudo-costs have the largest product. The near side
// is the one to dive into.
func (s *search) branch(ranges []optionRange, point Point) (near, far node, split bool) {
	best, bestCut, bestShare, bestScore := -1, 0, 0.0, 0.0
	for i := range s.program.choices {
		c := &s.program.choices[i]
		mean, mixed := c.relaxedValue(point.X)
		if mixed.first >= mixed.last {
			continue
		}
		cut := min(max(int(mean), mixed.first), mixed.last-1)
		share := min(max(mean-float64(cut), integralityTolerance), 1-integralityTolerance)
		score := share * s.degradation(i, 0) * (1 - share) * s.degradation(i, 1)
		if best < 0 || c.Priority < s.program.choices[best].Priority || c.Priority == s.program.choices[best].Priority && score > bestScore {
			best, bestCut, bestShare, bestScore = i, cut, share, score
		}
	}
	if best < 0 {
		return near, far, false
	}
	down := node{ranges: slices.Clone(ranges), from: point.X, bound: point.Cost, choice: best, side: 0, distance: bestShare}
	up := node{ranges: slices.Clone(ranges), from: point.X, bound: point.Cost, choice: best, side: 1, distance: 1 - bestShare}
	down.ranges[best].last, up.ranges[best].first = bestCut, bestCut+1
	if s.outcome.Found && bestShare*s.degradation(best, 0) < (1-bestShare)*s.degradation(best, 1) {
		return down, up, true
	}
	return up, down, true
}
