package plan

import (
	"math"

	model "h2flow/internal/model/legacy"
	"h2flow/internal/solver/lp"
)

// A plan is settled when its held periods miss no law by more than this many times what a step may. The step
// makes up the rest.
const closeEnough = 100

// A linear program jumps from vertex to vertex. So its second pass may move a pressure by this share at most,
// and each further pass by half as much.
const secondReach = 0.04

// A valve that opens may open the way to the next, so this many passes that switch one are not counted.
const valvePasses = 4

var anyReach = math.Inf(1)

// settling is how the last pass left the operating points.
type settling struct {
	// misfit is the worst of any held period, and switched says that a valve changed its regime.
	misfit   float64
	switched bool
	wishes   []model.Wish
}

// settle solves by successive linearisation until the held periods keep the laws, or the passes run out.
func (p *Planner) settle() bool {
	reach, spare := anyReach, valvePasses
	for pass := 0; pass < p.settings.Passes; {
		if !p.pass(reach) {
			return false
		}
		switch {
		case p.switched && spare > 0:
			spare--
		case p.misfit <= closeEnough:
			return true
		default:
			pass++
			reach = min(reach/2, secondReach)
		}
	}
	return true
}

// pass solves the program at the operating points, and moves them to its solution.
func (p *Planner) pass(reach float64) bool {
	if !p.solveWithin(reach) && (reach == anyReach || !p.solveWithin(anyReach)) {
		return false
	}
	if !p.unwieldy() && reach == anyReach && !p.tryValves() {
		return false
	}
	p.read()
	return true
}

func (p *Planner) solveWithin(reach float64) bool {
	for _, ch := range p.chains {
		for _, period := range ch.near {
			period.network.Reach = reach
			period.network.Linearise(p.solver)
		}
		if len(ch.near) > 0 {
			ch.handover.linearise(p.solver, p.layout, ch.near[len(ch.near)-1])
		}
	}
	return p.solver.Solve() == lp.Optimal
}

// read moves the operating points to the solution, and opens and shuts valves where that can do no harm.
// It may follow a linearisation only once.
func (p *Planner) read() {
	p.switched = false
	for _, ch := range p.chains {
		for _, period := range ch.near {
			network := period.network
			p.wishes = p.wishes[:0]
			for choice := range network.Regime {
				p.wishes = append(p.wishes, network.Wish(p.solver, choice, flowNoise*p.dear*p.grid.FlowScale))
			}
			network.Read(p.solver)
			for choice, wish := range p.wishes {
				if wish.Safe {
					network.Regime[choice], p.switched = wish.Regime, true
				}
			}
		}
	}
	p.evaluate()
}

// evaluate takes the laws at all operating points.
func (p *Planner) evaluate() {
	p.misfit = 0
	for _, ch := range p.chains {
		for k, period := range ch.near {
			if misfit := period.network.Evaluate(); k < p.shape.held {
				p.misfit = max(p.misfit, misfit)
			}
		}
	}
}
