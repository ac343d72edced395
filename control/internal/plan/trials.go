package plan

import (
	"math"
	"slices"

	"h2flow/control"
	"h2flow/internal/solver/lp"
)

// review spaces out the trials of stopping a unit, which cost more than the rest of a plan. A start is always
// tried. A running unit that proves its worth is left alone for twice as long as the last time.
type review struct {
	next, wait int
	// periods is how many of this plan's periods are under review.
	periods int
}

const longestWait = 24 // steps

func (r *review) due(step int, unit control.Unit, running []bool) bool {
	before := unit.Running
	for _, now := range running {
		if now && (!before || step >= r.next && unit.Held <= 0) {
			return true
		}
		before = now
	}
	return false
}

func (r *review) done(step int, shortened bool) {
	if r.wait = min(2*r.wait+1, longestWait); shortened {
		r.wait = 0
	}
	r.next = step + 1 + r.wait
}

// shorten tries a unit's schedule without each run that begins in the first periods. Of a run that stays, it tries
// to cut the held periods at either end. It says whether anything changed.
func (p *Planner) shorten(i int, unit control.Unit, periods int, objective *float64) (shortened bool) {
	plan := &p.rounding.units[i]
	without := func(from, to int) bool {
		better := p.tryWithout(i, unit, from, to, objective)
		shortened = shortened || better
		return better
	}
	// A period that has no room for the minimum flow must not be the reason to drop the whole run.
	for k := periods - 1; k >= 0; k-- {
		if plan.running[k] && p.starved(i, k) {
			without(k, k+1)
		}
	}
	for from := 0; from < periods; {
		to := from
		for to < len(plan.running) && plan.running[to] {
			to++
		}
		if to > from && !without(from, to) {
			first, last := from, to-1
			for first < min(last, p.shape.held) && without(first, first+1) {
				first++
			}
			for last > first && last < p.shape.held && without(last, last+1) {
				last--
			}
		}
		from = to + 1
	}
	return shortened
}

// starved says whether the relaxed plan passes less than a unit's minimum flow in a period.
func (p *Planner) starved(unit, k int) bool {
	least := p.c.Network.Compressors[unit].FlowMin
	return least > 0 && slices.ContainsFunc(p.chains, func(ch *chain) bool {
		return ch.near[k].network.CompressorFlow[unit] < least-flowNoise*p.grid.FlowScale
	})
}

// tryWithout gives up the use of a unit in some periods, if the schedule then saves more than the program loses.
func (p *Planner) tryWithout(i int, unit control.Unit, from, to int, objective *float64) bool {
	r := &p.rounding
	plan, trial := &r.units[i], &r.trial
	trial.slots, trial.running = append(trial.slots[:0], plan.slots...), resized(trial.running, len(plan.running))
	for k := from; k < to; k++ {
		trial.slots[k].wish, trial.slots[k].spared = control.Stop, true
	}
	trial.cost = r.schedule(&p.c.Network.Compressors[i], unit, trial.slots, trial.running)
	saving := (plan.cost - trial.cost) / hour
	if slices.Equal(trial.running, plan.running) || saving < 0 {
		return false
	}
	p.solver.Mark(&r.basis)
	p.setModes(i, trial.running)
	if p.solver.SolveBelow(*objective+saving-1e-12*math.Abs(*objective)) != lp.Optimal {
		p.setModes(i, plan.running)
		p.solver.Rewind(&r.basis)
		return false
	}
	*objective = p.solver.Objective()
	*plan, *trial = *trial, *plan
	return true
}
