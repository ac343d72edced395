package compare

import (
	"math"
	"slices"

	"h2flow/internal/results/statistics"
)

const (
	// worstOneIn makes the tail the worst 5% of the scenarios.
	worstOneIn = 20
	// Costs within this share of each other differ only by rounding.
	roundingShare = 1e-9
)

// The verdicts.
const (
	// Distinct means that the interval excludes zero.
	Distinct = "distinct"
	// Indistinct means that the interval includes zero.
	Indistinct = "indistinct"
	// Identical means that the costs are the same in every scenario.
	Identical = "identical"
	// Untested means that one scenario gives no interval.
	Untested = "untested"
)

// Difference is what one policy saves against another, paired by scenario.
type Difference struct {
	Cheaper string  `json:"cheaper"`
	Dearer  string  `json:"dearer"`
	Saving  float64 `json:"mean_saving"`
	// Low and High are Student's 95% interval for the mean saving; nil with one scenario.
	Low  *float64 `json:"saving_low"`
	High *float64 `json:"saving_high"`
	// Wins counts the scenarios in which Cheaper costs less.
	Wins    int    `json:"wins"`
	Verdict string `json:"verdict"`
}

func exceeds(a, b float64) bool { return a-b > roundingShare*max(math.Abs(a), math.Abs(b)) }

func differ(cheaper, dearer *Policy) Difference {
	d := Difference{Cheaper: cheaper.Name, Dearer: dearer.Name}
	savings, losses := make([]float64, len(cheaper.Costs)), 0
	for i, cost := range cheaper.Costs {
		savings[i] = dearer.Costs[i] - cost
		if exceeds(dearer.Costs[i], cost) {
			d.Wins++
		} else if exceeds(cost, dearer.Costs[i]) {
			losses++
		}
	}
	if d.Saving = statistics.Mean(savings); len(savings) > 1 {
		margin := statistics.Margin(savings)
		d.Low, d.High = new(d.Saving-margin), new(d.Saving+margin)
	}
	switch {
	case d.Wins+losses == 0:
		d.Verdict = Identical
	case d.Low == nil:
		d.Verdict = Untested
	case *d.Low > 0:
		d.Verdict = Distinct
	default:
		d.Verdict = Indistinct
	}
	return d
}

// meanOfWorst is the mean of the dearest 5% of the costs, rounded up to whole scenarios.
func meanOfWorst(costs []float64) float64 {
	sorted, count := slices.Sorted(slices.Values(costs)), (len(costs)+worstOneIn-1)/worstOneIn
	return statistics.Mean(sorted[len(sorted)-count:])
}
