package model

import (
	"math"

	"h2flow/internal/solver/nlp"
	"h2flow/physics"
)

// A pipe's law is straight, and not square, below the flow that loses this share of the pressure. Newton's method
// needs a slope at rest. A plan can afford a wider bend than a step, and converges sooner for it.
const quietDrop, relaxedQuietDrop = 1e-8, 1e-5

const (
	// A tangent is too flat to use once the drive is tangentReach times the loss.
	tangentReach = 25
	// A pipe's flow is not eliminated when its conductance at rest, times its pressure, is this many times the
	// network's flow. In a mass row it would drown the other terms.
	stiffness = 3e5
)

// conduit is a pipe, or a valve that can pass gas, as the grid has it.
type conduit struct {
	from, to int
	// index counts the network's pipes, then its valves, and inCase those of the case.
	index, inCase int
	// law is nil for a valve without drag.
	law *physics.Conduit
	// toBar times the law's drive, over the sum of the two pressures, is a drop in bar.
	toBar float64
	// quietFlow loses quietDrop of the highest pressure, whose inverse is perHighest.
	quietFlow, perHighest float64
	// fixed says that the flow should be the most that its box allows.
	fixed bool
	boxes []box
}

// Link is a pipe or a valve over one period. Its row is the drop of pressure, less what its law loses, in bar.
type Link struct {
	Flow nlp.Var
	Row  nlp.Row

	*conduit
	slack gapSlack
	// back is a relaxed resistor's flow backwards, or none.
	back nlp.Var
	// defined says that a step eliminates the flow by the row.
	defined, out bool
	// disjunction is its place in Disjunctions, or none.
	disjunction int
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
	g.findCaseLinks()
}

func (g *Grid) addConduit(c conduit, law physics.Conduit) {
	pressure := max(g.Network.Nodes[c.from].PMax, g.Network.Nodes[c.to].PMax)
	_, byFrom, byTo := law.Drive(pressure, pressure)
	perPascal := (byFrom - byTo) / 2
	c.law, c.toBar, c.quietFlow = &law, 2*pressure/(perPascal*Bar), law.Flow(perPascal*quietDrop*pressure)
	c.perHighest = 1 / pressure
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
		if l.disjunction = none; len(l.boxes) > 1 {
			l.disjunction = len(p.Disjunctions)
		}
		l.slack = p.addDisjunction(l.Flow, l.Row, l.boxes)
		if l.disjunction != none {
			p.Disjunctions[l.disjunction].from, p.Disjunctions[l.disjunction].to = l.from, l.to
		}
		p.relaxBackward(l)
		switch {
		case l.fixed:
			p.fixedFlows = append(p.fixedFlows, l.Flow)
		case l.law != nil && l.disjunction == none && l.quietFlow <= quietDrop*stiffness*g.FlowScale:
			m.Define(l.Row, l.Flow)
			l.defined = !m.Relaxed
		default:
			m.SolveFor(l.Row, l.Flow)
		}
	}
}

// LinkFlows fills flows, by the network's pipes and then its valves, with those at a point.
func (p *Period) LinkFlows(at *Point, flows []float64) {
	for i := range p.Links {
		l := &p.Links[i]
		if flows[l.index] = at.X[l.Flow]; math.Abs(flows[l.index]) < stillShare*p.Grid.FlowScale {
			flows[l.index] = 0
		}
	}
}

// evaluateLinks takes Eq 1, and Eq 18 for the valves.
func (p *Period) evaluateLinks() {
	m, nodes := p.m, p.Nodes
	p.linksHold = !m.Relaxed
	for i := range p.Links {
		l := &p.Links[i]
		from, to := &nodes[l.from], &nodes[l.to]
		switch {
		case l.law == nil:
			p.evaluateValve(l, from, to)
		case l.out:
			p.evaluateOut(l)
		default:
			p.evaluatePipe(l, from, to)
		}
	}
}

func (p *Period) evaluatePipe(l *Link, from, to *Node) {
	m := p.m
	drive, byFrom, byTo := l.law.Drive(from.Pressure, to.Pressure)
	// Positive numbers compare as their bits do, and that takes no branch.
	higher := math.Float64frombits(max(math.Float64bits(from.Pressure), math.Float64bits(to.Pressure)))
	flow, quiet, widening := m.X[l.Flow], l.quietFlow, relaxedQuietDrop/quietDrop
	if !m.Relaxed {
		quiet, widening = quiet*higher*l.perHighest, 1
	}
	size := math.Sqrt(flow*flow + widening*quiet*quiet)
	loss, exponent := l.law.Loss(size)
	perSum, perSize := 1/(from.Pressure+to.Pressure), 1/size
	toBar, share := l.toBar*perSum, flow*perSize
	gap, chord := (drive-loss*share)*toBar, loss*perSize*toBar

	slopes := (*[3]float64)(m.Slope[l.entries:])
	slopes[2] = -chord * (1 + (exponent-1)*share*share)
	if m.Relaxed {
		m.Value[l.Row] = gap + l.slack.at(m.X)
		slopes[0] = (byFrom*toBar - gap*perSum) * Bar * from.slope
		slopes[1] = (byTo*toBar - gap*perSum) * Bar * to.slope
		l.bend = chord * perSize * (exponent - 1) * share * (3 + (exponent-3)*share*share)
		return
	}
	// A step takes toBar as a constant. Far from the law, its slope could turn the signs of the others.
	slopes[0], slopes[1] = byFrom*toBar*Bar*from.slope, byTo*toBar*Bar*to.slope
	tolerance := dropTolerance*chord*math.Abs(flow) + quietDrop/Bar*higher
	if most := tolerated(higher, 0); tolerance > most {
		tolerance = most
	}
	m.Value[l.Row], m.Tolerance[l.Row] = gap, tolerance
	if math.Abs(gap) <= tolerance || l.disjunction != none && p.Disjunctions[l.disjunction].Branch == Shut {
		return
	}
	if p.linksHold = false; m.Secants || math.Abs(drive) > tangentReach*loss {
		slopes[2] = -chord * l.secant(flow, size, loss, exponent, drive)
	}
}

// secant is the slope of the loss from a flow to that which a drive would sustain, as a multiple of loss / size. That
// line is right at once if either the flow or the drive stands, and is the tangent when they agree. It settles a flow
// that reverses or dies away in far fewer iterations.
func (c *conduit) secant(flow, size, loss, exponent, drive float64) float64 {
	share := flow / size
	if math.Abs(drive) <= loss && share*share < 0.5 {
		return 1 + (exponent-1)*share*share // the law is nearly straight here
	}
	// A law that is not square costs a search, which Newton's method needs only far off or where flow turns turbulent.
	if miss := math.Abs(drive/(loss*share) - 1); exponent != 2 && (miss > 0.02 || exponent > 2 && miss > 1e-6) {
		if slope := (drive - loss*share) / (c.law.Flow(drive) - flow) * size / loss; slope > 0.25 && slope < unlimited {
			return slope
		}
		return 1
	}
	driven := math.Sqrt(math.Abs(drive) / loss)
	if flow*drive < 0 {
		driven *= (driven - 1) / (driven + 1)
	}
	return 1 + (exponent-1)*driven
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
