package bound

import (
	"math"
	"slices"

	"h2flow/internal/model"
	"h2flow/scenario"
)

// A long period is averaged from about this many of its steps.
const mostReadings = 96

// read is the conditions of one step, or their mean over several. Only those of one step enter the bound.
func (b *bounder) read(first, steps int) *model.Conditions {
	mean := &model.Conditions{Inputs: *b.c.NewInputs(), Steps: steps, StorageUptime: make([]float64, len(b.c.Storages))}
	b.source.Inputs(first, &mean.Inputs)
	stride := (steps + mostReadings - 1) / mostReadings
	if stride > 1 { // an odd stride that three does not divide meets every hour of the day in turn
		stride = stride/6*6 + 5
	}
	count, now := 0.0, b.inputs
	for step := first; step < first+steps; step += stride {
		b.source.Inputs(step, now)
		count++
		mean.ElectricityPrice += (now.ElectricityPrice - mean.ElectricityPrice) / count
		for _, series := range [...][2][]float64{
			{mean.SupplyMax, now.SupplyMax}, {mean.SupplyMin, now.SupplyMin}, {mean.SupplyPrice, now.SupplyPrice}, {mean.Demand, now.Demand},
		} {
			for i, value := range series[1] {
				series[0][i] += (value - series[0][i]) / count
			}
		}
		for i, inService := range now.StorageInService {
			if mean.StorageUptime[i] *= 1 - 1/count; inService {
				mean.StorageUptime[i] += 1 / count
			}
		}
		for i, available := range now.CompressorAvailable {
			mean.CompressorAvailable[i] = mean.CompressorAvailable[i] || available
		}
		for _, out := range [...][2][]bool{{mean.PipeOut, now.PipeOut}, {mean.ValveOut, now.ValveOut}} {
			for i, still := range out[1] {
				out[0][i] = out[0][i] && still
			}
		}
	}
	if b.loose {
		clear(mean.SupplyMin)
	}
	return mean
}

// sureStocks is what is left of each supply's stock before a step, if it has given all that it could. The steps asked
// for must not fall.
func (w *window) sureStocks(step int) []float64 {
	if w.sure == nil {
		w.sure = slices.Clone(w.initial.SupplyStock)
	}
	for ; w.sureAt < step; w.sureAt++ {
		w.source.Inputs(w.sureAt, w.inputs)
		for i, most := range w.inputs.SupplyMax {
			w.sure[i] -= most * w.c.Step.Seconds()
		}
	}
	return w.sure
}

// peakInputs has each supply's and demand's largest flow, each supply's largest price in size, and the links
// that are ever out.
func peakInputs(c *scenario.Case, source scenario.Source) *scenario.Inputs {
	peak, inputs := c.NewInputs(), c.NewInputs()
	for step := range c.Steps {
		source.Inputs(step, inputs)
		for i, most := range inputs.SupplyMax {
			peak.SupplyMax[i] = max(peak.SupplyMax[i], most)
			peak.SupplyPrice[i] = max(peak.SupplyPrice[i], math.Abs(inputs.SupplyPrice[i]))
		}
		for _, out := range [...][2][]bool{{peak.PipeOut, inputs.PipeOut}, {peak.ValveOut, inputs.ValveOut}} {
			for i, now := range out[1] {
				out[0][i] = out[0][i] || now
			}
		}
		for i, demand := range inputs.Demand {
			peak.Demand[i] = max(peak.Demand[i], demand)
		}
	}
	return peak
}
