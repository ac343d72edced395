package plan

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"h2flow/internal/model"
	"h2flow/scenario"
)

// extremeLoadings solves the real network in the steady states that load its pipes most, among the expected steps
// from one to before another: the highest demand, the dearest and the cheapest power, and the merit order reversed.
func (p *Planner) extremeLoadings(expected scenario.Source, from, to int, start *model.Start) (loadings []loading) {
	const readings = 2000
	peak, dear, cheap := from, from, from
	var mostDemand, highest, lowest float64
	for step := from; step < to; step += 1 + (to-from)/readings {
		expected.Inputs(step, p.inputs)
		demand, price := floats.Sum(p.inputs.Demand), p.inputs.ElectricityPrice
		if demand > mostDemand {
			peak, mostDemand = step, demand
		}
		if step == from || price > highest {
			dear, highest = step, price
		}
		if step == from || price < lowest {
			cheap, lowest = step, price
		}
	}

	// Storages become supplies or demands without end, and no ramp applies.
	steady := *p.c
	steady.Network.Linepack, steady.Storages = false, slices.Clone(p.c.Storages)
	boundless := model.Start{Pressure: start.Pressure, SupplyStock: start.SupplyStock}
	for i := range steady.Storages {
		store := &steady.Storages[i]
		store.Volume, store.Min, store.Capacity = 0, 0, 4*(store.InjectMax+store.WithdrawMax)*steady.Step.Seconds()
		boundless.StorageLevel = append(boundless.StorageLevel, store.Capacity/2)
	}
	grid, o := model.NewGrid(&steady, p.real.FlowScale), newOutlook(p.c)
	for _, extreme := range []struct {
		step            int
		inject, reverse bool
	}{{peak, false, false}, {dear, false, false}, {cheap, true, false}, {peak, true, true}} {
		o.read(p.c, expected, span{extreme.step, 1}, p.inputs)
		clear(o.PipeOut)
		clear(o.ValveOut)
		o.ElectricityPrice = max(o.ElectricityPrice, highest, 0)
		if extreme.reverse && len(o.SupplyPrice) > 0 {
			sum := floats.Min(o.SupplyPrice) + floats.Max(o.SupplyPrice)
			floats.Scale(-1, o.SupplyPrice)
			floats.AddConst(sum, o.SupplyPrice)
		}
		value := -p.price
		if extreme.inject {
			value = p.price + slices.Max(append(o.SupplyPrice, 0))
		}
		p.clear()
		period := p.addBlock([]*outlook{o}, func(int) *model.Grid { return grid }, &boundless, 1, value)[0]
		p.relax(coldBarrier, coldIterations)
		l := loading{flow: make([]float64, len(p.c.Network.Pipes))}
		for i := range l.flow {
			l.flow[i] = p.m.X[period.Links[i].Flow]
		}
		for i := range period.Nodes {
			l.pressure = append(l.pressure, period.Nodes[i].Pressure)
		}
		loadings = append(loadings, l)
	}
	p.saved.periods = nil
	return loadings
}
