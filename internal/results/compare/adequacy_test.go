package compare

import (
	"math"
	"testing"

	"h2flow/engine"
	"h2flow/internal/results/runfolder"
)

func TestAdequacyByHand(t *testing.T) {
	results := map[int]*runfolder.Result{}
	for k, s := range []engine.Summary{
		{Demand: 100, Unserved: 11, LossOfLoad: 4 * 3600}, {Demand: 200, Unserved: 20, LossOfLoad: 5 * 3600}, {Demand: 300, Unserved: 29, LossOfLoad: 6 * 3600},
	} {
		results[k] = &runfolder.Result{Summary: s}
	}
	// The hours and the residuals 1, 0 and -1 both have a deviation of 1, and t is 4.302653 for two degrees of freedom.
	p, margin := average("rule", []int{0, 1, 2}, results), 4.302653/math.Sqrt(3)
	for i, pair := range [][2]float64{
		{*p.LossOfLoadH, 5}, {*p.LossOfLoadLow, 5 - margin}, {*p.LossOfLoadHigh, 5 + margin},
		{p.UnservedShare, 0.1}, {*p.UnservedShareLow, 0.1 - margin/200}, {*p.UnservedShareHigh, 0.1 + margin/200},
	} {
		if math.Abs(pair[0]-pair[1]) > 1e-6 {
			t.Errorf("figure %d is %v, want %v", i, pair[0], pair[1])
		}
	}
	results[0].LossOfLoad = math.NaN()
	if old := average("rule", []int{0}, results); old.LossOfLoadH != nil || old.UnservedShareLow != nil {
		t.Error("one scenario of a folder without the column has a loss of load, or an interval")
	}
}
