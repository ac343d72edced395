package engine_test

import (
	"fmt"
	"math"
	"testing"

	"h2flow/control"
	"h2flow/engine"
)

// roundGas is ideal, with Rs T = 1e6 J/kg, so that its density is a tenth of its pressure in bar.
const roundGas = `
gas: {temperature_c: 26.85, molar_mass_g_mol: 2.4943416, z: 1, heat_capacity_ratio: 1.4, lhv_mj_kg: 120, viscosity_pa_s: 1.0e-5}`

const steady = roundGas + `
physics: {linepack: false}`

// The pipe that the hand calculations use.
const (
	line           = `length_km: 50, diameter_mm: 500, friction_factor: 0.01`
	lineArea       = math.Pi / 16                // m²
	lineResistance = 0.1 / (lineArea * lineArea) // bar² per (kg/s)²
	lineKgPerBar   = lineArea * 25e3 / 10        // at each end
)

// How near the engine must come to a hand calculation.
const (
	barTolerance  = 1e-3
	flowTolerance = 1e-3 // kg/s
)

func lineOutlet(inlet, flow float64) float64 {
	return math.Sqrt(inlet*inlet - lineResistance*flow*flow)
}

func lineFlow(inlet, outlet float64) float64 {
	return math.Sqrt((inlet*inlet - outlet*outlet) / lineResistance)
}

// shaftMegawatts is Eq 23 for the round gas at an efficiency of 0.8.
func shaftMegawatts(flow, ratio float64) float64 {
	return flow * 3.5 * (math.Pow(ratio, 1/3.5) - 1) / 0.8
}

// twoNodes feeds a town from a source at 50 bar, over links that the test adds.
const twoNodes = `
nodes:
  - {id: source, p_min_bar: 50, p_max_bar: 50}
  - {id: town, p_min_bar: 30, p_max_bar: 80}
supplies:
  - {id: import, node: source, flow_max_kg_s: 1000, price_per_kg: 4}
demands:
  - {id: town, node: town, flow_kg_s: demand}
`

const oneLine = twoNodes + `
pipes:
  - {id: line, from: source, to: town, ` + line + `}
`

const hub = `
nodes:
  - {id: hub, p_min_bar: 50, p_max_bar: 50}
demands:
  - {id: plant, node: hub, flow_kg_s: demand}
`

func TestPipeRecordsByHand(t *testing.T) {
	o := run(t, roundGas+oneLine, series{"demand": {20, 20}})
	outlet, pipe := lineOutlet(50, 20), o.records[1].Pipes[0]
	near(t, "the outlet at the start", o.initial[1]/bar, outlet, barTolerance)
	allNear(t, "the outlet", o.bars(1), barTolerance, outlet)
	near(t, "the linepack", pipe.Linepack, lineKgPerBar*(50+outlet), 1)
	near(t, "the velocity", pipe.Velocity, 20/(lineArea*(50+outlet)/20), 1e-3)
	near(t, "the drop", pipe.DropPercent, 100*(50-outlet)/(50-1.0156), 1e-2)
}

func TestAStartWithoutPressuresIsNearTheMiddleOfTheBounds(t *testing.T) {
	o := run(t, roundGas+oneLine, series{"demand": {0, 0}}, "nodes.source.p_min_bar=30", "nodes.source.p_max_bar=80")
	allNear(t, "the initial pressures", o.initial, bar*barTolerance, 55*bar)
}

func TestLinepackFollowsImplicitEuler(t *testing.T) {
	o := run(t, roundGas+oneLine, series{"demand": {10}}, "nodes.town.p_initial_bar=50")
	outlet := o.bars(1)[0]
	near(t, "the town's balance", lineKgPerBar*(outlet-50)/hour, lineFlow(50, outlet)-10, flowTolerance)
	allNear(t, "what is served", o.served(0), flowTolerance, 10)
}

func TestParallelPipesShareByTheirResistance(t *testing.T) {
	o := run(t, steady+oneLine+`  - {id: long, from: town, to: source, length_km: 50, diameter_mm: 500, friction_factor: 0.01, loss_coefficient: 3000}`,
		series{"demand": {30}})
	allNear(t, "the plain pipe's flow", o.pipeFlow(0), flowTolerance, 20)
	allNear(t, "that of the pipe with four times the loss", o.pipeFlow(1), flowTolerance, -10)
}

