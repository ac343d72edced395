package spec

import (
	"slices"

	"h2flow/internal/input/schema"
	"h2flow/internal/input/units"
)

// check refuses what the table of keys cannot: values that are sound alone but not together.
func (f *File) check(r *schema.Reader) {
	f.checkGas(r)
	f.checkFlows(r)
	f.checkStorage(r)
	p, limits := f.Nominal, f.record.Group("limits")
	if costs := f.record.Group("costs"); !costs.Has("operation") && !costs.Has("electricity") {
		r.Refuse(costs.Place("operation"), "costs: power has no price; give operation_per_hp_yr or electricity_per_mwh, which may be 0")
	}
	measured := make([]bool, len(p.Nodes)) // a distance settles the length of the node's inlet
	needed := make([]bool, len(p.Nodes))
	for i := len(p.Nodes) - 1; i >= 0; i-- {
		node, at := &p.Nodes[i], f.tree[i]
		if node.PMin > node.PMax {
			refuseOrder(r, "p", at.node, limits)
		}
		if at.node != nil && at.node.Has("lat") != at.node.Has("lon") {
			r.Refuse(at.node.Place("lat"), "%s: give both lat and lon, or neither", at.node.Label())
		}
		if i == 0 {
			break
		}
		measured[i] = measured[i] || node.Delivery.Distance > 0
		needed[i] = needed[i] || !node.Spur || p.Storage != nil && p.Storage.Node == i
		if !needed[i] {
			r.Refuse(at.inlet.Place("to"), "%s leads to no delivery; add a delivery at %q or take the pipe out", at.inlet.Label(), node.ID)
		}
		measured[node.Parent], needed[node.Parent] = measured[node.Parent] || measured[i], true
		f.checkPipe(r, i, measured[i])
	}
}

// refuseOrder refuses a minimum above its maximum, at the record that gives either.
func refuseOrder(r *schema.Reader, stem string, own, limits *schema.Record) {
	giver := func(stem string) *schema.Record {
		if own != nil && own.Has(stem) {
			return own
		}
		return limits
	}
	least, most := giver(stem+"_min"), giver(stem+"_max")
	at, key := least, stem+"_min"
	if most == own {
		at, key = most, stem+"_max"
	}
	r.Refuse(at.Place(key), "%s: %s is above %s; lower the one or raise the other", at.Label(), least.Quote(stem+"_min"), most.Quote(stem+"_max"))
}

func (f *File) checkPipe(r *schema.Reader, node int, measured bool) {
	p, record, limits := f.Nominal, f.tree[node].inlet, f.record.Group("limits")
	pipe := &p.Nodes[node].Inlet
	refuse := func(message string) { r.Refuse(record.Place("from"), "%s %s", record.Label(), message) }
	for _, limit := range []struct {
		stem        string
		least, most float64
	}{{"flow", pipe.FlowMin, pipe.FlowMax}, {"length", pipe.LengthMin, pipe.LengthMax}, {"diameter", pipe.DiameterMin, pipe.DiameterMax}} {
		if limit.least > limit.most {
			refuseOrder(r, limit.stem, record, limits)
			return
		}
	}
	offered := slices.DeleteFunc(slices.Clone(pipe.Sizes), func(s Size) bool { return s.Diameter < pipe.DiameterMin || s.Diameter > pipe.DiameterMax })
	priced := len(offered) > 0 && !slices.ContainsFunc(offered, func(s Size) bool { return s.Price == 0 })
	switch {
	case pipe.Existing && (!record.Has("length") || !record.Has("diameter")):
		refuse("is an existing pipe, so it needs its length_km and diameter_mm")
	case !measured && pipe.LengthMin == 0:
		refuse("has no length; give it a length_km, or give a delivery beyond it a distance_km")
	case len(pipe.Sizes) > 0 && len(offered) == 0:
		refuse("has no diameter of the catalogue within its limits; widen them, or add one")
	case !pipe.Existing && !priced && !f.record.Group("costs").Has("pipe"):
		refuse("has no price; give costs.pipe_per_mm_km_yr, or a cost_per_km_yr to each diameter of a catalogue")
	case p.Field != nil && (record.Has("friction_factor") || record.Has("roughness") || limits.Has("roughness")):
		refuse("has a friction that the formulas of field_units cannot use; remove one of them")
	case p.Field != nil && p.Nodes[node].Elevation != p.Nodes[0].Elevation:
		refuse("climbs or falls, which the formulas of field_units cannot follow; take out field_units or the elevations")
	}
}

