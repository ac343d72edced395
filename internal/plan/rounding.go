package plan

import (
	"math"
	"slices"
	"time"

	"h2flow/control"
	"h2flow/internal/hydraulics"
	"h2flow/internal/lp"
)

// A lift under this share of the inlet's pressure is none.
const liftNoise = 1e-6

// rounding is the state of Eq 7 within one plan.
type rounding struct {
	scheduler
	units []unitPlan
	trial unitPlan
	basis lp.Checkpoint
}

// unitPlan is one compressor's schedule over the near periods.
type unitPlan struct {
	slots   []slot
	running []bool
	// cost is that of running, starts and stops.
	cost float64
}

// relax lets each compressor run or not, as far as outages and its present minimum time allow.
func (p *Planner) relax(units []control.Unit) {
	p.rounding.units = resized(p.rounding.units, len(units))
	for i, unit := range units {
		plan := &p.rounding.units[i]
		plan.slots, plan.running = resized(plan.slots, p.shape.near), resized(plan.running, p.shape.near)
		for k := range plan.slots {
			// A schedule cannot know which future's unit will fail, so only an outage in all of them counts.
			out := !slices.ContainsFunc(p.chains, func(ch *chain) bool { return !ch.near[k].compressorOut[i] })
			plan.slots[k] = slot{length: time.Duration(p.spans[k].steps) * p.c.Step, out: out}
			mode := hydraulics.Either
			switch allowed := unit.Allowed(control.Open, !out); {
			case allowed == control.Run:
				mode = hydraulics.On
			case allowed == control.Stop:
				mode = hydraulics.Off
			}
			for _, ch := range p.chains {
				ch.near[k].network.Mode[i] = ch.near[k].possible(i, mode)
			}
			unit, _, _ = unit.Next(&p.c.Network.Compressors[i], unit.Running && !out, plan.slots[k].length)
		}
	}
}

// possible is the mode, unless the unit is out in this period's future.
func (p *nearPeriod) possible(unit int, mode hydraulics.Mode) hydraulics.Mode {
	if p.compressorOut[unit] {
		return hydraulics.Off
	}
	return mode
}

// commit turns the relaxed plan into one that keeps Eq 7. Each unit gets the cheapest lawful schedule that has it
// running wherever the plan uses it. Then runs are cut short, or dropped, where that saves more than it costs.
func (p *Planner) commit(units []control.Unit) bool {
	if len(units) == 0 {
		return true
	}
	for i := range units {
		plan := &p.rounding.units[i]
		for k := range plan.slots {
			plan.slots[k].wish = p.wish(i, k)
		}
		plan.cost = p.rounding.schedule(&p.c.Network.Compressors[i], units[i], plan.slots, plan.running)
		p.setModes(i, plan.running)
	}
	if p.solver.Solve() != lp.Optimal {
		return false
	}
	objective := p.solver.Objective()
	for i := range units {
		p.shorten(i, units[i], &objective)
	}
	if p.solver.Solve() != lp.Optimal {
		return false
	}
	p.read()
	return p.evaluate() <= closeEnough || p.settle(0.04)
}

// wish says whether the operating points of a period use a unit.
func (p *Planner) wish(unit, k int) control.Command {
	c, noise := &p.c.Network.Compressors[unit], flowNoise*p.grid.FlowScale
	wish := control.Open
	for _, ch := range p.chains {
		network := ch.near[k].network
		flow, lift := network.CompressorFlow[unit], network.Pressure[c.To]/network.Pressure[c.From]-1
		switch {
		case ch.near[k].compressorOut[unit]:
		case flow < -noise || flow < c.FlowMin-noise && lift <= liftNoise && !c.ClosedWhenOff:
			wish = control.Stop
		case c.ClosedWhenOff && flow > noise, !c.ClosedWhenOff && lift > liftNoise:
			return control.Run
		case c.ClosedWhenOff && (c.FlowMin > 0 || lift < -liftNoise || lift > c.RatioMax-1):
			wish = control.Stop
		}
	}
	return wish
}

func (p *Planner) setModes(unit int, running []bool) {
	for _, ch := range p.chains {
		for k, period := range ch.near {
			mode := hydraulics.Off
			if running[k] {
				mode = hydraulics.On
			}
			if mode = period.possible(unit, mode); mode != period.network.Mode[unit] {
				period.network.SetMode(p.solver, unit, mode)
			}
		}
	}
}

// shorten tries a unit's schedule without each run that begins while the plan is held, and then without its
// first or last periods.
func (p *Planner) shorten(i int, unit control.Unit, objective *float64) {
	plan := &p.rounding.units[i]
	for from := 0; from < min(p.shape.held, p.shape.near); {
		to := from
		for to < len(plan.running) && plan.running[to] {
			to++
		}
		if to > from && !p.tryWithout(i, unit, from, to, objective) {
			first := from
			for first < min(to-1, p.shape.held) && p.tryWithout(i, unit, first, first+1, objective) {
				first++
			}
			for last := to - 1; last > first && last < p.shape.held && p.tryWithout(i, unit, last, last+1, objective); {
				last--
			}
		}
		from = to + 1
	}
}

// tryWithout gives up the use of a unit in some periods, if the schedule then saves more than the program loses.
func (p *Planner) tryWithout(i int, unit control.Unit, from, to int, objective *float64) bool {
	r := &p.rounding
	plan, trial := &r.units[i], &r.trial
	trial.slots, trial.running = append(trial.slots[:0], plan.slots...), resized(trial.running, len(plan.running))
	for k := from; k < to; k++ {
		trial.slots[k].wish = control.Stop
	}
	trial.cost = r.schedule(&p.c.Network.Compressors[i], unit, trial.slots, trial.running)
	saving := (plan.cost - trial.cost) / hour
	if slices.Equal(trial.running, plan.running) || saving < 0 {
		return false
	}
	r.tried(p.solver)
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

func (r *rounding) tried(solver *lp.Solver) { solver.Mark(&r.basis) }
