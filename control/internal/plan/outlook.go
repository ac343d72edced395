package plan

import (
	"math"
	"slices"

	"h2flow/internal/model"
	"h2flow/scenario"
)

// A longer period is averaged from about this many of its steps, so that short steps do not make every plan slow.
const mostReadings = 1536

// outlook is the world's inputs averaged over a span.
type outlook struct {
	span
	model.Conditions
	// swing is what the storages must bridge within the span, which its means hide.
	swing
	curves durationCurves
	// readAt is the step whose plan read it.
	readAt int
}

// outlooks are those of one future, by period.
type outlooks struct{ periods, spare []*outlook }

// read averages a source over each span. With keep, a far span's mean is read again only once the plans have come
// a good part of the way to it, since a forecast hardly changes that far ahead.
func (all *outlooks) read(c *scenario.Case, source scenario.Source, spans []span, keep bool, inputs *scenario.Inputs) {
	const keptShare = 16
	now := spans[0].first
	all.spare = append(all.spare, all.periods...)
	all.periods = resized(all.periods, len(spans))
	for k, over := range spans {
		all.periods[k] = nil
		at := slices.IndexFunc(all.spare, func(o *outlook) bool { return o.span == over })
		if keep && at >= 0 && (now-all.spare[at].readAt)*keptShare < over.first-now {
			all.periods[k] = all.spare[at]
			all.spare = slices.Delete(all.spare, at, at+1)
		}
	}
	for k, over := range spans {
		if all.periods[k] != nil {
			continue
		}
		if len(all.spare) == 0 {
			all.spare = append(all.spare, newOutlook(c))
		}
		all.periods[k], all.spare = all.spare[len(all.spare)-1], all.spare[:len(all.spare)-1]
		all.periods[k].readAt = now
		all.periods[k].read(c, source, over, inputs)
	}
}

func newOutlook(c *scenario.Case) *outlook {
	return &outlook{Conditions: model.Conditions{Inputs: *c.NewInputs(), StorageUptime: make([]float64, len(c.Storages))}}
}

// read averages a source over a span, with inputs as scratch. A supply's price is weighted by what is available, so
// that a period of wind costs what its windy hours do. A compressor or link is in service if it is for most of the span.
func (o *outlook) read(c *scenario.Case, source scenario.Source, over span, inputs *scenario.Inputs) {
	o.span, o.Steps, o.ElectricityPrice, o.swing = over, over.steps, 0, swing{}
	for _, sums := range [][]float64{o.SupplyMax, o.SupplyMin, o.SupplyPrice, o.Demand, o.StorageUptime} {
		clear(sums)
	}
	o.curves.reset(c, over)
	stride := (over.steps + mostReadings - 1) / mostReadings
	if stride > 1 { // an odd stride that three does not divide meets every hour of the day in turn
		stride = stride/6*6 + 5
	}
	share, uptime := 1/float64((over.steps+stride-1)/stride), make([]float64, len(o.CompressorAvailable))
	pipeDowntime, valveDowntime := make([]float64, len(o.PipeOut)), make([]float64, len(o.ValveOut))
	for step := over.first; step < over.end(); step += stride {
		source.Inputs(step, inputs)
		for i, most := range inputs.SupplyMax {
			if c.Supplies[i].Switched && usable(&c.Supplies[i], most) == 0 {
				inputs.SupplyMax[i], inputs.SupplyMin[i] = 0, 0
			}
		}
		o.add(c, inputs, share*float64(over.steps))
		o.curves.add(inputs, share)
		o.ElectricityPrice += share * inputs.ElectricityPrice
		for i, most := range inputs.SupplyMax {
			o.SupplyMax[i] += share * most
			o.SupplyMin[i] += share * inputs.SupplyMin[i]
			o.SupplyPrice[i] += share * most * inputs.SupplyPrice[i]
		}
		for i, demand := range inputs.Demand {
			o.Demand[i] += share * demand
		}
		addWhere(o.StorageUptime, inputs.StorageInService, share)
		addWhere(uptime, inputs.CompressorAvailable, share)
		addWhere(pipeDowntime, inputs.PipeOut, share)
		addWhere(valveDowntime, inputs.ValveOut, share)
	}
	for i, most := range o.SupplyMax {
		if most > 0 {
			o.SupplyPrice[i] /= most
		}
	}
	o.curves.cut()
	markMostly(o.CompressorAvailable, uptime)
	markMostly(o.PipeOut, pipeDowntime)
	markMostly(o.ValveOut, valveDowntime)
}

func markMostly(marks []bool, shares []float64) {
	for i, share := range shares {
		marks[i] = share > 0.5
	}
}

// foresaw says whether a step's inputs are those of the outlook.
func (o *outlook) foresaw(c *scenario.Case, in *scenario.Inputs) bool {
	for i, price := range in.SupplyPrice {
		most := usable(&c.Supplies[i], in.SupplyMax[i])
		if !same(most, o.SupplyMax[i]) || most > 0 && !(same(price, o.SupplyPrice[i]) && same(in.SupplyMin[i], o.SupplyMin[i])) {
			return false
		}
	}
	return same(in.ElectricityPrice, o.ElectricityPrice) && slices.EqualFunc(in.Demand, o.Demand, same)
}

// supplyError is how much more the supplies can give than the outlook has, and how far off they are one by one.
func (o *outlook) supplyError(c *scenario.Case, in *scenario.Inputs) (net, gross float64) {
	for i, most := range in.SupplyMax {
		more := usable(&c.Supplies[i], most) - o.SupplyMax[i]
		net, gross = net+more, gross+math.Abs(more)
	}
	return net, gross
}

func same(a, b float64) bool { return math.Abs(a-b) <= 1e-9*math.Abs(a) }

// hasEquipment says whether all is in or out of service as the outlook has it.
func (o *outlook) hasEquipment(in *scenario.Inputs) bool {
	return slices.Equal(in.CompressorAvailable, o.CompressorAvailable) && sameLinks(in, &o.Inputs) &&
		slices.EqualFunc(in.StorageInService, o.StorageUptime, func(up bool, share float64) bool { return up == (share > 0) })
}

func addWhere(sums []float64, where []bool, share float64) {
	for i, yes := range where {
		if yes {
			sums[i] += share
		}
	}
}

func resized[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }
