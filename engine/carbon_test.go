package engine_test

import (
	"testing"

	"h2flow/control"
)

const reformerAndElectrolyser = `
nodes: [{id: hub, p_min_bar: 50, p_max_bar: 50}]
supplies:
  - {id: reformer, node: hub, flow_max_kg_s: 10, price_per_kg: 2, co2_kg_kg: 10, fixed_cost_per_yr: 87600}
  - {id: cell, node: hub, electric_power_max_mw: 180, electricity_kwh_kg: 50, electricity_price_per_mwh: 50, capital_cost: 8760000, lifetime_yr: 10}
demands: [{id: town, node: hub, flow_kg_s: 3}]
electricity_co2_kg_mwh: 20
co2_price_per_t: carbon`

func TestTheDispatchPaysForCarbon(t *testing.T) {
	got := run(t, reformerAndElectrolyser, series{"carbon": {0, 100}})
	allNear(t, "reformed", got.supplied(0), 1e-9, 3, 2)
	near(t, "CO2", got.summary.CO2, (3*10+2*10+1*1)*hour, 1e-6)
	near(t, "total cost", got.summary.TotalCost, (3*2+2*3+1*2.6)*hour, 1e-6)
	near(t, "fixed cost", got.summary.FixedCost, 2*(10+100), 1e-9)
}

func TestStoragesElectricityEmitsToo(t *testing.T) {
	c := load(t, `
nodes: [{id: hub, p_min_bar: 50, p_max_bar: 50}]
supplies: [{id: import, node: hub, flow_max_kg_s: 10, price_per_kg: 6}]
storages: [{id: tank, node: hub, capacity_kg: 1e5, initial_share: 0, inject_max_kg_s: 1, withdraw_max_kg_s: 1, inject_kwh_kg: 2}]
electricity_co2_kg_mwh: 500
co2_price_per_t: 100`, series{"unused": {0, 0}})
	got := runCase(t, c, decide(func(step int, d *control.Decision) { d.FillBelow = control.At(6 + float64(step)) }))
	allNear(t, "level", got.level(0), 1e-6, 0, hour)
	near(t, "CO2", got.summary.CO2, hour, 1e-6)
	near(t, "its cost", got.summary.Costs.Storage, 0.1*hour, 1e-6)
}
