package engine

import (
	"cmp"
	"math"

	"h2flow/control"
	"h2flow/engine/internal/dispatch"
	"h2flow/scenario"
)

const (
	// A flow is short of its mark when it misses noticeShare of it and leastFlow, in kg/s.
	noticeShare = 1e-6
	leastFlow   = 1e-10
	// A storage is no longer full or empty once it is this share of its capacity away, so that losses cause no flicker.
	storageBand = 5e-3
	// A pipe's flow has a direction above this share of the step's largest.
	directionShare = 1e-4
)

// watch remembers which states last, so that an event marks only their beginning. Its fields are saved.
type watch struct {
	Violated, Short, Cut, LowFlow, Tripped, Full, Empty []bool
	UnitOut, SupplyOut, StorageOut, PipeOut, ValveOut   []bool
	ValveLow, StorageLow                                []bool
	// Direction is the sign of each pipe's last clear flow.
	Direction []int8
	Clipped   struct {
		Supply, Storage, Pressure, Running, SupplyRunning, Demand []bool
		Linepack                                                  bool
	}
}

func newWatch(c *scenario.Case) watch {
	flags := func(count int) []bool { return make([]bool, count) }
	nodes, units, supplies, storages := len(c.Network.Nodes), len(c.Network.Compressors), len(c.Supplies), len(c.Storages)
	w := watch{
		Violated: flags(nodes), Short: flags(len(c.Demands)), Cut: flags(supplies), LowFlow: flags(units), Tripped: flags(units),
		Full: flags(storages), Empty: flags(storages), UnitOut: flags(units), SupplyOut: flags(supplies), StorageOut: flags(storages),
		PipeOut: flags(len(c.Network.Pipes)), ValveOut: flags(len(c.Network.Valves)),
		ValveLow: flags(len(c.Network.Valves)), StorageLow: flags(storages),
		Direction: make([]int8, len(c.Network.Pipes)),
	}
	w.Clipped.Supply, w.Clipped.Storage, w.Clipped.Pressure, w.Clipped.Running = flags(supplies), flags(storages), flags(nodes), flags(units)
	w.Clipped.Demand, w.Clipped.SupplyRunning = flags(len(c.Demands)), flags(supplies)
	for i := range c.Storages {
		w.Full[i], w.Empty[i] = c.Storages[i].Initial >= c.Storages[i].Capacity, c.Storages[i].Initial <= c.Storages[i].Min
	}
	return w
}

// begins notes whether a state holds, and says whether it has just begun.
func begins(state *bool, holds bool) bool {
	was := *state
	*state = holds
	return holds && !was
}

func fallsShort(flow, mark float64) bool { return mark-flow > noticeShare*mark+leastFlow }

func (s *Simulation) watchStep(result *dispatch.Result) {
	s.watchOutages()
	s.watchCompressors()
	s.watchExchanges(result)
	s.watchStorages()
	s.watchFixedFlows()
	s.watchNetwork()
	if result.Fallback {
		s.announce(SolverFallback, "", 0, "no feasible dispatch was found, so the step was solved with all compressors off")
	}
}

func (s *Simulation) watchOutages() {
	see := func(out *bool, inService bool, id, begin, end string) {
		if *out != inService {
			return
		}
		if *out = !inService; inService {
			s.announce(OutageEnd, id, 0, end)
		} else {
			s.announce(OutageBegin, id, 0, begin)
		}
	}
	for i, available := range s.inputs.CompressorAvailable {
		see(&s.watch.UnitOut[i], available, s.c.Network.Compressors[i].ID, "the compressor is out of service", "the compressor is back in service")
	}
	for i, inService := range s.inputs.SupplyInService {
		see(&s.watch.SupplyOut[i], inService, s.c.Supplies[i].ID, "the supply is out of service", "the supply is back in service")
	}
	for i, inService := range s.inputs.StorageInService {
		see(&s.watch.StorageOut[i], inService, s.c.Storages[i].ID, "the storage is out of service", "the storage is back in service")
	}
	pipes := s.c.Network.Pipes
	for i, out := range s.inputs.PipeOut {
		// A pipe that was cut goes out as one, under the id that it was written with.
		if out != s.watch.PipeOut[i] && (i == 0 || pipes[i].Parent == "" || pipes[i].Parent != pipes[i-1].Parent) {
			see(&s.watch.PipeOut[i], !out, cmp.Or(pipes[i].Parent, pipes[i].ID), "the pipe is out of service", "the pipe is back in service")
		}
	}
	for i, out := range s.inputs.ValveOut {
		see(&s.watch.ValveOut[i], !out, s.c.Network.Valves[i].ID, "the valve is out of service", "the valve is back in service")
	}
}

