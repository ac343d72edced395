package policies_test

import (
	"fmt"
	"testing"

	"h2flow/engine"
	"h2flow/internal/randomnet"
	"h2flow/scenario"
)

// The electrolyser makes 3 to 5 kg/s at 2 a kilogram, and imports cost 6.
const electrolyser = `
time: {start: 2024-01-01T00:00:00Z, step: 1h, steps: 1}
gas_value_per_kg: 1
nodes: [{id: hub, p_min_bar: 50, p_max_bar: 50}]
supplies:
  - {id: cell, node: hub, electric_power_max_mw: 900, electricity_kwh_kg: 50, electricity_price_per_mwh: 40, flow_min_running_kg_s: 3, start_cost: 100}
  - {id: import, node: hub, flow_max_kg_s: 20, price_per_kg: 6}
demands: [{id: town, node: hub, flow_kg_s: town}]
`

func TestPlansSwitchSuppliesByHand(t *testing.T) {
	const tank = "storages.tank={node: hub, capacity_kg: 14400, initial_kg: 0, inject_max_kg_s: 5, withdraw_max_kg_s: 5}"
	for name, test := range map[string]struct {
		town      []float64
		overrides []string
		// The gas made and imported, in kg/s for an hour, and the cost of starts.
		made, imported, starts float64
	}{
		"off under the minimum":               {[]float64{1, 4, 7, 2}, nil, 9, 5, 100},
		"a start that pays over three hours":  {[]float64{4, 4, 4}, []string{"supplies.cell.start_cost=150000"}, 12, 0, 150000},
		"a start that never pays":             {[]float64{4, 4, 4}, []string{"supplies.cell.start_cost=200000"}, 0, 12, 0},
		"no start that would have to be cut":  {[]float64{4, 1, 4, 4}, []string{"supplies.cell.min_up_h=2"}, 8, 5, 100},
		"no start that bars a longer run":     {[]float64{3, 0, 5, 5, 5}, []string{"supplies.cell.min_down_h=3"}, 15, 3, 100},
		"on through a dip, into a tank":       {[]float64{4, 1, 4, 5}, []string{tank}, 14, 0, 100},
		"two hours in six, out of a tank":     {[]float64{1, 1, 1, 1, 1, 1}, []string{tank}, 6, 0, 100},
		"a stock that lasts for one hour":     {[]float64{4, 5, 4}, []string{"supplies.cell.stock_kg=14400"}, 4, 9, 100},
		"off where carbon makes it dearer":    {[]float64{4, 4}, []string{"co2_price_per_t=200", "electricity_co2_kg_mwh=500"}, 0, 8, 0},
		"a start and a stop against its ramp": {[]float64{0, 5, 5, 0}, []string{"supplies.cell.ramp_kg_s_h=1"}, 7, 3, 100},
	} {
		c := load(t, electrolyser, map[string][]float64{"town": test.town}, append(test.overrides, fmt.Sprint("time.steps=", len(test.town)))...)
		want := 3600*(2*test.made+6*test.imported) + test.starts
		if least := bound(t, future(t, c, 0)); least > want+1e-3 {
			t.Errorf("%s: the bound is %g, above %g", name, least, want)
		}
		for _, definition := range planners {
			o := runAs(t, c, definition)
			near(t, name+", under "+definition, o.TotalCost, want, 1e-5*want)
			near(t, name+": cuts under "+definition, float64(o.events[engine.SupplyCut]), 0, 0)
		}
	}
}

const townBehindALine = `
time: {start: 2024-01-01T00:00:00Z, step: 1h, steps: 200}
physics: {linepack: false}
gas_value_per_kg: 1
nodes: [{id: port, p_min_bar: 50, p_max_bar: 50}, {id: gate, p_min_bar: 30, p_max_bar: 50}, {id: town, p_min_bar: 30, p_max_bar: 50}]
pipes: [{id: line, from: port, to: gate, length_km: 1, diameter_mm: 900}]
valves: [{id: gate, from: gate, to: town, kind: open}]
supplies: [{id: import, node: port, flow_max_kg_s: 10, price_per_kg: 4}]
demands: [{id: town, node: town, flow_kg_s: 2}]
storages: [{id: tank, node: town, capacity_kg: 1e5, initial_kg: 0, inject_max_kg_s: 0.15, withdraw_max_kg_s: 2}]
`

