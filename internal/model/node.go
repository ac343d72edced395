package model

import (
	"math"

	"h2flow/internal/solver/nlp"
)

const (
	// starvingPressure is where a step cuts a node's loss, in Pa.
	starvingPressure = 1 * Bar
	// No pressure falls under leastFill, in bar, unless its own bound is lower.
	leastFill = 0.01
	// Outside its bounds a fill may fall to leastShare of itself in one iteration, or double. Further off, the laws'
	// tangents mean nothing.
	leastShare = 1.0 / 8
)

// Node is a junction and the gas that it holds (Eq 5, 6, 8).
type Node struct {
	Fill nlp.Var
	// Balance is Eq 6. A slope of 1 brings gas in, and the dual is the cost of drawing 1 kg/s.
	Balance nlp.Row
	// Pressure is in Pa, as the fill was last evaluated.
	Pressure float64
	// Bounds is the place of a step's pressure bounds in SoftBounds.
	Bounds int

	// slope is dp / d(fill), at the fill that was last evaluated.
	slope, evaluated float64
	// cut and forced add up to the part of the loss that a step does not lose, or are none.
	cut, forced nlp.Var
	held        nlp.Entry
	// handedOn is the entry by which the node's gas enters the next period.
	handedOn nlp.Entry
}

func (p *Period) addNodes() {
	m, g := p.m, p.Grid
	p.Nodes = make([]Node, len(g.Capacity))
	for i := range p.Nodes {
		node := &p.Nodes[i]
		node.Fill, node.Balance, node.Pressure = m.AddVar(g.FillMax[i]), m.AddRow(g.FlowScale), g.Network.Nodes[i].PMax
		node.held, node.handedOn, node.cut = none, none, none
		if p.isStep() {
			p.softenNode(i)
		}
		if g.Capacity[i] > 0 {
			node.held = m.AddEntry(node.Balance, node.Fill, 0)
		}
	}
	if p.before == nil {
		return
	}
	for i, now := range g.NodeOf {
		then := p.before.Grid.NodeOf[i]
		if before := &p.before.Nodes[then]; before.held != none && before.handedOn == none {
			before.handedOn = m.AddEntry(p.Nodes[now].Balance, before.Fill, 0)
		}
	}
}

// softenNode lets a step break the node's bounds, and cut its loss at the starving pressure.
func (p *Period) softenNode(i int) {
	m, g, node := p.m, p.Grid, &p.Nodes[i]
	m.Span[node.Fill], node.Bounds = g.FillMax[i], m.AddSoftBound(node.Fill)
	m.SolveFor(node.Balance, node.Fill)
	loss := g.Network.Nodes[i].Loss
	if loss <= 0 {
		return
	}
	node.cut, node.forced = m.AddVar(loss), m.AddVar(loss)
	m.AddEntry(node.Balance, node.cut, 1)
	under, starving := m.AddRow(1), -g.Fill(starvingPressure)
	m.AddEntry(under, node.Fill, -1)
	m.Tolerance[under] = pressureTolerance
	p.addDisjunction(node.cut, under, []box{
		Forward: {0, loss, starving, starving}, Shut: {0, 0, -unlimited, starving}, Backward: {loss, loss, starving, unlimited},
	})
	p.SetBranch(&p.Disjunctions[len(p.Disjunctions)-1], Shut)

	// Mass is never relaxed, so an elastic subproblem needs a way to cut a loss against its branch.
	unforced := m.AddRow(loss)
	m.AddEntry(node.Balance, node.forced, 1)
	m.AddEntry(unforced, node.forced, 1)
	m.Bound(node.forced, 0, loss)
	m.Define(unforced, node.forced)
	m.Tolerance[unforced], m.Elasticity[unforced] = lossTolerance*loss, g.PressureScale/loss
}

// LossCut is the part of a node's loss that is not lost at a point, in kg/s.
func (p *Period) LossCut(i int, at *Point) float64 {
	if node := &p.Nodes[i]; node.cut != none {
		return at.X[node.cut] + at.X[node.forced]
	}
	return 0
}

// NodePressure is a node's pressure at a point in Pa, and exactly a bound where only rounding parts the two.
func (p *Period) NodePressure(i int, at *Point) float64 {
	switch fill := at.X[p.Nodes[i].Fill]; {
	case math.Abs(fill-p.Grid.FillMin[i]) < roundingShare*fill:
		return p.Grid.Network.Nodes[i].PMin
	case math.Abs(fill-p.Grid.FillMax[i]) < roundingShare*fill:
		return p.Grid.Network.Nodes[i].PMax
	}
	return at.Pressure[i]
}

func (p *Period) poseNodes(start *Start) {
	m, g, perSecond := p.m, p.Grid, 1/p.Seconds()
	for i := range p.Nodes {
		node, loss := &p.Nodes[i], g.Network.Nodes[i].Loss
		m.Bound(node.Fill, g.FillMin[i], g.FillMax[i])
		m.BoundRow(node.Balance, loss, loss)
		if node.held != none {
			m.Slope[node.held] = -g.Capacity[i] * perSecond
		}
	}
	if p.before == nil {
		for i, capacity := range g.caseCapacity {
			fill := start.fill(g, i)
			p.draw(i, -capacity*perSecond*fill)
			m.Origin[p.Nodes[g.NodeOf[i]].Fill] = fill
		}
		return
	}
	for i := range p.before.Nodes {
		if entry := p.before.Nodes[i].handedOn; entry != none {
			m.Slope[entry] = p.before.Grid.Capacity[i] * perSecond
		}
	}
}

func (s *Start) fill(g *Grid, node int) float64 {
	if s.Fill != nil {
		return s.Fill[node]
	}
	return g.Fill(s.Pressure[node])
}

// draw takes a constant flow from a node of the case.
func (p *Period) draw(node int, flow float64) {
	row := p.Nodes[p.Grid.NodeOf[node]].Balance
	p.m.RowLower[row] += flow
	p.m.RowUpper[row] += flow
}

func (p *Period) evaluateNodes() {
	m, g, isStep := p.m, p.Grid, p.isStep()
	for i := range p.Nodes {
		node := &p.Nodes[i]
		fill := m.X[node.Fill]
		if fill == node.evaluated && node.slope != 0 {
			continue
		}
		near := node.Pressure + (fill-node.evaluated)*node.slope*Bar
		if near <= 0 {
			near = fill * Bar
		}
		node.Pressure, node.slope = g.pressureAt(fill, near)
		node.evaluated = fill
		if isStep {
			m.Span[node.Fill] = fill
		}
	}
	for i := 0; isStep && m.Elastic && i < len(p.Nodes); i++ {
		fill, bounds := p.Nodes[i].evaluated, &m.SoftBounds[p.Nodes[i].Bounds]
		bounds.Floor = min(max(leastShare*fill, min(leastFill, g.FillMin[i])), fill)
		bounds.Ceiling = max(2*fill, g.FillMax[i])
	}
}
