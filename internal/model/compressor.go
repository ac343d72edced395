package model

import (
	"h2flow/internal/solver/nlp"
	"h2flow/physics"
)

// Mode is what a compressor does over a period.
type Mode uint8

// The modes.
const (
	Off Mode = iota
	On
	// Either allows what Off or On would. Only a relaxed model has it.
	Either
)

// flowCeiling keeps a unit without flow_max from circling gas without end at a negative price, as a multiple of
// the network's flow.
const flowCeiling = 1e3

// Compressor is a unit over one period (Eq 17, 23-26).
type Compressor struct {
	Mode Mode
	// Flow is what arrives, and Lift is fill(to) - fill(from).
	Flow, Power, Lift nlp.Var
	// In the mode Either, Onward and Back pass a bypass, and exclude a lift.
	Onward, Back nlp.Var

	// drawn is the flow's entry at the inlet, which takes the leak too.
	drawn nlp.Entry
	// lift defines Lift. The laws hold ratio_max, the head curve and the shaft's power.
	lift               nlp.Row
	ratio, head, shaft unitLaw
	// In the mode Either, a closed unit may hold back a fall of pressure, or more than its ratio or its head.
	fall, overRatio, overHead nlp.Var
}

// unitLaw is a row in a compressor's two fills and its flow. Its entries are in that order.
type unitLaw struct {
	row     nlp.Row
	entries nlp.Entry
}

func (p *Period) addCompressors() {
	m, g := p.m, p.Grid
	p.Compressors = make([]Compressor, len(g.Network.Compressors))
	for i := range p.Compressors {
		c, u := &g.Network.Compressors[i], &p.Compressors[i]
		from, to, bar := &p.Nodes[c.From], &p.Nodes[c.To], g.FillMax[c.To]
		megawatts := min(g.FlowScale*g.Network.Gas.RT(), 10*c.PowerMax)/Megawatt + 1e-9
		u.Flow, u.Power, u.Lift = m.AddVar(g.FlowScale), m.AddVar(megawatts), m.AddVar(bar)
		u.drawn = m.AddEntry(from.Balance, u.Flow, -1)
		m.AddEntry(to.Balance, u.Flow, 1)
		if c.GasDriven {
			m.AddEntry(from.Balance, u.Power, -c.FuelPerEnergy(&g.Network.Gas)*Megawatt)
		}
		u.lift = m.AddRow(bar)
		m.AddEntry(u.lift, from.Fill, -1)
		m.AddEntry(u.lift, to.Fill, 1)
		m.AddEntry(u.lift, u.Lift, -1)

		addLaw := func(scale float64, variables ...nlp.Var) unitLaw {
			law := unitLaw{row: m.AddLaw(scale), entries: nlp.Entry(len(m.Slope))}
			for _, v := range variables {
				m.AddEntry(law.row, v, -1)
			}
			return law
		}
		u.ratio, u.head = addLaw(bar, from.Fill, to.Fill), unitLaw{row: none}
		if c.HeadCurve != nil {
			u.head = addLaw(bar, from.Fill, to.Fill, u.Flow)
		}
		u.shaft = addLaw(megawatts, from.Fill, to.Fill, u.Flow, u.Power)
		p.relaxCompressor(c, u)
	}
}

func (p *Period) relaxCompressor(c *physics.Compressor, u *Compressor) {
	u.Onward, u.Back, u.fall, u.overRatio, u.overHead = none, none, none, none, none
	switch {
	case !p.m.Relaxed:
	case c.ClosedWhenOff:
		u.fall, u.overRatio = p.addExcluded(u.Flow, u.lift, 1, 0), p.addExcluded(u.Flow, u.ratio.row, -1, 0)
		if c.HeadCurve != nil {
			u.overHead = p.addExcluded(u.Flow, u.head.row, -1, 0)
		}
	default:
		u.Onward, u.Back = p.addTransfer(c.From, c.To), p.addTransfer(c.To, c.From)
		p.exclude(u.Onward, u.Lift, 0, p.m.Scale[u.Lift])
		p.exclude(u.Back, u.Lift, 0, p.m.Scale[u.Lift])
	}
}

