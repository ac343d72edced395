package model

import (
	"math"

	"h2flow/internal/solver/nlp"
	"h2flow/storage"
)

// cavern is what a storage with a pressure of its own adds (Eq 22): it delivers only down to its node's pressure,
// and injecting against it takes the work of Eq 23.
type cavern struct {
	// Power is that of the injection, in MW.
	Power nlp.Var

	// delivery is the place in Disjunctions of the choice between withdrawing and being below the node.
	delivery int
	work     nlp.Row
	// workEntries is the first of work's: the injection, the level and the node's fill.
	workEntries nlp.Entry
	// fillPerLevel turns the level into the cavern's fill.
	fillPerLevel float64
	pressure     float64
}

// The work's corner, where the cavern's pressure passes its node's, is rounded over this share of RT.
const cornerWidth = 0.01

func (p *Period) addCavern(i int) {
	m, g, s := p.m, p.Grid, &p.Storages[i]
	store, gas := &g.Case.Storages[i], &g.Network.Gas
	node := g.NodeOf[store.Node]
	s.fillPerLevel, s.pressure = p.stepSeconds()*gas.RT()/(store.Volume*Bar), g.Network.Nodes[node].PMax

	above := m.AddRow(g.FillMax[node])
	m.AddEntry(above, s.Level, s.fillPerLevel)
	m.AddEntry(above, p.Nodes[node].Fill, -1)
	s.delivery, m.Tolerance[above] = len(p.Disjunctions), pressureTolerance
	p.addDisjunction(s.Withdraw, above, regulator(0, unlimited))

	megawatts := g.FlowScale * gas.RT() / Megawatt
	s.Power, s.work = m.AddVar(megawatts), m.AddLaw(megawatts)
	m.Bound(s.Power, -unlimited, unlimited)
	s.workEntries = m.AddEntry(s.work, s.Inject, 0)
	m.AddEntry(s.work, s.Level, 0)
	m.AddEntry(s.work, p.Nodes[node].Fill, 0)
	m.AddEntry(s.work, s.Power, -1)
	m.SolveFor(s.work, s.Power)
}

// OpenCavern sets a point's branch for a storage: open if it is a cavern that is to deliver, and that begins the
// period above its node.
func (p *Period) OpenCavern(i int, delivers bool, at *Point) {
	store, s := &p.Grid.Case.Storages[i], &p.Storages[i]
	if !store.IsCavern() {
		return
	}
	at.Branch[s.delivery] = Shut
	if delivers && p.m.RowLower[s.Stock]*s.fillPerLevel > at.X[p.Nodes[p.Grid.NodeOf[store.Node]].Fill] {
		at.Branch[s.delivery] = Forward
	}
}

func (p *Period) evaluateCaverns() {
	m, g := p.m, p.Grid
	for i := range p.Storages {
		store, s := &g.Case.Storages[i], &p.Storages[i]
		if !store.IsCavern() {
			continue
		}
		node, gas := &p.Nodes[g.NodeOf[store.Node]], &g.Network.Gas
		var slope float64
		s.pressure, slope = g.pressureAt(max(m.X[s.Level]*s.fillPerLevel, 1e-3*m.X[node.Fill]), s.pressure)
		work, byNode, byCavern := gas.Work(node.Pressure, s.pressure)
		rounded := math.Hypot(work, cornerWidth*gas.RT())
		const toMegawatts = 1 / (storage.InjectionEfficiency * Megawatt)
		perFlow := (work + rounded) / 2 * toMegawatts
		perFill := m.X[s.Inject] * perFlow / rounded * Bar

		m.Value[s.work] = m.X[s.Inject]*perFlow - m.X[s.Power]
		m.Tolerance[s.work] = powerCostTolerance*m.X[s.Inject]*perFlow + 100*p.resolvedPower(p.Grid.FlowScale)
		slopes := m.Slope[s.workEntries:]
		slopes[0], slopes[1], slopes[2] = perFlow, perFill*byCavern*slope*s.fillPerLevel, perFill*byNode*node.slope
	}
}

// curveCaverns takes the injection's work as curveCompressors does a compressor's.
func (p *Period) curveCaverns() {
	m, g := p.m, p.Grid
	for i := range p.Storages {
		if store, s := &g.Case.Storages[i], &p.Storages[i]; store.IsCavern() {
			fill := p.Nodes[g.NodeOf[store.Node]].Fill
			byFlow, byLog := p.workCurvature(s.work, m.X[s.Inject], storage.InjectionEfficiency)
			m.Diagonal[s.Inject] += byFlow
			m.Diagonal[fill] += byLog / (m.X[fill] * m.X[fill])
		}
	}
}
