package model

import (
	"math"
	"slices"

	"h2flow/internal/solver/nlp"
	"h2flow/physics"
)

// flowCeiling keeps a unit without flow_max from circling gas without end at a negative price, as a multiple of
// the network's flow.
const flowCeiling = 1e3

// A unit is idle below idleShare of its inlet's pressure or of the network's flow, and loaded above loadedRatio.
const idleShare, loadedRatio = 1e-8, 1.01

// Compressor is a unit over one period (Eq 17, 23-26).
type Compressor struct {
	Mode Mode
	// Flow is what arrives, and Lift is fill(to) - fill(from).
	Flow, Power, Lift nlp.Var
	// In the mode Either, Onward and Back pass a bypass, and exclude a lift.
	Onward, Back nlp.Var
	// MinimumFlow is the place of a step's flow_min in SoftBounds, or negative without one.
	MinimumFlow int

	// beside is the place in Disjunctions of a valve between the same nodes as a closed unit of a step, or none.
	beside int
	// drawn is the flow's entry at the inlet, which takes the leak too.
	drawn nlp.Entry
	// lift defines Lift. The laws hold ratio_max, the head curve and the shaft's power.
	lift               nlp.Row
	ratio, head, shaft unitLaw
	fills              nlp.Pair
	// In the mode Either, a closed unit may hold back a fall of pressure, or more than its ratio or its head.
	fall, overRatio, overHead nlp.Var
	// powerPerLift is in MW for each kg/s and each bar of the outlet's fill.
	powerPerLift float64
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
		u.fills = m.AddPair(from.Fill, to.Fill)
		p.relaxCompressor(c, u)
		p.softenCompressor(c, u)
		if u.beside = none; c.ClosedWhenOff && p.isStep() {
			u.beside = slices.IndexFunc(p.Disjunctions, func(d Disjunction) bool { return d.from == c.From && d.to == c.To })
		}
	}
}

