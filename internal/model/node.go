package model

import "h2flow/internal/solver/nlp"

// Node is a junction and the gas that it holds (Eq 5, 6, 8).
type Node struct {
	Fill nlp.Var
	// Balance is Eq 6. A slope of 1 brings gas in, and the dual is the cost of drawing 1 kg/s.
	Balance nlp.Row
	// Pressure is in Pa, as the fill was last evaluated.
	Pressure float64

	// slope is dp / d(fill).
	slope float64
	held  nlp.Entry
	// handedOn is the entry by which the node's gas enters the next period.
	handedOn nlp.Entry
}

func (p *Period) addNodes() {
	m, g := p.m, p.Grid
	p.Nodes = make([]Node, len(g.Capacity))
	for i := range p.Nodes {
		node := &p.Nodes[i]
		node.Fill, node.Balance, node.Pressure = m.AddVar(g.FillMax[i]), m.AddRow(g.FlowScale), g.Network.Nodes[i].PMax
		node.held, node.handedOn = none, none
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
			p.draw(i, -capacity*g.Fill(start.Pressure[i])*perSecond)
		}
		return
	}
	for i := range p.before.Nodes {
		if entry := p.before.Nodes[i].handedOn; entry != none {
			m.Slope[entry] = p.before.Grid.Capacity[i] * perSecond
		}
	}
}

// draw takes a constant flow from a node of the case.
func (p *Period) draw(node int, flow float64) {
	row := p.Nodes[p.Grid.NodeOf[node]].Balance
	p.m.RowLower[row] += flow
	p.m.RowUpper[row] += flow
}

func (p *Period) evaluateNodes() {
	for i := range p.Nodes {
		node := &p.Nodes[i]
		node.Pressure, node.slope = p.Grid.pressureAt(p.m.X[node.Fill], node.Pressure)
	}
}
