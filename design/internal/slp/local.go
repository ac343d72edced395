package slp

import (
	"math"
	"slices"

	"h2flow/internal/solver/lp"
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
	finalTolerance   = 1e-11

	// A move limit shrinks when its variable reverses, and grows while it is active. That of a
	// basic variable hardly shrinks: it only follows the others, and a short limit would restrict them all.
	shrink, shrinkBasic, grow = 0.65, 0.95, 1.3
	// pivotsPerStep take about as long as the rest of a step.
	pivotsPerStep = 25
	// minMoveLimit keeps a move limit above the simplex's tolerance.
	minMoveLimit = 1e-8
	// convergedSteps in a row must meet the accuracy, since one small step may be a turn in a valley.
	convergedSteps = 3
	// After dampAfter steps the move limits are damped, and at maxSteps the solve ends.
	dampAfter, maxSteps = 150, 400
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

// localSolver finds local minima of a program within bounds that the search restricts.
type localSolver struct {
	*subproblem
	lower, upper []float64
	costScale    float64
	limit, last  []float64 // by variable: the move limit, and the last step
	reversed     []bool    // the last step reversed
	iterations   int
}

func newLocalSolver(p *Program, typical []float64) *localSolver {
	costScale := math.Abs(p.Cost(typical)) / typicalCost
	if costScale == 0 {
		costScale = 1
	}
	return &localSolver{
		subproblem: newSubproblem(p), lower: slices.Clone(p.lower), upper: slices.Clone(p.upper), costScale: costScale,
		limit: make([]float64, p.Variables()), last: make([]float64, p.Variables()), reversed: make([]bool, p.Variables()),
	}
}

// termination says when a local solve ends.
type termination struct {
	// moveLimit is the first move limit, in step scales.
	moveLimit float64
	accuracy  float64
	// cutoff is a cost above which the minimum is of no interest.
	cutoff float64
	// bound asks only for the cost, at a point that nearly meets the rows.
	bound bool
}

// minimise descends from a point by successive linear programs. The cost of an infeasible minimum includes
// its penalty.
func (d *localSolver) minimise(from []float64, g termination) Point {
	x := slices.Clone(from)
	for v := range x {
		x[v] = min(max(x[v], d.lower[v]), d.upper[v])
		d.limit[v], d.last[v] = g.moveLimit*d.program.stepScale[v], 0
	}
	estimate, converged, damping := math.Inf(1), 0, 1.0
	for step := 0; ; step++ {
		cost, violation := d.linearise(x, d.costScale)
		if converged >= convergedSteps && violation <= feasibilityTolerance/10 || step == maxSteps || !d.solveWithinLimits(x) {
			return Point{x, cost * d.costScale, violation}
		}
		if step > dampAfter {
			damping *= 0.93
		}
		before := estimate
		estimate = cost + d.solver.Objective()
		costError := d.move(x, damping) + math.Abs(estimate-before)
		excess := estimate - g.cutoff/d.costScale
		infeasibility := d.infeasibility()
		tolerance := g.accuracy * max(math.Abs(estimate), typicalCost/100)
		if infeasibility > feasibilityTolerance {
			tolerance = max(tolerance, 1e-3*penalty*infeasibility)
		}
		if costError > max(tolerance, excess/8) {
			converged = 0
			continue
		}
		switch converged++; {
		case converged < convergedSteps:
		case g.bound || excess > costError+tolerance || infeasibility > feasibilityTolerance:
			return Point{x, estimate * d.costScale, infeasibility}
		default: // the cost has converged, so short steps now remove the violation
			damping = min(damping, d.longestStep()) / 4
		}
	}
}

func (d *localSolver) solveWithinLimits(x []float64) bool {
	for v, at := range x {
		d.solver.SetBounds(lp.Column(v), max(d.lower[v]-at, -d.limit[v]), min(d.upper[v]-at, d.limit[v]))
	}
	d.iterations++
	return d.solve()
}

// move takes the step and adapts the move limits. It returns what the limits kept the step from gaining, were
// they twice as wide: the measure of how far the minimum still is.
func (d *localSolver) move(x []float64, damping float64) (predictedGain float64) {
	for v := range x {
		step, limit := d.solver.Value(lp.Column(v)), d.limit[v]
		atLimit := math.Abs(step) >= 0.999*limit
		if atLimit {
			predictedGain += math.Abs(d.solver.ReducedCost(lp.Column(v))) * limit
		}
		reversed := step*d.last[v] < 0 && math.Abs(step) > limit/8
		switch {
		case reversed && d.solver.ColumnState(lp.Column(v)) == lp.Basic:
			limit *= shrinkBasic
		case reversed:
			limit *= shrink
		case atLimit && d.last[v] != 0 && !d.reversed[v]:
			limit *= grow
		}
		d.last[v], d.reversed[v] = step, reversed
		d.limit[v] = max(min(limit, damping*d.program.stepScale[v]), minMoveLimit)
		x[v] = min(max(x[v]+step, d.lower[v]), d.upper[v])
	}
	return predictedGain
}

// longestStep is the largest part of the last step, in step scales.
func (d *localSolver) longestStep() (longest float64) {
	for v, stepScale := range d.program.stepScale {
		longest = max(longest, math.Abs(d.solver.Value(lp.Column(v)))/stepScale)
	}
	return longest
}

// work is the work so far, in steps.
func (d *localSolver) work() int { return d.iterations + d.solver.Stats().Pivots/pivotsPerStep }
