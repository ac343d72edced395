package dispatch

import (
	"slices"

	"h2flow/control"
	"h2flow/internal/model"
)

// rescue finds a feasible answer where the search has none. A compressor that is bound to run may have no feasible state,
// between two fixed pressures say: all are stopped, and those that can are started again. Failing that, the
// network is left to itself for the step.
func (d *Dispatcher) rescue(p *program) {
	running := slices.Contains(d.start.Mode[:d.compressors()], model.On)
	clear(d.start.Mode[:d.compressors()])
	if running && d.startOver(p) {
		for i, unit := range d.Request.Units[:d.compressors()] {
			if unit.Command == control.Run {
				d.restart(p, i)
			}
		}
		return
	}
	d.result.Fallback = true
	for _, d.passive = range [2]bool{false, true} {
		for i := range d.start.Branch {
			d.start.Branch[i] = model.Shut
		}
		if d.startOver(p) {
			return
		}
	}
}

// startOver forgets the step's attempts so far, and says whether a new one ends feasibly.
func (d *Dispatcher) startOver(p *program) bool {
	p.solver.ColdStart()
	d.retry(p, &d.start)
	d.improve(p)
	return d.best.feasible
}

// restart runs a unit again if any feasible state has it running, whatever that costs.
func (d *Dispatcher) restart(p *program, unit int) {
	var without answer
	d.setAside(&without)
	d.result.point.Mode[unit] = model.On
	d.retry(p, &d.result.point)
	if d.improve(p); !d.best.feasible {
		d.returnTo(p, &without)
	}
}
