package engine_test

import (
	"testing"

	"h2flow/engine"
)

func TestPlannedOutagesOfASupplyAndAStorage(t *testing.T) {
	got := run(t, `
nodes: [{id: hub, p_min_bar: 50, p_max_bar: 50}]
supplies: [{id: import, node: hub, flow_max_kg_s: 2, price_per_kg: 4}]
demands: [{id: town, node: hub, flow_kg_s: town}]
storages: [{id: tank, node: hub, capacity_kg: 1e5, initial_kg: 1e5, inject_max_kg_s: 0, withdraw_max_kg_s: 1.5}]
outages:
  - {target: supplies.import, from: 2024-01-01T01:00:00Z, until: 2024-01-01T03:00:00Z}
  - {target: storages.*, from: 2024-01-01T02:00:00Z, until: 2024-01-01T04:00:00Z}`, series{"town": {2, 2, 2, 2, 2}})
	allNear(t, "supplied", got.supplied(0), 1e-9, 2, 0, 0, 2, 2)
	allNear(t, "served", got.served(0), 1e-9, 2, 1.5, 0, 2, 2)
	got.wantEvents(t, engine.OutageBegin, "import", 1)
	got.wantEvents(t, engine.OutageEnd, "import", 3)
	got.wantEvents(t, engine.OutageBegin, "tank", 2)
	got.wantEvents(t, engine.OutageEnd, "tank", 4)
}

const twoLines = `
nodes: [{id: port, p_min_bar: 50, p_max_bar: 50}, {id: town, p_min_bar: 30, p_max_bar: 50}]
pipes:
  - {id: old, from: port, to: town, length_km: 20, diameter_mm: 300}
  - {id: new, from: port, to: town, length_km: 20, diameter_mm: 300, available: new}
supplies: [{id: import, node: port, flow_max_kg_s: 10, price_per_kg: 4}]
demands: [{id: town, node: town, flow_kg_s: 2}]
outages: [{target: pipes.old, from: 2024-01-01T01:00:00Z, until: 2024-01-01T03:00:00Z}]`

func TestAPipeThatIsOutCarriesNothing(t *testing.T) {
	for _, kind := range []string{"pipes.old.one_way=false", "pipes.old.one_way=true", "physics.max_segment_km=8"} {
		got := run(t, twoLines, series{"new": {1, 1, 0, 1}}, "physics.linepack=false", kind)
		allNear(t, kind+": flow", got.pipeFlow(0), 1e-3, 1, 0, 0, 1)
		allNear(t, kind+": served", got.served(0), 1e-9, 2, 2, 0, 2)
		got.wantEvents(t, engine.OutageBegin, "old", 1)
		got.wantEvents(t, engine.OutageEnd, "old", 3)
	}
}

func TestAPartThatIsCutOffLivesOnItsGasAndThenSheds(t *testing.T) {
	got := run(t, twoLines, series{"new": {0, 0, 0, 0, 1}}, "outages.0.until=2024-01-01T04:00:00Z", "demands.town.flow_kg_s=0.4",
		"storages.tank={node: town, capacity_kg: 1000, initial_share: 1, inject_max_kg_s: 0, withdraw_max_kg_s: 1}")
	density := func(pressure float64) float64 { rho, _ := got.c.Network.Gas.Density(pressure); return rho }
	spare := got.c.Network.Pipes[0].Volume() * (density(got.bars(1)[0]*bar) - density(30*bar))
	allNear(t, "served", got.served(0), 1e-6, 0.4, 0.4, 0.4, (spare+1000)/hour-0.8, 0.4)
}

func TestEveryKindOfValveCanBeOut(t *testing.T) {
	for _, kind := range []string{"open", "check", "regulator", "resistor, drop_min_bar: 2", "resistor, drag: 3, diameter_mm: 200"} {
		got := run(t, `
nodes: [{id: port, p_min_bar: 50, p_max_bar: 50}, {id: town, p_min_bar: 30, p_max_bar: 50}]
valves: [{id: gate, from: port, to: town, available: up, kind: `+kind+`}]
supplies: [{id: import, node: port, flow_max_kg_s: 10, price_per_kg: 4}]
demands: [{id: town, node: town, flow_kg_s: 2}]`, series{"up": {0, 1, 0, 1}})
		allNear(t, kind, got.valveFlow(0), 1e-9, 0, 2, 0, 2)
	}
}
