package engine_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"h2flow/control"
	"h2flow/engine"
)

func repeated(value float64, steps int) []float64 { return slices.Repeat([]float64{value}, steps) }

// withAndWithoutLinepack runs a test as a transient and as a series of steady states.
func withAndWithoutLinepack(t *testing.T, test func(t *testing.T, physics string)) {
	t.Run("linepack", func(t *testing.T) { test(t, roundGas) })
	t.Run("steady", func(t *testing.T) { test(t, steady) })
}

// ring has a loop and a dead end beyond the town.
const ring = `
nodes:
  - {id: source, p_min_bar: 50, p_max_bar: 50}
  - {id: town, p_min_bar: 30, p_max_bar: 80}
  - {id: east, p_min_bar: 30, p_max_bar: 80}
  - {id: west, p_min_bar: 30, p_max_bar: 80}
  - {id: end, p_min_bar: 30, p_max_bar: 80}
pipes:
  - {id: line, from: source, to: town, ` + line + `}
  - {id: a, from: town, to: east, length_km: 20, diameter_mm: 300}
  - {id: b, from: east, to: west, length_km: 7, diameter_mm: 600}
  - {id: c, from: west, to: town, length_km: 31, diameter_mm: 400}
  - {id: dead, from: west, to: end, length_km: 3, diameter_mm: 200}
supplies:
  - {id: import, node: source, flow_max_kg_s: 100, price_per_kg: 4}
demands:
  - {id: town, node: town, flow_kg_s: demand}
`

func TestIdleLoopsAndDeadEndsAreLevel(t *testing.T) {
	level := func(t *testing.T, o *outcome, town ...float64) {
		for i := 1; i < 5; i++ {
			allNear(t, "an idle pipe's flow", o.pipeFlow(i), flowTolerance, 0)
			allNear(t, "a pressure", o.bars(i), barTolerance, town...)
		}
		o.wantEvents(t, engine.FlowReversal, "")
	}
	withAndWithoutLinepack(t, func(t *testing.T, physics string) {
		level(t, run(t, physics+ring, series{"demand": {0, 0, 0}}), 50)
		level(t, run(t, physics+ring, series{"demand": {15, 15, 15}}), lineOutlet(50, 15))
	})
	level(t, run(t, steady+ring, series{"demand": {15, 0, 0, 15}}), lineOutlet(50, 15), 50, 50, lineOutlet(50, 15))
	o := run(t, roundGas+ring, series{"demand": append([]float64{15}, repeated(0, 12)...)})
	near(t, "the dead end, long after demand has stopped", o.bars(4)[12], 50, barTolerance)
}

func TestOneNodeAlone(t *testing.T) {
	o := run(t, "nodes: [{id: hub, p_min_bar: 30, p_max_bar: 70}]", nil)
	near(t, "the total cost", o.summary.TotalCost, 0, 0)
	near(t, "the bar-hours", o.summary.Violation, 0, 0)
}

func TestTenTimesWhatAPipeCarries(t *testing.T) {
	withAndWithoutLinepack(t, func(t *testing.T, physics string) {
		most := lineFlow(50, 30)
		o := run(t, physics+oneLine, series{"demand": repeated(10*most, 4)})
		allNear(t, "the far node", o.bars(1), barTolerance, 30)
		allNear(t, "what is served", o.served(0), flowTolerance, most)
		o.wantEvents(t, engine.ShortfallBegin, "town", 0)
		o.wantEvents(t, engine.PressureViolation, "")
	})
}

// island is a line at 50 bar that a compressor may feed.
const island = roundGas + `
nodes:
  - {id: source, p_min_bar: 50, p_max_bar: 50}
  - {id: near, p_min_bar: 30, p_max_bar: 80, p_initial_bar: 50}
  - {id: far, p_min_bar: 30, p_max_bar: 80, p_initial_bar: 50}
pipes:
  - {id: line, from: near, to: far, ` + line + `}
supplies:
  - {id: import, node: source, flow_max_kg_s: 100, price_per_kg: 4}
demands:
  - {id: far, node: far, flow_kg_s: demand}
`

