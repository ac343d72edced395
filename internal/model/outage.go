package model

import "h2flow/physics"

// A link that is out is shut in the middle: it carries nothing at any difference of pressure, and each half of a
// pipe's gas stays with the node that owns it.
var outOfService = []box{
	Forward: {0, 0, -unlimited, unlimited}, Shut: {0, 0, -unlimited, unlimited}, Backward: {0, 0, -unlimited, unlimited},
}

// findCaseLinks gives each conduit its place among the case's pipes and valves, of which a coarse network has some,
// in order.
func (g *Grid) findCaseLinks() {
	own, all := g.Network, &g.Case.Network
	places := append(
		placesIn(all.Pipes, own.Pipes, 0, func(p *physics.Pipe) string { return p.ID }),
		placesIn(all.Valves, own.Valves, len(all.Pipes), func(v *physics.Valve) string { return v.ID })...)
	for i := range g.conduits {
		g.conduits[i].inCase = places[g.conduits[i].index]
	}
}

func placesIn[T any](all, some []T, offset int, id func(*T) string) (places []int) {
	for i := range all {
		if next := len(places); next < len(some) && id(&some[next]) == id(&all[i]) {
			places = append(places, offset+i)
		}
	}
	return places
}

// LinkOut says whether one of the case's pipes, or after them its valves, is out.
func (c *Conditions) LinkOut(link int) bool {
	if link < len(c.PipeOut) {
		return c.PipeOut[link]
	}
	return c.ValveOut[link-len(c.PipeOut)]
}

// poseLinks takes links out of service, and back into it.
func (p *Period) poseLinks() {
	for i := range p.Links {
		if l := &p.Links[i]; l.out != p.LinkOut(l.inCase) {
			p.setOut(l, !l.out)
		}
	}
}

func (p *Period) setOut(l *Link, out bool) {
	d := &Disjunction{Flow: l.Flow, Row: l.Row, most: unlimited}
	if l.disjunction != none {
		d = &p.Disjunctions[l.disjunction]
	}
	l.out, d.boxes, p.linksHold = out, l.boxes, false
	back := unlimited
	if out {
		d.boxes, back = outOfService[:len(l.boxes)], 0
	}
	if p.SetBranch(d, d.Branch); l.defined {
		p.m.BoundRow(l.Row, 0, 0)
	}
	if l.back != none {
		p.m.Upper[l.back] = back
	}
}

// evaluateOut states that the flow is zero, so that a row which defines the flow still does.
func (p *Period) evaluateOut(l *Link) {
	m := p.m
	m.Value[l.Row], m.Tolerance[l.Row], l.bend = -m.X[l.Flow], stillShare*p.Grid.FlowScale, 0
	m.Slope[l.entries], m.Slope[l.entries+1], m.Slope[l.entries+2] = 0, 0, -1
}