func TestElevationCostsTheWeightOfTheGas(t *testing.T) {
	o := run(t, steady+oneLine, series{"demand": {0}}, "nodes.town.elevation_m=1000")
	allNear(t, "the pressure at the top", o.bars(1), barTolerance, 50*math.Exp(-9.80665e-3))
}

// facing has a fixed pressure at either end of a line, with a link in between that the test adds.
func facing(left, right float64, link string) string {
	return steady + fmt.Sprintf(`
nodes:
  - {id: left, p_min_bar: %[1]g, p_max_bar: %[1]g}
  - {id: middle, p_min_bar: 10, p_max_bar: 80}
  - {id: right, p_min_bar: %[2]g, p_max_bar: %[2]g}
supplies:
  - {id: left, node: left, flow_max_kg_s: 100, price_per_kg: 3}
  - {id: right, node: right, flow_max_kg_s: 100, price_per_kg: 4}
demands:
  - {id: left, node: left, flow_kg_s: 50}
  - {id: right, node: right, flow_kg_s: 50}
pipes:
  - {id: line, from: middle, to: right, %[3]s}
%[4]s`, left, right, line, link)
}

func TestValvesAndOneWayPipesInEitherDirection(t *testing.T) {
	valve := func(keys string) string { return "valves: [{id: v, from: left, to: middle, " + keys + "}]" }
	for link, want := range map[string]struct{ forwards, backwards float64 }{
		valve("kind: open"):                                                     {lineFlow(50, 40), -lineFlow(50, 40)},
		valve("kind: closed"):                                                   {0, 0},
		valve("kind: check"):                                                    {lineFlow(50, 40), 0},
		valve("kind: regulator"):                                                {lineFlow(50, 40), 0},
		valve("kind: regulator, drop_min_bar: 4"):                               {lineFlow(46, 40), 0},
		valve("kind: regulator, drop_min_bar: 11"):                              {0, 0},
		valve("kind: resistor, drop_min_bar: 4"):                                {lineFlow(46, 40), -lineFlow(50, 44)},
		valve("kind: resistor, drop_min_bar: 11"):                               {0, 0},
		"  - {id: second, from: left, to: middle, one_way: true, " + line + "}": {lineFlow(50, 40) / math.Sqrt2, 0},
	} {
		t.Run(link, func(t *testing.T) {
			allNear(t, "the flow from 50 to 40 bar", run(t, facing(50, 40, link), nil).pipeFlow(0), flowTolerance, want.forwards)
			allNear(t, "the flow from 40 to 50 bar", run(t, facing(40, 50, link), nil).pipeFlow(0), flowTolerance, want.backwards)
		})
	}
}

func TestResistorWithDrag(t *testing.T) {
	o := run(t, steady+twoNodes+`valves: [{id: v, from: town, to: source, kind: resistor, drag: 100, diameter_mm: 500}]`, series{"demand": {40}})
	allNear(t, "the pressure behind it", o.bars(1), barTolerance, 50-100*40*40/(2*5*lineArea*lineArea)/bar)
	allNear(t, "the flow", o.valveFlow(0), flowTolerance, -40)
}

func TestRegulatorFeedsALowerGridOnlyWithinItsDrop(t *testing.T) {
	text := steady + twoNodes + `valves: [{id: v, from: source, to: town, kind: regulator}]`
	low := []string{"nodes.town.p_min_bar=16", "nodes.town.p_max_bar=16"}
	allNear(t, "the flow", run(t, text, series{"demand": {7}}, low...).valveFlow(0), flowTolerance, 7)
	o := run(t, text, series{"demand": {7}}, append(low, "valves.v.drop_max_bar=20")...)
	allNear(t, "the flow that would break p_max", o.valveFlow(0), flowTolerance, 0)
	allNear(t, "the pressure", o.bars(1), barTolerance, 16)
}

// booster lifts gas from 50 bar to a town that needs 60.
const booster = steady + `
electricity_price_per_mwh: 100
nodes:
  - {id: source, p_min_bar: 50, p_max_bar: 50}
  - {id: town, p_min_bar: 60, p_max_bar: 80}
supplies:
  - {id: import, node: source, flow_max_kg_s: 1000, price_per_kg: 4}
demands:
  - {id: town, node: town, flow_kg_s: demand}
compressors:
  - {id: unit, from: source, to: town, ratio_max: 1.5, when_off: closed}
`

