package dispatch

import (
	"math"

	"h2flow/internal/hydraulics"
	"h2flow/internal/lp"
)

// score ranks the outcomes of a step. Any lawful one beats all that are not.
type score struct {
	lawful bool
	// objective includes the costs of Eq 7. For an unlawful outcome it is the bars by which laws are broken.
	objective float64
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

// progress is what converge remembers from pass to pass.
type progress struct {
	misfit, slack float64
	// stalls counts the passes in which the slack did not fall though nothing held it back.
	stalls    int
	escalated bool
}

// converge solves the program at successive linearisations, from the period's point, until the laws hold.
func (p *program) converge() score {
	period := p.period
	p.holdsBest, period.Reach = false, unlimited
	p.priceSlacks(1)
	last := progress{misfit: unlimited, slack: unlimited}
	for pass := range passLimit {
		p.linearise()
		if status := p.solveRegimes(); status != lp.Optimal {
			if period.Reach == unlimited {
				return noScore
			}
			p.widen()
			continue
		}
		slack := period.Slack(p.solver)[hydraulics.LawSlack]
		size, turned := p.measureMove(pass)
		period.Read(p.solver)
		misfit := period.Evaluate()
		broken := slack > slackShare*p.d.grid.PressureScale
		trace(p, pass, misfit, slack, size, turned)
		switch {
		case misfit <= 1 && !(broken && p.breaksCavern()):
			return score{lawful: true, objective: p.trueObjective()}
		case misfit == unlimited:
			return noScore
		case !broken:
			if turned && misfit > slowProgress*last.misfit || pass >= patience && misfit > slowProgress*last.misfit {
				period.Reach = narrowing * min(size, period.Reach)
			}
		case size > 0.99*period.Reach && last.stalls == 0:
			p.widen()
		case slack > 0.99*last.slack:
			if last.stalls++; last.stalls >= 4 {
				return score{objective: slack}
			}
			if !last.escalated {
				last.escalated = true
				p.priceSlacks(lawEscalation)
			}
		}
		last.misfit, last.slack = misfit, slack
	}
	return score{objective: p.d.grid.PressureScale * float64(len(period.Fill))}
}

func (p *program) widen() {
	if p.period.Reach *= widening; p.period.Reach > 1 || p.period.Reach == 0 {
		p.period.Reach = unlimited
	}
}

// measureMove gives the largest share by which the solution moves a fill, and whether it turns back on the last move.
func (p *program) measureMove(pass int) (size float64, turned bool) {
	along := 0.0
	for i, column := range p.period.FillColumns {
		move := p.solver.Value(column) / p.period.Fill[i]
		along += move * p.lastMove[i]
		p.lastMove[i] = move
		if math.Abs(move) > size {
			size = math.Abs(move)
		}
	}
	return size, pass > 0 && along < 0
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

func (p *program) readWishes() []hydraulics.Wish {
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
		objective += cost * (p.period.ShaftPower(i) - p.period.Power[i]) / hydraulics.Megawatt
	}
	return objective
}
