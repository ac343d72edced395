package ipm_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"h2flow/internal/solver/ipm"
	"h2flow/internal/solver/nlp"
)

var exact = ipm.Goal{Gap: 1e-10, Residual: 1e-9, Slope: 1e-6, Iterations: 60}

func solve(p *nlp.Program) (*ipm.Solver, ipm.Result) {
	s := &ipm.Solver{Weight: slices.Repeat([]float64{1}, len(p.X)), RowWeight: slices.Repeat([]float64{1}, len(p.Value))}
	s.Start(p, 1)
	return s, s.Solve(exact)
}

// A continuous knapsack is solved by taking the cheapest first, and its dual is the last price paid.
func TestMeritOrder(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 100 {
		var p nlp.Program
		row, wanted := p.AddRow(1), 1+3*random.Float64()
		p.BoundRow(row, wanted, wanted)
		price, left, cost, marginal := 0.0, wanted, 0.0, 0.0
		for range 10 {
			price += 0.1 + random.Float64()
			v, size := p.AddVar(1), 0.5+random.Float64()
			p.Bound(v, 0, size)
			p.AddEntry(row, v, 1)
			if p.Cost[v] = price; left > 0 {
				cost, left, marginal = cost+price*min(left, size), left-size, price
			}
		}
		if s, result := solve(&p); !result.Converged || math.Abs(s.Cost()-cost) > 1e-7 || math.Abs(p.Dual[row]-marginal) > 1e-5 {
			t.Fatalf("%+v at a cost of %g and a dual of %g, want %g and %g", result, s.Cost(), p.Dual[row], cost, marginal)
		}
	}
}

// disc is the law x² + y² of two variables.
type disc struct{ p *nlp.Program }

func (d disc) Evaluate() {
	x, y := d.p.X[0], d.p.X[1]
	d.p.Value[0], d.p.Slope[0], d.p.Slope[1] = x*x+y*y, 2*x, 2*y
}

func (d disc) Curve() {
	bend := 2 * math.Abs(d.p.Dual[0])
	d.p.Diagonal[0], d.p.Diagonal[1] = bend, bend
}

// 3x + 4y is least on the unit disc at (-0.6, -0.8).
func TestACurvedRow(t *testing.T) {
	var p nlp.Program
	row := p.AddLaw(1)
	p.BoundRow(row, math.Inf(-1), 1)
	for _, cost := range []float64{3, 4} {
		v := p.AddVar(1)
		p.Bound(v, -2, 2)
		p.AddEntry(row, v, 0)
		p.Cost[v] = cost
	}
	p.Laws = disc{&p}
	if _, result := solve(&p); !result.Converged || math.Hypot(p.X[0]+0.6, p.X[1]+0.8) > 1e-6 {
		t.Errorf("%+v at %v", result, p.X)
	}
}

func TestARowThatCannotHold(t *testing.T) {
	for _, penalty := range []float64{7, math.Inf(1)} {
		var p nlp.Program
		row, v := p.AddRow(1), p.AddVar(1)
		p.Bound(v, 0, 1)
		p.AddEntry(row, v, 1)
		p.BoundRow(row, 3, 3)
		p.Penalty[row] = penalty
		if s, result := solve(&p); result.Converged != (penalty == 7) || result.Converged && math.Abs(s.Cost()-14) > 1e-7 {
			t.Errorf("at a penalty of %g: %+v at a cost of %g", penalty, result, s.Cost())
		}
	}
}
