package plan

import (
	"time"

	"h2flow/internal/model"
	"h2flow/scenario"
)

// horizon is the periods of one plan.
type horizon struct {
	spans []span
	// held counts the periods that are carried out, and near those that have the near grid and a commitment.
	held, near int
	// until is the step before which the plan is held.
	until int
}

// steps rounds a time up to whole steps, and to no more than the run has.
func (p *Planner) steps(d time.Duration) int {
	return int(min(d/p.c.Step+min(1, d%p.c.Step), time.Duration(p.c.Steps)))
}

// holdUnderSurprise is the fewest steps between plans that a run of this size can afford.
func holdUnderSurprise(c *scenario.Case) int {
	return min(surprisedHold, (len(c.Network.Nodes)*c.Steps+nodePlans-1)/nodePlans)
}

// cutTime lays the periods of a plan that begins at a step, for grids of so many nodes.
func (p *Planner) cutTime(step, nearNodes, farNodes int) {
	e, futures := p.settings.Effort, max(1, p.settings.Samples)
	// A longer period averages a peak away, and a stop must not bar the start that the peak needs.
	margin := e.Margin
	for unit := range p.real.Units() {
		rules := p.real.Commitment(unit)
		if p.real.SupplyOf(unit) >= 0 { // nor may a supply's start bind it to gas that has nowhere to go
			rules.MinDown = max(rules.MinDown, rules.MinUp)
		}
		margin = max(margin, min(p.steps(rules.MinDown), mostHeldPeriods/2))
	}
	affordable := max(2, e.NearSize/futures/nearNodes)
	margin = min(margin, affordable/3)
	affordable = min(affordable-margin, mostHeldPeriods)

	lookahead, hold := p.steps(p.settings.Lookahead), p.steps(p.settings.Replan)
	if hold > 0 {
		hold = min(hold, lookahead)
		p.until = (step/hold + 1) * hold
	} else {
		hold = min(e.Hold, affordable, max(holdUnderSurprise(p.c), step-p.surprisedAt))
		if step+lookahead < p.c.Steps {
			hold = max(1, min(hold, lookahead/heldShare))
		}
		p.until = step + hold
	}
	p.until = min(p.until, p.c.Steps)

	length := (hold + affordable - 1) / affordable
	first := tier{length, (hold+length-1)/length + margin}
	perTier := e.PerTier
	if step-p.surprisedAt <= surprisedHold { // the few single steps leave more to the longer periods
		perTier *= 2
	}
	perTier = max(perTier, min(mostCheapPerTier, cheapNodesPerTier/len(p.c.Network.Nodes)))
	perTier = max(1, min(perTier, e.FarSize/futures/farNodes/len(tierLengths)*2))
	p.spans = newTimeGrid(p.c.Step, first, perTier).cut(p.spans[:0], step, min(step+lookahead, p.c.Steps))
	p.spans = cutAt(p.spans, p.edges)

	p.held, p.near = 0, 0
	for k, over := range p.spans {
		if over.first < p.until {
			p.held = k + 1
		}
		if k < first.count || over.first < step+p.steps(p.settings.Network) && k < affordable+margin {
			p.near = k + 1
		}
	}
}

// coarsen chooses the grids of all plans, from the periods that the first would have on a small network.
func (p *Planner) coarsen(step int, expected scenario.Source, start *model.Start) {
	p.cutTime(step, 1, 1)
	e, futures := p.settings.Effort, max(1, p.settings.Samples)
	nearNodes, far := e.NearSize/futures/min(p.near, e.FewestNear), len(p.spans)-p.near
	p.nearGrid, p.farGrid = p.real, p.real
	if nodes := len(p.c.Network.Nodes); nodes <= nearNodes && nodes*far*futures <= e.FarSize/4 {
		return
	}
	loadings := p.extremeLoadings(expected, step, p.c.Steps, start)
	p.zoningOf = func(kept []bool) (nearGrid, farGrid *model.Grid) {
		zones := newZoning(p.real, loadings, kept)
		nearGrid = zones.coarsen(0, e.Spread, nearNodes)
		return nearGrid, zones.coarsen(farSpread, mostSpread, e.FarSize/futures/max(1, far))
	}
	p.keptLinks = linksOut(p.c)
	p.nearGrid, p.farGrid = p.zoningOf(p.keptLinks)
}
