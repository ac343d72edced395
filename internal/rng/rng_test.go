package rng

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

func TestNumbersAreNormalAndIndependentAlongEveryAxis(t *testing.T) {
	const count = 40_000
	for axis, draw := range map[string]func(int) float64{
		"step":     func(i int) float64 { return NewStream(1, 1, "a").Normal(i) },
		"scenario": func(i int) float64 { return NewStream(1, i, "a").Normal(0) },
		"seed":     func(i int) float64 { return NewStream(uint64(i), 1, "a").Normal(0) },
		"diagonal": func(i int) float64 { return NewStream(uint64(i), i, "a").Normal(i) },
		"name":     func(i int) float64 { return NewStream(1, 1, string(rune(i+1))).Normal(0) },
	} {
		xs := make([]float64, count)
		for i := range xs {
			xs[i] = draw(i)
		}
		if r := stat.Correlation(xs[1:], xs[:count-1], nil); math.Abs(r) > 4/math.Sqrt(count) {
			t.Errorf("%s: neighbours have correlation %v", axis, r)
		}
		slices.Sort(xs)
		for i, x := range xs { // Kolmogorov-Smirnov at 0.1%
			if math.Abs(distuv.UnitNormal.CDF(x)-float64(i)/count) > 1.95/math.Sqrt(count) {
				t.Fatalf("%s: not normal at %v", axis, x)
			}
		}
	}
}

// Stored runs are resumed and replayed from their seed, so these values may never change.
func TestStreamsStayAsTheyAre(t *testing.T) {
	if got := mix(golden); got != 0xe220a8397b1dcdaf { // SplitMix64's first output for seed 0
		t.Errorf("mix gives %#x", got)
	}
}

func TestExpectedIsTheIntegralOfFactor(t *testing.T) {
	for _, rule := range []Rule{{Spread: 0.1}, {Spread: 0.9}, {Spread: 0.5, Uniform: true}} {
		for _, x := range []distuv.Normal{{Mu: 0, Sigma: 1}, {Mu: -1.3, Sigma: 0.4}, {Mu: 2, Sigma: 0.01}} {
			want := quad.Fixed(func(v float64) float64 { return rule.Factor(v) * x.Prob(v) }, x.Mu-9*x.Sigma, x.Mu+9*x.Sigma, 5000, nil, 0)
			if got := rule.Expected(x.Mu, x.Sigma); math.Abs(got-want) > 1e-6 {
				t.Errorf("%+v at %v ± %v: %v, want %v", rule, x.Mu, x.Sigma, got, want)
			}
		}
		if got := rule.Expected(-1.5, 0); got != rule.Factor(-1.5) {
			t.Errorf("%+v: a value that has been seen is expected to be %v", rule, got)
		}
	}
}
