package engine

import (
	"math"

	"h2flow/control"
	"h2flow/engine/internal/dispatch"
	"h2flow/storage"
)

// available is the most that a supply has for this step (Eq 15, 16).
func (s *Simulation) available(i int) float64 {
	if left := s.state.SupplyStock[i] / s.dt; left < s.inputs.SupplyMax[i] {
		return left
	}
	return s.inputs.SupplyMax[i]
}

// offer is a supply's range. What is available overrides the minimum, and the minimum overrides the ramp.
func (s *Simulation) offer(i int) dispatch.Offer {
	least, most := s.inputs.SupplyMin[i], s.available(i)
	if change := s.c.Supplies[i].Ramp * s.dt; s.summary.Steps > 0 && !math.IsInf(change, 1) {
		most = min(most, max(s.state.SupplyFlow[i]+change, least))
		least = max(least, s.state.SupplyFlow[i]-change)
	}
	return dispatch.Offer{Least: min(least, most), Most: most}
}

// stock is a storage's range (Eq 20).
func (s *Simulation) stock(i int) dispatch.Stock {
	stock := dispatch.Stock{Level: s.state.StorageLevel[i]}
	if s.inputs.StorageInService[i] {
		stock.CanInject, stock.CanWithdraw = s.c.Storages[i].Limits(stock.Level, s.dt)
	}
	return stock
}

// takeDecision puts the policy's set points for supplies, demands and linepack into the request, within their limits.
func (s *Simulation) takeDecision(decision *control.Decision) {
	request, clipped := &s.dispatcher.Request, &s.watch.Clipped
	for i, asked := range decision.Supply {
		offer := s.offer(i)
		offer.Target = s.clip(asked, offer.Least, offer.Most, &clipped.Supply[i], s.c.Supplies[i].ID, supplySetPoint)
		request.Supplies[i] = offer
	}
	for i, asked := range decision.Pressure {
		node := &s.c.Network.Nodes[i]
		request.Pressure[i] = s.clip(asked, node.PMin, node.PMax, &clipped.Pressure[i], node.ID, pressureSetPoint)
	}
	for i, requested := range s.inputs.Demand {
		var asked control.SetPoint
		if decision.Demand != nil {
			asked = decision.Demand[i]
		}
		request.Demand[i] = requested
		if most := s.clip(asked, 0, requested, &clipped.Demand[i], s.c.Demands[i].ID, demandSetPoint); most.Named {
			request.Demand[i] = most.Value
		}
	}
	s.linepackNamed = false
	request.Linepack = s.initialLinepack
	least, most := s.dispatcher.LinepackRange()
	if target := s.clip(decision.Linepack, least, most, &clipped.Linepack, "", linepackSetPoint); target.Named {
		request.Linepack, s.linepackNamed = target.Value, true
	}
}

// clip moves a set point inside its limits, with an event when that begins. One that is no number is dropped.
func (s *Simulation) clip(asked control.SetPoint, low, high float64, clipped *bool, id string, what setPointKind) control.SetPoint {
	if !asked.Named {
		*clipped = false
		return asked
	}
	if math.IsNaN(asked.Value) {
		if begins(clipped, true) {
			s.announce(DecisionClipped, id, 0, "the set point is not a number, and is left open")
		}
		return control.SetPoint{}
	}
	value := min(max(asked.Value, low), high)
	if begins(clipped, math.Abs(value-asked.Value) > noticeShare*math.Abs(value)+leastFlow) {
		s.announceClipped(id, what, asked.Value, value)
	}
	return control.At(value)
}

// namedLinepackChange is the gas that the policy asks the pipes to take up over the step, in kg.
func (s *Simulation) namedLinepackChange() float64 {
	request := &s.dispatcher.Request
	change, byNode := 0.0, false
	for i, target := range request.Pressure {
		if target.Named {
			change += s.dispatcher.Held(i, target.Value) - s.dispatcher.Held(i, s.state.Pressure[i])
			byNode = true
		}
	}
	if !byNode && s.linepackNamed {
		return request.Linepack - s.state.Linepack
	}
	return change
}

// setStorages weighs demand against the supply on offer, and leaves the rest to Algorithm 1.
func (s *Simulation) setStorages(decision *control.Decision) storage.Branch {
	c, request := s.c, &s.dispatcher.Request
	demand, offered := s.namedLinepackChange()/s.dt, 0.0
	for _, flow := range request.Demand {
		demand += flow
	}
	for i := range c.Network.Nodes {
		demand += c.Network.Nodes[i].Loss
	}
	for i, offer := range request.Supplies {
		switch {
		case offer.Target.Named:
			offered += offer.Target.Value
		case s.inputs.SupplyPrice[i] <= c.GasValue+priceRounding*math.Abs(c.GasValue):
			offered += offer.Most
		default:
			offered += offer.Least
		}
	}

	for i, asked := range decision.Storage {
		store, stock := &c.Storages[i], s.stock(i)
		request.Storages[i] = stock
		if store.IsCavern() { // Eq 22
			stock.CanWithdraw = min(stock.CanWithdraw, max(0, store.Deliverable(&c.Network.Gas, stock.Level, s.state.Pressure[store.Node], s.dt)))
		}
		target := s.clip(asked, -stock.CanWithdraw, stock.CanInject, &s.watch.Clipped.Storage[i], store.ID, storageSetPoint)
		s.shares[i] = storage.Share{CanInject: stock.CanInject, CanWithdraw: stock.CanWithdraw, Net: target.Value, Named: target.Named}
	}
	branch := storage.Algorithm1(demand, offered, s.shares)
	for i, share := range s.shares {
		request.Storages[i].Target = share.Net
	}
	return branch
}

// The default gas value is an average of prices, and must not fall just under them where they are all the same.
const priceRounding = 1e-12

// commit narrows the policy's commands to what minimum times and outages allow (Eq 7). The dispatch chooses for
// the units that are still open.
func (s *Simulation) commit(decision *control.Decision) {
	for i, asked := range decision.Running {
		if asked > control.Stop {
			asked = control.Open
		}
		unit, available := s.state.Units[i], s.inputs.CompressorAvailable[i]
		command := unit.Allowed(asked, available)
		s.dispatcher.Request.Units[i] = dispatch.Unit{WasRunning: unit.Running, Command: command}
		if begins(&s.watch.Clipped.Running[i], asked != control.Open && command != asked) {
			s.announceOverruled(i, command, available)
		}
	}
}
