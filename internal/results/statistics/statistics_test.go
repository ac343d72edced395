package statistics

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

func TestAgainstGonum(t *testing.T) {
	dice := rand.New(rand.NewPCG(1, 2))
	for count := 2; count < 200; count++ {
		x, y := make([]float64, count), make([]float64, count)
		for i := range x {
			x[i], y[i] = 1e3+dice.NormFloat64(), dice.ExpFloat64()
		}
		slices.Sort(x)
		same := func(what string, got, want float64) {
			if !(math.Abs(got-want) <= 1e-9*math.Abs(want)) {
				t.Errorf("%s of %d values is %v, and not %v", what, count, got, want)
			}
		}
		same("the mean", Mean(x), stat.Mean(x, nil))
		student := distuv.StudentsT{Sigma: 1, Nu: float64(count - 1)}.Quantile(0.975)
		same("the margin", Margin(x), student*stat.StdErr(stat.StdDev(x, nil), float64(count)))
		for _, share := range []float64{0, 0.05, 0.25, 0.5, 0.95, 1} {
			same("a quantile", Quantile(share, x), stat.Quantile(share, stat.Empirical, x, nil))
		}
		intercept, slope := Line(x, y)
		wantIntercept, wantSlope := stat.LinearRegression(x, y, nil, false)
		same("the intercept", intercept, wantIntercept)
		same("the slope", slope, wantSlope)
	}
}
