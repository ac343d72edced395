package policies_test

import (
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	"h2flow/engine"
	"h2flow/scenario"
)

func eachPlanner(t *testing.T, test func(t *testing.T, definition string)) {
	t.Helper()
	for _, definition := range planners {
		t.Run(definition, func(t *testing.T) { test(t, definition) })
	}
}

// hourly has low values, and high ones in the given hours.
func hourly(hours int, low, high float64, peaks ...int) []float64 {
	values := slices.Repeat([]float64{low}, hours)
	for _, hour := range peaks {
		values[hour] = high
	}
	return values
}

func pattern(running []bool) string {
	var text strings.Builder
	for _, on := range running {
		text.WriteByte(map[bool]byte{false: '.', true: '#'}[on])
	}
	return text.String()
}

const hub = `
time: {start: 2024-01-01T00:00:00Z, step: 1h, steps: 8}
physics: {linepack: false}
gas_value_per_kg: 2
nodes: [{id: hub, p_min_bar: 50, p_max_bar: 50}]
demands: [{id: town, node: hub, flow_kg_s: 10}]
`

const hubWithStore = hub + `
supplies: [{id: import, node: hub, flow_max_kg_s: 30, price_per_kg: price}]
storages: [{id: store, node: hub, capacity_kg: 72000, initial_kg: 0, inject_max_kg_s: 10, withdraw_max_kg_s: 10}]
`

// Gas always costs more than its value, so rule never stores any. A plan fills the store at 3 for two hours at 9.
func TestBuysAheadOfAPeakAtAnyStep(t *testing.T) {
	const want = 8 * 36000 * 3
	for _, step := range []string{"time.step=1h time.steps=8", "time.step=15m time.steps=32", "time.step=2m time.steps=240"} {
		c := load(t, hubWithStore, map[string][]float64{"price": hourly(8, 3, 9, 4, 5)}, strings.Fields(step)...)
		near(t, "the bound", bound(t, future(t, c, 0)), want, 1e-3)
		eachPlanner(t, func(t *testing.T, definition string) {
			o := runAs(t, c, definition)
			near(t, "the supply's cost at "+step, o.Costs.Supply, want, 1e-3)
			near(t, "the stock before the peak", o.stored[c.Steps/2-1], 72000, 1e-3)
			near(t, "the last stock", o.stored[c.Steps-1], 0, 1e-3)
		})
	}
}

// One cheap hour now, and one dear hour much later that a long period would average away.
func TestATinyNetworkSeesAFarPeak(t *testing.T) {
	prices := hourly(24, 3, 3.6, 20)
	prices[0] = 2.5
	c := load(t, hubWithStore, map[string][]float64{"price": prices}, "time.steps=24", "storages.store.cost_per_kg=0.5")
	near(t, "the cost", runAs(t, c, "dynamic").TotalCost, 36000*(2*2.5+22*3+2*0.5), 1e-3)
}

func TestLookaheadIsHowFarAPlanSees(t *testing.T) {
	c := load(t, hubWithStore, map[string][]float64{"price": hourly(8, 3, 9, 4, 5)})
	for lookahead, dearHours := range map[int]float64{1: 2, 2: 1, 4: 0} {
		o := runAs(t, c, fmt.Sprint("dynamic:lookahead_h=", lookahead))
		near(t, fmt.Sprint("the cost with lookahead_h=", lookahead), o.TotalCost, 36000*(8*3+dearHours*6), 1e-3)
	}
}

func TestTheShortestTimeIsOneStep(t *testing.T) {
	c := load(t, hubWithStore, map[string][]float64{"price": hourly(8, 3, 9, 4, 5)})
	near(t, "the cost", runAs(t, c, "deterministic:replan_h=1e-12:lookahead_h=1e-12").TotalCost, 36000*(8*3+2*6), 1e-3)
}

// The tank holds two and a half hours of demand, and is kept for the dear ones.
func TestAStockIsSpentWellAndNeverOverdrawn(t *testing.T) {
	c := load(t, hub+`
supplies:
  - {id: tank, node: hub, flow_max_kg_s: 30, price_per_kg: 1, stock_kg: 90000}
  - {id: import, node: hub, flow_max_kg_s: 30, price_per_kg: price}`, map[string][]float64{"price": hourly(8, 3, 9, 6, 7)})
	const want = 90000*1 + 5.5*36000*3
	near(t, "the bound", bound(t, future(t, c, 0)), want, 1e-3)
	eachPlanner(t, func(t *testing.T, definition string) {
		near(t, "the cost", runAs(t, c, definition).TotalCost, want, 1e-3)
	})
	drawn := 0.0
	for _, flow := range runAs(t, c, "dynamic:lookahead_h=2").supply[0] {
		drawn += flow * 3600
	}
	near(t, "what a short plan draws", drawn, 90000, 1e-6)
}

