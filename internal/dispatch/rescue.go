package dispatch

import (
	"h2flow/control"
	"h2flow/internal/hydraulics"
)

// rescue finds a lawful answer where the search has none. A unit that is bound to run may have no lawful state,
// between two fixed pressures say, and is then tripped. Failing that, the network is left to itself for the step.
func (d *Dispatcher) rescue(p *program) *program {
	for i := range d.Request.Units {
		if d.Request.Units[i].Command != control.Run || d.best.lawful {
			continue
		}
		if d.best == noScore {
			d.result.CopyFrom(&d.start)
		}
		p.moveTo(&d.result.Point)
		p.period.Mode[i] = hydraulics.Off
		if outcome := p.converge(); outcome.beats(d.best, 0) {
			d.keep(p, outcome)
			d.improve(p)
		}
	}
	if d.best.lawful {
		return p
	}

	d.result.Fallback = true
	clear(d.start.Mode)
	for _, d.passive = range [2]bool{false, true} {
		p.coldStart()
		d.best = noScore
		d.attempt(p.form, &d.start)
		if d.improve(p); d.best.lawful {
			break
		}
	}
	return p
}
