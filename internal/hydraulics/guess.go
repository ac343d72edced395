package hydraulics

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
