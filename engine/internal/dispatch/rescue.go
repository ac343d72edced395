package dispatch

import (
	"slices"

	"h2flow/control"
	model "h2flow/internal/model/legacy"
)

// rescue finds a lawful answer where the search has none. A unit that is bound to run may have no lawful state,
// between two fixed pressures say: all are stopped, and those that can are started again. Failing that, the
// network is left to itself for the step.
func (d *Dispatcher) rescue(p *program) {
	running := slices.Contains(d.start.Mode, model.On)
	clear(d.start.Mode)
	if running && d.startOver(p) {
		for i, unit := range d.Request.Units {
			if unit.Command == control.Run {
				d.restart(p, i)
			}
		}
		return
	}
	d.result.Fallback = true
	for _, d.passive = range [2]bool{false, true} {
		d.start.ShutAll()
		if d.startOver(p) {
			return
		}
	}
}

// startOver forgets the step's attempts so far, and says whether a new one ends lawfully.
func (d *Dispatcher) startOver(p *program) bool {
	p.coldStart()
	d.best = noScore
	d.attempt(p.form, &d.start)
	d.improve(p)
	return d.best.lawful
}

// restart runs a unit again if any lawful state has it running, whatever that costs.
func (d *Dispatcher) restart(p *program, unit int) {
	var without Result
	without.copyFrom(&d.result)
	score := d.best

	d.best = noScore
	d.result.Mode[unit] = model.On
	d.attempt(p.form, &d.result.Point)
	if d.improve(p); !d.best.lawful {
		d.result.copyFrom(&without)
		d.best, p.holdsBest = score, false
	}
}

func (r *Result) copyFrom(other *Result) {
	r.CopyFrom(&other.Point)
	r.Supplied, r.Served = append(r.Supplied[:0], other.Supplied...), append(r.Served[:0], other.Served...)
	r.Stored, r.MarginalCost = append(r.Stored[:0], other.Stored...), append(r.MarginalCost[:0], other.MarginalCost...)
}