// The tank takes 94 hours to fill for the outage, which is a small part of the period that it lies in at first.
func TestPlansStoreGasAheadOfAnOutage(t *testing.T) {
	for _, target := range []string{"pipes.line", "valves.gate", "supplies.import"} {
		c := load(t, townBehindALine, nil, "outages=[{target: "+target+", from: 2024-01-06T03:00:00Z, until: 2024-01-06T10:00:00Z}]")
		near(t, "what rule sheds", runAs(t, c, "rule").Unserved, 7*7200, 1e-3)
		for _, definition := range planners {
			near(t, target+" under "+definition, runAs(t, c, definition).TotalCost, 200*7200*4, 100)
		}
	}
}

// The network is too large for a plan without zones.
func TestALinkThatIsOutStaysBetweenZones(t *testing.T) {
	path, err := randomnet.Write(t.TempDir(), randomnet.Realistic(250, 8, 1))
	if err != nil {
		t.Fatal(err)
	}
	c, err := scenario.Load(path)
	if err != nil {
		t.Fatal(err)
	}
	spur := "pipes.spur={from: " + c.Network.Nodes[0].ID + ", to: end, length_km: 0.1, diameter_mm: 300}"
	c, err = scenario.Load(path, "nodes.end={p_min_bar: 1, p_max_bar: 100}", "nodes.*.p_initial_bar=null", spur, "demands.end={node: end, flow_kg_s: 0.5}",
		"storages.end={node: end, capacity_kg: 1e4, initial_kg: 0, inject_max_kg_s: 1, withdraw_max_kg_s: 1, cost_per_kg: 1}",
		"outages=[{target: pipes.spur, from: 2024-01-01T05:00:00Z, until: 2024-01-01T07:00:00Z}]")
	if err != nil {
		t.Fatal(err)
	}
	near(t, "what is shed", runAs(t, c, "dynamic").Unserved, 0, 20)
}

// From the second week on, gas costs 1 for six hours a day and else 9. That is 7 on average, but enough for the town.
func TestPlansSeeTheCheapHoursOfLongPeriods(t *testing.T) {
	price := hourly(24*60, 3, 0)
	for hour := 168; hour < len(price); hour++ {
		price[hour] = map[bool]float64{true: 1, false: 9}[hour%24 < 6]
	}
	c := load(t, hubWithStore, map[string][]float64{"price": price}, "time.steps=1440", "gas_value_per_kg=0.5",
		"supplies.import.flow_max_kg_s=50", "storages.store.capacity_kg=1e8", "storages.store.inject_max_kg_s=40")
	want := 36000 * (168*3 + (1440 - 168.0))
	near(t, "the cost", runAs(t, c, "dynamic").TotalCost, want, 0.02*want) // at the mean price, 75% more
}

// The store holds two hours of the town's gas, which the factory must not get. Wind under the electrolyser's minimum
// load is no gas to spare.
func TestWindUnderTheMinimumLoadIsNoWindfall(t *testing.T) {
	c := load(t, `
time: {start: 2024-01-01T00:00:00Z, step: 1h, steps: 4}
physics: {linepack: false}
gas_value_per_kg: 1
nodes: [{id: hub, p_min_bar: 50, p_max_bar: 50}]
supplies: [{id: electrolyser, node: hub, flow_max_kg_s: wind, flow_min_running_kg_s: 3, price_per_kg: 1}]
demands:
  - {id: factory, node: hub, flow_kg_s: factory, lost_load_per_kg: 5}
  - {id: town, node: hub, flow_kg_s: town, lost_load_per_kg: 50}
storages: [{id: store, node: hub, capacity_kg: 7200, initial_kg: 7200, inject_max_kg_s: 5, withdraw_max_kg_s: 5}]`,
		map[string][]float64{"wind": {2, 2, 2, 2}, "factory": {1, 1, 0, 0}, "town": {0, 0, 1, 1}})
	eachPlanner(t, func(t *testing.T, definition string) {
		near(t, "the total cost", runAs(t, c, definition).TotalCost, 7200*5+7200*1, 10)
	})
}
