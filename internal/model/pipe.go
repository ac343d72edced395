package model

import (
	"math"

	"h2flow/internal/solver/nlp"
	"h2flow/physics"
)

// A pipe's law is straight, and not square, below the flow that loses this share of the pressure. Newton's method
// needs a slope at rest. A plan can afford a wider bend than a step, and converges sooner for it.
const quietDrop, relaxedQuietDrop = 1e-8, 1e-5

// conduit is a pipe, or a valve that can pass gas, as the grid has it.
type conduit struct {
	from, to int
	// index counts the network's pipes, then its valves.
	index int
	// law is nil for a valve without drag.
	law *physics.Conduit
	// toBar times the law's drive, over the sum of the two pressures, is a drop in bar.
	toBar float64
	// quietFlow loses quietDrop of the highest pressure.
	quietFlow float64
	boxes     []box
}

// Link is a pipe or a valve over one period. Its row is the drop of pressure, less what its law loses, in bar.
type Link struct {
	Flow nlp.Var
	Row  nlp.Row

	*conduit
	slack gapSlack
	// entries is the first of those for the two fills and the flow, and pairs of the three between them.
	entries nlp.Entry
	pairs   nlp.Pair
	// bend is the second derivative of the loss in the flow.
	bend float64
}

// Index is the link's place among the network's pipes, then valves.
func (l *Link) Index() int { return l.index }

func (g *Grid) findConduits() {
	network := g.Network
	for i := range network.Pipes {
		pipe := &network.Pipes[i]
		boxes := twoWay
		if pipe.OneWay {
			boxes = checkValve
		}
		g.addConduit(conduit{from: pipe.From, to: pipe.To, index: i, boxes: boxes}, network.PipeLaw(pipe))
	}
	g.findValves()
}

func (g *Grid) addConduit(c conduit, law physics.Conduit) {
	pressure := max(g.Network.Nodes[c.from].PMax, g.Network.Nodes[c.to].PMax)
	_, byFrom, byTo := law.Drive(pressure, pressure)
	perPascal := (byFrom - byTo) / 2
	c.law, c.toBar, c.quietFlow = &law, 2*pressure/(perPascal*Bar), law.Flow(perPascal*quietDrop*pressure)
	g.conduits = append(g.conduits, c)
}

func (p *Period) addLinks() {
	m, g := p.m, p.Grid
	p.Links = make([]Link, len(g.conduits))
	for i := range p.Links {
		l := &p.Links[i]
		l.conduit = &g.conduits[i]
		from, to := p.Nodes[l.from].Fill, p.Nodes[l.to].Fill
		l.Flow, l.Row = p.addTransfer(l.from, l.to), m.AddRow(max(g.FillMax[l.from], g.FillMax[l.to]))
		m.IsLaw[l.Row] = l.law != nil || measuresDrop(l.boxes)
		l.entries = m.AddEntry(l.Row, from, 1)
		m.AddEntry(l.Row, to, -1)
		if l.law != nil {
			m.AddEntry(l.Row, l.Flow, 0)
			l.pairs = m.AddPair(from, to)
			m.AddPair(from, l.Flow)
			m.AddPair(to, l.Flow)
		}
		l.slack = p.addDisjunction(l.Flow, l.Row, l.boxes)
		p.relaxBackward(l)
	}
}

// evaluateLinks takes Eq 1, and Eq 18 for the valves.
func (p *Period) evaluateLinks() {
	m, widening := p.m, 1.0
	if m.Relaxed {
		widening = relaxedQuietDrop / quietDrop
	}
	for i := range p.Links {
		l := &p.Links[i]
		from, to := &p.Nodes[l.from], &p.Nodes[l.to]
		if l.law == nil {
			p.evaluateValve(l, from, to)
			continue
		}
		flow := m.X[l.Flow]
		size := math.Sqrt(flow*flow + widening*l.quietFlow*l.quietFlow)
		loss, exponent := l.law.Loss(size)
		drive, byFrom, byTo := l.law.Drive(from.Pressure, to.Pressure)
		perSum, perSize := 1/(from.Pressure+to.Pressure), 1/size
		toBar, share := l.toBar*perSum, flow*perSize
		gap, chord := (drive-loss*share)*toBar, loss*perSize*toBar

		m.Value[l.Row] = gap + l.slack.at(m.X)
		slopes := m.Slope[l.entries : l.entries+3]
		slopes[0] = (byFrom*toBar - gap*perSum) * Bar * from.slope
		slopes[1] = (byTo*toBar - gap*perSum) * Bar * to.slope
		slopes[2] = -chord * (1 + (exponent-1)*share*share)
		l.bend = chord * perSize * (exponent - 1) * share * (3 + (exponent-3)*share*share)
	}
}

// curveLinks takes the loss as q² / (pa + pb), which is convex and of rank one. Where friction is a gain, and so
// concave, half its size still keeps the steps short.
func (p *Period) curveLinks() {
	m := p.m
	for i := range p.Links {
		l := &p.Links[i]
		if l.law == nil {
			continue
		}
		from, to := p.Nodes[l.from].Fill, p.Nodes[l.to].Fill
		bend := m.Dual[l.Row] * l.bend
		bend = max(bend, -bend/2)
		byFill := -m.X[l.Flow] / (m.X[from] + m.X[to])
		m.Diagonal[l.Flow] += bend
		m.Diagonal[from] += bend * byFill * byFill
		m.Diagonal[to] += bend * byFill * byFill
		pairs := m.Curvature[l.pairs : l.pairs+3]
		pairs[0], pairs[1], pairs[2] = bend*byFill*byFill, bend*byFill, bend*byFill
	}
}
