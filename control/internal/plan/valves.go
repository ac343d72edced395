package plan

import (
	"math"

	model "h2flow/internal/model/legacy"
	"h2flow/internal/solver/lp"
)

// opening is a change of regime that one period wishes for a shut valve.
type opening struct {
	network *model.Period
	choice  int
	regime  model.Regime
}

// tryValves opens all valves that the solution has shut against its interest, and keeps that if it is cheaper.
// Otherwise a valve that one plan shut would be handed on shut to every later plan. It says whether the solver
// still has an optimum.
func (p *Planner) tryValves() bool {
	var openings []opening
	for _, ch := range p.chains {
		for _, period := range ch.near {
			for _, choice := range period.network.ShutValves() {
				if wish := period.network.Wish(p.solver, choice, flowNoise*p.dear*p.grid.FlowScale); wish.Gain > 0 {
					openings = append(openings, opening{period.network, choice, wish.Regime})
				}
			}
		}
	}
	if len(openings) == 0 {
		return true
	}
	objective := p.solver.Objective()
	p.solver.Mark(&p.rounding.basis)
	for _, o := range openings {
		o.network.SetRegime(p.solver, o.choice, o.regime)
	}
	if p.solver.SolveBelow(objective-1e-12*math.Abs(objective)) == lp.Optimal {
		return true
	}
	for _, o := range openings {
		o.network.SetRegime(p.solver, o.choice, model.Shut)
	}
	p.solver.Rewind(&p.rounding.basis)
	return p.solver.Solve() == lp.Optimal
}
