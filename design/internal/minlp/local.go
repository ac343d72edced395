package minlp

import (
	"math"
	"slices"

	"h2flow/internal/solver/nlp"
	"h2flow/internal/solver/slp"
)

const (
	// Costs are counted in hundredths of a typical cost, which suits the simplex's absolute tolerances.
	typicalCost = 100
	// penalty prices a unit of violation at a thousand typical costs, above any multiplier of a sound program.
	penalty = 1e5
	// feasibilityTolerance is the violation below which a row holds, a little above what the simplex resolves.
	feasibilityTolerance = 2e-7

	// The relative accuracies of a cost: to choose a branch, to compare two answers, and to report one. The
	// last is so fine because the cost is flat at an optimum, and the variables are only as good as its root.
	branchTolerance  = 1e-5
	compareTolerance = 1e-7
	finalTolerance   = 1e-13

	// A point that is wanted only for its cost may miss a row by boundViolation, since the cost allows for that.
	boundViolation = 1e-4
	// A cost need be known only to its excess over the cutoff, divided by cutoffShare.
	cutoffShare = 8
	// pivotsPerStep take about as long as the rest of a step.
	pivotsPerStep = 25
)

// Point is a local minimum.
type Point struct {
	X    []float64
	Cost float64
	// Violation is by how much the worst row is missed.
	Violation float64
}

// Feasible says whether the point meets every row.
func (p *Point) Feasible() bool { return p.Violation <= feasibilityTolerance }

// localSolver finds local minima of a program within bounds that the search restricts. It states the program to
// package slp, with every row elastic so that each subproblem has an answer.
type localSolver struct {
	program   *Program
	smooth    nlp.Program
	solver    *slp.Solver
	costScale float64
	goal      termination
	// lower and upper are the search's to change.
	lower, upper []float64
	// entries has the first of each row's, and the others follow: one for each variable of each term.
	entries []nlp.Entry
	slopes  []float64
}

func newLocalSolver(p *Program, typical []float64) *localSolver {
	d := &localSolver{program: p, costScale: math.Abs(p.Cost(typical)) / typicalCost, slopes: make([]float64, p.Variables())}
	if d.costScale == 0 {
		d.costScale = 1
	}
	smooth := &d.smooth
	for v, stepScale := range p.stepScale {
		smooth.Bound(smooth.AddVar(1), p.lower[v], p.upper[v])
		smooth.Span[v] = stepScale
	}
	for _, r := range p.rows {
		law := smooth.AddLaw(1)
		smooth.BoundRow(law, r.lower, r.upper)
		smooth.Elasticity[law], d.entries = 1, append(d.entries, nlp.Entry(len(smooth.Slope)))
		for _, term := range r.terms {
			for _, v := range term.Vars {
				smooth.AddEntry(law, nlp.Var(v), 0)
			}
		}
	}
	smooth.Laws, smooth.CurvedCost, d.lower, d.upper = d, true, smooth.Lower, smooth.Upper
	d.solver = slp.New(smooth, d)
	d.solver.Penalty, d.solver.Rounding = penalty, feasibilityTolerance/10
	d.solver.SetElastic(true)
	return d
}

// Evaluate implements nlp.Laws.
func (d *localSolver) Evaluate() {
	smooth := &d.smooth
	for i := range d.program.rows {
		terms, value, slopes := d.program.rows[i].terms, 0.0, smooth.Slope[d.entries[i]:]
		for k := range terms {
			value += terms[k].eval(smooth.X, slopes)
			slopes = slopes[len(terms[k].Vars):]
		}
		smooth.Value[i] = value
	}
	clear(smooth.Cost)
	copy(smooth.Origin, smooth.X)
	smooth.CostAtOrigin = 0
	for i := range d.program.costs {
		term := &d.program.costs[i]
		smooth.CostAtOrigin += term.eval(smooth.X, d.slopes) / d.costScale
		for k, v := range term.Vars {
			smooth.Cost[v] += d.slopes[k] / d.costScale
		}
	}
}

// Curve implements nlp.Laws. Successive linear programs never call it.
func (*localSolver) Curve() {}

// Revise implements slp.Owner.
func (*localSolver) Revise() bool { return false }

// GainTolerance implements slp.Owner.
func (d *localSolver) GainTolerance(cost float64) float64 {
	return max(d.goal.accuracy*max(math.Abs(cost), typicalCost/100), (cost-d.goal.cutoff/d.costScale)/cutoffShare)
}

// termination says when a local solve ends.
type termination struct {
	// radius is the first trust radius, in step scales.
	radius   float64
	accuracy float64
	// cutoff is a cost above which the minimum is of no interest.
	cutoff float64
	// bound asks only for the cost, at a point that nearly meets the rows.
	bound bool
}

// minimise descends from a point. The cost of an infeasible minimum includes its penalty.
func (d *localSolver) minimise(from []float64, g termination) Point {
	smooth, tolerance := &d.smooth, feasibilityTolerance/10
	if d.goal = g; g.bound {
		tolerance = boundViolation
	}
	for i := range smooth.Tolerance {
		smooth.Tolerance[i] = tolerance
	}
	for v, x := range from {
		smooth.X[v] = min(max(x, d.lower[v]), d.upper[v])
	}
	result := d.solver.MinimiseWithin(g.radius, 1)
	point := Point{X: slices.Clone(smooth.X), Cost: smooth.CostAtOrigin * d.costScale}
	for v, x := range point.X {
		point.X[v] = min(max(x, d.lower[v]), d.upper[v])
	}
	if g.bound && (result.Status == slp.Converged || result.Status == slp.Unsettled) && result.Slack <= feasibilityTolerance {
		point.Cost = result.Cost * d.costScale
		return point
	}
	for i := range smooth.Value {
		point.Violation = max(point.Violation, smooth.Excess(nlp.Row(i)))
	}
	if !point.Feasible() {
		point.Cost += penalty * point.Violation * d.costScale
	}
	return point
}

// iterations counts the linear programs so far.
func (d *localSolver) iterations() int {
	solves, _ := d.solver.Work()
	return solves
}

// work is the work so far, in steps.
func (d *localSolver) work() int {
	solves, pivots := d.solver.Work()
	return solves + pivots/pivotsPerStep
}
