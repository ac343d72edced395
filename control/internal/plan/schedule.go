package plan

import (
	"h2flow/control"
	"h2flow/storage"
)

// Schedule is the part of a plan that is carried out before the next plan is made.
type Schedule struct {
	*layout
	until  int
	orders []orders
	// pressure is that before the first period.
	pressure []float64

	surplus []float64 // by island
	shares  []storage.Share
}

// Over says whether a step needs a new plan.
func (s *Schedule) Over(step int) bool { return step >= s.until }

// Name fills in a step's decision, within what its inputs and Eq 7 allow. An empty schedule names nothing.
func (s *Schedule) Name(seen *control.Observation, decision *control.Decision) {
	before := s.pressure
	for k := range s.orders {
		if o := &s.orders[k]; seen.Step < o.end() {
			s.surplus = append(s.surplus[:0], o.shortage...)
			s.nameSupplies(o, seen, decision)
			s.namePressures(o, before, seen, decision)
			s.nameStorages(o, seen, decision)
			for i, order := range o.running {
				decision.Running[i] = seen.State.Units[i].Allowed(order, seen.Inputs.CompressorAvailable[i])
			}
			return
		}
		before = s.orders[k].pressure
	}
}

func (s *Schedule) nameSupplies(o *orders, seen *control.Observation, decision *control.Decision) {
	for i, flow := range o.supply {
		most := min(seen.Inputs.SupplyMax[i], seen.State.SupplyStock[i]/s.c.Step.Seconds())
		decision.Supply[i] = control.At(min(max(flow, seen.Inputs.SupplyMin[i]), most))
		s.surplus[s.islandOf[s.c.Supplies[i].Node]] += decision.Supply[i].Value
	}
	for i, demand := range seen.Inputs.Demand {
		s.surplus[s.islandOf[s.c.Demands[i].Node]] -= demand
	}
}

// namePressures moves the pressures evenly over a period, from those planned before it.
func (s *Schedule) namePressures(o *orders, before []float64, seen *control.Observation, decision *control.Decision) {
	gas := &s.c.Network.Gas
	for i, end := range o.pressure {
		if s.volumes[i] == 0 {
			continue
		}
		node, perStep := &s.c.Network.Nodes[i], (end-before[i])/float64(o.steps)
		target := end - perStep*float64(o.end()-1-seen.Step)
		decision.Pressure[i] = control.At(min(max(target, node.PMin), node.PMax))
		planned, _ := gas.Density(target - perStep)
		actual, _ := gas.Density(seen.State.Pressure[i])
		s.surplus[s.islandOf[i]] += s.volumes[i] * (actual - planned) / s.c.Step.Seconds()
	}
}

// nameStorages starts from the planned flows, and lets Algorithm 1 share out each island's surplus: the gas by
// which supply, demand and linepack have left the plan.
func (s *Schedule) nameStorages(o *orders, seen *control.Observation, decision *control.Decision) {
	for island, stores := range s.storagesOn {
		surplus := s.surplus[island]
		s.shares = s.shares[:0]
		for _, i := range stores {
			inject, withdraw := s.storageLimits(i, seen)
			net := min(max(o.storage[i], -withdraw), inject)
			surplus += o.storage[i] - net
			decision.Storage[i] = control.At(net)
			s.shares = append(s.shares, storage.Share{CanInject: inject - net, CanWithdraw: withdraw + net})
		}
		storage.Algorithm1(max(0, -surplus), max(0, surplus), s.shares)
		for n, i := range stores {
			decision.Storage[i].Value += s.shares[n].Net
		}
	}
}

func (s *Schedule) storageLimits(i int, seen *control.Observation) (inject, withdraw float64) {
	if !seen.Inputs.StorageInService[i] {
		return 0, 0
	}
	store, level, dt := &s.c.Storages[i], seen.State.StorageLevel[i], s.c.Step.Seconds()
	inject, withdraw = store.Limits(level, dt)
	if store.IsCavern() {
		withdraw = min(withdraw, max(0, store.Deliverable(&s.c.Network.Gas, level, seen.State.Pressure[store.Node], dt)))
	}
	return inject, withdraw
}
