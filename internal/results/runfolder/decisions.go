package runfolder

import (
	"h2flow/control"
	"h2flow/engine"
	"h2flow/scenario"
)

// decision is one thing that a policy named, beside what came of it, in the unit of its quantity.
type decision struct {
	quantity, element string
	asked, actual     float64
}

var decisionFields = []field[decision]{
	text("quantity", func(d *decision) *string { return &d.quantity }),
	text("element", func(d *decision) *string { return &d.element }).means("empty for `linepack_kg`"),
	number("asked", si, func(d *decision) *float64 { return &d.asked }).
		means("the policy's value, before any clipping"),
	number("actual", si, func(d *decision) *float64 { return &d.actual }).means("the outcome"),
}

// appendDecisions lists what the policy named in a step, under the keys of an outside policy's answer.
func appendDecisions(to []decision, c *scenario.Case, r *engine.Record) []decision {
	if r.Asked == nil {
		return to
	}
	for i, point := range r.Asked.Supply {
		if point.Named {
			to = append(to, decision{"supply_kg_s", c.Supplies[i].ID, point.Value, r.Supplies[i].Flow})
		}
	}
	for i, point := range r.Asked.Storage {
		if point.Named {
			to = append(to, decision{"storage_kg_s", c.Storages[i].ID, point.Value, r.Storages[i].Inject - r.Storages[i].Withdraw})
		}
	}
	if point := r.Asked.Linepack; point.Named {
		to = append(to, decision{"linepack_kg", "", point.Value, r.Linepack})
	}
	for i, point := range r.Asked.Pressure {
		if point.Named {
			to = append(to, decision{"pressure_bar", c.Network.Nodes[i].ID, point.Value / bar, r.Nodes[i].Pressure / bar})
		}
	}
	for i, command := range r.Asked.Running {
		if command != control.Open {
			to = append(to, decision{"running", c.Network.Compressors[i].ID, indicator(command == control.Run), indicator(r.Compressors[i].Running)})
		}
	}
	for i, command := range r.Asked.SupplyRunning {
		if command != control.Open && c.Supplies[i].Switched {
			to = append(to, decision{"running", c.Supplies[i].ID, indicator(command == control.Run), indicator(r.Supplies[i].Running)})
		}
	}
	for i, point := range r.Asked.Demand {
		if point.Named {
			to = append(to, decision{"demand_kg_s", c.Demands[i].ID, point.Value, r.Demands[i].Served})
		}
	}
	return to
}

func indicator(condition bool) float64 {
	if condition {
		return 1
	}
	return 0
}
