package plan

import (
	"slices"
	"time"

	"h2flow/control"
	model "h2flow/internal/model/legacy"
	"h2flow/internal/solver/lp"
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
	// reviews lasts from plan to plan.
	reviews []review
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
			mode := model.Either
			if allowed := unit.Allowed(control.Open, !out); allowed != control.Open {
				mode = modeOf(allowed == control.Run)
			}
			for _, ch := range p.chains {
				ch.near[k].network.Mode[i] = ch.near[k].possible(i, mode)
			}
			unit, _, _ = unit.Next(&p.c.Network.Compressors[i], unit.Running && !out, plan.slots[k].length)
		}
	}
}

func modeOf(running bool) model.Mode {
	if running {
		return model.On
	}
	return model.Off
}

// possible is the mode, unless the unit is out in this period's future.
func (p *nearPeriod) possible(unit int, mode model.Mode) model.Mode {
	if p.compressorOut[unit] {
		return model.Off
	}
	return mode
}

// commit turns the relaxed plan into one that keeps Eq 7. Each unit gets the cheapest lawful schedule that has it
// running wherever the plan uses it. Then runs are cut short, or dropped, where that saves more than it costs.
func (p *Planner) commit(units []control.Unit) bool {
	again := false
	for i, unit := range units {
		again = p.round(i, unit) || again
	}
	if !again {
		return true
	}
	for i := range units {
		p.setModes(i, p.rounding.units[i].running)
	}
	if !p.solveWithin(anyReach) {
		return false
	}
	objective := p.solver.Objective()
	for i, unit := range units {
		if review := &p.rounding.reviews[i]; review.periods > 0 {
			review.done(p.spans[0].first, p.shorten(i, unit, review.periods, &objective))
		}
	}
	if p.solver.Solve() != lp.Optimal {
		return false
	}
	p.read()
	return p.misfit <= closeEnough || p.unwieldy() || p.settle()
}

// round schedules a unit, and says whether the program must be solved again for it.
func (p *Planner) round(i int, unit control.Unit) (again bool) {
	c, plan, review := &p.c.Network.Compressors[i], &p.rounding.units[i], &p.rounding.reviews[i]
	for k := range plan.slots {
		plan.slots[k].wish, plan.slots[k].idle = p.wish(i, k)
	}
	plan.cost = p.rounding.schedule(c, unit, plan.slots, plan.running)
	doubtful := false
	for k, running := range plan.running {
		doubtful = doubtful || plan.slots[k].wish == command(!running) || !p.lawful(i, k, running)
	}
	switch held := min(p.shape.held, p.shape.near); {
	case p.unwieldy():
		review.periods = 0
	case doubtful: // the relaxed plan made a use of the unit that it cannot have
		review.periods = p.shape.near
	case plan.cost > 0 && review.due(p.spans[0].first, unit, plan.running[:held]):
		review.periods = held
	default:
		review.periods = 0
	}
	// A closed unit that stops frees the pressures at its ends.
	return doubtful || review.periods > 0 || c.ClosedWhenOff && slices.Contains(plan.running, false)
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

// wish says whether the operating points of a period use a unit, and whether only its minimum flow speaks
// against running it.
func (p *Planner) wish(unit, k int) (wish control.Command, idle bool) {
	c, noise := &p.c.Network.Compressors[unit], flowNoise*p.grid.FlowScale
	blocks := false
	for _, ch := range p.chains {
		flow, lift := ch.near[k].duty(c, unit)
		switch {
		case ch.near[k].compressorOut[unit]:
		case flow < -noise:
			blocks = true
		case c.ClosedWhenOff && flow > noise, !c.ClosedWhenOff && lift > liftNoise:
			return control.Run, false
		case c.ClosedWhenOff && (lift < -liftNoise || lift > c.RatioMax-1):
			blocks = true
		case flow < c.FlowMin-noise:
			idle = true
		}
	}
	if blocks || idle {
		return control.Stop, !blocks
	}
	return control.Open, false
}

func (p *Planner) setModes(unit int, running []bool) {
	for _, ch := range p.chains {
		for k, period := range ch.near {
			if mode := period.possible(unit, modeOf(running[k])); mode != period.network.Mode[unit] {
				period.network.SetMode(p.solver, unit, mode)
			}
		}
	}
}
