package slp

import (
	"cmp"
	"context"
	"math"
	"slices"
)

const (
	// gap is the relative saving below which a branch is not worth opening.
	gap = 3e-7
	// whole is how near to 0 or 1 a choice's variable must be to count as settled.
	whole = 1e-6
	// nearby is the reach of a descent that starts from a neighbouring minimum.
	nearby = 0.5
)

// Options steer a search.
type Options struct {
	// Starts are points to descend from; there must be one. Each distinct minimum roots a tree of its own.
	Starts [][]float64
	// Effort bounds the search, in rows of linear programs solved. It is not a time, so that the answer is
	// the same on every run.
	Effort float64
	// AnyFeasible ends the search at the first feasible point.
	AnyFeasible bool
}

// Outcome is what a search found.
type Outcome struct {
	// Best is the cheapest feasible point or, when there is none, the least infeasible of the relaxation.
	Best  Point
	Found bool
	// Gap is the relative saving that the branches left unopened might hold, when the effort ran out.
	Gap               float64
	Nodes, Iterations int
}

// span is the range of options that a choice still has.
type span struct{ first, last int }

// node is a part of the search space that is yet to be solved.
type node struct {
	spans []span
	// from and bound are the minimum of its parent.
	from  []float64
	bound float64
	// The node was made by moving a choice a distance up or down.
	choice, side int
	distance     float64
}

type search struct {
	*descent
	ctx     context.Context
	options Options
	outcome Outcome
	history []history
	// budget is the effort, in steps.
	budget int
}

// Minimise searches the program by branch and bound. If half the effort does not complete the search, the
// rest goes to searching around the best point. It fails only when ctx ends.
func (p *Program) Minimise(ctx context.Context, options Options) (Outcome, error) {
	s := &search{descent: newDescent(p, options.Starts[0]), ctx: ctx, options: options, history: make([]history, len(p.choices))}
	s.budget = int(options.Effort / float64(len(p.rows)+1))
	unopened := s.explore(s.roots(), s.budget/2)
	if s.outcome.Found && !options.AnyFeasible {
		if len(unopened) > 0 {
			s.improve()
		}
		s.restart()
		s.polish()
		for _, n := range unopened {
			s.outcome.Gap = max(s.outcome.Gap, (s.outcome.Best.Cost-n.bound)/(s.unit*fine+math.Abs(s.outcome.Best.Cost)))
		}
	}
	s.outcome.Iterations = s.iterations
	return s.outcome, ctx.Err()
}

func (s *search) everyOption() []span {
	spans := make([]span, len(s.program.choices))
	for i := range spans {
		spans[i].last = s.program.choices[i].options() - 1
	}
	return spans
}

// roots solves the relaxation from each start, and gives a node for each distinct minimum, dearest first.
func (s *search) roots() []node {
	var roots []node
	s.outcome.Best.Violation = math.Inf(1)
	for _, start := range s.options.Starts {
		if s.ctx.Err() != nil || len(roots) > 0 && s.spent() > s.budget/4 {
			break
		}
		point := s.minimise(start, goal{reach: 1, accuracy: rough, cutoff: math.Inf(1), bound: true})
		if point.Violation < s.outcome.Best.Violation {
			s.outcome.Best = point
		}
		known := func(n node) bool { return math.Abs(n.bound-point.Cost) <= 5*rough*math.Abs(point.Cost) }
		if point.Feasible() && !slices.ContainsFunc(roots, known) {
			roots = append(roots, node{spans: s.everyOption(), from: point.X, bound: point.Cost})
		}
	}
	slices.SortStableFunc(roots, dearestFirst)
	return roots
}

func dearestFirst(a, b node) int { return cmp.Compare(b.bound, a.bound) }

func (s *search) cutoff() float64 {
	if !s.outcome.Found {
		return math.Inf(1)
	}
	return s.outcome.Best.Cost - gap*math.Abs(s.outcome.Best.Cost)
}

