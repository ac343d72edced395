package plan

import (
	"math"
	"slices"
	"time"

	"h2flow/control"
	"h2flow/internal/hydraulics"
	"h2flow/internal/lp"
	"h2flow/physics"
)

// A lift under this share of the inlet's pressure is none.
const liftNoise = 1e-6

// rounding is the state of Eq 7 within one plan.
type rounding struct {
	scheduler
	units []unitPlan
	trial unitPlan
	basis lp.Checkpoint
	// reviews lasts from plan to plan, and due lists the units that this one reviews.
	reviews []review
	due     []int
}

// review spaces out the trials of stopping a unit, which cost more than the rest of a plan. A start is always
// tried. A running unit that proves its worth is left alone for twice as long as the last time.
type review struct{ next, wait int }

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

// unitPlan is one compressor's schedule over the near periods.
type unitPlan struct {
	slots   []slot
	running []bool
	// cost is that of running, starts and stops.
	cost float64
}

// relax lets each compressor run or not, as far as outages and its present minimum time allow.
func (p *Planner) relax(units []control.Unit) {
	p.rounding.units, p.rounding.reviews = resized(p.rounding.units, len(units)), resized(p.rounding.reviews, len(units))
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
	held, denied := min(p.shape.held, p.shape.near), false
	due := p.rounding.due[:0]
	for i, unit := range units {
		plan := &p.rounding.units[i]
		for k := range plan.slots {
			plan.slots[k].wish = p.wish(i, k)
		}
		plan.cost = p.rounding.schedule(&p.c.Network.Compressors[i], unit, plan.slots, plan.running)
		for k, running := range plan.running[:held] {
			denied = denied || plan.slots[k].wish == command(!running) || !p.lawful(i, k, running)
		}
		if p.shares == nil && plan.cost > 0 && p.rounding.reviews[i].due(p.spans[0].first, unit, plan.running[:held]) {
			due = append(due, i)
		}
	}
	if p.rounding.due = due; !denied && len(due) == 0 {
		return true
	}
	for i := range units {
		p.setModes(i, p.rounding.units[i].running)
	}
	if !p.solveWithin(anyReach) {
		return false
	}
	if len(due) > 0 {
		objective := p.solver.Objective()
		for _, i := range due {
			before := p.rounding.units[i].cost
			p.shorten(i, units[i], &objective)
			p.rounding.reviews[i].done(p.spans[0].first, p.rounding.units[i].cost < before)
		}
		if p.solver.Solve() != lp.Optimal {
			return false
		}
	}
	p.read()
	return p.misfit <= closeEnough || p.shares != nil || p.settle()
}

// lawful says whether a relaxed period keeps to what a running unit can do, or a stopped one.
func (p *Planner) lawful(unit, k int, running bool) bool {
	c := &p.c.Network.Compressors[unit]
	return !slices.ContainsFunc(p.chains, func(ch *chain) bool {
		flow, lift := ch.near[k].duty(c, unit)
		if running {
			return !ch.near[k].compressorOut[unit] && (flow < c.FlowMin-flowNoise*p.grid.FlowScale || lift < -liftNoise)
		}
		return !c.ClosedWhenOff && lift > liftNoise
	})
}

// duty is a unit's flow at the operating point, and the share by which it lifts the pressure.
func (p *nearPeriod) duty(c *physics.Compressor, unit int) (flow, lift float64) {
	return p.network.CompressorFlow[unit], p.network.Pressure[c.To]/p.network.Pressure[c.From] - 1
}

// wish says whether the operating points of a period use a unit.
func (p *Planner) wish(unit, k int) control.Command {
	c, noise := &p.c.Network.Compressors[unit], flowNoise*p.grid.FlowScale
	wish := control.Open
	for _, ch := range p.chains {
		flow, lift := ch.near[k].duty(c, unit)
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
