package engine_test

import (
	"testing"

	"h2flow/control"
	"h2flow/engine"
)

// The electrolyser makes up to 5 kg/s at 2 a kilogram.
const electrolyserAndImports = `
nodes: [{id: hub, p_min_bar: 50, p_max_bar: 50}]
supplies:
  - {id: cell, node: hub, electric_power_max_mw: 900, electricity_kwh_kg: 50, electricity_price_per_mwh: 40, flow_min_running_kg_s: 3, start_cost: 100}
  - {id: import, node: hub, flow_max_kg_s: 20, price_per_kg: 6}
demands: [{id: town, node: hub, flow_kg_s: town}]`

func TestASupplyIsOffOrAtItsMinimum(t *testing.T) {
	got := run(t, electrolyserAndImports, series{"town": {1, 4, 7, 2}}, "supplies.cell.stop_cost=7", "supplies.cell.running_cost_per_h=10")
	allNear(t, "made", got.supplied(0), 1e-9, 0, 4, 5, 0)
	near(t, "cost", got.summary.TotalCost, (9*2+5*6)*hour+100+7+2*10, 1e-6)
	near(t, "starts", float64(got.summary.SupplyStarts), 1, 0)
	got.wantEvents(t, engine.SupplyStart, "cell", 1)
	got.wantEvents(t, engine.SupplyStop, "cell", 3)
	got.wantEvents(t, engine.SupplyCut, "cell")
}

func TestSwitchedSuppliesByHand(t *testing.T) {
	for name, test := range map[string]struct {
		town, want []float64
		overrides  []string
	}{
		"a start that does not pay in its step": {[]float64{4, 5, 4}, []float64{0, 5, 4}, []string{"supplies.cell.start_cost=60000"}},
		"on from before":                        {[]float64{4, 4}, []float64{4, 4}, []string{"supplies.cell.start_cost=1e9", "supplies.cell.initially_on=true"}},
		"held off":                              {[]float64{4, 1, 4, 4}, []float64{4, 0, 0, 4}, []string{"supplies.cell.min_down_h=2"}},
		"held on, and cut":                      {[]float64{4, 1, 1}, []float64{4, 1, 0}, []string{"supplies.cell.min_up_h=2"}},
		"just under the minimum, and alone":     {[]float64{3, 2.99, 3}, []float64{3, 0, 3}, []string{"supplies.import=null"}},
		"starts and stops pass the ramp":        {[]float64{0, 5, 5, 5, 0}, []float64{0, 3, 3.5, 4, 0}, []string{"supplies.cell.ramp_kg_s_h=0.5"}},
		"a stock under the minimum":             {[]float64{4, 4, 4}, []float64{4, 4, 0}, []string{"supplies.cell.stock_kg=36000", "supplies.cell.min_up_h=9"}},
		"too little wind": {[]float64{5, 2, 4}, []float64{5, 0, 4},
			[]string{"supplies.cell.electric_power_max_mw={series: town, scale: 180}", "supplies.cell.min_up_h=9"}},
		"dearer than lost load": {[]float64{4, 4}, []float64{0, 0}, []string{"supplies.import=null", "demands.town.lost_load_per_kg=1"}},
		"in place of a dearer one": {[]float64{4, 4}, []float64{4, 4},
			[]string{"supplies.import.flow_min_running_kg_s=3", "supplies.import.initially_on=true"}},
	} {
		allNear(t, name, run(t, electrolyserAndImports, series{"town": test.town}, test.overrides...).supplied(0), 1e-6, test.want...)
	}
}

func TestASupplyAndItsCompressorStartTogether(t *testing.T) {
	got := run(t, electrolyserAndImports, series{"town": {1, 4, 2}}, "nodes.plant={p_min_bar: 20, p_max_bar: 30}", "supplies.cell.node=plant",
		"compressors.booster={from: plant, to: hub, ratio_max: 3, when_off: closed, start_cost: 50, running_cost_per_h: 5}")
	allNear(t, "made", got.supplied(0), 1e-6, 0, 4, 0)
	got.wantRunning(t, 0, ".#.")
}

func TestAPolicySwitchesASupply(t *testing.T) {
	c := load(t, electrolyserAndImports, series{"town": {4, 4, 4, 4}}, "supplies.cell.electricity_price_per_mwh=200", "supplies.cell.min_up_h=2")
	commands := []control.Command{control.Open, control.Run, control.Stop, control.Stop}
	got := runCase(t, c, decide(func(step int, d *control.Decision) { d.SupplyRunning[0] = commands[step] }))
	allNear(t, "made", got.supplied(0), 1e-9, 0, 3, 3, 0)
	got.wantEvents(t, engine.DecisionClipped, "cell", 2)
}

// With the valve open the pipe carries too little, and only the unit's lift lets all the cheap gas through.
func TestAClosedUnitStartsBesideItsOpenValve(t *testing.T) {
	got := run(t, `
nodes: [{id: border, p_min_bar: 50, p_max_bar: 50}, {id: inlet, p_min_bar: 30, p_max_bar: 80}, {id: hub, p_min_bar: 49, p_max_bar: 49}]
pipes: [{id: line, from: inlet, to: hub, length_km: 100, diameter_mm: 500}]
valves: [{id: check, from: border, to: inlet, kind: check}]
compressors: [{id: unit, from: border, to: inlet, ratio_max: 1.6, when_off: closed, start_cost: 100}]
supplies: [{id: cheap, node: border, flow_max_kg_s: 20, price_per_kg: 2}, {id: dear, node: hub, flow_max_kg_s: 20, price_per_kg: 6}]
demands: [{id: town, node: hub, flow_kg_s: town}]`, series{"town": {1, 10, 10}}, "physics.linepack=false")
	allNear(t, "cheap gas", got.supplied(0), 1e-6, 1, 10, 10)
	got.wantRunning(t, 0, ".##")
}
