package policies

import (
	"math/rand/v2"

	"h2flow/control"
	"h2flow/scenario"
)

// samples draws futures from the policy's own seed, anew for each plan. Every second one mirrors the one before
// about the forecast (antithetic sampling), so that even a few have the right mean.
func samples(seen *control.Observation, setup control.Setup, count int) []scenario.Source {
	seeds := rand.NewPCG(setup.Seed, uint64(seen.Step))
	futures := make([]scenario.Source, count)
	for i := range futures {
		if i%2 == 0 {
			futures[i] = seen.Forecast.Sample(seeds.Uint64())
		} else {
			futures[i] = mirror{futures[i-1], seen.Forecast, setup.Case.NewInputs()}
		}
	}
	return futures
}

// mirror is a sample with its flows and prices as far on the other side of the forecast. Its failures stay.
type mirror struct {
	sample, forecast scenario.Source
	mean             *scenario.Inputs
}

func (m mirror) Inputs(step int, into *scenario.Inputs) {
	m.sample.Inputs(step, into)
	m.forecast.Inputs(step, m.mean)
	into.ElectricityPrice = 2*m.mean.ElectricityPrice - into.ElectricityPrice
	for i, demand := range into.Demand {
		into.Demand[i] = max(0, 2*m.mean.Demand[i]-demand)
	}
	for i, inService := range into.SupplyInService {
		into.SupplyPrice[i] = 2*m.mean.SupplyPrice[i] - into.SupplyPrice[i]
		if inService && m.mean.SupplyInService[i] {
			into.SupplyMax[i] = max(0, 2*m.mean.SupplyMax[i]-into.SupplyMax[i])
			into.SupplyMin[i] = min(max(0, 2*m.mean.SupplyMin[i]-into.SupplyMin[i]), into.SupplyMax[i])
		}
	}
}
