package policies_test

import "testing"

// A schedule that is held for a day leaves one of two stations idle. When the other fails, the town needs it.
func TestAHeldScheduleLetsASpareUnitStart(t *testing.T) {
	c := load(t, `
time: {start: 2024-01-01T00:00:00Z, step: 1h, steps: 48}
physics: {linepack: false}
electricity_price_per_mwh: 50
nodes: [{id: plant, p_min_bar: 30, p_max_bar: 30}, {id: town, p_min_bar: 50, p_max_bar: 60}]
compressors:
  - {id: duty, from: plant, to: town, ratio_max: 2, when_off: closed}
  - {id: spare, from: plant, to: town, ratio_max: 2, when_off: closed, running_cost_per_h: 500}
supplies: [{id: import, node: plant, flow_max_kg_s: 20, price_per_kg: 3}]
demands: [{id: homes, node: town, flow_kg_s: 10}]
failures: [{target: compressors.duty, mtbf_h: 8, mttr_h: 4}]`, nil)
	eachPlanner(t, func(t *testing.T, definition string) {
		o := run(t, future(t, c, 1), policy(t, definition))
		near(t, "the unserved gas", o.Unserved, 0, 1)
		if o.Starts < 3 {
			t.Errorf("%d starts: the duty unit never failed", o.Starts)
		}
	})
}

// Gas at 1 is worth 5 in the store, so all the wind is to be taken, whether there is more or less than forecast.
func TestAHeldScheduleTakesAllTheWind(t *testing.T) {
	c := load(t, `
time: {start: 2024-01-01T00:00:00Z, step: 1h, steps: 24}
physics: {linepack: false}
gas_value_per_kg: 5
nodes: [{id: hub, p_min_bar: 50, p_max_bar: 50}]
demands: [{id: town, node: hub, flow_kg_s: 2}]
supplies: [{id: wind, node: hub, flow_max_kg_s: 10, price_per_kg: 1}]
storages: [{id: store, node: hub, capacity_kg: 1e7, initial_kg: 0, inject_max_kg_s: 50, withdraw_max_kg_s: 50}]
uncertainty: [{target: supplies.wind.flow_max_kg_s, uniform: 0.5, correlation_h: 2}]`, nil)
	f, inputs := future(t, c, 1), c.NewInputs()
	eachPlanner(t, func(t *testing.T, definition string) {
		for step, flow := range run(t, f, policy(t, definition)).supply[0] {
			f.Inputs(step, inputs)
			near(t, "the wind taken", flow, inputs.SupplyMax[0], 1e-3)
		}
	})
}
