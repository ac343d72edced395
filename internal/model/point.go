package model

import "slices"

// Point is the state of a model of one period: all that its next solve starts from.
type Point struct {
	X []float64
	// Pressure has the nodes, then the storages, in Pa. Each is the start for inverting its fill.
	Pressure []float64
	// Slope is each node's dp / d(fill), or zero where its pressure has yet to be evaluated.
	Slope  []float64
	Mode   []Mode
	Branch []Branch
}

// CopyFrom makes p equal to other. It allocates only the first time.
func (p *Point) CopyFrom(other *Point) {
	p.X, p.Pressure = append(p.X[:0], other.X...), append(p.Pressure[:0], other.Pressure...)
	p.Slope = append(p.Slope[:0], other.Slope...)
	p.Mode, p.Branch = append(p.Mode[:0], other.Mode...), append(p.Branch[:0], other.Branch...)
}

// Fits says whether two points have the same shape.
func (p *Point) Fits(other *Point) bool {
	return len(p.X) == len(other.X) && len(p.Pressure) == len(other.Pressure) && len(p.Mode) == len(other.Mode) &&
		len(p.Branch) == len(other.Branch) && len(p.Slope) == len(other.Slope)
}

// Save copies the state, as it was last evaluated, into a point.
func (p *Period) Save(into *Point) {
	into.X, into.Mode, into.Branch = append(into.X[:0], p.m.X...), into.Mode[:0], into.Branch[:0]
	pressures, slopes := into.Pressure[:0], into.Slope[:0]
	for i := range p.Nodes {
		pressures, slopes = append(pressures, p.Nodes[i].Pressure), append(slopes, p.Nodes[i].slope)
	}
	into.Pressure, into.Slope = pressures, slopes
	for i := range p.Storages {
		into.Pressure = append(into.Pressure, p.Storages[i].pressure)
	}
	for i := range p.Units() {
		into.Mode = append(into.Mode, p.Mode(i))
	}
	for i := range p.Disjunctions {
		into.Branch = append(into.Branch, p.Disjunctions[i].Branch)
	}
}

// Load moves the period to a point. It follows Pose.
func (p *Period) Load(from *Point) {
	m := p.m
	stays := slices.Equal(m.X, from.X)
	copy(m.X, from.X)
	for i := range p.Nodes {
		node := &p.Nodes[i]
		if pressure, slope := from.Pressure[i], from.Slope[i]; !stays || node.Pressure != pressure || node.slope != slope || slope == 0 {
			stays, node.Pressure, node.slope, node.evaluated = false, pressure, slope, m.X[node.Fill]
			m.Span[node.Fill] = node.evaluated
		}
	}
	if !stays {
		p.linksHold = false
	}
	for i := range p.Storages {
		p.Storages[i].pressure = from.Pressure[len(p.Nodes)+i]
	}
	for i, mode := range from.Mode {
		p.SetMode(i, mode)
	}
	for i, branch := range from.Branch {
		p.SetBranch(&p.Disjunctions[i], branch)
	}
}

// SetPressures moves a point of the period to pressures in Pa.
func (p *Period) SetPressures(at *Point, pressures []float64) {
	for i, pressure := range pressures {
		at.Pressure[i], at.Slope[i], at.X[p.Nodes[i].Fill] = pressure, 0, p.Grid.Fill(pressure)
	}
}

// SetFlows gives a point flows by the network's pipes and then its valves, and by its compressors. A link without one is shut.
func (p *Period) SetFlows(at *Point, links, compressors []float64) {
	for i := range p.Links {
		l := &p.Links[i]
		flow := links[l.index]
		switch at.X[l.Flow] = flow; {
		case l.disjunction == none:
		case flow > 0:
			at.Branch[l.disjunction] = Forward
		case flow < 0 && len(l.boxes) > int(Backward):
			at.Branch[l.disjunction] = Backward
		default:
			at.Branch[l.disjunction] = Shut
		}
	}
	for i, flow := range compressors {
		at.X[p.Compressors[i].Flow] = flow
	}
}

// TakeFlows gives a point the flows, modes and branches of a point of another period, whose network differs only in
// its nodes' losses and linepack.
func (p *Period) TakeFlows(at *Point, other *Period, from *Point) {
	for i := range p.Links {
		own, theirs := &p.Links[i], &other.Links[i]
		at.X[own.Flow] = from.X[theirs.Flow]
		if own.disjunction != none {
			at.Branch[own.disjunction] = from.Branch[theirs.disjunction]
		}
	}
	for i := range p.Compressors {
		at.X[p.Compressors[i].Flow] = from.X[other.Compressors[i].Flow]
	}
	copy(at.Mode, from.Mode)
}
