package engine_test

import (
	"testing"

	"h2flow/control"
	"h2flow/engine"
	"h2flow/physics"
	"h2flow/scenario"
)

// runEdited runs a case under the rule after an edit.
func runEdited(t *testing.T, c *scenario.Case, edit func(*scenario.Case)) *outcome {
	t.Helper()
	edit(c)
	o := must(simulate(c, 0, control.Rule{}))
	o.wantEvents(t, engine.SolverFallback, "")
	return o
}

func TestAFixedRatioHoldsWhileTheUnitIsAvailable(t *testing.T) {
	c := load(t, booster, series{"demand": {10, 0, 10, 10}, "up": {1, 1, 0, 1}}, "compressors.unit.available=up", "compressors.unit.running_cost_per_h=70")
	o := runEdited(t, c, func(c *scenario.Case) { c.Network.Compressors[0].RatioFixed = 1.4 })
	o.wantRunning(t, 0, "##.#")
	allNear(t, "the power", o.megawatts(0), 1e-3, shaftMegawatts(10, 1.4), 0, 0, shaftMegawatts(10, 1.4))
	near(t, "the outlet of the idle unit", o.bars(1)[1], 70, barTolerance)
}

func TestAFlowControlPassesItsFlowAtAnyDifferenceOfPressure(t *testing.T) {
	control := func(flow float64) func(*scenario.Case) {
		return func(c *scenario.Case) { c.Network.Valves[0].Kind, c.Network.Valves[0].Flow = physics.FlowControl, flow }
	}
	const valve = "valves: [{id: v, from: left, to: middle, kind: open}]"
	allNear(t, "the flow from 50 to 40 bar", runEdited(t, load(t, facing(50, 40, valve), nil), control(7)).valveFlow(0), 1e-9, 7)
	allNear(t, "the flow from 40 to 50 bar", runEdited(t, load(t, facing(40, 50, valve), nil), control(7)).valveFlow(0), 1e-9, 7)
	o := runEdited(t, load(t, facing(50, 40, valve), nil), control(49))
	allNear(t, "the flow that p_max allows", o.valveFlow(0), flowTolerance, lineFlow(80, 40))
	o.wantEvents(t, engine.ValveLowFlow, "v", 0)
	near(t, "the bar-hours", o.summary.Violation, 0, 0)
}

func TestASupplyThatMustFlowGoesBeforeCheaperGas(t *testing.T) {
	c := load(t, hub+`supplies:
  - {id: dear, node: hub, flow_max_kg_s: 6, price_per_kg: 9}
  - {id: cheap, node: hub, flow_max_kg_s: 20, price_per_kg: 1}`, series{"demand": {10, 4}})
	o := runEdited(t, c, func(c *scenario.Case) { c.Supplies[0].MustFlow = true })
	allNear(t, "the flow", o.supplied(0), 1e-9, 6, 4)
	o.wantEvents(t, engine.SupplyCut, "dear", 1)
}

func TestAStoragesFixedFlowLastsUntilItIsFullOrEmpty(t *testing.T) {
	fixed := func(flow float64) func(*scenario.Case) {
		return func(c *scenario.Case) { c.Storages[0].FlowFixed, c.Storages[0].HasFlowFixed = flow, true }
	}
	// It ranks above demand.
	o := runEdited(t, load(t, hubWithStorage, series{"demand": repeated(9, 5)}), fixed(3))
	allNear(t, "the level", o.level(0), 1e-4, 46800, 57600, 68400, 72000, 72000)
	allNear(t, "what is served", o.served(0), 1e-9, 7, 7, 7, 9, 9)
	// It gives way where the gas has nowhere to go.
	o = runEdited(t, load(t, hubWithStorage, series{"demand": {9, 1, 9, 9, 9}}), fixed(-4))
	allNear(t, "the level", o.level(0), 1e-4, 21600, 18000, 3600, 0, 0)
	o.wantEvents(t, engine.StorageLowFlow, o.c.Storages[0].ID, 1)
	o = runEdited(t, load(t, hubWithStorage, series{"demand": {2, 12}}), fixed(0))
	allNear(t, "the level at rest", o.level(0), 0, 36000)
}

func TestFixedKeysOfAFile(t *testing.T) {
	o := runCase(t, must(scenario.Load("../testdata/cases/fixed.yaml")), control.Rule{})
	allNear(t, "the import", o.supplied(0), 1e-9, 4, 4)
	allNear(t, "the free local gas", o.supplied(2), 1e-9, 7, 7)
	allNear(t, "the station's pressure", o.bars(1), barTolerance, 60, 60)
}
