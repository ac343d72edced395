package randomnet

import (
	"fmt"
	"math"

	"h2flow/scenario"
	"h2flow/storage"
)

func (h *hostile) drawExchanges() {
	c, nodes := h.c, len(h.c.Network.Nodes)
	c.ElectricityPrice = scenario.Profile{Scale: 1 / megawattHour, Series: make([]float64, c.Steps)}
	for step := range c.Steps {
		c.ElectricityPrice.Series[step] = h.sometimes(h.oddity, h.between(-300, 600), h.between(20, 150))
	}
	asked := 0.0
	for range h.IntN(nodes/2+2) + int(h.sometimes(0.95, 1, 0)) {
		flow := h.someFlow() * h.between(0.05, 0.6)
		asked += flow
		c.Demands = append(c.Demands, scenario.Demand{
			ID: fmt.Sprint("d", len(c.Demands)), Node: h.someNode(), Flow: h.profile(flow),
			LostLoad: h.sometimes(0.4, h.decades(2, 1000), 30),
		})
	}
	if h.chance(0.95) {
		h.addSupply(0, max(asked, h.flow/10)*h.between(0.6, 3))
	}
	for range h.IntN(nodes/4 + 2) {
		h.addSupply(h.someNode(), h.someFlow())
	}
	for range h.IntN(nodes/6 + 2) {
		h.addStorage()
	}
}

func (h *hostile) addSupply(node int, flow float64) {
	dt := h.c.Step.Seconds()
	supply := scenario.Supply{
		ID: fmt.Sprint("s", len(h.c.Supplies)), Node: node, FlowMax: scenario.Profile{Scale: flow},
		Price:       scenario.Profile{Scale: h.sometimes(0.9, h.between(0.5, 8), pick(h.dice, 0, h.c.GasValue, 50))},
		Electricity: h.sometimes(0.3, 53*kilowattHour, 0),
		Ramp:        h.sometimes(0.2, flow*h.decades(0.02, 1)/dt, unlimited),
		Stock:       h.sometimes(0.15, flow*dt*h.decades(0.1, 20), unlimited),
	}
	if h.chance(0.3) {
		supply.FlowMax = h.profile(flow)
	}
	if h.odd() {
		supply.FlowMax.Series = h.outages()
	}
	if h.chance(0.25) {
		supply.FlowMin.Scale = flow * h.between(0.05, 1)
	}
	h.c.Supplies = append(h.c.Supplies, supply)
}

func (h *hostile) addStorage() {
	flow := h.someFlow() * h.between(0.1, 1)
	store := storage.Storage{
		ID: fmt.Sprint("t", len(h.c.Storages)), Node: h.someNode(), Capacity: flow * h.c.Step.Seconds() * h.decades(0.3, 100),
		InjectMax: flow * h.sometimes(0.95, h.between(0.3, 1), 0), WithdrawMax: flow * h.sometimes(0.95, 1, 0),
		InjectEnergy: h.sometimes(0.5, h.between(0.1, 3)*kilowattHour, 0), CostPerKg: h.sometimes(0.5, h.decades(1e-3, 0.3), 0),
		LossPerDay: h.sometimes(0.25, h.decades(1e-4, 0.2), 0),
	}
	store.Min = store.Capacity * h.sometimes(0.4, h.between(0, 0.4), 0)
	store.Initial = pick(h.dice, store.Min, store.Capacity, h.between(store.Min, store.Capacity), h.between(store.Min, store.Capacity))
	if h.chance(0.35) {
		store.Volume = store.Capacity / (h.density() * h.between(0.9, 2.2))
	}
	h.c.Storages = append(h.c.Storages, store)
}

// profile is a flow that is constant, swings, or jumps about, now and then to nothing or to ten times its size.
func (h *hostile) profile(flow float64) scenario.Profile {
	if h.chance(0.2) {
		return scenario.Profile{Scale: flow}
	}
	series := make([]float64, h.c.Steps)
	swing, noise, phase := h.between(0, 0.7), pick(h.dice, 0, 0.05, 0.3), h.between(0, 2*math.Pi)
	for step := range series {
		series[step] = 1 + swing*math.Sin(phase+float64(step)/2) + noise*h.between(-1, 1)
		if h.chance(h.oddity / 2) {
			series[step] = pick(h.dice, 0.0, 10)
		}
	}
	return scenario.Profile{Scale: flow, Series: series}
}

// outages is 1 while an element is in service and 0 while it is out, for a few steps at a time.
func (h *hostile) outages() []float64 {
	series, state := make([]float64, h.c.Steps), 1.0
	for step := range series {
		if h.chance(0.25) {
			state = 1 - state
		}
		series[step] = state
	}
	return series
}
