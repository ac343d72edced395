package model

import "h2flow/physics"

var (
	twoWay     = []box{{-unlimited, unlimited, 0, 0}}
	checkValve = []box{Forward: {0, unlimited, 0, 0}, Shut: {0, 0, -unlimited, 0}} // Eq 2
)

// valveBoxes is Eq 18.
func valveBoxes(valve *physics.Valve) []box {
	switch drop := valve.DropMin / Bar; {
	case valve.Kind == physics.CheckValve:
		return checkValve
	case valve.Kind == physics.FlowControl:
		return []box{{0, valve.Flow, -unlimited, unlimited}}
	case valve.Kind == physics.Regulator:
		return regulator(drop, valve.DropMax/Bar)
	case valve.Kind == physics.Resistor && valve.Drag == 0 && drop > 0:
		return []box{Forward: {0, unlimited, drop, drop}, Shut: {0, 0, -drop, drop}, Backward: {-unlimited, 0, -drop, -drop}}
	}
	return twoWay
}

func regulator(dropMin, dropMax float64) []box {
	return []box{Forward: {0, unlimited, dropMin, dropMax}, Shut: {0, 0, -unlimited, unlimited}}
}

// measuresDrop says that the size of the drop matters. Where only its sign does, fills serve for pressures and the
// row is linear.
func measuresDrop(boxes []box) bool {
	forward := boxes[Forward]
	return forward.gapLow > 0 || forward.gapHigh > 0 && forward.gapHigh < unlimited
}

func (g *Grid) findValves() {
	network := g.Network
	for i := range network.Valves {
		valve := &network.Valves[i]
		c := conduit{from: valve.From, to: valve.To, index: len(network.Pipes) + i, boxes: valveBoxes(valve)}
		c.fixed = valve.Kind == physics.FlowControl
		switch {
		case valve.Kind == physics.Resistor && valve.Drag > 0:
			g.addConduit(c, network.ResistorLaw(valve))
		case valve.Kind != physics.ClosedValve:
			g.conduits = append(g.conduits, c)
		}
	}
}

// relaxBackward gives a resistor with a fixed drop a second flow, which is free once the drop is all the other way.
func (p *Period) relaxBackward(l *Link) {
	if l.back = none; !p.m.Relaxed || len(l.boxes) <= int(Backward) {
		return
	}
	l.back = p.addTransfer(l.to, l.from)
	p.m.Bound(l.back, 0, unlimited)
	p.exclude(l.back, l.slack.under, p.m.Upper[l.slack.under], -p.m.RowScale[l.Row])
}

func (p *Period) evaluateValve(l *Link, from, to *Node) {
	m := p.m
	m.Tolerance[l.Row] = tolerated(from.Pressure, to.Pressure)
	if m.IsLaw[l.Row] {
		m.Value[l.Row] = (from.Pressure-to.Pressure)/Bar + l.slack.at(m.X)
		m.Slope[l.entries], m.Slope[l.entries+1] = from.slope, -to.slope
	}
}
