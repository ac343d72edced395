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

// A plan that is held for the whole run may spend this many times Effort.TrialWork, since no other follows.
const onlyPlanTrials = 100

// decommit tries the plan without each run that begins while it is held, the least used first. It then moves the
// runs' ends in or out, and keeps what is cheaper.
func (p *Planner) decommit(units []control.Unit) {
	work, perIteration := p.settings.TrialWork, p.solver.Work()+workPerVariable*float64(len(p.m.X))
	if p.spans[0].first == 0 && p.until == p.c.Steps {
		work *= onlyPlanTrials
	}
	if work < perIteration*float64(p.settled.Iterations)/2 {
		return
	}
	best, limit := p.newIncumbent(), p.solver.Iterations+int(work/perIteration)
	try := func(order control.Command, unit, first, end int) bool {
		cm := &p.commitment
		if p.solver.Iterations >= limit {
			return false
		}
		for k := max(first, 0); k < min(end, p.near); k++ {
			s := &cm.slots[unit][k]
			s.wish, s.idle, s.needed = order, false, false
		}
		cost := cm.cost[unit]
		if p.reschedule(unit, units[unit]); cm.cost[unit] < cost || order == control.Run && cm.cost[unit] != cost {
			return p.challenge(best, units)
		}
		p.revert(best, units)
		return false
	}
	for _, r := range p.runs() {
		try(control.Stop, r.unit, r.first, r.end)
	}
	for _, r := range p.runs() {
		was := r
		for by := 1; try(control.Stop, r.unit, max(r.first, r.end-by), r.end); by *= 2 {
			r.end = max(r.first, r.end-by)
		}
		for by := 1; try(control.Stop, r.unit, r.first, min(r.end, r.first+by)); by *= 2 {
			r.first += by
		}
		for by := 1; r.end >= was.end && try(control.Run, r.unit, r.end, r.end+by); by *= 2 {
			r.end += by
		}
		for by := 1; r.first <= was.first && try(control.Run, r.unit, r.first-by, r.first); by *= 2 {
			r.first -= by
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
func (p *Planner) challenge(best *incumbent, units []control.Unit) bool {
	if p.settle().Converged && p.totalCost() < best.cost {
		*best = *p.newIncumbent()
		return true
	}
	best.left = true
	p.revert(best, units)
	return false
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
		p.solver.Start(&p.m.Program, p.settled.Gap)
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
