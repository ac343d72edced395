package slp_test

import (
	"math"
	"testing"

	"h2flow/internal/solver/nlp"
	"h2flow/internal/solver/slp"
)

var inf = math.Inf(1)

// problem is a program whose laws are plain functions of all its variables, with slopes by central differences.
type problem struct {
	nlp.Program
	laws []law
	gain float64
}

type law struct {
	row     nlp.Row
	entries nlp.Entry
	count   int
	value   func(x []float64) float64
}

func newProblem(lower, upper float64, start ...float64) *problem {
	p := &problem{gain: 1e-7}
	p.Laws = p
	for _, x := range start {
		v := p.AddVar(1)
		p.Bound(v, lower, upper)
		p.X[v], p.Span[v] = x, 1
	}
	return p
}

func (p *problem) require(lower, upper float64, value func(x []float64) float64) nlp.Row {
	l := law{row: p.AddLaw(1), entries: nlp.Entry(len(p.Slope)), count: len(p.X), value: value}
	for v := range p.X {
		p.AddEntry(l.row, nlp.Var(v), 0)
	}
	p.BoundRow(l.row, lower, upper)
	p.Tolerance[l.row], p.Elasticity[l.row], p.laws = 1e-8, 1, append(p.laws, l)
	return l.row
}

// minimise makes a function the cost, through a variable that it defines.
func (p *problem) minimise(cost func(x []float64) float64) {
	v := p.AddVar(1)
	p.Bound(v, -inf, inf)
	p.Cost[v] = 1
	row := p.require(0, 0, func(x []float64) float64 { return cost(x) - x[v] })
	p.Elasticity[row] = 0
	p.Define(row, v)
}

func (p *problem) Evaluate() {
	const h = 1e-6
	for _, l := range p.laws {
		p.Value[l.row] = l.value(p.X)
		for v, x := range p.X[:l.count] {
			p.X[v] = x + h
			above := l.value(p.X)
			p.X[v] = x - h
			p.Slope[int(l.entries)+v], p.X[v] = (above-l.value(p.X))/(2*h), x
		}
	}
}

func (p *problem) Curve()                        {}
func (p *problem) Revise() bool                  { return false }
func (p *problem) GainTolerance(float64) float64 { return p.gain }

func (p *problem) solve(elastic bool) (*slp.Solver, slp.Result) {
	s := slp.New(&p.Program, p)
	s.Penalty, s.Rounding = 1e3, 1e-9
	s.SetElastic(elastic)
	return s, s.Minimise()
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.10g, want %.10g", what, got, want)
	}
}

// The numbered problems and their minima are from Hock and Schittkowski's collection. None of them is a vertex.
func TestKnownMinima(t *testing.T) {
	for name, want := range map[string]struct {
		build func() *problem
		cost  float64
	}{
		"the lowest point of a disc": {func() *problem {
			p := newProblem(-5, 5, 1, 0.2)
			p.require(-inf, 2, func(x []float64) float64 { return x[0]*x[0] + x[1]*x[1] })
			p.Cost[0], p.Cost[1] = 1, 1
			return p
		}, -2},
		"71": {func() *problem {
			p := newProblem(1, 5, 1, 5, 5, 1)
			p.require(25, inf, func(x []float64) float64 { return x[0] * x[1] * x[2] * x[3] })
			p.require(40, 40, func(x []float64) float64 { return x[0]*x[0] + x[1]*x[1] + x[2]*x[2] + x[3]*x[3] })
			p.minimise(func(x []float64) float64 { return x[0]*x[3]*(x[0]+x[1]+x[2]) + x[2] })
			return p
		}, 17.0140173},
	} {
		for _, elastic := range []bool{false, true} {
			_, result := want.build().solve(elastic)
			if result.Status != slp.Converged || math.Abs(result.Cost-want.cost) > 1e-6 {
				t.Errorf("%s, elastic %v: got %+v, want a cost of %g", name, elastic, result, want.cost)
			}
		}
	}
}

func TestAtAVertexTheMethodIsNewtons(t *testing.T) {
	p := newProblem(0, 9, 1, 1)
	row := p.require(0, 0, func(x []float64) float64 { return x[0]*x[0] - x[1] })
	p.Bound(1, 0, 2)
	p.Cost[0] = -1
	s, result := p.solve(false)
	near(t, "the cost", result.Cost, -math.Sqrt2, 1e-8)
	near(t, "the dual", s.Dual(row), -1/(2*math.Sqrt2), 1e-5)
	solves, pivots := s.Work()
	if solves > 4 {
		t.Errorf("%d linear programs, where Newton's method takes 4 steps to the root of 2", solves)
	}
	p.Upper[1] = 2.1
	near(t, "the next cost", s.Minimise().Cost, -math.Sqrt(2.1), 1e-8)
	if _, after := s.Work(); after != pivots {
		t.Errorf("%d pivots, though the active set is the same", after-pivots)
	}
}

func TestRowsThatCannotHoldAreReported(t *testing.T) {
	build := func() *problem {
		p := newProblem(2, 3, 2.5)
		p.require(-inf, 1, func(x []float64) float64 { return x[0] * x[0] })
		return p
	}
	if _, result := build().solve(false); result.Status != slp.Failed {
		t.Errorf("the tight form gives %+v", result)
	}
	if _, result := build().solve(true); result.Status != slp.Infeasible || math.Abs(result.Slack-3) > 1e-6 {
		t.Errorf("the elastic form gives %+v, want a slack of 3", result)
	}
	p := build()
	p.SoftBounds = []nlp.SoftBound{{Floor: 0, Ceiling: 3, Under: 7}}
	s, result := p.solve(true)
	near(t, "the cost of a soft bound", result.Cost, 7, 1e-6)
	near(t, "its breach", s.Breach(0), 1, 1e-6)
}

func TestKinksAndPenaltiesCostTheirDistance(t *testing.T) {
	for _, want := range []struct{ at, penalty, x, cost float64 }{
		{at: 4, penalty: 1, x: 4, cost: 2}, {at: 4, penalty: 9, x: 6, cost: 6},
		{at: 12, penalty: 1, x: 10, cost: 8}, {at: -1, penalty: 1, x: 0, cost: 9},
	} {
		p := newProblem(0, 10, 0)
		p.Span[0] = inf
		p.Kinks = []nlp.Kink{{At: want.at, Under: 2, Over: 3}}
		row := p.AddRow(1)
		p.AddEntry(row, 0, 1)
		p.BoundRow(row, 6, 6)
		p.Penalty[row] = want.penalty
		_, result := p.solve(false)
		near(t, "the variable", p.X[0], want.x, 1e-12)
		near(t, "the cost", result.Cost, want.cost, 1e-12)
	}
}
