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
// cheaper.
func (p *Planner) decommit(units []control.Unit) {
	cm, perIteration := &p.commitment, p.solver.Work()+workPerVariable*float64(len(p.m.X))
	limit := float64(p.solver.Iterations) + p.settings.TrialWork/perIteration
	if p.settings.TrialWork < perIteration*float64(settled.Iterations)/2 {
		return
	}
	best := p.newIncumbent()
	for _, r := range p.runs() {
		if float64(p.solver.Iterations) >= limit {
			break
		}
		cost := cm.cost[r.unit]
		for k := r.first; k < r.end; k++ {
			s := &cm.slots[r.unit][k]
			s.wish, s.idle, s.needed = control.Stop, false, false
		}
		if p.reschedule(r.unit, units[r.unit]); cm.cost[r.unit] < cost {
			p.challenge(best, units)
		} else {
			p.revert(best, units)
		}
	}
	p.returnTo(best)
}

// tryRunningAll tries the plan with every unit running wherever it would block nothing.
func (p *Planner) tryRunningAll(units []control.Unit) {
	best := p.newIncumbent()
	for i, slots := range p.commitment.slots {
		for k := range slots {
			if slots[k].wish == control.Open {
				slots[k].wish = control.Run
			}
		}
		p.reschedule(i, units[i])
	}
	p.challenge(best, units)
	p.returnTo(best)
}

// incumbent is the best settled plan so far.
type incumbent struct {
	cost    float64
	x, dual []float64
	slots   [][]slot
	// left says that the solver has since been elsewhere.
	left bool
}

func (p *Planner) newIncumbent() *incumbent {
	best := &incumbent{cost: p.totalCost(), x: slices.Clone(p.m.X), dual: slices.Clone(p.m.Dual)}
	for _, slots := range p.commitment.slots {
		best.slots = append(best.slots, slices.Clone(slots))
	}
	return best
}

// challenge settles the plan under the present schedules, and keeps it if it is cheaper.
func (p *Planner) challenge(best *incumbent, units []control.Unit) {
	if p.settle().Converged && p.totalCost() < best.cost {
		*best = *p.newIncumbent()
		return
	}
	best.left = true
	p.revert(best, units)
}

func (p *Planner) revert(best *incumbent, units []control.Unit) {
	for i, slots := range best.slots {
		copy(p.commitment.slots[i], slots)
		p.reschedule(i, units[i])
	}
	copy(p.m.X, best.x)
	copy(p.m.Dual, best.dual)
}

// returnTo leaves the solver at the best plan.
func (p *Planner) returnTo(best *incumbent) {
	if best.left && !p.settle().Converged {
		copy(p.m.X, best.x)
		copy(p.m.Dual, best.dual)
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
