package shortfall

import "h2flow/control"

// spareGas is what the supplies and storages at some nodes could add where gas is not scarce, and what the pipes there
// took up.
func (f *Finder) spareGas(within *nodeSet) (spare float64) {
	for _, node := range within.nodes {
		spare += f.d.Packed(node)
	}
	spare = max(0, spare)
	for i, offer := range f.d.Request.Supplies {
		if node := f.c.Supplies[i].Node; within.has[node] && f.price[node] < scarcePrice {
			spare += max(0, offer.Most-f.result.Supplied[i])
		}
	}
	for i := range f.c.Storages {
		store := &f.c.Storages[i]
		if within.has[store.Node] && f.price[store.Node] < scarcePrice && f.inputs.StorageInService[i] && !store.HasFlowFixed {
			spare += max(0, f.withdrawable(i)+f.result.Stored[i])
		}
	}
	return spare
}

// withdrawable is Eq 20 and 22, at the step's final pressure.
func (f *Finder) withdrawable(i int) float64 {
	store, level, dt := &f.c.Storages[i], f.d.Request.Start.StorageLevel[i], f.c.Step.Seconds()
	_, most := store.Limits(level, dt)
	if store.IsCavern() {
		most = min(most, max(0, store.Deliverable(&f.c.Network.Gas, level, f.result.Pressure[store.Node], dt)))
	}
	return most
}

// sources gives the region's largest storage and supply among those in service where gas is scarce. A storage that is
// empty counts for what it would give, and one at its rate for what a doubling would.
func (f *Finder) sources() (store, supply candidate) {
	weight := func(node int) float64 {
		if !f.region.has[node] {
			return 0
		} else if f.price[node] < scarcePrice && f.region.spare < telling*f.region.shed {
			return rounding // linepack stands between, and will run out
		} else if f.price[node] < scarcePrice {
			return 0
		}
		return 1
	}
	for i := range f.c.Storages {
		s := &f.c.Storages[i]
		if !f.inputs.StorageInService[i] {
			continue
		}
		_, rate := s.Rates()
		_, stocked := s.Limits(f.d.Request.Start.StorageLevel[i], f.c.Step.Seconds())
		reason := Reason{Storage, "storages", s.ID, "rate"}
		switch most := f.withdrawable(i); {
		case s.HasFlowFixed && s.FlowFixed > 0:
			rate, reason.Limit = f.result.Stored[i], "fixed"
		case most < stocked*(1-rounding):
			reason.Limit = "pressure"
		case most < rate:
			reason.Limit = "empty"
		}
		store.offer(weight(s.Node)*rate, reason)
	}
	for i, offer := range f.d.Request.Supplies {
		if !f.inputs.SupplyInService[i] {
			continue
		}
		s, reason := &f.c.Supplies[i], Reason{Supply, "supplies", f.c.Supplies[i].ID, "flow_max"}
		if available := f.d.Request.Start.Available(f.inputs, i, f.c.Step.Seconds()); s.Switched && available > 0 && f.result.Supplied[i] == 0 {
			reason.Limit = "off"
		} else if offer.Most < available {
			reason.Limit = "ramp"
		} else if available < f.inputs.SupplyMax[i] {
			reason.Limit = "stock"
		}
		// One that has nothing in this step, as at night, is named only if none has more.
		supply.offer(weight(s.Node)*max(f.inputs.SupplyMax[i], rounding*rounding), reason)
	}
	return store, supply
}

// withSourcesOut lets the region's supplies and storages that are out or stopped compete with a candidate. Given the price at a
// demand, each counts for the share of its gas that would get there.
func (f *Finder) withSourcesOut(best candidate, price float64) candidate {
	offer := func(node int, flow float64, reason Reason) {
		if price > 0 {
			flow *= min(1, f.price[node]/price)
		}
		if f.region.has[node] {
			best.offer(flow, reason)
		}
	}
	dt := f.c.Step.Seconds()
	for i, inService := range f.inputs.SupplyInService {
		switch s, asked := &f.c.Supplies[i], f.decision.SupplyRunning; {
		case !inService:
			offer(s.Node, min(s.FlowMax.At(f.step), f.d.Request.Start.SupplyStock[i]/dt), Reason{Outage, "supplies", s.ID, "out"})
		case s.Switched && asked != nil && asked[i] == control.Stop && f.result.Supplied[i] == 0:
			offer(s.Node, f.d.Request.Start.Available(f.inputs, i, dt), Reason{Policy, "supplies", s.ID, "off"})
		}
	}
	for i, inService := range f.inputs.StorageInService {
		if s := &f.c.Storages[i]; !inService {
			offer(s.Node, f.withdrawable(i), Reason{Outage, "storages", s.ID, "out"})
		}
	}
	return best
}

// dearSupply is the supply that was curbed most, in the region if any, at a price above a lost load.
func (f *Finder) dearSupply(lostLoad float64) Reason {
	var best candidate
	for i := range f.c.Supplies {
		if s := &f.c.Supplies[i]; f.inputs.SupplyPrice[i] > lostLoad {
			curbed := f.d.Curbed(i)
			if !f.region.has[s.Node] {
				curbed *= rounding
			}
			best.offer(curbed, Reason{Price, "supplies", s.ID, "price"})
		}
	}
	return best.Reason
}
