package dispatch

import (
	model "h2flow/internal/model/legacy"
	"h2flow/internal/solver/lp"
)

// score ranks the outcomes of a step. Any lawful one beats all that are not.
type score struct {
	lawful bool
	// violates says that a pressure is out of its bounds.
	violates bool
	// objective includes the costs of Eq 7. For an unlawful outcome it is the bars by which laws are broken.
	objective float64
	// money is the part of the objective that is no priority's, in the case's currency per second.
	money float64
}

var noScore = score{objective: unlimited}

func (s score) beats(other score, margin float64) bool {
	if s.lawful != other.lawful {
		return s.lawful
	}
	if !s.lawful {
		return s.objective < 0.99*other.objective
	}
	return s.objective < other.objective-margin
}

// converge solves the program at successive linearisations, from the period's point, until the laws hold.
func (p *program) converge() score {
	period := p.period
	p.holdsBest = false
	p.release()
	if opening := p.d.memory.Opening; opening < widestOpening {
		period.Reach, p.restrained = opening, true
	}
	p.priceSlacks(1)
	course := course{program: p, misfit: unlimited, slack: unlimited}
	for ; course.pass < passLimit; course.pass++ {
		late := course.shorten()
		p.linearise()
		if p.solveRegimes() != lp.Optimal {
			if !p.restrained || late && !course.holding {
				return noScore
			}
			course.loosen()
			continue
		}
		slacks := period.Slack(p.solver)
		slack, rounding := slacks[model.LawSlack], slackShare*p.d.grid.PressureScale
		move := course.measureMove()
		period.Read(p.solver)
		period.Tangent = course.pass < tangentPasses
		misfit := period.Evaluate()
		broken := slack > rounding
		switch {
		case misfit <= 1 && course.pass < tangentPasses && period.FlowsShifted():
		case misfit <= 1 && !move.blocked && (!broken || !p.breaksCavern()):
			course.remember()
			return score{lawful: true, violates: slacks[model.BoundSlack] > rounding, objective: p.trueObjective()}
		case misfit == unlimited:
			return noScore
		case !broken:
			course.steer(move, misfit)
		case !course.mend(move, slack):
			return score{objective: slack}
		}
		course.misfit, course.slack = misfit, slack
	}
	return score{objective: p.d.grid.PressureScale * float64(len(period.Fill))}
}

// solveRegimes solves the program, and again after each round of changes of regime that can do no harm.
func (p *program) solveRegimes() lp.Status {
	const rounds = 6
	status := p.solve()
	for round := 0; round < rounds && status == lp.Optimal && p.shiftRegimes(); round++ {
		status = p.solve()
	}
	return status
}

func (p *program) solve() lp.Status {
	status := p.solver.Solve()
	// An elastic program has an optimum, so any other answer is rounding that a fresh basis may escape.
	if status == lp.Stalled || status != lp.Optimal && p.form&elastic != 0 {
		p.coldStart()
		status = p.solver.Solve()
	}
	return status
}

func (p *program) shiftRegimes() (shifted bool) {
	wishes := p.readWishes()
	for i, wish := range wishes {
		if wish.Safe {
			p.period.SetRegime(p.solver, i, wish.Regime)
			shifted = true
		}
	}
	return shifted
}

func (p *program) readWishes() []model.Wish {
	wishes := p.d.search.wishes
	for i := range wishes {
		wishes[i] = p.period.Wish(p.solver, i, p.d.noise())
	}
	return wishes
}

// noise is the least change of the objective that means anything.
func (d *Dispatcher) noise() float64 { return sameFlow * d.grid.FlowScale * d.weightScale }

// trueObjective is the solution's objective with power by Eq 23 in place of its tangent, and the costs of Eq 7.
func (p *program) trueObjective() float64 {
	objective := p.solver.Objective() + p.commitmentCost()
	for i, cost := range p.powerCost {
		objective += cost * (p.period.ShaftPower(i) - p.period.Power[i]) / model.Megawatt
	}
	return objective
}
