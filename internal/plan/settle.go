package plan

import (
	"math"

	"h2flow/internal/hydraulics"
	"h2flow/internal/lp"
)

// A plan is settled when its held periods miss no law by more than this many times what a step may. The step
// makes up the rest.
var closeEnough = 100.0

// settle solves by successive linearisation until the held periods keep the laws, or the passes run out.
// reach is the share by which the first pass may move a pressure.
func (p *Planner) settle(reach float64) bool {
	p.evaluate()
	for pass := range p.settings.Passes {
		if !p.pass(reach) {
			return false
		}
		if p.evaluate() <= closeEnough {
			break
		}
		_ = pass
		reach = min(reach/2, 0.04)
	}
	return true
}

// evaluate takes the laws at all operating points, and gives the worst misfit of a held period.
func (p *Planner) evaluate() (misfit float64) {
	for _, ch := range p.chains {
		for k, period := range ch.near {
			if own := period.network.Evaluate(); k < p.shape.held {
				misfit = max(misfit, own)
			}
		}
	}
	return misfit
}

func (p *Planner) pass(reach float64) bool {
	p.linearise(reach)
	status := p.solver.Solve()
	if status != lp.Optimal && !math.IsInf(reach, 1) {
		p.linearise(math.Inf(1))
		status = p.solver.Solve()
	}
	if status != lp.Optimal {
		return false
	}
	p.read()
	return true
}

// read moves the operating points to the solution.
func (p *Planner) read() {
	for _, ch := range p.chains {
		for _, period := range ch.near {
			p.followWishes(period.network)
			period.network.Read(p.solver)
		}
	}
}

func (p *Planner) linearise(reach float64) {
	for _, ch := range p.chains {
		for _, period := range ch.near {
			period.network.Reach = reach
			period.network.Linearise(p.solver)
		}
		ch.handover.linearise(p.solver, p.layout, ch.near[len(ch.near)-1])
	}
}

// followWishes opens and shuts valves for the next pass, where that can do no harm.
func (p *Planner) followWishes(network *hydraulics.Period) {
	for choice := range network.Regime {
		if wish := network.Wish(p.solver, choice, flowNoise*p.dear*p.grid.FlowScale); wish.Safe {
			network.Regime[choice] = wish.Regime
		}
	}
}