func TestElectricCompressorByHand(t *testing.T) {
	o := run(t, booster, series{"demand": {10, 10, 0}}, "compressors.unit.loss_fraction=0.01", "compressors.unit.start_cost=500",
		"compressors.unit.stop_cost=20", "compressors.unit.running_cost_per_h=70")
	power := shaftMegawatts(10, 1.2)
	o.wantRunning(t, 0, "##.")
	allNear(t, "the power", o.megawatts(0), 1e-3, power, power, 0)
	allNear(t, "the supply", o.supplied(0), flowTolerance, 10.1, 10.1, 0)
	allNear(t, "the cost", o.each(func(r *engine.Record) float64 { return r.Costs.Compression }), 0.1, 570+100*power, 70+100*power, 20)
	o.wantEvents(t, engine.CompressorStart, "unit", 0)
	o.wantEvents(t, engine.CompressorStop, "unit", 2)
}

func TestGasDriveBurnsGasFromItsInlet(t *testing.T) {
	o := run(t, booster, series{"demand": {10}}, "compressors.unit.drive=gas", "compressors.unit.drive_efficiency=0.25")
	allNear(t, "the supply", o.supplied(0), 1e-4, 10+shaftMegawatts(10, 1.2)/30)
	near(t, "the cost of compression", o.summary.Costs.Compression, 0, 0)
}

func TestCompressorLimitsShedDemand(t *testing.T) {
	for limit, want := range map[string]float64{
		"flow_max_kg_s=6":          6,
		"power_max_mw=1":           1 / shaftMegawatts(1, 1.2),
		"head_curve=[-0.2, 0, 15]": 5,
		"head_curve=[0, -1, 18]":   8,
		"ratio_max=1.1":            0,
		"flow_min_kg_s=12":         0,
	} {
		t.Run(limit, func(t *testing.T) {
			allNear(t, "what is served", run(t, booster, series{"demand": {10}}, "compressors.unit."+limit).served(0), flowTolerance, want)
		})
	}
}

func TestAnOutageStopsAUnitAtOnce(t *testing.T) {
	o := run(t, booster, series{"demand": {10, 10, 10, 10, 10, 10}, "up": {1, 0, 0, 1, 1, 1}},
		"compressors.unit.available=up", "compressors.unit.min_up_h=4", "compressors.unit.min_down_h=3")
	o.wantRunning(t, 0, "#...##")
	o.wantEvents(t, engine.OutageBegin, "unit", 1)
	o.wantEvents(t, engine.OutageEnd, "unit", 3)
	o.wantEvents(t, engine.ShortfallBegin, "town", 1)
	o.wantEvents(t, engine.ShortfallEnd, "town", 4)
	near(t, "the cost of lost load", o.summary.Costs.Unserved, 3*10*hour*30, 1)
}

func TestAUnitHeldOnBelowItsMinimumFlowSaysSo(t *testing.T) {
	o := run(t, booster, series{"demand": {10, 2, 2, 10}}, "compressors.unit.flow_min_kg_s=5", "compressors.unit.min_up_h=4")
	o.wantRunning(t, 0, "####")
	o.wantEvents(t, engine.CompressorLowFlow, "unit", 1)
}

func TestAUnitThatCannotLawfullyRunTrips(t *testing.T) {
	// Even at a ratio of 1, over 4 kg/s would fall back down the pipe, and the unit can lift only 1.
	c := load(t, island+"compressors: [{id: unit, from: near, to: far, ratio_max: 1.5, flow_max_kg_s: 1, when_off: closed}]",
		series{"demand": {0, 0}}, "nodes.far.elevation_m=1000")
	o := runCase(t, c, decide(func(_ int, decision *control.Decision) { decision.Running[0] = control.Run }))
	o.wantRunning(t, 0, "..")
	o.wantEvents(t, engine.CompressorTrip, "unit", 0)
}

func TestSuppliesRunInTheOrderOfTheirPrice(t *testing.T) {
	o := run(t, hub+`
electricity_price_per_mwh: price
supplies:
  - {id: electrolyser, node: hub, flow_max_kg_s: 10, price_per_kg: 0.5, electricity_kwh_kg: 50}
  - {id: import, node: hub, flow_min_kg_s: 1, flow_max_kg_s: 10, price_per_kg: 4}
  - {id: dearer than lost load, node: hub, flow_max_kg_s: 10, price_per_kg: 31}`,
		series{"demand": {12, 12, 5, 25}, "price": {30, 130, 30, 30}})
	allNear(t, "the electrolyser", o.supplied(0), 1e-9, 10, 2, 4, 10)
	allNear(t, "the import", o.supplied(1), 1e-9, 2, 10, 1, 10)
	allNear(t, "what is served", o.served(0), 1e-9, 12, 12, 5, 20)
	allNear(t, "the marginal cost", o.each(func(r *engine.Record) float64 { return r.Nodes[0].MarginalCost }), 1e-4, 4, 7, 2, 30)
}

