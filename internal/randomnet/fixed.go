package randomnet

import "h2flow/physics"

// fixSome gives a quarter of the networks fixed ratios, fixed flows and supplies that must flow.
func (h *hostile) fixSome() {
	if !h.chance(0.25) {
		return
	}
	const share = 0.4
	c := h.c
	for i := range c.Network.Compressors {
		if unit := &c.Network.Compressors[i]; h.chance(share) {
			unit.RatioMax = 1 + (unit.RatioMax-1)*h.between(0, 0.3)
			unit.RatioFixed = unit.RatioMax
		}
	}
	for i := range c.Network.Valves {
		if valve := &c.Network.Valves[i]; h.chance(share) {
			*valve = physics.Valve{
				ID: valve.ID, From: valve.From, To: valve.To, DropMax: unlimited, Kind: physics.FlowControl, Flow: h.someFlow() * h.between(0, 0.3),
			}
		}
	}
	for i := range c.Supplies {
		c.Supplies[i].MustFlow = i > 0 && h.chance(share)
	}
	for i := range c.Storages {
		if store := &c.Storages[i]; h.chance(share) {
			store.FlowFixed, store.HasFlowFixed = h.between(-store.WithdrawMax, store.InjectMax), true
		}
	}
}
