package minlp

import (
	"cmp"
	"context"
	"math"
	"slices"
)

const (
	// pruneGap is the relative saving below which a branch is not worth opening.
	pruneGap = 3e-7
	// integralityTolerance is how near to 0 or 1 a choice's variable must be to count as integral.
	integralityTolerance = 1e-6
	// A local solve opens at coldRadius, or at warmRadius if it starts from a neighbouring minimum.
	coldRadius, warmRadius = 0.5, 0.25
)

// Options steer a search.
type Options struct {
	// Starts are points to descend from; there must be one. Each distinct minimum roots a tree of its own.
	Starts [][]float64
	// WorkLimit bounds the search, in rows of linear programs solved. It is not a time, so that the answer is
	// the same on every run.
	WorkLimit float64
	// AnyFeasible ends the search at the first feasible point.
	AnyFeasible bool
}

// Outcome is what a search found.
type Outcome struct {
	// Incumbent is the cheapest feasible point or, when there is none, the least infeasible of the relaxation.
	Incumbent Point
	Found     bool
	// Gap is the relative saving that the branches left unopened might hold, when the work limit was reached.
	Gap               float64
	Nodes, Iterations int
}

// optionRange is the range of options that a choice still has.
type optionRange struct{ first, last int }

// node is a part of the search space that is yet to be solved.
type node struct {
	ranges []optionRange
	// from and bound are the minimum of its parent.
	from  []float64
	bound float64
	// The node was made by moving a choice a distance up or down.
	choice, side int
	distance     float64
}

type search struct {
	*localSolver
	ctx         context.Context
	options     Options
	outcome     Outcome
	pseudoCosts []pseudoCosts
	// budget is the work limit, in steps.
	budget int
}

// Minimise searches the program by branch and bound. If half the work limit does not complete the search, the
// rest goes to a neighbourhood search around the incumbent. It fails only when ctx ends.
func (p *Program) Minimise(ctx context.Context, options Options) (Outcome, error) {
	s := &search{localSolver: newLocalSolver(p, options.Starts[0]), ctx: ctx, options: options, pseudoCosts: make([]pseudoCosts, len(p.choices))}
	s.budget = int(options.WorkLimit / float64(len(p.rows)+1))
	unopened := s.explore(s.roots(), s.budget/2)
	if s.outcome.Found && !options.AnyFeasible {
		if len(unopened) > 0 {
			s.searchNeighbourhoods()
		}
		s.restart()
		s.polish()
		for _, n := range unopened {
			s.outcome.Gap = max(s.outcome.Gap, (s.outcome.Incumbent.Cost-n.bound)/(s.costScale*compareTolerance+math.Abs(s.outcome.Incumbent.Cost)))
		}
	}
	s.outcome.Iterations = s.iterations()
	return s.outcome, ctx.Err()
}

func (s *search) everyOption() []optionRange {
	ranges := make([]optionRange, len(s.program.choices))
	for i := range ranges {
		ranges[i].last = s.program.choices[i].options() - 1
	}
	return ranges
}

// roots solves the relaxation from each start, and gives a node for each distinct minimum, highest bound first.
func (s *search) roots() []node {
	var roots []node
	s.outcome.Incumbent.Violation = math.Inf(1)
	for _, start := range s.options.Starts {
		if s.ctx.Err() != nil || len(roots) > 0 && s.work() > s.budget/4 {
			break
		}
		point := s.minimise(start, termination{radius: coldRadius, accuracy: branchTolerance, cutoff: math.Inf(1), bound: true})
		if point.Violation < s.outcome.Incumbent.Violation {
			s.outcome.Incumbent = point
		}
		known := func(n node) bool { return math.Abs(n.bound-point.Cost) <= 5*branchTolerance*math.Abs(point.Cost) }
		if point.Feasible() && !slices.ContainsFunc(roots, known) {
			roots = append(roots, node{ranges: s.everyOption(), from: point.X, bound: point.Cost})
		}
	}
	slices.SortStableFunc(roots, highestBoundFirst)
	return roots
}

func highestBoundFirst(a, b node) int { return cmp.Compare(b.bound, a.bound) }

func (s *search) cutoff() float64 {
	if !s.outcome.Found {
		return math.Inf(1)
	}
	return s.outcome.Incumbent.Cost - pruneGap*math.Abs(s.outcome.Incumbent.Cost)
}