// softenCompressor lets an elastic subproblem break a unit's laws and its minimum flow.
func (p *Period) softenCompressor(c *physics.Compressor, u *Compressor) {
	m := p.m
	m.SolveFor(u.lift, u.Flow)
	m.SolveFor(u.shaft.row, u.Power)
	m.Elasticity[u.lift], m.Elasticity[u.ratio.row] = 1, 1
	if c.HeadCurve != nil {
		m.Elasticity[u.head.row] = 1
	}
	m.Elasticity[u.shaft.row] = p.Grid.PressureScale / m.Scale[u.Power] // the bars of lift that a megawatt buys
	if u.MinimumFlow = none; c.FlowMin > 0 && p.isStep() {
		u.MinimumFlow = m.AddSoftBound(u.Flow)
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

func (p *Period) setCompressorMode(i int, mode Mode) {
	m, c, u := p.m, &p.Grid.Network.Compressors[i], &p.Compressors[i]
	if mode == Either && c.RatioFixed > 0 {
		mode = On
	}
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
	if u.MinimumFlow != none {
		soft := &m.SoftBounds[u.MinimumFlow]
		soft.Floor, soft.Ceiling = min(m.Lower[u.Flow], 0), m.Upper[u.Flow]
	}
	m.Slope[u.drawn] = -1 - leak
	m.BoundRow(u.shaft.row, -free, free)
	m.BoundRow(u.ratio.row, -unlimited, free)
	if c.RatioFixed > 0 && mode == On {
		m.RowLower[u.ratio.row] = 0
	}
	if c.HeadCurve != nil {
		m.BoundRow(u.head.row, -unlimited, free)
	}
	if m.Relaxed {
		p.boundExcluded(c, u)
	}
}

// boundExcluded opens what only the mode Either has, as far as the pressure bounds let it go.
func (p *Period) boundExcluded(c *physics.Compressor, u *Compressor) {
	g, open := p.Grid, func(v nlp.Var, room float64) {
		if v != none && u.Mode == Either {
			p.m.Upper[v] = max(0, room)
		} else if v != none {
			p.m.Upper[v] = 0
		}
	}
	from, to := &g.Network.Nodes[c.From], &g.Network.Nodes[c.To]
	open(u.Onward, unlimited)
	open(u.Back, unlimited)
	open(u.fall, g.FillMax[c.From]-g.FillMin[c.To])
	open(u.overRatio, (to.PMax-c.RatioMax*from.PMin)/Bar)
	open(u.overHead, to.PMax/Bar)
}

func (p *Period) evaluateCompressors() {
	m, gas := p.m, &p.Grid.Network.Gas
	for i := range p.Compressors {
		c, u := &p.Grid.Network.Compressors[i], &p.Compressors[i]
		from, to, flow := &p.Nodes[c.From], &p.Nodes[c.To], m.X[u.Flow]
		pa, pb := from.Pressure, to.Pressure

		ratio := c.RatioMax
		if c.RatioFixed > 0 {
			ratio = c.RatioFixed
		}
		m.Value[u.ratio.row] = (pb-ratio*pa)/Bar + gapSlack{none, u.overRatio}.at(m.X)
		m.Slope[u.ratio.entries], m.Slope[u.ratio.entries+1] = -ratio*from.slope, to.slope

		if c.HeadCurve != nil { // Eq 17
			boost, slope := c.HeadCurve.Boost(flow)
			m.Value[u.head.row] = (pb-pa-boost)/Bar + gapSlack{none, u.overHead}.at(m.X)
			slopes := m.Slope[u.head.entries:]
			slopes[0], slopes[1], slopes[2] = -from.slope, to.slope, -slope/Bar
		}

		// A step linearises a unit that is off as it would start: with no fall of pressure and no flow backwards.
		lifted, forwards := pb, flow
		if !m.Relaxed {
			if forwards = max(flow, 0); pb < pa*(1+roundingShare) {
				lifted = pa
			}
		}
		work, byInlet, byOutlet := gas.Work(pa, lifted) // Eq 23
		toMegawatts := 1 / (c.Efficiency * Megawatt)
		m.Value[u.shaft.row] = flow*work*toMegawatts - m.X[u.Power]
		slopes, perFill := m.Slope[u.shaft.entries:], forwards*toMegawatts*Bar
		slopes[0], slopes[1], slopes[2] = perFill*byInlet*from.slope, perFill*byOutlet*to.slope, work*toMegawatts
		if !m.Relaxed {
			u.powerPerLift = byOutlet * to.slope * toMegawatts * Bar
			p.setCompressorTolerances(c, u, forwards*work*toMegawatts)
		}
	}
}

func (p *Period) setCompressorTolerances(c *physics.Compressor, u *Compressor, power float64) {
	m, bars := p.m, tolerated(p.Nodes[c.From].Pressure, p.Nodes[c.To].Pressure)
	m.Tolerance[u.lift], m.Tolerance[u.ratio.row] = bars, bars
	if c.HeadCurve != nil {
		m.Tolerance[u.head.row] = bars
	}
	resolved := p.resolvedPower(m.X[u.Flow])
	tolerance := powerCostTolerance*power + 100*resolved
	if c.GasDriven {
		tolerance = powerLimitTolerance*power + resolved/1e3
	} else if estimate := m.X[u.Power]; power > estimate {
		tolerance = min(tolerance, max(0, c.PowerMax/Megawatt-estimate)+powerLimitTolerance*power+resolved)
	}
	m.Tolerance[u.shaft.row] = tolerance
}

// resolvedPower is what the tolerance of pressures leaves open of the power to lift a flow, in MW.
func (p *Period) resolvedPower(flow float64) float64 {
	return (math.Abs(flow) + 1e-6*p.Grid.FlowScale) * p.Grid.Network.Gas.RT() * pressureTolerance / Megawatt
}

func (p *Period) compressorDuty(i int, at *Point) Duty {
	c, u := &p.Grid.Network.Compressors[i], &p.Compressors[i]
	pa, pb := at.Pressure[c.From], at.Pressure[c.To]
	duty := Duty{Lift: pb - pa, Flow: at.X[u.Flow], Cost: p.m.Cost[u.Power] * at.X[u.Power]}
	level, still := duty.Lift <= idleShare*pa, duty.Flow <= idleShare*p.Grid.FlowScale
	duty.Idle, duty.Loaded = level || still, pb > loadedRatio*pa && (c.GasDriven || p.ElectricityPrice >= 0)
	duty.Needless = c.ClosedWhenOff && still || !c.ClosedWhenOff && level && (c.LossFraction == 0 || still)
	return duty
}

func (p *Period) compressorStartGain(i int, solution Solution) float64 {
	m, g, c, u := p.m, p.Grid, &p.Grid.Network.Compressors[i], &p.Compressors[i]
	price, inlet := m.Cost[u.Power], p.Nodes[c.From].Pressure/Bar
	byLift := func(perBar, flow float64) float64 {
		lift := min((c.RatioMax-1)*inlet, max(0, g.FillMax[c.To]-g.FillMin[c.From]))
		// Power rises less than its tangent, and a lift may move the flow, so only half of its cost is sure.
		return max(0, perBar-price*max(0, flow)*u.powerPerLift/2) * lift
	}
	if !c.ClosedWhenOff {
		return byLift(-solution.Dual(u.lift), m.X[u.Flow])
	}
	perFlow := max(0, -solution.ReducedCost(u.Flow)-price*m.Slope[u.shaft.entries+2], -price*u.powerPerLift*inlet)
	gain := perFlow * min(c.FlowMax, g.FlowScale)
	if valve := p.openBeside(i); valve != nil {
		gain = max(gain, byLift(solution.Dual(valve.Row), m.X[valve.Flow]))
	}
	return gain
}

// openBeside is the valve that serves a closed unit as a bypass, if it has one and that is open.
func (p *Period) openBeside(i int) *Disjunction {
	if beside := p.Compressors[i].beside; beside != none && p.Disjunctions[beside].Branch == Forward {
		return &p.Disjunctions[beside]
	}
	return nil
}

// ShutBeside shuts that valve, as the unit's lift would.
func (p *Period) ShutBeside(i int) {
	if valve := p.openBeside(i); valve != nil {
		p.SetBranch(valve, Shut)
	}
}

// curveCompressors takes Eq 23 as flow times the logarithm of the ratio.
func (p *Period) curveCompressors() {
	m := p.m
	for i := range p.Compressors {
		c, u := &p.Grid.Network.Compressors[i], &p.Compressors[i]
		from, to := p.Nodes[c.From].Fill, p.Nodes[c.To].Fill
		byFlow, byLog := p.workCurvature(u.shaft.row, m.X[u.Flow], c.Efficiency)
		m.Diagonal[u.Flow] += byFlow
		m.Diagonal[from] += byLog / (m.X[from] * m.X[from])
		m.Diagonal[to] += byLog / (m.X[to] * m.X[to])
		m.Curvature[u.fills] = -byLog / (m.X[from] * m.X[to])
	}
}

// workCurvature replaces the saddle of flow times the logarithm of a ratio, which has no minimum, by a curvature of
// half its size in each factor. A change of the whole flow weighs as one of typicalLog in the logarithm.
func (p *Period) workCurvature(law nlp.Row, flow, efficiency float64) (byFlow, byLog float64) {
	const typicalLog, leastFlowShare = 0.5, 0.05
	bend := math.Abs(p.m.Dual[law]) * p.Grid.Network.Gas.RT() / (2 * efficiency * Megawatt)
	flowPerLog := (math.Abs(flow) + leastFlowShare*p.Grid.FlowScale) / typicalLog
	return bend / flowPerLog, bend * flowPerLog
}
