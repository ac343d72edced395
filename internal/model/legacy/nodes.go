package model

import (
	"math"

	"h2flow/internal/solver/lp"
)

// nodeTerms is a node's part of the program.
type nodeTerms struct {
	held, heldBefore int32
	// bounds is the row of the pressure bounds in an elastic period.
	bounds lp.Row
	over   lp.Column
	// starving is the gate of the node's loss, or none.
	starving int
	// phantom stands in for a cut of the loss that the regime forbids, so that an elastic period stays solvable.
	phantom     lp.Column
	phantomFlow float64
	// slope is dp / d(fill), in bar per bar.
	slope float64
	// change is the last move of the fill.
	change float64
}

const none = -1

func (p *Period) addNodes(model *lp.Model) {
	p.nodes = make([]nodeTerms, len(p.Fill))
	for i := range p.nodes {
		row, fill := model.AddRow(0, 0), model.AddColumn(0, 0, 0)
		p.MassRows, p.FillColumns = append(p.MassRows, row), append(p.FillColumns, fill)
		node := &p.nodes[i]
		node.starving = none
		if p.grid.Capacity[i] == 0 {
			continue
		}
		node.held = p.summedEntry(model, row, fill)
		if p.options.After != nil {
			node.heldBefore = p.summedEntry(model, row, p.options.After.FillColumns[i])
		}
	}
}

// addNodeLimits adds what of the nodes has constant coefficients.
func (p *Period) addNodeLimits(model *lp.Model) {
	for i := range p.nodes {
		node, loss := &p.nodes[i], p.grid.Network.Nodes[i].Loss
		if p.options.Elastic {
			node.bounds = model.AddRow(0, 0)
			model.AddEntry(node.bounds, p.FillColumns[i], 1)
			node.over, _ = p.soften(model, node.bounds, BoundSlack, 1)
		}
		if loss <= 0 {
			continue
		}
		cut, row := model.AddColumn(0, 0, 0), model.AddRow(0, 0)
		model.AddEntry(p.MassRows[i], cut, 1)
		model.AddEntry(row, p.FillColumns[i], -1)
		node.starving = p.addGate(model, cut, row, lossBands(loss), Shut)
		if p.options.Elastic {
			node.phantom = model.AddColumn(0, loss, 0)
			model.AddEntry(p.MassRows[i], node.phantom, 1)
			p.slacks = append(p.slacks, slack{node.phantom, LawSlack, p.grid.PressureScale / loss})
		}
	}
}

func (p *Period) evaluateNodes() (misfit float64) {
	gas := &p.grid.Network.Gas
	for i := range p.nodes {
		node := &p.nodes[i]
		z, zSlope := gas.Z(p.Pressure[i])
		node.slope = z / (1 - p.Fill[i]*Bar*zSlope)
		if node.starving == none {
			continue
		}
		gate := &p.gates[node.starving]
		gate.gap = p.grid.Fill(starvingPressure) - p.Fill[i]
		gate.offset, gate.tolerance = gate.gap, pressureTolerance
		misfit = max(misfit, gate.misfit(p.regime(node.starving)),
			node.phantomFlow/(phantomShare*p.grid.Network.Nodes[i].Loss))
	}
	return misfit
}

// lineariseNodes writes the change of linepack and the loss into Eq 6, and bounds the fills.
func (p *Period) lineariseNodes(solver *lp.Solver) {
	g, before, perSecond := p.grid, p.Before, 1/p.Seconds
	if p.options.After != nil {
		before = p.options.After.Fill
	}
	for i := range p.nodes {
		node, fill := &p.nodes[i], p.Fill[i]
		p.constants[i] = p.Inflow[i] - g.Network.Nodes[i].Loss
		if rate := g.Capacity[i] * perSecond; rate > 0 {
			p.constants[i] -= rate * (fill - before[i])
			p.coefficients[node.held] -= rate
			if p.options.After != nil {
				p.coefficients[node.heldBefore] += rate
			}
		}
		low, high := g.FillMin[i]-fill, g.FillMax[i]-fill
		if p.options.Elastic {
			solver.SetRowBounds(node.bounds, low, high)
			// Far from the point the laws' tangents mean nothing.
			low, high = max(min(leastPressure/Bar, g.FillMin[i]), fill/8)-fill, max(fill, high)
			low = min(low, 0)
		}
		if reach := p.Reach * fill; reach < high-low {
			low, high = min(max(low, -reach), high), max(min(high, reach), low)
		}
		if p.Pinned[i] > 0 {
			high = max(low, min(high, 0))
		} else if p.Pinned[i] < 0 {
			low = min(high, max(low, 0))
		}
		solver.SetBounds(p.FillColumns[i], low, high)
	}
}

func (p *Period) readNodes(solver *lp.Solver) {
	g := p.grid
	for i := range p.nodes {
		// A wide pipe would magnify even the rounding of a fill onto its bound into an error of mass.
		node, change := &p.nodes[i], solver.RawValue(p.FillColumns[i])
		node.change = change
		if node.starving != none {
			p.LossCut[i] = p.gateFlow(solver, node.starving)
			if p.options.Elastic {
				node.phantomFlow = solver.Value(node.phantom)
				p.LossCut[i] += node.phantomFlow
			}
		}
		if change == 0 {
			continue
		}
		fill := p.Fill[i] + change
		switch p.Fill[i] = fill; {
		case math.Abs(fill-g.FillMin[i]) < roundingShare*fill:
			p.Pressure[i] = g.Network.Nodes[i].PMin
		case math.Abs(fill-g.FillMax[i]) < roundingShare*fill:
			p.Pressure[i] = g.Network.Nodes[i].PMax
		default:
			p.Pressure[i] = g.pressureAt(fill, p.Pressure[i]+change*node.slope*Bar)
		}
	}
}