// The reformer gains 4 kg/s an hour, so it must start two hours before the import ends.
func TestRampsUpInTime(t *testing.T) {
	c := load(t, hub+`
supplies:
  - {id: reformer, node: hub, flow_max_kg_s: 30, price_per_kg: 5, ramp_kg_s_h: 4}
  - {id: import, node: hub, flow_max_kg_s: offered, price_per_kg: 3}`, map[string][]float64{"offered": hourly(8, 30, 0, 4, 5, 6, 7)})
	eachPlanner(t, func(t *testing.T, definition string) {
		o := runAs(t, c, definition)
		for step, want := range []float64{0, 0, 2, 6, 10, 10, 10, 10} {
			near(t, fmt.Sprint("the reformer's flow in step ", step), o.supply[0][step], want, 1e-6)
		}
	})
}

// The booster is needed at 40 kg/s, and not at 10.
const booster = `
time: {start: 2024-01-01T00:00:00Z, step: 1h, steps: 30}
physics: {linepack: false}
electricity_price_per_mwh: 100
gas_value_per_kg: 4
nodes:
  - {id: source, p_min_bar: 50, p_max_bar: 50}
  - {id: station, p_min_bar: 30, p_max_bar: 80}
  - {id: town, p_min_bar: 40, p_max_bar: 80}
pipes: [{id: line, from: station, to: town, length_km: 60, diameter_mm: 600}]
compressors:
  - {id: booster, from: source, to: station, ratio_max: 1.6, power_max_mw: 30, start_cost: 500, running_cost_per_h: 100}
supplies: [{id: import, node: source, flow_max_kg_s: 60, price_per_kg: 4}]
demands: [{id: town, node: town, flow_kg_s: demand}]
`

func TestCommitment(t *testing.T) {
	for _, test := range []struct {
		name, set string
		peaks     []int
		want      string
	}{
		{"idles through a short gap", "", []int{1, 3}, ".###.........................."},
		{"stops for a long gap", "", []int{1, 12}, ".#..........#................."},
		{"a minimum time longer than the run", "min_up_h=1000", []int{2}, "..############################"},
		{"no stop that would bar a needed start", "min_down_h=12", []int{2, 12}, "..###########................."},
		{"no stop just before a new plan that needs the unit", "min_down_h=4", []int{22, 26}, "......................#####..."},
		{"a start that costs more than the lost load", "start_cost=1e8", []int{3}, ".............................."},
	} {
		t.Run(test.name, func(t *testing.T) {
			var overrides []string
			if test.set != "" {
				overrides = []string{"compressors.booster." + test.set}
			}
			c := load(t, booster, map[string][]float64{"demand": hourly(30, 10, 40, test.peaks...)}, overrides...)
			for _, definition := range []string{"deterministic", "dynamic", "oracle"} {
				o := runAs(t, c, definition)
				if got := pattern(o.running[0]); got != test.want || o.events[engine.DecisionClipped] > 0 {
					t.Errorf("%s runs the booster\n%s, want\n%s; %d decisions clipped", definition, got, test.want, o.events[engine.DecisionClipped])
				}
			}
		})
	}
}

// A stop in the last hour of one plan holds into the next, whatever that would like.
func TestMinimumTimesHoldAcrossPlans(t *testing.T) {
	for steps, step := range map[int]string{30: "1h", 120: "15m"} {
		c := load(t, booster, map[string][]float64{"demand": hourly(30, 10, 40, 22, 24, 25, 26, 27)},
			"compressors.booster.min_down_h=3", "time.step="+step, fmt.Sprint("time.steps=", steps))
		var want []bool
		for _, demand := range hourly(30, 0, 1, 22, 26, 27) {
			want = append(want, slices.Repeat([]bool{demand == 1}, steps/30)...)
		}
		if got := runAs(t, c, "deterministic:lookahead_h=24").running[0]; !slices.Equal(got, want) {
			t.Errorf("the booster runs\n%s, want\n%s", pattern(got), pattern(want))
		}
	}
}

// The import falls short for an hour, and only gas packed beforehand can make that up.
func TestPacksThePipesBeforeAShortfall(t *testing.T) {
	c := load(t, booster, map[string][]float64{"demand": hourly(30, 10, 18, 6)}, "physics.linepack=true", "supplies.import.flow_max_kg_s=12",
		"nodes.station.p_initial_bar=50", "nodes.town.p_initial_bar=48")
	if rule := runAs(t, c, "rule"); rule.Unserved < 1000 {
		t.Fatalf("rule leaves only %g kg unserved, so the case shows nothing", rule.Unserved)
	}
	eachPlanner(t, func(t *testing.T, definition string) {
		near(t, "the unserved gas", runAs(t, c, definition).Unserved, 0, 50)
	})
}

