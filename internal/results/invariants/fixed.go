package invariants

import (
	"math"

	"h2flow/engine"
	"h2flow/physics"
)

// checkFixedFlows lets a flow control or a storage leave its fixed flow only downwards, and with an event.
func (k *Checker) checkFixedFlows() {
	for i := range k.c.Network.Valves {
		valve, flow := &k.c.Network.Valves[i], k.record.ValveFlow[i]
		if valve.Kind != physics.FlowControl {
			continue
		}
		due := valve.Flow
		if k.inputs.ValveOut[i] {
			due = 0
		}
		k.flowWithin(ValveLaw, flow, 0, valve.Flow, valve.ID, "the flow of a flow control")
		k.checkMinimum(&k.log.valveLow[i], engine.ValveLowFlow, ValvesTable, valve.ID, max(0, flow), due)
	}
	for i := range k.c.Storages {
		store, recorded := &k.c.Storages[i], &k.record.Storages[i]
		if !store.HasFlowFixed {
			continue
		}
		net, room := recorded.Inject-recorded.Withdraw, store.Capacity-recorded.Level
		if store.FlowFixed < 0 {
			room = recorded.Level - store.Min
		}
		due := min(math.Abs(store.FlowFixed), math.Abs(net)+max(0, room)/k.dt)
		if !k.inputs.StorageInService[i] {
			due = 0
		}
		k.flowWithin(StorageRates, net, min(0, store.FlowFixed), max(0, store.FlowFixed), store.ID, "the flow is beyond flow_fixed")
		k.checkMinimum(&k.log.storageLow[i], engine.StorageLowFlow, StoragesTable, store.ID, math.Abs(net), due)
	}
}