func (p *Period) poseCompressors() {
	for i := range p.Compressors {
		if !p.Grid.Network.Compressors[i].GasDriven {
			p.m.Cost[p.Compressors[i].Power] = p.Weight * p.ElectricityPrice * Megawatt
		}
	}
}

// SetMode sets the limits of a compressor. Its running, start and stop costs (Eq 7) are its owner's to count.
func (p *Period) SetMode(i int, mode Mode) {
	m, c, u := p.m, &p.Grid.Network.Compressors[i], &p.Compressors[i]
	u.Mode = mode
	most := min(c.FlowMax, max(flowCeiling*p.Grid.FlowScale, c.FlowMin))
	// free lifts the laws that bind only a running unit.
	free, leak := 0.0, c.LossFraction
	m.Bound(u.Lift, 0, unlimited)
	m.Bound(u.Power, -unlimited, c.PowerMax/Megawatt)
	switch {
	case mode == On:
		m.Bound(u.Flow, min(c.FlowMin, most), most)
	case mode == Either:
		m.Bound(u.Flow, 0, most)
	case c.ClosedWhenOff:
		m.Bound(u.Flow, 0, 0)
		m.Bound(u.Lift, -unlimited, unlimited)
	default:
		m.Bound(u.Flow, -unlimited, unlimited)
		m.Bound(u.Lift, 0, 0)
	}
	if mode == Off {
		free, leak = unlimited, 0
		m.Bound(u.Power, 0, 0)
	}
	m.Slope[u.drawn] = -1 - leak
	m.BoundRow(u.shaft.row, -free, free)
	m.BoundRow(u.ratio.row, -unlimited, free)
	if c.HeadCurve != nil {
		m.BoundRow(u.head.row, -unlimited, free)
	}
	for _, v := range [...]nlp.Var{u.Onward, u.Back, u.fall, u.overRatio, u.overHead} {
		if v != none {
			m.Upper[v] = 0
			if mode == Either {
				m.Upper[v] = unlimited
			}
		}
	}
}

func (p *Period) evaluateCompressors() {
	m, gas := p.m, &p.Grid.Network.Gas
	for i := range p.Compressors {
		c, u := &p.Grid.Network.Compressors[i], &p.Compressors[i]
		from, to, flow := &p.Nodes[c.From], &p.Nodes[c.To], m.X[u.Flow]
		pa, pb := from.Pressure, to.Pressure

		m.Value[u.ratio.row] = (pb-c.RatioMax*pa)/Bar + gapSlack{none, u.overRatio}.at(m.X)
		m.Slope[u.ratio.entries], m.Slope[u.ratio.entries+1] = -c.RatioMax*from.slope, to.slope

		if c.HeadCurve != nil { // Eq 17
			boost, slope := c.HeadCurve.Boost(flow)
			m.Value[u.head.row] = (pb-pa-boost)/Bar + gapSlack{none, u.overHead}.at(m.X)
			slopes := m.Slope[u.head.entries:]
			slopes[0], slopes[1], slopes[2] = -from.slope, to.slope, -slope/Bar
		}

		work, byInlet, byOutlet := gas.Work(pa, pb) // Eq 23
		toMegawatts := 1 / (c.Efficiency * Megawatt)
		m.Value[u.shaft.row] = flow*work*toMegawatts - m.X[u.Power]
		slopes, perFill := m.Slope[u.shaft.entries:], flow*toMegawatts*Bar
		slopes[0], slopes[1], slopes[2] = perFill*byInlet*from.slope, perFill*byOutlet*to.slope, work*toMegawatts
	}
}

func (p *Period) curveCompressors() {}
