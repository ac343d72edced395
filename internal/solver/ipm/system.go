package ipm

import (
	"slices"

	"h2flow/internal/solver/ldl"
	"h2flow/internal/solver/nlp"
)

// system is the Newton system
//
//	[ H + Σ   Jᵀ ] [  dx ]   [ -gradient ]
//	[   J    -δ  ] [ -dy ] = [ -residual ]
//
// A variable that only one row has, and no pair, is eliminated beforehand into that row's diagonal.
type system struct {
	// unknown is each variable's place in the system, after the rows, or none.
	unknown []int32
	// shared and lone list the entries of the variables that are in the system, and of the others.
	shared  []int32
	lone    []loneEntry
	pattern [][2]int32
	factors *ldl.Factors
	known   []analysis

	fixed, free []bool
	// stiffness is H + Σ on the diagonal, by variable and slack; after factorise, the inverse of that.
	stiffness, diagonal, entries, solution []float64
	// step is by variable and slack. The rows' part of solution is minus the step of the duals.
	step []float64
	// uncentredStep and uncentredSolution keep those two while a corrector is tried.
	uncentredStep, uncentredSolution []float64
}

// loneEntry is an entry of an eliminated variable, with its slope as it was factorised.
type loneEntry struct {
	slope    float64
	of       nlp.Entry
	row      nlp.Row
	variable nlp.Var
}

type analysis struct {
	size    int
	pattern [][2]int32
	factors *ldl.Factors
}

const (
	none = -1
	// knownPatterns is how many analyses are kept. A planner alternates between a few shapes.
	knownPatterns = 3
)

func (s *system) prepareSystem(p *nlp.Program) {
	s.fixed, s.free = resized(s.fixed, len(p.X)), resized(s.free, len(p.Value))
	s.unknown = resized(s.unknown, len(p.X))
	uses := s.unknown
	clear(uses)
	for _, v := range p.EntryVar {
		uses[v]++
	}
	for _, pair := range p.Pairs {
		uses[pair[0]], uses[pair[1]] = 2, 2
	}
	size := len(p.Value)
	for v, count := range uses {
		if s.unknown[v] = none; count > 1 {
			s.unknown[v] = int32(size)
			size++
		}
	}
	s.shared, s.lone, s.pattern = s.shared[:0], s.lone[:0], s.pattern[:0]
	for e, v := range p.EntryVar {
		if s.unknown[v] == none {
			s.lone = append(s.lone, loneEntry{of: nlp.Entry(e), row: p.EntryRow[e], variable: v})
			continue
		}
		s.shared, s.pattern = append(s.shared, int32(e)), append(s.pattern, [2]int32{int32(p.EntryRow[e]), s.unknown[v]})
	}
	for _, pair := range p.Pairs {
		s.pattern = append(s.pattern, [2]int32{s.unknown[pair[0]], s.unknown[pair[1]]})
	}
	s.diagonal, s.solution, s.entries = resized(s.diagonal, size), resized(s.solution, size), resized(s.entries, len(s.pattern))

	at := slices.IndexFunc(s.known, func(a analysis) bool { return a.size == size && slices.Equal(a.pattern, s.pattern) })
	var current analysis
	if at < 0 {
		current = analysis{size, slices.Clone(s.pattern), ldl.Analyse(size, s.pattern)}
	} else {
		current = s.known[at]
		s.known = slices.Delete(s.known, at, at+1)
	}
	s.factors, s.known = current.factors, slices.Insert(s.known[:min(len(s.known), knownPatterns-1)], 0, current)
}

// Work is the number of multiplications in one factorisation of the program last started.
func (s *system) Work() float64 { return s.factors.Work() }

func (s *Solver) factorise() {
	p := s.p
	clear(p.Diagonal)
	clear(p.Curvature)
	if p.Laws != nil {
		p.Laws.Curve()
	}
	s.stiffness = resized(s.stiffness, len(s.x))
	clear(s.stiffness[len(p.X):])
	for v, scale := range p.Scale {
		if s.stiffness[v] = p.Diagonal[v] + s.proximal*s.Weight[v]/(scale*scale); s.fixed[v] {
			s.stiffness[v] = frozen
		}
	}
	for i := range s.sides {
		b := &s.sides[i]
		b.perDistance = 1 / b.distance
		s.stiffness[b.variable] += b.dual * b.perDistance
	}
	for v, at := range s.unknown {
		if at != none {
			s.diagonal[at] = s.stiffness[v]
		} else {
			s.stiffness[v] = 1 / s.stiffness[v]
		}
	}
	for r, scale := range p.RowScale {
		if s.diagonal[r] = -dualProximal * scale * scale / s.RowWeight[r]; s.free[r] {
			s.diagonal[r] = -frozen
		}
	}
	for i := range s.lone {
		e := &s.lone[i]
		e.slope = p.Slope[e.of]
		s.diagonal[e.row] -= e.slope * e.slope * s.stiffness[e.variable]
	}
	for k, slack := range s.slacks {
		v := len(p.X) + k
		s.stiffness[v] = 1 / s.stiffness[v]
		s.diagonal[slack.row] -= s.stiffness[v]
	}
	for k, e := range s.shared {
		s.entries[k] = p.Slope[e]
	}
	copy(s.entries[len(s.shared):], p.Curvature)
	s.factors.Factorise(s.diagonal, s.entries)
}

// direct finds the Newton step towards the sides' aims, and how far the point and the duals can follow it.
func (s *Solver) direct() (primal, dual float64) {
	n := len(s.p.X)
	s.step = resized(s.step, len(s.x))
	step, solution, sides := s.step[:len(s.reduced)], s.solution, s.sides
	stiffness, lone := s.stiffness[:len(step)], s.lone
	for v, reduced := range s.reduced {
		step[v] = -reduced
	}
	for i := range sides {
		b := &sides[i]
		step[b.variable] += b.sign * b.aim * b.perDistance
	}
	for r, residual := range s.residual {
		solution[r] = -residual
	}
	for v, at := range s.unknown[:n] {
		if at != none {
			solution[at] = step[v]
		} else {
			step[v] *= stiffness[v]
		}
	}
	for _, e := range lone {
		solution[e.row] -= e.slope * step[e.variable]
	}
	slackStep, slackStiffness := step[n:][:len(s.slacks)], stiffness[n:][:len(s.slacks)]
	for k, slack := range s.slacks {
		slackStep[k] *= slackStiffness[k]
		solution[slack.row] -= slack.sign * slackStep[k]
	}

	s.factors.Solve(solution)

	for v, at := range s.unknown[:n] {
		if at != none {
			step[v] = solution[at]
		}
	}
	for _, e := range lone {
		step[e.variable] -= e.slope * solution[e.row] * stiffness[e.variable]
	}
	for k, slack := range s.slacks {
		slackStep[k] -= slack.sign * solution[slack.row] * slackStiffness[k]
	}
	return s.stepSides()
}

// stepSides gives each side its part of the step, and finds how far the distances and the duals stay positive.
func (s *Solver) stepSides() (primal, dual float64) {
	step, sides := s.step, s.sides
	primal, dual = 1/toBoundary, 1/toBoundary
	for i := range sides {
		b := &sides[i]
		distanceStep := b.sign * step[b.variable]
		dualStep := (b.aim-b.dual*distanceStep)*b.perDistance - b.dual
		if b.distanceStep, b.dualStep = distanceStep, dualStep; b.distance+primal*distanceStep < 0 {
			primal = -b.distance / distanceStep
		}
		if b.dual+dual*dualStep < 0 {
			dual = -b.dual / dualStep
		}
	}
	return toBoundary * primal, toBoundary * dual
}
