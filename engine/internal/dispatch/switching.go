package dispatch

import (
	"h2flow/control"
	"h2flow/internal/model"
)

// switchGain bounds, by the duals of the last subproblem, how far switching a supply could lower the objective. Its
// flow is priced at its node's dual, and the best flow in the other mode is at a limit or at its set point.
func (p *program) switchGain(unit, i int) float64 {
	m, supply, kink := p.model, &p.period.Supplies[i], &p.model.Kinks[p.supplyKinks[i]]
	worth := p.solver.Dual(p.period.Nodes[p.d.c.Supplies[i].Node].Balance)
	cost := func(flow float64) float64 {
		return (m.Cost[supply.Flow]-worth)*flow + kink.Under*max(0, kink.At-flow) + kink.Over*max(0, flow-kink.At)
	}
	saving := p.modeCost(unit, model.On) - p.modeCost(unit, model.Off)
	if supply.Mode == model.On {
		return saving + cost(p.solver.Value(supply.Flow)) + (m.Cost[supply.Cut]+worth)*p.solver.Value(supply.Cut) - cost(0)
	}
	least, most := supply.RunningRange()
	return cost(0) - min(cost(least), cost(most), cost(min(max(kink.At, least), most))) - saving
}

// maySwitch says whether the search may start a compressor, or start or stop a supply, that is in a mode.
func (d *Dispatcher) maySwitch(unit int, mode model.Mode) bool {
	return (mode == model.Off || unit >= d.compressors()) && mode == d.result.point.Mode[unit] &&
		d.Request.Units[unit].Command == control.Open && !d.result.Fallback
}

// compressors is the number of units that come before the supplies.
func (d *Dispatcher) compressors() int { return len(d.c.Network.Compressors) }

// stopUnderloaded stops the supplies that run under their minimum though they may stop. A weight cannot forbid that:
// a small cut weighs less than the demand that a stop would shed.
func (d *Dispatcher) stopUnderloaded(p *program) (stopped bool) {
	for unit := d.compressors(); unit < len(d.Request.Units) && d.best.feasible; unit++ {
		i, command := d.grid.SupplyOf(unit), &d.Request.Units[unit].Command
		if *command == control.Open && d.result.Running(unit) && d.result.Supplied[i] < (1-underloadShare)*d.c.Supplies[i].FlowMinRunning {
			copy(d.start.Mode, d.result.point.Mode)
			*command, d.start.Mode[unit] = control.Stop, model.Off
			d.curtailment.swap.reset()
			if d.retry(p, &d.start); !d.best.feasible {
				p.solver.SetElastic(true)
				d.attempt(p, &d.start)
			}
			d.improve(p)
			return true
		}
	}
	return false
}

// stopsCurbed says that a running supply is wanted under its minimum, which only a stop can grant.
func (d *Dispatcher) stopsCurbed() bool {
	for unit := d.compressors(); unit < len(d.Request.Units); unit++ {
		if i := d.grid.SupplyOf(unit); d.result.Running(unit) && d.curtailment.swap.ceiling[i] < d.c.Supplies[i].FlowMinRunning {
			return true
		}
	}
	return false
}
