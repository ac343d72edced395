package sizing

import "h2flow/design/internal/spec"

// plantPrices are the yearly prices of what gets built, as means over equally likely problems.
type plantPrices struct {
	capital, station float64
	// pipe has, for each node, the price of a metre at each diameter of its inlet's catalogue, or at one metre without one.
	pipe []map[float64]float64
}

// meanPrices draws each of some problems once, so that a large sample need not be kept.
func meanPrices(nominal *spec.Problem, count int, problem func(k int) *spec.Problem) *plantPrices {
	mean := &plantPrices{pipe: make([]map[float64]float64, len(nominal.Nodes))}
	for node := range nominal.Nodes {
		mean.pipe[node] = map[float64]float64{1: 0}
		for _, size := range nominal.Nodes[node].Inlet.Sizes {
			mean.pipe[node][size.Diameter] = 0
		}
	}
	for k := range count {
		p := problem(k)
		mean.capital, mean.station = mean.capital+p.Costs.Capital, mean.station+p.Costs.Station
		for node, prices := range mean.pipe {
			for diameter := range prices {
				prices[diameter] += p.PipePrice(node, diameter)
			}
		}
	}
	mean.capital, mean.station = mean.capital/float64(count), mean.station/float64(count)
	for _, prices := range mean.pipe {
		for diameter := range prices {
			prices[diameter] /= float64(count)
		}
	}
	return mean
}
