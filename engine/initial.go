package engine

import (
	"slices"

	"h2flow/control"
	"h2flow/engine/internal/dispatch"
	"h2flow/physics"
)

// initialise sets the state before the first step.
func (s *Simulation) initialise() {
	c, network := s.c, &s.c.Network
	s.state = control.State{
		PipeFlow: make([]float64, len(network.Pipes)), CompressorFlow: make([]float64, len(network.Compressors)),
		ValveFlow: make([]float64, len(network.Valves)), SupplyFlow: make([]float64, len(c.Supplies)),
	}
	for i := range c.Storages {
		s.state.StorageLevel = append(s.state.StorageLevel, c.Storages[i].Initial)
	}
	for i := range c.Supplies {
		s.state.SupplyStock = append(s.state.SupplyStock, c.Supplies[i].Stock)
		s.state.SupplyUnits = append(s.state.SupplyUnits, control.Unit{Running: c.Supplies[i].Commitment.InitiallyOn})
	}
	for i := range network.Compressors {
		s.state.Units = append(s.state.Units, control.Unit{Running: network.Compressors[i].InitiallyOn})
	}
	for _, node := range network.Nodes {
		pressure := node.PInitial
		if pressure == 0 {
			pressure = (node.PMin + node.PMax) / 2
		}
		s.state.Pressure = append(s.state.Pressure, pressure)
	}

	s.dispatcher = dispatch.New(c, s.inputs, s.state.Pressure)
	if slices.ContainsFunc(network.Nodes, func(n physics.Node) bool { return n.PInitial == 0 && n.PMin != n.PMax }) {
		other := s.steadyState(network.Nodes)
		steady := other.Result()
		if slices.Max(steady.LossCut) > 0 {
			// A leak that nothing makes up is steady only in an empty network. The run should show it emptying.
			sealed := slices.Clone(network.Nodes)
			for i, cut := range steady.LossCut {
				if cut > 0 {
					sealed[i].Loss = 0
				}
			}
			other = s.steadyState(sealed)
			steady = other.Result()
		}
		// A steady state may have to break a fixed pressure, but the run still starts from it.
		for i, node := range network.Nodes {
			if node.PMin == node.PMax {
				steady.Pressure[i] = node.PMin
			}
		}
		s.dispatcher.StartAt(steady.Pressure, other)
		s.takeFlows(steady)
	}
	s.state.Linepack = s.dispatcher.Linepack()
	s.initialLinepack, s.summary.InventoryInitial = s.state.Linepack, s.inventory()
}

// steadyState serves the first step without linepack, at least cost and then nearest the middle of the bounds.
// Storages rest unless demand needs them.
func (s *Simulation) steadyState(nodes []physics.Node) *dispatch.Dispatcher {
	steady := *s.c
	steady.Network.Linepack, steady.Network.Nodes = false, nodes
	dispatcher := dispatch.New(&steady, s.inputs, s.state.Pressure)
	request := &dispatcher.Request
	s.offer(request, nil)
	for i, unit := range s.state.Units {
		request.Units[i] = dispatch.Unit{WasRunning: unit.Running, Command: s.allowed(i, control.Open)}
	}
	dispatcher.Solve()
	return dispatcher
}
