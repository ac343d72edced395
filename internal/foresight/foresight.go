// Package foresight is the one door to a scenario's true future. It is internal, so only the oracle can open it.
package foresight

import "h2flow/scenario"

// Future gives the inputs that will truly come.
type Future struct{ scenario.Source }

// Seer is a policy that is shown the true future before each Start.
type Seer interface {
	Foresee(Future)
}
