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
	// feasible is the violation below which a row holds, a little above what the simplex resolves.
	feasible = 2e-7

	// The relative accuracies of a cost: to choose a branch, to compare two answers, and to report one. The
	// last is so fine because the cost is flat at an optimum, and the variables are only as good as its root.
	rough = 1e-5
	fine  = 1e-7
	exact = 1e-11

	// A move limit shrinks when its variable turns back, and grows while it holds the variable up. That of a
	// basic variable hardly shrinks: it only follows the others, and a short limit would hold them all up.
	shrink, shrinkBasic, grow = 0.65, 0.95, 1.3
	// pivotsPerStep take about as long as the rest of a step.
	pivotsPerStep = 25
	// leastLimit keeps a move limit above the simplex's tolerance.
	leastLimit = 1e-8
	// calmSteps in a row must meet the accuracy, since one small step may be a turn in a valley.
	calmSteps = 3
	// After patience steps the limits are forced down, and at mostSteps the descent ends.
	patience, mostSteps = 150, 400
)

// Point is a local minimum.
type Point struct {
	X    []float64
	Cost float64
	// Violation is by how much the worst row is missed.
	Violation float64
}

// Feasible says whether the point meets every row.
func (p *Point) Feasible() bool { return p.Violation <= feasible }

// descent finds local minima of a program within bounds that the search narrows.
type descent struct {
	*linear
	lower, upper []float64
	unit         float64
	limit, last  []float64 // by variable: the move limit, and the last step
	turned       []bool    // the last step turned back
	iterations   int
}

func newDescent(p *Program, typical []float64) *descent {
	unit := math.Abs(p.Cost(typical)) / typicalCost
	if unit == 0 {
		unit = 1
	}
	return &descent{
		linear: newLinear(p), lower: slices.Clone(p.lower), upper: slices.Clone(p.upper), unit: unit,
		limit: make([]float64, p.Variables()), last: make([]float64, p.Variables()), turned: make([]bool, p.Variables()),
	}
}

// goal says how well a minimum must be known.
type goal struct {
	// reach is the first move limit, in strides.
	reach    float64
	accuracy float64
	// cutoff is a cost above which the minimum is of no interest.
	cutoff float64
	// bound asks only for the cost, at a point that nearly meets the rows.
	bound bool
}

// minimise descends from a point by successive linear programs. The cost of an infeasible minimum includes
// its penalty.
func (d *descent) minimise(from []float64, g goal) Point {
	x := slices.Clone(from)
	for v := range x {
		x[v] = min(max(x[v], d.lower[v]), d.upper[v])
		d.limit[v], d.last[v] = g.reach*d.program.stride[v], 0
	}
	estimate, calm, ceiling := math.Inf(1), 0, 1.0
	for step := 0; ; step++ {
		cost, violation := d.around(x, d.unit)
		if calm >= calmSteps && violation <= feasible/10 || step == mostSteps || !d.solveWithinLimits(x) {
			return Point{x, cost * d.unit, violation}
		}
		if step > patience {
			ceiling *= 0.93
		}
		before := estimate
		estimate = cost + d.solver.Objective()
		doubt := d.move(x, ceiling) + math.Abs(estimate-before)
		excess := estimate - g.cutoff/d.unit
		shortfall := d.shortfall()
		tolerance := g.accuracy * max(math.Abs(estimate), typicalCost/100)
		if shortfall > feasible {
			tolerance = max(tolerance, 1e-3*penalty*shortfall)
		}
		if doubt > max(tolerance, excess/8) {
			calm = 0
			continue
		}
		switch calm++; {
		case calm < calmSteps:
		case g.bound || excess > doubt+tolerance || shortfall > feasible:
			return Point{x, estimate * d.unit, shortfall}
		default: // the cost has settled, so short steps now close the rows
			ceiling = min(ceiling, d.longestStep()) / 4
		}
	}
}

func (d *descent) solveWithinLimits(x []float64) bool {
	for v, at := range x {
		d.solver.SetBounds(lp.Column(v), max(d.lower[v]-at, -d.limit[v]), min(d.upper[v]-at, d.limit[v]))
	}
	d.iterations++
	return d.solve()
}

// move takes the step and adapts the move limits. It returns what the limits kept the step from gaining, were
// they twice as wide: the measure of how far the minimum still is.
func (d *descent) move(x []float64, ceiling float64) (withheld float64) {
	for v := range x {
		step, limit := d.solver.Value(lp.Column(v)), d.limit[v]
		held := math.Abs(step) >= 0.999*limit
		if held {
			withheld += math.Abs(d.solver.ReducedCost(lp.Column(v))) * limit
		}
		turned := step*d.last[v] < 0 && math.Abs(step) > limit/8
		switch {
		case turned && d.solver.ColumnState(lp.Column(v)) == lp.Basic:
			limit *= shrinkBasic
		case turned:
			limit *= shrink
		case held && d.last[v] != 0 && !d.turned[v]:
			limit *= grow
		}
		d.last[v], d.turned[v] = step, turned
		d.limit[v] = max(min(limit, ceiling*d.program.stride[v]), leastLimit)
		x[v] = min(max(x[v]+step, d.lower[v]), d.upper[v])
	}
	return withheld
}

// longestStep is the largest part of the last step, in strides.
func (d *descent) longestStep() (longest float64) {
	for v, stride := range d.program.stride {
		longest = max(longest, math.Abs(d.solver.Value(lp.Column(v)))/stride)
	}
	return longest
}

// spent is the work so far, in steps.
func (d *descent) spent() int { return d.iterations + d.solver.Stats().Pivots/pivotsPerStep }
