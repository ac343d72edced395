package compare

import (
	"math"

	"h2flow/internal/results/runfolder"
	"h2flow/internal/results/statistics"
)

// measureAdequacy adds the loss of load expectation, and the intervals for it and for the unserved share.
func (p *Policy) measureAdequacy(scenarios []int, results map[int]*runfolder.Result) {
	const secondsPerHour = 3600
	var hours, demands, residuals []float64
	for _, scenario := range scenarios {
		r := results[scenario]
		hours, demands = append(hours, r.LossOfLoad/secondsPerHour), append(demands, r.Demand)
		residuals = append(residuals, r.Unserved-p.UnservedShare*r.Demand)
	}
	if mean := statistics.Mean(hours); !math.IsNaN(mean) {
		p.LossOfLoadH = &mean
	}
	if len(scenarios) == 1 {
		return
	}
	if mean := p.LossOfLoadH; mean != nil {
		margin := statistics.Margin(hours)
		p.LossOfLoadLow, p.LossOfLoadHigh = new(max(0, *mean-margin)), new(*mean+margin)
	}
	// The share is a ratio of two means, so its error is that of the residuals over the mean demand (the delta method).
	margin := 0.0
	if demand := statistics.Mean(demands); demand > 0 {
		margin = statistics.Margin(residuals) / demand
	}
	p.UnservedShareLow, p.UnservedShareHigh = new(max(0, p.UnservedShare-margin)), new(min(1, p.UnservedShare+margin))
}
