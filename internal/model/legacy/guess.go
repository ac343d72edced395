package model

// GuessRegimes gives each valve and one-way pipe the regime that the point's flow shows it to be in.
func (p *Period) GuessRegimes() {
	for i := range p.links {
		if p.links[i].gate == none {
			continue
		}
		g, flow := &p.gates[p.links[i].gate], p.Flow[p.grid.links[i].flow]
		switch noise := roundingShare * p.grid.FlowScale; {
		case g.choice == none:
		case flow > noise:
			p.Regime[g.choice] = Forward
		case flow < -noise && len(g.bands) > int(Beyond):
			p.Regime[g.choice] = Beyond
		default:
			p.Regime[g.choice] = Shut
		}
	}
}

// ShutValves lists the entries of Point.Regime that are shut valves or one-way pipes. A node's loss is none.
func (p *Period) ShutValves() (choices []int) {
	for i := range p.links {
		if gate := p.links[i].gate; gate != none && p.regime(gate) == Shut {
			choices = append(choices, p.gates[gate].choice)
		}
	}
	return choices
}
