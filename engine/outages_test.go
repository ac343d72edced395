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