func (s *Simulation) watchCompressors() {
	for i := range s.record.Compressors {
		c, r := &s.c.Network.Compressors[i], &s.record.Compressors[i]
		if begins(&s.watch.Tripped[i], s.dispatcher.Request.Units[i].Command == control.Run && !r.Running) {
			s.announce(CompressorTrip, c.ID, 0, "should be running, but is off: it cannot run within its limits")
		}
		switch {
		case r.Started:
			s.announce(CompressorStart, c.ID, r.Flow, "starts; the value is its flow in kg/s")
		case r.Stopped && !r.Available:
			s.announce(CompressorStop, c.ID, 0, "stops for an outage")
		case r.Stopped:
			s.announce(CompressorStop, c.ID, 0, "stops")
		}
		if begins(&s.watch.LowFlow[i], r.Running && fallsShort(r.Flow, c.FlowMin)) {
			s.announce(CompressorLowFlow, c.ID, c.FlowMin-r.Flow, "runs below its minimum flow, by the value in kg/s")
		}
	}
}

func (s *Simulation) watchExchanges(result *dispatch.Result) {
	for i, r := range s.record.Supplies {
		switch supply := &s.c.Supplies[i]; {
		case r.Started:
			s.announce(SupplyStart, supply.ID, r.Flow, "starts; the value is its flow in kg/s")
		case r.Stopped && !supply.CanRun(r.Available):
			s.announce(SupplyStop, supply.ID, 0, "stops: too little is available")
		case r.Stopped:
			s.announce(SupplyStop, supply.ID, 0, "stops")
		}
		if least := result.Least[i]; begins(&s.watch.Cut[i], fallsShort(r.Flow, least)) {
			s.announce(SupplyCut, s.c.Supplies[i].ID, least-r.Flow, "is cut below its minimum, by the value in kg/s: the gas has nowhere to go")
		}
	}
	for i, r := range s.record.Demands {
		short := fallsShort(r.Served, r.Requested)
		if s.watch.Short[i] && !short {
			s.announce(ShortfallEnd, s.c.Demands[i].ID, 0, "is served in full again")
		}
		if begins(&s.watch.Short[i], short) {
			s.announce(ShortfallBegin, s.c.Demands[i].ID, r.Requested-r.Served, "is not served in full; the value is what is shed in kg/s")
		}
	}
}

func (s *Simulation) watchStorages() {
	for i, r := range s.record.Storages {
		store := &s.c.Storages[i]
		at := func(state *bool, distance float64) bool {
			return begins(state, distance <= 0 || *state && distance <= storageBand*store.Capacity)
		}
		if at(&s.watch.Full[i], store.Capacity-r.Level) {
			s.announce(StorageFull, store.ID, r.Level, "is full; the value is its level in kg")
		}
		if at(&s.watch.Empty[i], r.Level-store.Min) {
			s.announce(StorageEmpty, store.ID, r.Level, "is down to its minimum; the value is its level in kg")
		}
	}
}

func (s *Simulation) watchNetwork() {
	for i, pressure := range s.state.Pressure {
		node := &s.c.Network.Nodes[i]
		if !begins(&s.watch.Violated[i], violation(node, pressure) > 0) {
			continue
		}
		if pressure < node.PMin {
			s.announce(PressureViolation, node.ID, pressure/pascalsPerBar, "is below p_min; the value is its pressure in bar")
		} else {
			s.announce(PressureViolation, node.ID, pressure/pascalsPerBar, "is above p_max; the value is its pressure in bar")
		}
	}
	largest := 0.0
	for _, flow := range s.state.PipeFlow {
		if math.Abs(flow) > largest {
			largest = math.Abs(flow)
		}
	}
	const stillFlow = 1e-7 // kg/s
	for i, flow := range s.state.PipeFlow {
		if math.Abs(flow) <= directionShare*largest+stillFlow {
			continue
		}
		direction := int8(math.Copysign(1, flow))
		if s.watch.Direction[i] == -direction {
			s.announce(FlowReversal, s.c.Network.Pipes[i].ID, flow, "the flow turns round; the value is the new flow in kg/s")
		}
		s.watch.Direction[i] = direction
	}
}