func TestAPartWithNoSupplyLivesOnItsLinepack(t *testing.T) {
	// The 19,635 kg above p_min last for five hours and a part of the sixth.
	o := run(t, island, series{"demand": repeated(1, 12)})
	if warnings := strings.Join(o.c.Warnings(), "\n"); !strings.Contains(warnings, "far") {
		t.Errorf("the warnings do not name the node: %q", warnings)
	}
	o.wantEvents(t, engine.ShortfallBegin, "far", 5)
	near(t, "what is served", o.summary.Demand-o.summary.Unserved, 2*20*lineKgPerBar, 2)
	near(t, "the bar-hours", o.summary.Violation, 0, 0)

	o = run(t, island+"compressors: [{id: feed, from: source, to: near, ratio_max: 1.5, when_off: closed, available: up}]",
		series{"demand": repeated(1, 12), "up": append(repeated(1, 2), repeated(0, 10)...)})
	o.wantEvents(t, engine.ShortfallBegin, "far", 7)
	near(t, "the last pressure", o.bars(2)[11], 30, barTolerance)
}

func TestALeakThatNothingMakesUp(t *testing.T) {
	o := run(t, island, series{"demand": repeated(0, 12)}, "nodes.far.loss_kg_s=2")
	o.wantEvents(t, engine.PressureViolation, "far", 2)
	barHours := 0.0
	for _, pressure := range append(o.bars(1), o.bars(2)...) {
		barHours += max(0, 30-pressure)
	}
	near(t, "the bar-hours", o.summary.Violation/bar/hour, barHours, 1e-6)
	near(t, "the last pressure", o.bars(2)[11], 1, barTolerance)
	near(t, "the last loss", o.records[11].Nodes[2].Loss, 0, 0.01)
}

func TestAMinimumSupplyWithNowhereToGo(t *testing.T) {
	// The 29,452 kg below p_max take 2 kg/s for four hours.
	o := run(t, island, series{"demand": repeated(0, 9)}, "supplies.import.node=near", "supplies.import.flow_min_kg_s=2")
	o.wantEvents(t, engine.SupplyCut, "import", 4)
	near(t, "the highest pressure", slices.Max(o.bars(1)), 80, barTolerance)
	near(t, "the bar-hours", o.summary.Violation, 0, 0)
}

func TestInitialPressuresOutsideTheirBoundsReturnAtOnce(t *testing.T) {
	low := run(t, island, series{"demand": repeated(1, 6)}, "nodes.near.p_initial_bar=20", "nodes.far.p_initial_bar=20",
		"supplies.import.node=near", "supplies.import.flow_max_kg_s=1")
	// 9,817 kg are missing, so all supply goes to linepack for two hours and a part of the third.
	allNear(t, "the supply", low.supplied(0), flowTolerance, 1)
	allNear(t, "what is served at first", low.served(0)[:2], flowTolerance, 0)
	near(t, "the far node in the third hour", low.bars(2)[2], 30, barTolerance)
	low.wantEvents(t, engine.PressureViolation, "far", 0)

	high := run(t, island, series{"demand": repeated(1, 6)}, "nodes.near.p_initial_bar=90", "nodes.far.p_initial_bar=90",
		"supplies.import.node=near")
	allNear(t, "the supply at first", high.supplied(0)[:2], flowTolerance, 0)
	near(t, "the near node in the third hour", high.bars(1)[2], 80, barTolerance)
}

func TestFlowThatReversesAtEveryStep(t *testing.T) {
	withAndWithoutLinepack(t, func(t *testing.T, physics string) {
		text := physics + `
nodes:
  - {id: a, p_min_bar: 30, p_max_bar: 80}
  - {id: b, p_min_bar: 30, p_max_bar: 80}
  - {id: c, p_min_bar: 30, p_max_bar: 80}
supplies:
  - {id: a, node: a, flow_max_kg_s: {series: even, scale: 20}, price_per_kg: 4}
  - {id: b, node: b, flow_max_kg_s: {series: odd, scale: 20}, price_per_kg: 4}
demands:
  - {id: a, node: a, flow_kg_s: {series: odd, scale: 10}}
  - {id: b, node: b, flow_kg_s: {series: even, scale: 10}}
pipes:
  - {id: ab, from: a, to: b, ` + line + `}
  - {id: ac, from: a, to: c, ` + line + `}
`
		turns := series{"even": {1, 0, 1, 0}, "odd": {0, 1, 0, 1}}
		run(t, text, turns).wantEvents(t, engine.FlowReversal, "ab", 1, 2, 3)
		o := run(t, text+"  - {id: cb, from: c, to: b, "+line+"}", turns)
		for _, pipe := range []string{"ab", "ac", "cb"} {
			o.wantEvents(t, engine.FlowReversal, pipe, 1, 2, 3)
		}
		near(t, "what is shed", o.summary.Unserved, 0, 1e-3)
	})
}