// The laws checked by run rule out a storage that fills and empties at once, and power that Eq 23 does not give.
func TestNegativePrices(t *testing.T) {
	c := load(t, booster+`
storages: [{id: store, node: town, capacity_kg: 50000, initial_kg: 0, inject_max_kg_s: 5, withdraw_max_kg_s: 5, inject_kwh_kg: 2}]`,
		map[string][]float64{"demand": hourly(30, 10, 40, 5)}, "electricity_price_per_mwh=-200")
	least := bound(t, future(t, c, 0))
	eachPlanner(t, func(t *testing.T, definition string) {
		if o := runAs(t, c, definition); o.TotalCost < least || o.Costs.Compression >= 0 || o.Unserved > 1 {
			t.Errorf("costs %+v with %g kg unserved, and the bound is %g", o.Costs, o.Unserved, least)
		}
	})
}

// Minimum flows that cannot be kept leave the bound a bound.
func TestAMinimumWithNowhereToGo(t *testing.T) {
	c := load(t, hub+"supplies: [{id: import, node: hub, flow_min_kg_s: 25, flow_max_kg_s: 30, price_per_kg: 3}]", nil)
	near(t, "the bound", bound(t, future(t, c, 0)), 8*36000*3, 1e-3)
	eachPlanner(t, func(t *testing.T, definition string) {
		near(t, "the cost", runAs(t, c, definition).TotalCost, 8*36000*3, 1e-3)
	})
}

// A long run's bound is a sum over windows. With one cheap hour in four it is known: that hour's price for all gas.
func TestBoundOverManyWindows(t *testing.T) {
	const hours = 3000
	prices := slices.Repeat([]float64{3, 9, 9, 9}, hours/4)
	c := load(t, hubWithStore, map[string][]float64{"price": prices}, fmt.Sprint("time.steps=", hours), "supplies.import.flow_max_kg_s=40",
		"storages.store.capacity_kg=108000", "storages.store.inject_max_kg_s=30")
	near(t, "the bound", bound(t, future(t, c, 0)), hours*36000*3, 1)
}

func TestOrderOfElements(t *testing.T) {
	c := example(t, 48)
	reversed := *c
	reversed.Supplies, reversed.Demands, reversed.Storages = backwards(c.Supplies), backwards(c.Demands), backwards(c.Storages)
	reversed.Network.Pipes = backwards(c.Network.Pipes)
	reversed.Network.Compressors, reversed.CompressorAvailable = backwards(c.Network.Compressors), backwards(c.CompressorAvailable)
	for _, definition := range []string{"deterministic", "dynamic", "oracle"} {
		want := runAs(t, c, definition).TotalCost
		near(t, definition+"'s cost", runAs(t, &reversed, definition).TotalCost, want, 2e-4*math.Abs(want))
	}
}

func backwards[T any](s []T) []T {
	s = slices.Clone(s)
	slices.Reverse(s)
	return s
}

// One schedule for all futures is not the mean of their own. Gas costs 1, is worth nothing afterwards and loses 30
// when short, so the day's order must cover nearly the highest demand drawn, and not the mean.
func TestStochasticHedges(t *testing.T) {
	c := load(t, `
time: {start: 2024-01-01T00:00:00Z, step: 1h, steps: 2}
physics: {linepack: false}
gas_value_per_kg: 0
nodes: [{id: hub, p_min_bar: 50, p_max_bar: 50}]
demands: [{id: town, node: hub, flow_kg_s: demand}]
supplies: [{id: import, node: hub, flow_max_kg_s: offered, price_per_kg: 1}]
storages: [{id: store, node: hub, capacity_kg: 1e6, initial_kg: 0, inject_max_kg_s: 50, withdraw_max_kg_s: 50}]
uncertainty: [{target: demands.town.flow_kg_s, uniform: 0.5, correlation_h: 0.01}]`,
		map[string][]float64{"demand": {0, 10}, "offered": {50, 0}})
	order := func(definition string) float64 { return run(t, future(t, c, 1), policy(t, definition)).supply[0][0] }
	near(t, "deterministic's order", order("deterministic"), 10, 1e-6)
	near(t, "stochastic's order", order("stochastic:samples=150"), 5+10*29.0/30, 0.35)
}

func TestAnEmptyAnswerIsRule(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("the command is for a POSIX shell")
	}
	c := example(t, 48)
	cost := func(c *scenario.Case, definition string) engine.Summary {
		return run(t, future(t, c, 2), policy(t, definition)).Summary
	}
	if outside, rule := cost(c, "exec:while read -r line; do echo '{}'; done"), cost(c, "rule"); outside != rule {
		t.Errorf("the program gives\n%+v, and rule\n%+v", outside, rule)
	}
}
