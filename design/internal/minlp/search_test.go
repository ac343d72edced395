package minlp

import (
	"math"
	"math/rand/v2"
	"testing"
)

func square(v Var, centre, weight float64) Term {
	return Term{Vars: []Var{v}, Eval: func(x, slopes []float64) float64 {
		slopes[0] = 2 * weight * (x[v] - centre)
		return weight * (x[v] - centre) * (x[v] - centre)
	}}
}

func minimise(t *testing.T, p *Program, start ...float64) Outcome {
	t.Helper()
	x := make([]float64, p.Variables())
	copy(x, start)
	outcome, err := p.Minimise(t.Context(), Options{Starts: [][]float64{x}, WorkLimit: 1e7})
	if err != nil {
		t.Fatal(err)
	}
	return outcome
}

// Problem 71 of Hock and Schittkowski (1981), whose minimum is at no vertex.
func TestHockSchittkowski71(t *testing.T) {
	var p Program
	var all []Var
	var squares []Term
	for range 4 {
		all = append(all, p.AddVariable(1, 5, 0.5))
		squares = append(squares, square(all[len(all)-1], 0, 1))
	}
	p.AddCost(Term{Vars: all, Eval: func(x, slopes []float64) float64 {
		sum := x[0] + x[1] + x[2]
		copy(slopes, []float64{x[3] * (sum + x[0]), x[0] * x[3], x[0]*x[3] + 1, x[0] * sum})
		return x[0]*x[3]*sum + x[2]
	}})
	p.AddConstraint(40, 40, squares...)
	p.AddConstraint(25, math.Inf(1), Term{Vars: all, Eval: func(x, slopes []float64) float64 {
		product := x[0] * x[1] * x[2] * x[3]
		for i := range all {
			slopes[i] = product / x[i]
		}
		return product
	}})
	if best := minimise(t, &p, 1, 5, 5, 1).Incumbent; math.Abs(best.Cost-17.0140173) > 1e-6 || math.Abs(best.X[1]-4.7429996) > 1e-4 {
		t.Errorf("%+v", best)
	}
}

// Units with fixed and quadratic costs share a load. Those that run split it inversely to their weights, so
// every pattern has a known cost.
func TestFixedChargesMatchAllPatterns(t *testing.T) {
	const count = 8
	for seed := range uint64(20) {
		random := rand.New(rand.NewPCG(seed, 0))
		var p Program
		var loads []Term
		var fixed, weight [count]float64
		for i := range count {
			fixed[i], weight[i] = 0.02+0.2*random.Float64(), 0.5+2*random.Float64()
			load, on := p.AddVariable(0, 1, 0.25), p.AddChoice(1, 0, i)[0]
			p.AddConstraint(math.Inf(-1), 0, Times(1, load), Times(-1, on))
			p.AddCost(square(load, 0, weight[i]))
			p.AddCost(Times(fixed[i], on))
			loads = append(loads, Times(1, load))
		}
		p.AddConstraint(1, 1, loads...)
		want := math.Inf(1)
		for pattern := 1; pattern < 1<<count; pattern++ {
			cost, ease := 0.0, 0.0
			for i := range count {
				if pattern>>i&1 == 1 {
					cost, ease = cost+fixed[i], ease+1/weight[i]
				}
			}
			want = min(want, cost+1/ease)
		}
		if outcome := minimise(t, &p, 1, 1); math.Abs(outcome.Incumbent.Cost-want) > 1e-6 || outcome.Gap != 0 {
			t.Errorf("seed %d: %+v, want %g", seed, outcome, want)
		}
	}
}

func TestNoWholeOptionFits(t *testing.T) {
	var p Program
	options := p.AddChoice(3, 0, 0)
	p.AddConstraint(1.4, 1.6, Times(1, options[1]), Times(2, options[2]))
	if outcome := minimise(t, &p); outcome.Found {
		t.Errorf("%+v", outcome)
	}
}