func TestAFullPipeSeparatesTheMarginalCosts(t *testing.T) {
	o := run(t, steady+oneLine, series{"demand": {10, 100}})
	allNear(t, "the source's", o.each(func(r *engine.Record) float64 { return r.Nodes[0].MarginalCost }), 1e-3, 4)
	allNear(t, "the town's", o.each(func(r *engine.Record) float64 { return r.Nodes[1].MarginalCost }), 1e-3, 4, 30)
}

func TestRampsHoldUnlessLessIsAvailable(t *testing.T) {
	o := run(t, hub+`
supplies:
  - {id: slow, node: hub, flow_max_kg_s: most, price_per_kg: 2, ramp_kg_s_h: 3}
  - {id: fast, node: hub, flow_max_kg_s: 20, price_per_kg: 5}`,
		series{"demand": {2, 10, 10, 10, 10, 10, 0}, "most": {20, 20, 20, 20, 1, 20, 20}})
	allNear(t, "the slow supply", o.supplied(0), 1e-9, 2, 5, 8, 10, 1, 4, 0)
	o.wantEvents(t, engine.SupplyCut, "slow", 6)
}

func TestAStockRunsEmptyAndOverridesItsMinimum(t *testing.T) {
	o := run(t, hub+`supplies: [{id: tank, node: hub, flow_min_kg_s: 3, flow_max_kg_s: 9, price_per_kg: 2, stock_kg: 36000}]`,
		series{"demand": {4, 4, 4, 4}})
	allNear(t, "the flow", o.supplied(0), 1e-9, 4, 4, 2, 0)
	o.wantEvents(t, engine.SupplyCut, "tank")
}

func TestANodesLossIsMadeUpBeforeDemand(t *testing.T) {
	o := run(t, steady+oneLine, series{"demand": {5, 12}}, "nodes.town.loss_kg_s=2", "supplies.import.flow_max_kg_s=10")
	allNear(t, "the flow", o.pipeFlow(0), flowTolerance, 7, 10)
	allNear(t, "what is served", o.served(0), flowTolerance, 5, 8)
}

const hubWithStorage = roundGas + hub + `
electricity_price_per_mwh: 100
supplies:
  - {id: import, node: hub, flow_max_kg_s: 10, price_per_kg: 2}
storages:
  - {id: store, node: hub, capacity_kg: 72000, initial_kg: 36000, inject_max_kg_s: 3, withdraw_max_kg_s: 4}
`

func TestStorageLossesAndCostsByHand(t *testing.T) {
	o := run(t, hubWithStorage, series{"demand": {10, 8, 11}},
		"storages.store.loss_per_day=0.24", "storages.store.inject_kwh_kg=2", "storages.store.cost_per_kg=0.05")
	allNear(t, "the level", o.level(0), 1e-4, 35640, 42483.6, 38458.764)
	allNear(t, "the cost", o.each(func(r *engine.Record) float64 { return r.Costs.Storage }), 1e-4, 0, 7200*0.25, 3600*0.05)
}

func TestACavernDeliversDownToItsNodeAndTakesWorkToFill(t *testing.T) {
	// 3,600 m³ hold 360 kg for each bar: the cavern starts at 100 bar, and 18,000 kg are left at 50.
	o := run(t, hubWithStorage, series{"demand": {14, 14, 14, 7}}, "storages.store.volume_m3=3600")
	allNear(t, "the level", o.level(0), 0.5, 21600, 18000, 18000, 28800)
	allNear(t, "what is served", o.served(0), flowTolerance, 14, 11, 10, 7)
	near(t, "the cost of filling to 80 bar", o.records[3].Costs.Storage, 100*shaftMegawatts(3, 1.6), 0.05)
}

