package survey

import (
	"slices"

	"h2flow/internal/results/statistics"
)

// MostSampled is how many scenarios, the first, quantiles are taken from.
const MostSampled = 250

// Stock is an amount of gas under one policy, over all scenarios.
type Stock struct {
	Windows []Spread
	// sums is by window and sampled scenario.
	sums     [][]float64
	timeline Timeline
}

// newStocks has one for each policy.
func (s *Survey) newStocks() (stocks []Stock) {
	for range s.Policies {
		stocks = append(stocks, Stock{make([]Spread, s.Whole.Len()), grid[float64](s.Whole.Len(), len(s.sampled)), s.Whole})
	}
	return stocks
}

func (s *Stock) record(m *snapshot, kg float64) {
	window := m.step / s.timeline.Window
	if s.Windows[window].add(kg); m.sample >= 0 {
		s.sums[window][m.sample] += kg
	}
}

// Quantile is, for each window, a quantile of the scenarios' means, in a unit of so many kg.
func (s *Stock) Quantile(share, unit float64) (values []float64) {
	for window, sums := range s.sums {
		steps := float64(s.timeline.Edge(window+1) - s.timeline.Edge(window))
		values = append(values, statistics.Quantile(share, slices.Sorted(slices.Values(sums)))/steps/unit)
	}
	return values
}
