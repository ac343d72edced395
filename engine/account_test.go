package engine_test

import (
	"math"
	"testing"

	"h2flow/control"
	"h2flow/engine"
)

const slowSupply = `
nodes: [{id: a, p_min_bar: 30, p_max_bar: 30}]
supplies: [{id: slow, node: a, flow_max_kg_s: 10, ramp_kg_s_h: 1, price_per_kg: 1}]
demands: [{id: town, node: a, flow_kg_s: q}]`

// From 6 kg/s the ramp allows 5, and only 2 can be taken. From 2 it allows 1, which is taken.
func TestGasCutAgainstARampOrAMinimumIsCounted(t *testing.T) {
	demand := series{"q": {6, 6, 2, 1}}
	near(t, "the cut against the ramp", run(t, slowSupply, demand).summary.SupplyCut, 3*hour, 1e-3)
	near(t, "with a minimum of 3", run(t, slowSupply, demand, "supplies.slow.flow_min_kg_s=3").summary.SupplyCut, (3+2)*hour, 1e-3)
	near(t, "without a cut", run(t, slowSupply, series{"q": {6, 5, 4}}).summary.SupplyCut, 0, 0)
}

func TestEachUnsettledPlanIsLoggedAndCounted(t *testing.T) {
	residuals := []float64{0.25, 0.5, 0, math.NaN()}
	result := runCase(t, load(t, slowSupply, series{"q": {6, 6, 6, 6}}), decide(func(step int, decision *control.Decision) {
		if residuals[step] != 0 {
			decision.Unsettled = residuals[step]
		}
	}))
	result.wantEvents(t, engine.PlanUnsettled, "", 0, 1, 3)
	if value := result.records[1].Events[0].Value; value != 0.5 || result.summary.UnsettledPlans != 3 {
		t.Errorf("%d plans are counted, and the second has the residual %v", result.summary.UnsettledPlans, value)
	}
}

func TestADemandIsServedNoMoreThanItRequests(t *testing.T) {
	result := runCase(t, load(t, slowSupply, series{"q": {6, 6, 6}}), decide(func(step int, decision *control.Decision) {
		decision.Demand[0] = control.At([]float64{6, 7, 8}[step])
	}))
	result.wantEvents(t, engine.DecisionClipped, "town", 1)
	allNear(t, "what is served", result.served(0), 1e-9, 6)
}