// explore dives from the cheapest open node again and again, and returns those that are left when the work
// reaches a limit. Until a feasible point is known it backtracks depth first, and goes on for longer.
func (s *search) explore(open []node, until int) []node {
	for diving := false; len(open) > 0 && s.ctx.Err() == nil; {
		late := s.spent() > until
		if s.outcome.Found && (late || s.options.AnyFeasible) || s.spent() > until+2*s.budget {
			break
		}
		if s.outcome.Found && !diving {
			slices.SortStableFunc(open, dearestFirst)
		}
		next := open[len(open)-1]
		open, diving = open[:len(open)-1], false
		if next.bound-2*rough*math.Abs(next.bound) >= s.cutoff() {
			continue
		}
		if near, far, split := s.visit(next); split {
			open, diving = append(open, far, near), true
			if late {
				s.offer(s.roundedUp(near.from), near.from, goal{reach: nearby, accuracy: fine, cutoff: s.cutoff()})
			}
		}
	}
	return open
}

// visit solves a node, and splits it unless it is infeasible, too dear or settled.
func (s *search) visit(n node) (near, far node, split bool) {
	s.outcome.Nodes++
	s.narrow(n.spans)
	point := s.minimise(n.from, goal{reach: nearby, accuracy: rough, cutoff: s.cutoff(), bound: true})
	if point.Feasible() && math.Abs(point.Cost-s.cutoff()) < 3*rough*math.Abs(point.Cost) {
		point = s.minimise(point.X, goal{reach: nearby / 8, accuracy: fine, cutoff: s.cutoff(), bound: true})
	}
	s.learn(n, point)
	if !point.Feasible() || point.Cost >= s.cutoff() {
		return near, far, false
	}
	if near, far, split = s.branch(n.spans, point); !split {
		s.offer(s.chosen(point.X), point.X, goal{reach: nearby / 8, accuracy: fine, cutoff: s.cutoff()})
	}
	return near, far, split
}

// offer descends with every choice settled, and keeps a minimum below the cutoff.
func (s *search) offer(settled []span, from []float64, g goal) {
	s.narrow(settled)
	point := s.minimise(from, g)
	if point.Feasible() && point.Cost < g.cutoff {
		s.outcome.Best, s.outcome.Found = point, true
	}
}

// restart tries the best choices from every start, since they may have minima that the relaxation has not.
func (s *search) restart() {
	until := s.spent() + s.budget/8
	for _, start := range s.options.Starts {
		if len(s.program.choices) > 0 && s.spent() < until && s.ctx.Err() == nil {
			s.offer(s.chosen(s.outcome.Best.X), start, goal{reach: 1, accuracy: fine, cutoff: s.cutoff()})
		}
	}
}

func (s *search) polish() {
	best := s.outcome.Best
	s.offer(s.chosen(best.X), best.X, goal{reach: nearby / 8, accuracy: exact, cutoff: best.Cost + rough*math.Abs(best.Cost)})
}

// improve frees the choices in a window of places, holds the others as the best point has them, and slides
// the window along. It widens the window whenever a whole pass gains nothing.
func (s *search) improve() {
	places := 0
	for _, c := range s.program.choices {
		places = max(places, c.Place+1)
	}
	for width := 2; width < 2*places; {
		before := s.cutoff()
		for first := 0; first < places-width/2; first += width / 2 {
			if s.spent() > s.budget || s.ctx.Err() != nil {
				return
			}
			spans := s.chosen(s.outcome.Best.X)
			for i, free := range s.everyOption() {
				if place := s.program.choices[i].Place; first <= place && place < first+width {
					spans[i] = free
				}
			}
			s.explore([]node{{spans: spans, from: s.outcome.Best.X, bound: -math.MaxFloat64 / 2}}, s.spent()+s.budget/places/4)
		}
		if s.cutoff() == before {
			width *= 2
		}
	}
}
