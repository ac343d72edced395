package plan

import (
	"cmp"
	"slices"

	"h2flow/control"
)

// run is the periods, from first to before end, in which a unit runs without a stop.
type run struct {
	unit, first, end int
	// use is the most that the unit does in them, as a share of its scale.
	use float64
}

// An iteration costs about as many multiplications for each variable as this, besides its factorisation.
const workPerVariable = 200

// decommit tries the plan without each run that begins while it is held, the least used first, and keeps what is
// cheaper. It ends with the solver at the best plan.
func (p *Planner) decommit(units []control.Unit) {
	cm, perIteration := &p.commitment, p.solver.Work()+workPerVariable*float64(len(p.m.X))
	limit := float64(p.solver.Iterations) + p.settings.TrialWork/perIteration
	if p.settings.TrialWork < perIteration*float64(settled.Iterations)/2 {
		return
	}
	best, x, dual, atBest := p.totalCost(), slices.Clone(p.m.X), slices.Clone(p.m.Dual), true
	for _, r := range p.runs() {
		if float64(p.solver.Iterations) >= limit {
			break
		}
		cost, slots := cm.cost[r.unit], slices.Clone(cm.slots[r.unit])
		for k := r.first; k < r.end; k++ {
			cm.slots[r.unit][k].wish, cm.slots[r.unit][k].idle = control.Stop, false
		}
		if p.reschedule(r.unit, units[r.unit]); cm.cost[r.unit] < cost {
			if atBest = p.settle().Converged && p.totalCost() < best; atBest {
				best, x, dual = p.totalCost(), append(x[:0], p.m.X...), append(dual[:0], p.m.Dual...)
				continue
			}
		}
		cm.slots[r.unit] = slots
		p.reschedule(r.unit, units[r.unit])
		copy(p.m.X, x)
		copy(p.m.Dual, dual)
	}
	if !atBest && !p.settle().Converged {
		copy(p.m.X, x)
		p.solver.Start(&p.m.Program, settled.Gap)
	}
}

func (p *Planner) runs() (runs []run) {
	for i, running := range p.commitment.running {
		for k := 0; k < p.held; k++ {
			r := run{unit: i, first: k}
			for ; k < len(running) && running[k]; k++ {
				use, _ := p.usage(i, k)
				r.use = max(r.use, use)
			}
			if r.end = k; r.end > r.first {
				runs = append(runs, r)
			}
		}
	}
	slices.SortStableFunc(runs, func(a, b run) int {
		return cmp.Compare(a.use*float64(a.end-a.first), b.use*float64(b.end-b.first))
	})
	return runs
}

// totalCost is the plan's objective with the costs of Eq 7, in money.
func (p *Planner) totalCost() float64 {
	cost := p.solver.Cost() * p.c.Step.Seconds()
	for _, unit := range p.commitment.cost {
		cost += unit
	}
	return cost
}
