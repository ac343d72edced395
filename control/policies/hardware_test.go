package policies_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
)

// A station with a minimum flow and minimum times, under prices that make it worth stopping.
const station = `
time: {start: 2024-01-01T00:00:00Z, step: 1h, steps: 36}
electricity_price_per_mwh: price
nodes:
  - {id: plant, p_min_bar: 20, p_max_bar: 40}
  - {id: outlet, p_min_bar: 20, p_max_bar: 70}
  - {id: gate, p_min_bar: 35, p_max_bar: 70}
  - {id: town, p_min_bar: 10, p_max_bar: 16}
pipes: [{id: line, from: outlet, to: gate, length_km: 80, diameter_mm: 450}]
compressors:
  - {id: unit, from: plant, to: outlet, ratio_max: 1.9, start_cost: 500, running_cost_per_h: 30, min_up_h: 3, min_down_h: 2,
     flow_min_kg_s: 2}
valves: [{id: valve, from: gate, to: town, kind: regulator}]
supplies:
  - {id: electrolyser, node: plant, flow_max_kg_s: 12, electricity_kwh_kg: 52}
  - {id: import, node: plant, flow_max_kg_s: 9, price_per_kg: 4}
demands: [{id: homes, node: town, flow_kg_s: demand}]
storages:
  - {id: store, node: gate, capacity_kg: 200000, initial_kg: 80000, inject_max_kg_s: 5, withdraw_max_kg_s: 6, inject_kwh_kg: 1,
     cost_per_kg: 0.01}
`

// With a true forecast, no valve or minimum flow may make a plan shed what rule serves, or cost more than rule.
func TestPlansBeatRuleWithValvesAndMinimumFlows(t *testing.T) {
	series := map[string][]float64{}
	for hour := range 36 {
		series["price"] = append(series["price"], math.Round(10*(50+70*math.Sin(float64(hour)/3.8)))/10)
		series["demand"] = append(series["demand"], math.Round(100*(8+4*math.Sin(float64(hour)/3+1)))/100)
	}
	const storeBehindValve = "nodes.town.p_min_bar=30 nodes.town.p_max_bar=70 demands.homes.node=gate storages.store.node=town "
	for name, overrides := range map[string]string{
		"a one-way pipe":              "pipes.line.one_way=true",
		"a check valve":               storeBehindValve + "valves.valve.kind=check",
		"a check valve and a leak":    storeBehindValve + "valves.valve.kind=check nodes.gate.loss_kg_s=0.1",
		"a fixed drop":                storeBehindValve + "valves.valve.kind=resistor valves.valve.drop_min_bar=2",
		"a weak unit that stays shut": "compressors.unit.power_max_mw=3 compressors.unit.when_off=closed",
	} {
		t.Run(name, func(t *testing.T) {
			c := load(t, station, series, strings.Fields(overrides)...)
			rule := runAs(t, c, "rule")
			eachPlanner(t, func(t *testing.T, definition string) {
				if o := runAs(t, c, definition); o.Unserved > rule.Unserved+1 || o.TotalCost > 1.001*rule.TotalCost {
					t.Errorf("costs %.0f and sheds %.0f kg, and rule %.0f and %.0f kg", o.TotalCost, o.Unserved, rule.TotalCost, rule.Unserved)
				}
			})
		})
	}
}

// Of three units side by side, each good for 12 kg/s, a demand of 10 needs one and a demand of 20 two.
func TestAStationRunsNoMoreUnitsThanItNeeds(t *testing.T) {
	const unit = "from: plant, to: town, ratio_max: 2, when_off: closed, running_cost_per_h: 100, start_cost: 50"
	for _, limit := range []string{"flow_max_kg_s: 12", "power_max_mw: 10"} {
		c := load(t, fmt.Sprintf(`
time: {start: 2024-01-01T00:00:00Z, step: 1h, steps: 24}
physics: {linepack: false}
electricity_price_per_mwh: 50
nodes: [{id: plant, p_min_bar: 30, p_max_bar: 30}, {id: town, p_min_bar: 50, p_max_bar: 60}]
compressors: [{id: a, %[1]s, %[2]s}, {id: b, %[1]s, %[2]s}, {id: c, %[1]s, %[2]s}]
supplies: [{id: import, node: plant, flow_max_kg_s: 30, price_per_kg: 3}]
demands: [{id: homes, node: town, flow_kg_s: demand}]`, unit, limit), map[string][]float64{"demand": hourly(24, 10, 20, 12, 13, 14)})
		eachPlanner(t, func(t *testing.T, definition string) {
			o, hours := runAs(t, c, definition), 0.0
			for _, running := range slices.Concat(o.running...) {
				if running {
					hours++
				}
			}
			near(t, "the unserved gas", o.Unserved, 0, 1)
			near(t, "the running hours with "+limit, hours, 24+3, 0)
		})
	}
}