// chain leads from a source at 50 bar to a town through a node between, with no pipe.
const chain = steady + `
electricity_price_per_mwh: 100
nodes:
  - {id: source, p_min_bar: 50, p_max_bar: 50}
  - {id: between, p_min_bar: 10, p_max_bar: 90}
  - {id: town, p_min_bar: 70, p_max_bar: 90}
supplies:
  - {id: import, node: source, flow_max_kg_s: 100, price_per_kg: 4}
demands:
  - {id: town, node: town, flow_kg_s: demand}
`

func TestLinksThatLeaveTheFlowsUndeterminedRunTheSameWayEachTime(t *testing.T) {
	for name, layout := range map[string]struct {
		links     string
		overrides []string
	}{
		"two equal compressors side by side": {links: `compressors:
  - {id: a, from: source, to: town, ratio_max: 1.5, flow_max_kg_s: 8, running_cost_per_h: 10, when_off: closed}
  - {id: b, from: source, to: town, ratio_max: 1.5, flow_max_kg_s: 8, running_cost_per_h: 10, when_off: closed}`},
		"two equal compressors side by side, with bypasses": {links: `compressors:
  - {id: a, from: source, to: town, ratio_max: 1.5, flow_max_kg_s: 8}
  - {id: b, from: source, to: town, ratio_max: 1.5, flow_max_kg_s: 8}`},
		"stations in series": {links: `compressors:
  - {id: a, from: source, to: between, ratio_max: 1.3}
  - {id: b, from: between, to: town, ratio_max: 1.3}`},
		"regulators in series": {`valves:
  - {id: a, from: source, to: between, kind: regulator}
  - {id: b, from: between, to: town, kind: regulator}`, []string{"nodes.town.p_min_bar=16", "nodes.town.p_max_bar=20"}},
		"a loop of open valves": {`valves:
  - {id: a, from: source, to: between, kind: open}
  - {id: b, from: between, to: town, kind: open}
  - {id: c, from: town, to: source, kind: open}`, []string{"nodes.town.p_min_bar=30"}},
	} {
		t.Run(name, func(t *testing.T) {
			demand := series{"demand": {5, 14, 0, 5}}
			o, again := run(t, chain+layout.links, demand, layout.overrides...), run(t, chain+layout.links, demand, layout.overrides...)
			allNear(t, "what is served", o.served(0), flowTolerance, demand["demand"]...)
			near(t, "the bar-hours", o.summary.Violation, 0, 0)
			if diff := cmp.Diff(o.records, again.records); diff != "" {
				t.Error(diff)
			}
			for i := range o.c.Network.Valves {
				allNear(t, "a valve's flow, which must not circle", o.valveFlow(i), 14+flowTolerance, 0)
			}
		})
	}
}

func TestACompressorDrawnAgainstTheFlow(t *testing.T) {
	text := steady + twoNodes + "compressors: [{id: unit, from: town, to: source, ratio_max: 1.5, running_cost_per_h: 1}]"
	o := run(t, text, series{"demand": {10}})
	near(t, "the flow through the bypass", o.records[0].Compressors[0].Flow, -10, flowTolerance)
	near(t, "the cost of compression", o.summary.Costs.Compression, 0, 0)
	allNear(t, "what a closed unit serves", run(t, text, series{"demand": {10}}, "compressors.unit.when_off=closed").served(0), 1e-9, 0)
}

func TestTwoStationsThatAreUselessAloneBothStart(t *testing.T) {
	for _, off := range []string{"closed", "bypass"} {
		t.Run(off, func(t *testing.T) {
			// Either alone reaches 65 bar at the most, which serves nothing.
			o := run(t, chain+`compressors:
  - {id: a, from: source, to: between, ratio_max: 1.3, start_cost: 500, when_off: closed}
  - {id: b, from: between, to: town, ratio_max: 1.3, start_cost: 500, when_off: `+off+`}`, series{"demand": {10, 10}})
			o.wantRunning(t, 0, "##")
			o.wantRunning(t, 1, "##")
			near(t, "what is shed", o.summary.Unserved, 0, 1e-3)
		})
	}
}