func TestACavernFollowsAPressureThatAPolicyLowers(t *testing.T) {
	// At 360 kg for each bar, the cavern and its node fall together from 100 bar to 80, and then to 60.
	c := load(t, hubWithStorage, series{"demand": {6, 6}}, "storages.store.volume_m3=3600",
		"nodes.hub.p_max_bar=100", "nodes.hub.p_initial_bar=100")
	o := runCase(t, c, decide(func(step int, decision *control.Decision) {
		decision.Storage[0], decision.Pressure[0] = control.At(-2), control.At(float64(80-20*step)*1e5)
	}))
	allNear(t, "the level", o.level(0), 0.5, 28800, 21600)
	o.wantEvents(t, engine.DecisionClipped, "store")
}

func TestSetPointsAreFollowedAndClipped(t *testing.T) {
	c := load(t, hubWithStorage, series{"demand": {6, 6, 6, 6}})
	o := runCase(t, c, decide(func(step int, decision *control.Decision) {
		switch step {
		case 0:
			decision.Supply[0] = control.At(4)
		case 1:
			decision.Storage[0] = control.At(1)
		case 2:
			decision.Storage[0] = control.At(-50)
		}
	}))
	allNear(t, "the supply", o.supplied(0), 1e-6, 4, 7, 2, 9)
	o.wantEvents(t, engine.DecisionClipped, "store", 2)
}

func TestASetPointThatIsNoNumberDoesNoHarm(t *testing.T) {
	for _, value := range []float64{math.NaN(), math.Inf(1), math.Inf(-1)} {
		o := runCase(t, load(t, hubWithStorage, series{"demand": {6}}), decide(func(_ int, decision *control.Decision) {
			decision.Supply[0], decision.Storage[0], decision.Linepack = control.At(value), control.At(value), control.At(value)
		}))
		allNear(t, "what is served", o.served(0), 1e-6, 6)
		o.wantEvents(t, engine.DecisionClipped, "store", 0)
	}
}

func TestNamedLinepackAndPressuresAreReached(t *testing.T) {
	c := load(t, roundGas+oneLine, series{"demand": {0, 0, 0}}, "nodes.source.p_min_bar=30", "nodes.source.p_max_bar=80")
	o := runCase(t, c, decide(func(step int, decision *control.Decision) {
		if step == 0 {
			decision.Linepack = control.At(2 * 60 * lineKgPerBar)
		} else {
			decision.Pressure[1] = control.At(65 * bar)
		}
	}))
	near(t, "the linepack", o.records[0].Linepack, 2*60*lineKgPerBar, 1)
	near(t, "the town's pressure", o.bars(1)[1], 65, barTolerance)
	near(t, "the total cost of gas that is bought at its value and kept", o.summary.TotalCost, 0, 1)
}

func TestCutPipesKeepTheirParentAndTheirSteadyState(t *testing.T) {
	o := run(t, roundGas+oneLine, series{"demand": {20}}, "physics.max_segment_km=12")
	if pipes := o.c.Network.Pipes; len(pipes) != 5 || pipes[4].Parent != "line" {
		t.Fatalf("the pipes are %+v", pipes)
	}
	allNear(t, "the outlet", o.bars(1), barTolerance, lineOutlet(50, 20))
}

func TestAFailedSupplyOrStorageMovesNothing(t *testing.T) {
	c := load(t, hubWithStorage+`failures:
  - {target: supplies.import, mtbf_h: 10, mttr_h: 3}
  - {target: storages.store, mtbf_h: 10, mttr_h: 3}`, series{"demand": repeated(9, 100)}, "supplies.import.flow_min_kg_s=5")
	o := must(simulate(c, 1, control.Rule{}))
	out, stepsOut := map[string]bool{}, map[string]int{}
	for _, record := range o.records {
		for _, event := range record.Events {
			if event.Kind == engine.OutageBegin || event.Kind == engine.OutageEnd {
				out[event.Element] = event.Kind == engine.OutageBegin
			}
		}
		for id, flow := range map[string]float64{"import": record.Supplies[0].Flow, "store": record.Storages[0].Inject + record.Storages[0].Withdraw} {
			if out[id] {
				stepsOut[id]++
				near(t, id+"'s flow while it is out", flow, 0, 0)
			}
		}
	}
	o.wantEvents(t, engine.SupplyCut, "")
	if len(stepsOut) != 2 || len(o.broken) > 0 {
		t.Errorf("the steps out are %v, and the broken laws %v", stepsOut, o.broken)
	}
}