// explore dives from the cheapest open node again and again, and returns those that are left when the work
// reaches a limit. Until a feasible point is known it backtracks depth first, and goes on for longer.
func (s *search) explore(open []node, until int) []node {
	for diving := false; len(open) > 0 && s.ctx.Err() == nil; {
		late := s.work() > until
		if s.outcome.Found && (late || s.options.AnyFeasible) || s.work() > until+2*s.budget {
			break
		}
		if s.outcome.Found && !diving {
			slices.SortStableFunc(open, highestBoundFirst)
		}
		next := open[len(open)-1]
		open, diving = open[:len(open)-1], false
		if next.bound-2*branchTolerance*math.Abs(next.bound) >= s.cutoff() {
			continue
		}
		if near, far, split := s.solveNode(next); split {
			open, diving = append(open, far, near), true
			if late {
				s.tryIncumbent(s.roundedUp(near.from), near.from, termination{radius: warmRadius, accuracy: compareTolerance, cutoff: s.cutoff()})
			}
		}
	}
	return open
}

// solveNode solves a node, and branches unless it is infeasible, pruned by its bound or integral.
func (s *search) solveNode(n node) (near, far node, split bool) {
	s.outcome.Nodes++
	s.restrict(n.ranges)
	point := s.minimise(n.from, termination{radius: warmRadius, accuracy: branchTolerance, cutoff: s.cutoff(), bound: true})
	if point.Feasible() && math.Abs(point.Cost-s.cutoff()) < 3*branchTolerance*math.Abs(point.Cost) {
		point = s.minimise(point.X, termination{radius: warmRadius / 8, accuracy: compareTolerance, cutoff: s.cutoff(), bound: true})
	}
	s.updatePseudoCost(n, point)
	if !point.Feasible() || point.Cost >= s.cutoff() {
		return near, far, false
	}
	if near, far, split = s.branch(n.ranges, point); !split {
		s.tryIncumbent(s.rounded(point.X), point.X, termination{radius: warmRadius / 8, accuracy: compareTolerance, cutoff: s.cutoff()})
	}
	return near, far, split
}

// tryIncumbent solves with every choice fixed, and keeps a minimum below the cutoff as the incumbent.
func (s *search) tryIncumbent(fixed []optionRange, from []float64, g termination) {
	s.restrict(fixed)
	point := s.minimise(from, g)
	if point.Feasible() && point.Cost < g.cutoff {
		s.outcome.Incumbent, s.outcome.Found = point, true
	}
}

// restart tries the best choices from every start, since they may have minima that the relaxation has not.
func (s *search) restart() {
	until := s.work() + s.budget/8
	for _, start := range s.options.Starts {
		if len(s.program.choices) > 0 && s.work() < until && s.ctx.Err() == nil {
			s.tryIncumbent(s.rounded(s.outcome.Incumbent.X), start, termination{radius: coldRadius, accuracy: compareTolerance, cutoff: s.cutoff()})
		}
	}
}

func (s *search) polish() {
	best := s.outcome.Incumbent
	s.tryIncumbent(s.rounded(best.X), best.X, termination{radius: warmRadius / 8, accuracy: finalTolerance, cutoff: best.Cost + branchTolerance*math.Abs(best.Cost)})
}

// searchNeighbourhoods frees the choices in a window of locations, holds the others as the incumbent has them, and slides
// the window along. It widens the window whenever a whole pass gains nothing.
func (s *search) searchNeighbourhoods() {
	locations := 0
	for _, c := range s.program.choices {
		locations = max(locations, c.Location+1)
	}
	for width := 2; width < 2*locations; {
		before := s.cutoff()
		for first := 0; first < locations-width/2; first += width / 2 {
			if s.work() > s.budget || s.ctx.Err() != nil {
				return
			}
			ranges := s.rounded(s.outcome.Incumbent.X)
			for i, free := range s.everyOption() {
				if location := s.program.choices[i].Location; first <= location && location < first+width {
					ranges[i] = free
				}
			}
			s.explore([]node{{ranges: ranges, from: s.outcome.Incumbent.X, bound: -math.MaxFloat64 / 2}}, s.work()+s.budget/locations/4)
		}
		if s.cutoff() == before {
			width *= 2
		}
	}
}
