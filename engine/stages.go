package engine

import (
	"math"

	"h2flow/control"
	"h2flow/engine/internal/dispatch"
	"h2flow/internal/model"
	"h2flow/storage"
)

// start is the state before the step, as the model takes it. No ramp applies to the first step.
func (s *Simulation) start(into *model.Start) {
	into.StorageLevel, into.SupplyStock, into.SupplyFlow = s.state.StorageLevel, s.state.SupplyStock, s.state.SupplyFlow
	if s.summary.Steps == 0 {
		into.SupplyFlow = nil
	}
}

// offer gives a request each supply's range (Eq 15, 16), and the command of each one that is switched (Eq 7).
func (s *Simulation) offer(request *dispatch.Request, asked []control.Command) {
	s.start(&request.Start)
	unit := len(s.state.Units)
	for i := range request.Supplies {
		least, most := request.Start.SupplyLimits(s.c, s.inputs, i, s.dt)
		if s.c.Supplies[i].Switched {
			command := commandAt(asked, i)
			if s.inputs.SupplyMin[i] > 0 {
				command = control.Run
			}
			command = s.state.SupplyUnits[i].Allowed(command, s.canRun(i, &request.Start))
			request.Units[unit], unit = dispatch.Unit{WasRunning: s.state.SupplyUnits[i].Running, Command: command}, unit+1
			if command != control.Run {
				least = 0
			}
			if command == control.Stop {
				most = 0
			}
		}
		request.Supplies[i] = dispatch.Offer{Least: least, Most: most}
	}
}

func (s *Simulation) canRun(supply int, start *model.Start) bool {
	return s.c.Supplies[supply].CanRun(start.Available(s.inputs, supply, s.dt))
}

// commandAt is Open for what is no command.
func commandAt(commands []control.Command, i int) control.Command {
	if commands == nil || commands[i] > control.Stop {
		return control.Open
	}
	return commands[i]
}

// share is a storage's range at its node's present pressure (Eq 20, 22). A policy that names the flow and moves the
// pressures may count on a lower one, since a cavern's law holds at the step's end.
func (s *Simulation) share(i int, steered bool) (share storage.Share) {
	if !s.inputs.StorageInService[i] {
		return share
	}
	store, level := &s.c.Storages[i], s.state.StorageLevel[i]
	share.CanInject, share.CanWithdraw = store.Limits(level, s.dt)
	if store.IsCavern() {
		pressure := s.state.Pressure[store.Node]
		if steered {
			pressure = min(pressure, s.c.Network.Nodes[store.Node].PMin)
		}
		share.CanWithdraw = min(share.CanWithdraw, max(0, store.Deliverable(&s.c.Network.Gas, level, pressure, s.dt)))
	}
	return share
}

// takeDecision puts the policy's set points for supplies, demands and linepack into the request, within their limits.
func (s *Simulation) takeDecision(decision *control.Decision) {
	request, clipped := &s.dispatcher.Request, &s.watch.Clipped
	s.offer(request, decision.SupplyRunning)
	for i, asked := range decision.Supply {
		offer := &request.Supplies[i]
		offer.Target = s.clip(asked, offer.Least, offer.Most, &clipped.Supply[i], s.c.Supplies[i].ID, supplySetPoint)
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
		case s.isWorthStoring(s.inputs.SupplyPrice[i], decision.FillBelow):
			offered += offer.Most
		default:
			offered += offer.Least
		}
	}

	movesPressures := s.linepackNamed || request.NamesPressure()
	for i, asked := range decision.Storage {
		store, share := &c.Storages[i], s.share(i, asked.Named && movesPressures)
		low, high := -share.CanWithdraw, share.CanInject
		if store.HasFlowFixed { // one of the two is zero
			low, high = low+high, low+high
		}
		target := s.clip(asked, low, high, &s.watch.Clipped.Storage[i], store.ID, storageSetPoint)
		if share.Net, share.Named = target.Value, target.Named; store.HasFlowFixed {
			share.Net, share.Named = low, true
		}
		s.shares[i] = share
	}
	branch := storage.Algorithm1(demand, offered, s.shares)
	for i, share := range s.shares {
		request.Storages[i] = share.Net
	}
	return branch
}

func (s *Simulation) isWorthStoring(price float64, below control.SetPoint) bool {
	if below.Named {
		return price < below.Value
	}
	// The default gas value is an average of prices, and must not fall just under them where they are all the same.
	const rounding = 1e-12
	return price <= s.c.GasValue+rounding*math.Abs(s.c.GasValue)
}

// commit narrows the policy's commands to what minimum times and outages allow (Eq 7). The dispatch chooses for
// the units that are still open.
func (s *Simulation) commit(decision *control.Decision) {
	request := &s.dispatcher.Request
	for i := range decision.Running {
		asked := commandAt(decision.Running, i)
		command := s.allowed(i, asked)
		request.Units[i] = dispatch.Unit{WasRunning: s.state.Units[i].Running, Command: command}
		if begins(&s.watch.Clipped.Running[i], asked != control.Open && command != asked) {
			s.announceOverruled(s.c.Network.Compressors[i].ID, command, s.inputs.CompressorAvailable[i])
		}
	}
	for unit, i := range s.switchedSupplies {
		asked, command := commandAt(decision.SupplyRunning, i), request.Units[unit].Command
		if begins(&s.watch.Clipped.SupplyRunning[i], asked != control.Open && command != asked) {
			s.announceSupplyOverruled(i, command)
		}
	}
}

// allowed narrows one command. A unit with a fixed ratio runs whenever it may.
func (s *Simulation) allowed(i int, asked control.Command) control.Command {
	if s.c.Network.Compressors[i].RatioFixed > 0 {
		asked = control.Run
	}
	return s.state.Units[i].Allowed(asked, s.inputs.CompressorAvailable[i])
}

// switchedSupplies yields the dispatcher's unit for each supply that is one, and the supply.
func (s *Simulation) switchedSupplies(yield func(unit, supply int) bool) {
	unit := len(s.state.Units)
	for i := range s.c.Supplies {
		if s.c.Supplies[i].Switched {
			if !yield(unit, i) {
				return
			}
			unit++
		}
	}
}