func TestSizesFarApartKeepTheirRelativeAccuracy(t *testing.T) {
	withAndWithoutLinepack(t, func(t *testing.T, physics string) {
		o := run(t, physics+`
nodes:
  - {id: source, p_min_bar: 80, p_max_bar: 80}
  - {id: city, p_min_bar: 10, p_max_bar: 80}
  - {id: house, p_min_bar: 10, p_max_bar: 80}
pipes:
  - {id: trunk, from: source, to: city, length_km: 500, diameter_mm: 3000, friction_factor: 0.006}
  - {id: tap, from: city, to: house, length_km: 0.005, diameter_mm: 2, friction_factor: 0.04}
supplies:
  - {id: import, node: source, flow_max_kg_s: 600, price_per_kg: 4}
demands:
  - {id: city, node: city, flow_kg_s: 500}
  - {id: house, node: house, flow_kg_s: 0.001}`, nil)
		squares := func(drag, diameter, flow float64) float64 {
			flux := flow / (math.Pi / 4 * diameter * diameter)
			return drag * 1e-4 * flux * flux
		}
		city := math.Sqrt(80*80 - squares(1000, 3, 500.001))
		allNear(t, "the city", o.bars(1), 1e-5*city, city)
		allNear(t, "the house", o.bars(2), 1e-5*city, math.Sqrt(city*city-squares(100, 0.002, 0.001)))
		allNear(t, "the tap's flow", o.pipeFlow(1), 1e-8, 0.001)
	})
}

func TestAGridJustAboveTheAtmosphere(t *testing.T) {
	withAndWithoutLinepack(t, func(t *testing.T, physics string) {
		o := run(t, physics+oneLine, series{"demand": {0.1, 0.1}},
			"nodes.source.p_min_bar=1.04", "nodes.source.p_max_bar=1.04", "nodes.town.p_min_bar=1.02", "nodes.town.p_max_bar=1.04")
		allNear(t, "the town", o.bars(1), 1e-5, lineOutlet(1.04, 0.1))
	})
}

func TestNegativePricesBuyNoPhantomPower(t *testing.T) {
	o := run(t, booster+`storages:
  - {id: store, node: town, capacity_kg: 36000, initial_kg: 36000, inject_max_kg_s: 3, withdraw_max_kg_s: 4, inject_kwh_kg: 5}`,
		series{"demand": {10, 10}}, "electricity_price_per_mwh=-500")
	allNear(t, "the level of a full storage", o.level(0), 1e-3, 36000)
	near(t, "the cost of storage", o.summary.Costs.Storage, 0, 1e-3)
	// Being paid to run, the unit lifts as far as it may, and no further.
	allNear(t, "the power", o.megawatts(0), 1e-2, shaftMegawatts(10, 1.5))
}

func TestQuarterHoursGiveTheStocksAndCostsOfHours(t *testing.T) {
	text := booster + "storages: [{id: store, node: source, capacity_kg: 36000, initial_kg: 9000, inject_max_kg_s: 3, withdraw_max_kg_s: 4}]"
	demand := series{"demand": {10, 0, 0, 0, 0, 15, 15, 15, 15, 9}}
	overrides := []string{"supplies.import.flow_max_kg_s=12", "compressors.unit.min_up_h=3", "compressors.unit.running_cost_per_h=50"}
	hours, quarters := run(t, text, demand, overrides...), run(t, text, demand, append(overrides, "time.step=15m", "time.steps=40")...)
	for step, level := range hours.level(0) {
		near(t, "the level", quarters.level(0)[4*step+3], level, 1e-2)
	}
	near(t, "the cost of supply", quarters.summary.Costs.Supply, hours.summary.Costs.Supply, 0.1)
	hours.wantEvents(t, engine.CompressorStop, "unit", 3)
	quarters.wantEvents(t, engine.CompressorStop, "unit", 12)
}

func TestMinimumTimesOutlastPoliciesAndRuns(t *testing.T) {
	demand := series{"demand": {0, 10, 0, 0, 10, 10}}
	run(t, booster, demand, "compressors.unit.running_cost_per_h=50", "compressors.unit.min_up_h=1000").wantRunning(t, 0, ".#####")
	run(t, booster, demand, "compressors.unit.running_cost_per_h=50", "compressors.unit.min_down_h=1000").wantRunning(t, 0, ".#....")
	fickle := decide(func(step int, decision *control.Decision) {
		decision.Running[0] = []control.Command{control.Run, control.Stop}[step%2]
	})
	o := runCase(t, load(t, booster, demand, "compressors.unit.min_up_h=2", "compressors.unit.min_down_h=2"), fickle)
	o.wantRunning(t, 0, "###...")
}

