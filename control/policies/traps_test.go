package policies_test

import (
	"fmt"
	"path/filepath"
	"testing"

	"h2flow/engine"
	"h2flow/scenario"
)

func stored(t testing.TB, folder, name string, overrides ...string) *scenario.Case {
	t.Helper()
	c, err := scenario.Load(filepath.Join("..", "..", "testdata", folder, name, "case.yaml"), overrides...)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// Each case hides something that a plan must see. The costs are by hand, or the best that another solver found.
func TestPlansAvoidTheTraps(t *testing.T) {
	for name, want := range map[string]float64{
		"keep-stock-for-the-town":   2_160_000,
		"store-behind-a-bottleneck": 12_799_164,
		"cavern-locked-by-the-line": 4_838_400,
		"unsettled-plan":            3_473_042,
		"negative-price":            1_027_800,
		"town-before-plant":         253_821,
		"start-at-ratio-one":        258_944,
		"ramp-broken-for-free":      122_400,
	} {
		t.Run(name, func(t *testing.T) {
			c := stored(t, "plans", name)
			least := bound(t, future(t, c, 0))
			eachPlanner(t, func(t *testing.T, definition string) {
				o := runAs(t, c, definition)
				near(t, "the cost", o.TotalCost, want, 2e-4*want)
				if o.SupplyCut+o.Violation > 0 || o.UnsettledPlans > 0 || least > o.TotalCost+1e-3 {
					t.Errorf("%g kg cut, %g Pa s outside the bounds, %d unsettled plans, and a bound of %.0f", o.SupplyCut, o.Violation, o.UnsettledPlans, least)
				}
			})
		})
	}
}

// Two nodes of this case cannot both keep their bounds, so no plan of it is lawful.
func TestAnUnsettledPlanIsReportedAndLeftToTheRule(t *testing.T) {
	c := stored(t, "plans", "priceless-demand")
	o, rule := runAs(t, c, "oracle"), runAs(t, c, "rule")
	if o.UnsettledPlans == 0 || o.events[engine.PlanUnsettled] != o.UnsettledPlans {
		t.Errorf("the summary counts %d unsettled plans, and the log has %d", o.UnsettledPlans, o.events[engine.PlanUnsettled])
	}
	near(t, "the cost", o.TotalCost, rule.TotalCost, 1e-9*rule.TotalCost)
}

// The cavern must be filled months before the calm, and a month's mean wind hides a calm fortnight.
func TestSeasonalStorageServesTheValley(t *testing.T) {
	o := runAs(t, stored(t, "plans", "valley"), "dynamic")
	if served := 1 - o.Unserved/o.Demand; served < 0.999 {
		t.Errorf("dynamic serves %.2f%%", 100*served)
	}
}

// With no cycle that pays, the bound is the cost of the demand's gas, however many windows the storages force.
func TestTheBoundOfManyStorages(t *testing.T) {
	c := stored(t, "plans", "many-storages", "time.steps=100")
	rule := runAs(t, c, "rule").TotalCost
	if least := bound(t, future(t, c, 0)); least > rule || least < (1-2e-4)*rule {
		t.Errorf("the bound is %.0f, and rule costs %.0f", least, rule)
	}
}

// The town's 0.05 kg/s are a two-thousandth of the network's flow, and reach it only through a running booster.
func TestASmallTownsBoosterRuns(t *testing.T) {
	c := load(t, `
time: {start: 2024-01-01T00:00:00Z, step: 1h, steps: 6}
physics: {linepack: false}
nodes: [{id: hub, p_min_bar: 50, p_max_bar: 50}, {id: town, p_min_bar: 55, p_max_bar: 70}]
compressors: [{id: booster, from: hub, to: town, ratio_max: 1.5, when_off: closed, start_cost: 50, running_cost_per_h: 10}]
supplies: [{id: import, node: hub, flow_max_kg_s: 120, price_per_kg: 4}]
demands: [{id: plant, node: hub, flow_kg_s: 100}, {id: town, node: town, flow_kg_s: 0.05}]`, nil)
	eachPlanner(t, func(t *testing.T, definition string) {
		near(t, "the unserved gas", runAs(t, c, definition).Unserved, 0, 1e-3)
	})
}

// With free gas only compression is left to save, and a plan must save as much of it in any unit of money.
func TestFreeGasIsPlannedInAnyUnitOfMoney(t *testing.T) {
	cost := func(unit float64) float64 {
		c := load(t, fmt.Sprintf(`
time: {start: 2024-01-01T00:00:00Z, step: 1h, steps: 8}
electricity_price_per_mwh: {series: price, scale: %g}
nodes:
  - {id: well, p_min_bar: 40, p_max_bar: 40}
  - {id: outlet, p_min_bar: 40, p_max_bar: 80, p_initial_bar: 52}
  - {id: town, p_min_bar: 50, p_max_bar: 80, p_initial_bar: 51}
compressors: [{id: station, from: well, to: outlet, ratio_max: 2, when_off: closed}]
pipes: [{id: line, from: outlet, to: town, length_km: 100, diameter_mm: 800}]
supplies: [{id: field, node: well, flow_max_kg_s: 40}]
demands: [{id: homes, node: town, flow_kg_s: 10, lost_load_per_kg: %g}]`, unit, unit),
			map[string][]float64{"price": {20, 20, 200, 200, 20, 20, 200, 200}})
		return runAs(t, c, "dynamic").TotalCost / unit
	}
	near(t, "the cost in thousandths", cost(1e-3), cost(1), 1e-3*cost(1))
}
