package bound

import (
	"h2flow/scenario"
)

// outlook is the world's inputs averaged over a span.
type outlook struct {
	span
	seconds          float64
	electricityPrice float64
	// supplyPrice is weighted by what is available, so that a period of wind costs what its windy hours do.
	supplyMax, supplyMin, supplyPrice []float64
	demand                            []float64
	storageService                    []float64 // the share of the span in service
	compressorOut                     []bool    // in any of its steps
}

func newOutlook(c *scenario.Case) outlook {
	return outlook{
		supplyMax:      make([]float64, len(c.Supplies)),
		supplyMin:      make([]float64, len(c.Supplies)),
		supplyPrice:    make([]float64, len(c.Supplies)),
		demand:         make([]float64, len(c.Demands)),
		storageService: make([]float64, len(c.Storages)),
		compressorOut:  make([]bool, len(c.Network.Compressors)),
	}
}

// A longer period is averaged from about this many of its steps, so that short steps do not make every plan slow.
const mostReadings = 96

// read averages a source over a span, with inputs as scratch.
func (o *outlook) read(c *scenario.Case, source scenario.Source, over span, inputs *scenario.Inputs) {
	o.span, o.seconds, o.electricityPrice = over, float64(over.steps)*c.Step.Seconds(), 0
	for _, sums := range [][]float64{o.supplyMax, o.supplyMin, o.supplyPrice, o.demand, o.storageService} {
		clear(sums)
	}
	clear(o.compressorOut)
	stride := (over.steps + mostReadings - 1) / mostReadings
	if stride > 1 { // an odd stride that three does not divide meets every hour of the day in turn
		stride = stride/6*6 + 5
	}
	share := 1 / float64((over.steps+stride-1)/stride)
	for step := over.first; step < over.end(); step += stride {
		source.Inputs(step, inputs)
		for i := range c.Supplies {
			if c.Supplies[i].Switched { // it may be off, whatever its minimum
				inputs.SupplyMin[i] = 0
			}
		}
		o.add(inputs, share)
	}
	for i, most := range o.supplyMax {
		if most > 0 {
			o.supplyPrice[i] /= most
		}
	}
}

func (o *outlook) add(inputs *scenario.Inputs, share float64) {
	o.electricityPrice += share * inputs.ElectricityPrice
	for i, most := range inputs.SupplyMax {
		o.supplyMax[i] += share * most
		o.supplyMin[i] += share * inputs.SupplyMin[i]
		o.supplyPrice[i] += share * most * inputs.SupplyPrice[i]
	}
	for i, demand := range inputs.Demand {
		o.demand[i] += share * demand
	}
	for i, inService := range inputs.StorageInService {
		if inService {
			o.storageService[i] += share
		}
	}
	for i, available := range inputs.CompressorAvailable {
		o.compressorOut[i] = o.compressorOut[i] || !available
	}
}