func (f *File) checkGas(r *schema.Reader) {
	gas, field := f.record.Group("gas"), f.record.Has("field_units")
	hydrogen := isHydrogen(&f.Nominal.Gas)
	if !gas.Has("z") && (!hydrogen || gas.Number("z_slope") != 0) {
		r.Refuse(f.record.Place("gas"), "gas: a gas other than real hydrogen needs its compressibility z; 1 is an ideal gas")
	}
	if !hydrogen && !gas.Has("heat_capacity_ratio") {
		r.Refuse(f.record.Place("gas"), "gas: a gas other than hydrogen needs its heat_capacity_ratio")
	}
	if station := f.record.Group("station"); field && station.Has("efficiency") {
		r.Refuse(station.Place("efficiency"), "station: with field_units the efficiency is part of work_constant; divide that by it")
	}
	if field && f.record.Has("physics") {
		r.Refuse(f.record.Place("physics"), "physics has no effect with field_units; remove one of them")
	}
	needs := map[units.Basis]string{units.ByLHV: "lhv", units.ByHHV: "hhv"}
	for record, key := range f.record.Leaves() {
		if need := needs[record.Basis(key.Stem)]; need != "" && !hydrogen && !gas.Has(need) {
			r.Refuse(record.Place(key.Stem), "%s: %s is by energy, so gas needs %s", record.Label(), record.Written(key.Stem), gas.Written(need))
		}
	}
}

func (f *File) checkFlows(r *schema.Reader) {
	p, source := f.Nominal, f.record.Group("source")
	switch {
	case !slices.ContainsFunc(p.Nodes[1:], func(n Node) bool { return n.Delivery.Exists }):
		r.Refuse(f.record.Place("deliveries"), "there is no delivery beyond the source; add one")
	case p.FreeSplit() && !source.Has("flow"):
		r.Refuse(source.Place("flow"), "source: flow_kg_s is missing; give it, or give every delivery a flow of its own")
	case p.Load() == 0:
		r.Refuse(f.record.Place("deliveries"), "nothing is delivered; give some delivery a flow above zero")
	}
	if at := f.tree[0].delivery; at != nil && (at.Has("distance") || !at.Has("flow")) {
		r.Refuse(at.Place("node"), "%s is at the source, so it needs a flow and can have no distance", at.Label())
	}
	if len(p.Periods) > 0 && !slices.ContainsFunc(p.Periods, func(t Period) bool { return t.Demand > 0 }) {
		r.Refuse(f.record.Place("periods"), "no period has any demand; give one a demand above zero")
	}
	for i, period := range f.record.List("periods") {
		if slices.ContainsFunc(p.Periods[:i], func(t Period) bool { return t.ID == period.Text("id") }) {
			r.Refuse(period.Place("id"), "two periods have the id %q; give each its own", period.Text("id"))
		}
	}
}

func (f *File) checkStorage(r *schema.Reader) {
	storage := f.record.Group("storage")
	switch {
	case f.Nominal.Storage == nil:
	case len(f.Nominal.Periods) < 2:
		r.Refuse(f.record.Place("storage"), "a storage needs two or more periods to move gas between; add periods")
	case storage.Has("capacity") && storage.Has("share_of_demand"):
		r.Refuse(storage.Place("capacity"), "storage: give a capacity or a share_of_demand, or neither to have it sized")
	}
}
