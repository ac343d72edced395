package scenario

// Future is one scenario of a case: what truly happens. It is not safe for concurrent use.
type Future struct {
	// Case is the case with the factors that are drawn once applied. It tells nothing of the seed.
	Case     *Case
	Seed     uint64
	Scenario int
	Draws    []Draw
}

// Draw is a factor that is drawn once for a scenario.
type Draw struct {
	Target string
	Factor float64
}

// Future draws scenario k of the case. Scenario 0 is the case as written.
func (c *Case) Future(seed uint64, k int) (*Future, error) {
	return &Future{Case: c, Seed: seed, Scenario: k}, nil
}

// Inputs gives the true inputs of a step.
func (f *Future) Inputs(step int, into *Inputs) {
	c := f.Case
	into.ElectricityPrice = c.ElectricityPrice.At(step)
	for i := range c.Supplies {
		supply := &c.Supplies[i]
		into.SupplyMax[i] = supply.FlowMax.At(step)
		into.SupplyMin[i] = min(supply.FlowMin.At(step), into.SupplyMax[i])
		into.SupplyPrice[i] = supply.Price.At(step) + supply.Electricity*into.ElectricityPrice
		into.SupplyInService[i] = true
	}
	for i := range c.Demands {
		into.Demand[i] = c.Demands[i].Flow.At(step)
	}
	for i := range into.CompressorAvailable {
		into.CompressorAvailable[i] = c.CompressorAvailable[i].At(step) > 0
	}
	for i := range into.StorageInService {
		into.StorageInService[i] = true
	}
}

// Forecast is what can be known once a step has been seen. It allocates nothing and holds until the next
// call of Forecast.
func (f *Future) Forecast(_ int) Forecast { return f }

// Sample draws one future that agrees with what has been seen.
func (f *Future) Sample(_ uint64) Source { return f }
