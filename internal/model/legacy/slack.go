package model

import "h2flow/internal/solver/lp"

// SlackKind says what an elastic period gives up.
type SlackKind uint8

// The kinds of slack.
const (
	LawSlack     SlackKind = iota // per bar
	BoundSlack                    // per bar
	OverSlack                     // per bar above the upper bound of a node that began the period within it; zero leaves it to BoundSlack
	LowFlowSlack                  // per kg/s
	slackKinds
)

// Prices is the cost of each kind of slack.
type Prices [slackKinds]float64

type slack struct {
	column lp.Column
	kind   SlackKind
	// weight turns the column's unit into that of its kind.
	weight float64
}

// soften lets an elastic period's row be over or under its bounds.
func (p *Period) soften(model *lp.Model, row lp.Row, kind SlackKind, weight float64) (over, under lp.Column) {
	if !p.options.Elastic {
		return 0, 0
	}
	over, under = model.AddColumn(0, unlimited, 0), model.AddColumn(0, unlimited, 0)
	model.AddEntry(row, over, -1)
	model.AddEntry(row, under, 1)
	p.slacks = append(p.slacks, slack{over, kind, weight}, slack{under, kind, weight})
	return over, under
}

// SetPrices prices the slacks of an elastic period.
func (p *Period) SetPrices(solver *lp.Solver, prices Prices) {
	for _, s := range p.slacks {
		solver.SetCost(s.column, prices[s.kind]*s.weight)
	}
	if !p.options.Elastic || prices[OverSlack] == 0 {
		return
	}
	for i := range p.nodes {
		if most := p.grid.FillMax[i]; p.Before[i] <= most*(1+pressureTolerance) || most == p.grid.FillMin[i] {
			solver.SetCost(p.nodes[i].over, prices[OverSlack])
		}
	}
}

// Slack is how much of each kind the solver's solution uses.
func (p *Period) Slack(solver *lp.Solver) (used [slackKinds]float64) {
	for _, s := range p.slacks {
		used[s.kind] += s.weight * max(0, solver.Value(s.column))
	}
	return used
}
