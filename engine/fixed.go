package engine

import (
	"math"

	"h2flow/physics"
)

// watchFixedFlows announces a flow control or a storage that the network keeps from its fixed flow.
func (s *Simulation) watchFixedFlows() {
	for i, flow := range s.record.ValveFlow {
		valve := &s.c.Network.Valves[i]
		if begins(&s.watch.ValveLow[i], valve.Kind == physics.FlowControl && !s.inputs.ValveOut[i] && fallsShort(flow, valve.Flow)) {
			s.announce(ValveLowFlow, valve.ID, valve.Flow-flow, "passes less than its flow, by the value in kg/s")
		}
	}
	for i, r := range s.record.Storages {
		store := &s.c.Storages[i]
		if !store.HasFlowFixed {
			continue
		}
		flow, room := r.Inject+r.Withdraw, store.Capacity-r.Level
		if store.FlowFixed < 0 {
			room = r.Level - store.Min
		}
		due := min(math.Abs(store.FlowFixed), flow+max(0, room)/s.dt)
		if begins(&s.watch.StorageLow[i], s.inputs.StorageInService[i] && fallsShort(flow, due)) {
			s.announce(StorageLowFlow, store.ID, due-flow, "falls short of its fixed flow, by the value in kg/s")
		}
	}
}
