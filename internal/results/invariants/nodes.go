package invariants

import (
	"math"

	"h2flow/engine"
)

const (
	// A node's loss may be cut only at 1 bar.
	lossCutPressure = 1e5 * (1 + limitTolerance)
	// A node's balance is a difference of large numbers: this share of its own gas and of the network's
	// largest flow counts towards its size.
	roundingShare = 1e-6
)

// checkNodes checks losses, mass (Eq 5, 6, 8) and pressure bounds, once every flow has been booked.
func (k *Checker) checkNodes() {
	for i := range k.c.Network.Nodes {
		node, recorded := &k.c.Network.Nodes[i], &k.record.Nodes[i]
		least := node.Loss
		if recorded.Pressure <= lossCutPressure {
			least = 0
		}
		k.flowWithin(NodeLoss, recorded.Loss, least, node.Loss, node.ID, "the loss is not the node's own, nor cut at 1 bar")
		k.feed(i, -recorded.Loss)
		k.checkBalance(i)

		beyond := max(node.PMin-recorded.Pressure, recorded.Pressure-node.PMax)
		clearly := beyond > limitTolerance*min(recorded.Pressure, largestPressure)
		k.account.violationMost += max(0, beyond) * k.dt
		if clearly {
			k.account.violationLeast += beyond * k.dt
		}
		if k.has(NodesTable) {
			k.follow(&k.log.violation[i], engine.PressureViolation, node.ID, presenceOf(clearly, beyond <= 0))
		}
	}
}

func (k *Checker) checkBalance(i int) {
	id, mass := k.c.Network.Nodes[i].ID, k.volumes[i]*k.density(k.pressure(i))
	if math.IsNaN(k.mass[i]) {
		k.mass[i] = mass - k.inflow[i]*k.dt
	}
	if k.step == 0 {
		k.account.inventoryInitial += k.mass[i]
	}
	err := (mass-k.mass[i])/k.dt - k.inflow[i]
	size := k.throughput[i] + roundingShare*(mass/k.dt+k.largest) + idleFlow
	k.note(NodeBalance, err/size, id, "mass is not conserved (Eq 6)")
	k.account.drift += err
	k.account.imbalance.note(err, k.step, id, "mass is not conserved, against the mean demand (Eq 6)")
	k.mass[i] = mass
}
