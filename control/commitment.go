package control

import (
	"time"

	"h2flow/physics"
)

// Unit is a compressor's or a switched supply's place in Eq 7.
type Unit struct {
	Running bool
	// Held is how much longer its minimum up or down time keeps it as it is.
	Held time.Duration
}

// Allowed narrows a command to what minimum times and outages permit. An outage stops a unit at once.
func (u Unit) Allowed(command Command, available bool) Command {
	switch {
	case !available:
		return Stop
	case u.Held <= 0:
		return command
	case u.Running:
		return Run
	}
	return Stop
}

// Next is After for a compressor.
func (u Unit) Next(compressor *physics.Compressor, running bool, step time.Duration) (next Unit, started, stopped bool) {
	return u.After(compressor.Commitment(), running, step)
}

// After is the unit after a step in which it ran or not. Eq 7: on[t] = on[t-1] + start[t] - stop[t].
func (u Unit) After(rules physics.Commitment, running bool, step time.Duration) (next Unit, started, stopped bool) {
	started, stopped = running && !u.Running, !running && u.Running
	if started {
		u.Held = rules.MinUp
	} else if stopped {
		u.Held = rules.MinDown
	}
	return Unit{Running: running, Held: max(0, u.Held-step)}, started, stopped
}
