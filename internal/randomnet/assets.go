package randomnet

import (
	"time"

	"h2flow/physics"
	"h2flow/scenario"
)

// drawAssets adds outages of every element, electrolysers, switched supplies, carbon and fixed costs.
func (h *hostile) drawAssets() {
	c := h.c
	if h.chance(0.3) {
		c.PipeAvailable, c.ValveAvailable = h.availabilities(len(c.Network.Pipes)), h.availabilities(len(c.Network.Valves))
	}
	for range pick(h.dice, 0, 0, 1, 3) {
		h.addOutage()
	}
	if h.chance(0.3) {
		c.ElectricityCO2, c.CO2Price = h.profile(h.between(0, 800)/megawattHour), h.profile(h.between(0, 0.2))
	}
	c.FixedCost = h.sometimes(0.3, h.flow*h.decades(0.01, 10), 0)
	switched := pick(h.dice, 0, 0.3, 0.8)
	for i := range c.Supplies {
		supply := &c.Supplies[i]
		supply.CO2 = h.sometimes(0.3, h.between(0, 12), 0)
		if supply.Electricity > 0 {
			h.drawElectrolyser(supply)
		}
		if h.chance(switched) {
			flow := supply.FlowMax.Scale
			supply.Switched, supply.FlowMinRunning, supply.Commitment = true, flow*h.decades(0.02, 1), h.commitment(flow)
		}
	}
}

func (h *hostile) availabilities(count int) []scenario.Profile {
	available := make([]scenario.Profile, count)
	for i := range available {
		if available[i].Scale = 1; h.odd() {
			available[i].Series = h.outages()
		}
	}
	return available
}

func (h *hostile) addOutage() {
	section := pick(h.dice, "pipes", "pipes", "valves", "compressors", "supplies", "storages")
	if count := len(idsOf(h.c, section)); count > 0 {
		from := h.IntN(h.c.Steps)
		h.c.Outages = append(h.c.Outages, scenario.Outage{Section: section, Element: h.IntN(count), From: from, Until: from + 1 + h.IntN(h.c.Steps-from)})
	}
}

func (h *hostile) drawElectrolyser(supply *scenario.Supply) {
	if h.chance(0.5) {
		supply.PowerMax = new(h.profile(supply.FlowMax.Scale * supply.Electricity * h.between(0.5, 1.5)))
	}
	if h.chance(0.5) {
		supply.ElectricityPrice = new(h.profile(h.between(-20, 100) / megawattHour))
		supply.ElectricityCO2 = new(h.profile(h.between(0, 100) / megawattHour))
	}
}

// commitment draws the costs and minimum times of a unit with a flow.
func (h *hostile) commitment(flow float64) physics.Commitment {
	dt := h.c.Step.Seconds()
	someSteps := func() time.Duration { return time.Duration(pick(h.dice, 0, 0, 2, 3, 6, 100)) * h.c.Step / 2 }
	someMoney := func() float64 { return h.sometimes(0.6, flow*dt*h.decades(1e-3, 10), 0) }
	return physics.Commitment{
		StartCost: someMoney(), StopCost: someMoney() / 4, RunningCost: someMoney() / dt / 10,
		MinUp: someSteps(), MinDown: someSteps(), InitiallyOn: h.chance(0.4),
	}
}

func idsOf(c *scenario.Case, section string) (ids []string) {
	add := func(name string, count int, id func(int) string) {
		for i := 0; name == section && i < count; i++ {
			ids = append(ids, id(i))
		}
	}
	network := &c.Network
	add("pipes", len(network.Pipes), func(i int) string { return network.Pipes[i].ID })
	add("valves", len(network.Valves), func(i int) string { return network.Valves[i].ID })
	add("compressors", len(network.Compressors), func(i int) string { return network.Compressors[i].ID })
	add("supplies", len(c.Supplies), func(i int) string { return c.Supplies[i].ID })
	add("storages", len(c.Storages), func(i int) string { return c.Storages[i].ID })
	return ids
}