func TestAStorageAtItsBoundsGivesOneEvent(t *testing.T) {
	for name, want := range map[string]struct {
		demand      []float64
		full, empty []int
	}{
		"filling exactly":     {[]float64{7.5, 7.5, 7.5, 7.5, 7.5, 10, 0}, []int{3}, nil},
		"filling in mid-step": {[]float64{0, 0, 0, 0, 0, 0, 0}, []int{3}, nil},
		"emptying exactly":    {[]float64{12.5, 12.5, 12.5, 12.5, 12.5, 10, 20}, nil, []int{3}},
		"there and back":      {[]float64{20, 20, 20, 20, 0, 20, 20}, nil, []int{2, 5}},
	} {
		t.Run(name, func(t *testing.T) {
			o := run(t, hubWithStorage, series{"demand": want.demand})
			o.wantEvents(t, engine.StorageFull, "store", want.full...)
			o.wantEvents(t, engine.StorageEmpty, "store", want.empty...)
		})
	}
	leaky := run(t, hubWithStorage, series{"demand": repeated(0, 12)}, "storages.store.loss_per_day=0.05")
	leaky.wantEvents(t, engine.StorageFull, "store", 3)
}

func TestAPolicyCannotOverdrawAStock(t *testing.T) {
	c := load(t, hub+"supplies: [{id: tank, node: hub, flow_max_kg_s: 9, stock_kg: 36000}]", series{"demand": {4, 4, 4, 4}})
	o := runCase(t, c, decide(func(_ int, decision *control.Decision) { decision.Supply[0] = control.At(4) }))
	allNear(t, "the flow", o.supplied(0), 1e-9, 4, 4, 2, 0)
}

func TestOtherUnitsGiveTheSameCost(t *testing.T) {
	demand := series{"demand": {10, 30, 20, 5}}
	metric := run(t, roundGas+oneLine, demand)
	other := run(t, roundGas+`
nodes:
  - {id: town, p_min_barg: 28.98675, p_max_psi: 1160.3019}
  - {id: source, p_min_mpa: 5, p_max_mpa: 5}
supplies:
  - {id: import, node: source, flow_max_t_h: 3600, price_per_kg: 4}
demands:
  - {id: town, node: town, flow_t_h: {series: demand, scale: 3.6}}
pipes:
  - {id: line, from: source, to: town, length_mi: 31.06856, diameter_in: 19.685039, friction_factor: 0.01}`, demand)
	near(t, "the total cost", other.summary.TotalCost, metric.summary.TotalCost, 2e-4*metric.summary.TotalCost)
}

func TestALeakBeyondWhatThePipeCarriesDoesNotRaiseTheSource(t *testing.T) {
	withAndWithoutLinepack(t, func(t *testing.T, physics string) {
		o := run(t, physics+oneLine, series{"demand": {0, 0}}, "nodes.town.loss_kg_s=60")
		allNear(t, "the source", o.bars(0), barTolerance, 50)
		allNear(t, "the town", o.bars(1), barTolerance, 1)
		near(t, "the loss", o.records[1].Nodes[1].Loss, lineFlow(50, 1), flowTolerance)
	})
}

func TestAShortSupplyLeavesAFixedPressureAlone(t *testing.T) {
	withAndWithoutLinepack(t, func(t *testing.T, physics string) {
		o := run(t, physics+oneLine, series{"demand": {20, 20, 20}}, "supplies.import.flow_max_kg_s=5")
		allNear(t, "the source", o.bars(0), barTolerance, 50)
		near(t, "the bar-hours", o.summary.Violation, 0, 0)
	})
}

func TestDemandIsShedBeforeDearerSupplyIsBought(t *testing.T) {
	withAndWithoutLinepack(t, func(t *testing.T, physics string) {
		o := run(t, physics+`
nodes:
  - {id: source, p_min_bar: 50, p_max_bar: 50}
  - {id: town, p_min_bar: 30, p_max_bar: 70}
  - {id: island, p_min_bar: 30, p_max_bar: 70}
pipes:
  - {id: line, from: source, to: town, length_km: 100, diameter_mm: 500}
supplies:
  - {id: import, node: source, flow_max_kg_s: 100, price_per_kg: price}
  - {id: well, node: island, flow_max_kg_s: 5, price_per_kg: 1}
demands:
  - {id: firm, node: town, flow_kg_s: 4}
  - {id: flexible, node: town, flow_kg_s: 6, lost_load_per_kg: 5}
  - {id: apart, node: island, flow_kg_s: 2, lost_load_per_kg: 4}`, series{"price": {3, 9, 9, 3}})
		for step, flexible := range []float64{6, 0, 0, 6} {
			demands := o.records[step].Demands
			allNear(t, "what is served", []float64{demands[0].Served, demands[1].Served, demands[2].Served}, 1e-6, 4, flexible, 2)
		}
	})
}
