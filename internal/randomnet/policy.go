package randomnet

import (
	"context"

	"h2flow/control"
	"h2flow/scenario"
)

// Erratic is a policy that names a random part of each decision, often beyond what is allowed.
type Erratic struct {
	dice dice
	c    *scenario.Case
}

// Start implements control.Policy.
func (e *Erratic) Start(_ context.Context, setup control.Setup) error {
	e.dice, e.c = newDice(setup.Seed), setup.Case
	return nil
}

// Decide implements control.Policy.
func (e *Erratic) Decide(seen *control.Observation, decision *control.Decision) error {
	d := e.dice
	name := func(point *control.SetPoint, probability, low, high float64) {
		if d.chance(probability) {
			*point = control.At(d.between(low, high))
		}
	}
	for i, most := range seen.Inputs.SupplyMax {
		name(&decision.Supply[i], 0.4, -0.1*most, 1.2*most)
	}
	for i := range e.c.Storages {
		name(&decision.Storage[i], 0.4, -1.2*e.c.Storages[i].WithdrawMax, 1.2*e.c.Storages[i].InjectMax)
	}
	name(&decision.Linepack, 0.3, 0.8*seen.State.Linepack, 1.2*seen.State.Linepack)
	if d.chance(0.2) {
		for i, node := range e.c.Network.Nodes {
			name(&decision.Pressure[i], 0.5, 0.9*node.PMin, 1.1*node.PMax)
		}
	}
	for i := range decision.Running {
		decision.Running[i] = pick(d, control.Open, control.Run, control.Stop)
	}
	for i := range e.c.Supplies {
		if e.c.Supplies[i].Switched {
			decision.SupplyRunning[i] = pick(d, control.Open, control.Open, control.Run, control.Stop)
		}
	}
	for i, requested := range seen.Inputs.Demand {
		name(&decision.Demand[i], 0.2, -0.1*requested, 1.2*requested)
	}
	return nil
}
