package model

import (
	"math"

	"h2flow/internal/solver/lp"
	"h2flow/physics"
)

// unitTerms is a compressor's part of the program.
type unitTerms struct {
	flow, power lp.Column
	// drawn is the flow's entry at the inlet, which takes the leak too.
	drawn lp.Entry
	// lift is fill(to) - fill(from). The others hold ratio_max, Eq 17, Eq 23 and, when elastic, flow_min.
	lift                    lp.Row
	ratio, head, shaft      unitRow
	lowFlow                 lp.Row
	work, byInlet, byOutlet float64 // MW per kg/s, and its derivatives per bar of fill
	at                      unitPoint
}

// unitRow is a row in a compressor's two fills and its flow.
type unitRow struct {
	row                 lp.Row
	inlet, outlet, flow lp.Entry
}

// flowCeiling keeps a unit without flow_max from circling gas without end at a negative price, as a multiple of
// the network's flow.
const flowCeiling = 1e3

func (p *Period) addUnits(model *lp.Model) {
	g := p.grid
	p.units = make([]unitTerms, len(p.Mode))
	for i := range p.units {
		c, u := &g.Network.Compressors[i], &p.units[i]
		u.flow, u.power = model.AddColumn(0, 0, 0), model.AddColumn(0, 0, 0)
		u.drawn = model.AddEntry(p.MassRows[c.From], u.flow, -1)
		model.AddEntry(p.MassRows[c.To], u.flow, 1)
		if c.GasDriven {
			model.AddEntry(p.MassRows[c.From], u.power, -c.FuelPerEnergy(&g.Network.Gas)*Megawatt)
		}
		addRow := func(withFlow bool, slackWeight float64) unitRow {
			r := unitRow{row: model.AddRow(0, 0)}
			r.inlet, r.outlet = model.AddEntry(r.row, p.FillColumns[c.From], -1), model.AddEntry(r.row, p.FillColumns[c.To], 1)
			if withFlow {
				r.flow = model.AddEntry(r.row, u.flow, 0)
			}
			p.soften(model, r.row, LawSlack, slackWeight)
			return r
		}
		u.lift, u.ratio = addRow(false, 1).row, addRow(false, 1)
		if c.HeadCurve != nil {
			u.head = addRow(true, 1)
		}
		// The bars of lift that a megawatt buys.
		power := min(g.FlowScale*g.Network.Gas.RT(), c.PowerMax*10) / Megawatt
		u.shaft = addRow(true, g.PressureScale/max(power, 1e-9))
		model.AddEntry(u.shaft.row, u.power, -1)
		if p.options.Elastic && c.FlowMin > 0 {
			u.lowFlow = model.AddRow(0, 0)
			model.AddEntry(u.lowFlow, u.flow, 1)
			p.soften(model, u.lowFlow, LowFlowSlack, 1)
		}
	}
}

// CompressorColumns gives a compressor's flow in kg/s and its shaft power in MW.
func (p *Period) CompressorColumns(i int) (flow, power lp.Column) {
	return p.units[i].flow, p.units[i].power
}

// ShaftPower is Eq 23 at the point as it was last evaluated, in W.
func (p *Period) ShaftPower(i int) float64 {
	if p.Mode[i] == Off {
		return 0
	}
	return max(0, p.CompressorFlow[i]) * p.units[i].work * Megawatt
}

func (p *Period) evaluateUnits() (misfit float64) {
	gas := &p.grid.Network.Gas
	for i := range p.units {
		c, u := &p.grid.Network.Compressors[i], &p.units[i]
		pa, pb := p.Pressure[c.From], p.Pressure[c.To]
		lifted := pb
		if lifted < pa*(1+roundingShare) {
			lifted = pa
		}
		work, byInlet, byOutlet := gas.Work(pa, lifted)
		toProgram := 1 / (c.Efficiency * Megawatt)
		u.work = work * toProgram
		u.byInlet, u.byOutlet = byInlet*toProgram*Bar*p.nodes[c.From].slope, byOutlet*toProgram*Bar*p.nodes[c.To].slope

		switch {
		case p.Mode[i] != Off:
			misfit = max(misfit, p.runningMisfit(c, i, pa, pb))
		case !c.ClosedWhenOff:
			misfit = max(misfit, math.Abs(pa-pb)/Bar/tolerated(pa, pb))
		}
	}
	return misfit
}

func (p *Period) runningMisfit(c *physics.Compressor, i int, pa, pb float64) float64 {
	gas, flow, power := &p.grid.Network.Gas, p.CompressorFlow[i], p.ShaftPower(i)
	most := (c.RatioMax - 1) * pa
	if c.HeadCurve != nil {
		boost, _ := c.HeadCurve.Boost(flow)
		most = min(most, boost)
	}
	misfit := max(0, pa-pb, pb-pa-most) / Bar / tolerated(pa, pb)

	// What pressures can resolve of the power.
	someFlow := math.Abs(flow) + 1e-6*p.grid.FlowScale
	resolved := someFlow * gas.RT() * pressureTolerance
	misfit = max(misfit, (power-c.PowerMax)/(powerLimitTolerance*power+resolved))
	estimated := powerCostTolerance*power + 100*resolved
	if c.GasDriven {
		estimated = powerLimitTolerance*power + resolved/1e3
	}
	return max(misfit, math.Abs(power-p.Power[i])/estimated)
}

func (p *Period) lineariseUnit(solver *lp.Solver, i int) {
	c, u := &p.grid.Network.Compressors[i], &p.units[i]
	inletSlope, outletSlope, flow := p.nodes[c.From].slope, p.nodes[c.To].slope, max(0, p.CompressorFlow[i])
	solver.SetCoefficient(u.ratio.inlet, -c.RatioMax*inletSlope)
	solver.SetCoefficient(u.ratio.outlet, outletSlope)
	if c.HeadCurve != nil { // Eq 17
		_, slope := c.HeadCurve.Boost(flow)
		solver.SetCoefficient(u.head.inlet, -inletSlope)
		solver.SetCoefficient(u.head.outlet, outletSlope)
		solver.SetCoefficient(u.head.flow, -slope/Bar)
	}
	// Eq 23
	solver.SetCoefficient(u.shaft.inlet, flow*u.byInlet)
	solver.SetCoefficient(u.shaft.outlet, flow*u.byOutlet)
	solver.SetCoefficient(u.shaft.flow, u.work)
	u.at = unitPoint{pa: p.Pressure[c.From] / Bar, pb: p.Pressure[c.To] / Bar, lift: p.Fill[c.To] - p.Fill[c.From], flow: flow}
	p.SetMode(solver, i, p.Mode[i])
}

// unitPoint is where a compressor was last linearised, in the program's units.
type unitPoint struct{ pa, pb, lift, flow float64 }

// SetMode changes a compressor's mode and tells the solver, keeping the last linearisation.
func (p *Period) SetMode(solver *lp.Solver, i int, mode Mode) {
	c, u := &p.grid.Network.Compressors[i], &p.units[i]
	p.Mode[i] = mode
	low, high := p.flowLimits(i)
	solver.SetBounds(u.flow, low, high)
	// free lifts the rows that bind only a running unit.
	free, leak, least := 0.0, c.LossFraction, c.FlowMin
	if mode == Off {
		free, leak, least = unlimited, 0, -unlimited
		solver.SetBounds(u.power, 0, 0)
	} else {
		// A tangent of power can be negative far from its point; a bound at zero would wall off a stop.
		solver.SetBounds(u.power, -unlimited, c.PowerMax/Megawatt)
	}
	solver.SetCoefficient(u.drawn, -1-leak)
	switch {
	case c.ClosedWhenOff && mode != On:
		solver.SetRowBounds(u.lift, -unlimited, unlimited)
	case mode == Off:
		solver.SetRowBounds(u.lift, -u.at.lift, -u.at.lift)
	default:
		solver.SetRowBounds(u.lift, -u.at.lift, unlimited)
	}
	solver.SetRowBounds(u.ratio.row, -unlimited, c.RatioMax*u.at.pa-u.at.pb+free)
	if c.HeadCurve != nil {
		boost, slope := c.HeadCurve.Boost(u.at.flow)
		solver.SetRowBounds(u.head.row, -unlimited, (boost-slope*u.at.flow)/Bar+u.at.pa-u.at.pb+free)
	}
	solver.SetRowBounds(u.shaft.row, -free, free)
	if p.options.Elastic && c.FlowMin > 0 {
		solver.SetRowBounds(u.lowFlow, least, unlimited)
	}
}

func (p *Period) flowLimits(i int) (low, high float64) {
	c := &p.grid.Network.Compressors[i]
	high = min(c.FlowMax, max(flowCeiling*p.grid.FlowScale, c.FlowMin))
	switch mode := p.Mode[i]; {
	case mode == On && !p.options.Elastic:
		return min(c.FlowMin, high), high
	case mode == On, mode == Either && c.ClosedWhenOff:
		return 0, high
	case mode == Either:
		return -high, high
	case c.ClosedWhenOff:
		return 0, 0
	}
	return -unlimited, unlimited
}

func (p *Period) readUnits(solver *lp.Solver) {
	for i := range p.units {
		low, high := p.flowLimits(i)
		p.CompressorFlow[i] = min(max(solver.Value(p.units[i].flow), low), high)
		p.Power[i] = solver.Value(p.units[i].power) * Megawatt
	}
}

// StartGain bounds, by the duals of the solver's solution, how far starting a unit that is off could lower the
// objective when a megawatt of its power costs powerCost.
func (p *Period) StartGain(solver *lp.Solver, i int, powerCost float64) float64 {
	c, u := &p.grid.Network.Compressors[i], &p.units[i]
	flow := min(c.FlowMax, p.grid.FlowScale)
	if c.ClosedWhenOff {
		return max(0, -solver.ReducedCost(u.flow)-powerCost*u.work, -powerCost*u.byOutlet*u.at.pa) * flow
	}
	lift := min((c.RatioMax-1)*u.at.pa, max(0, p.grid.FillMax[c.To]-p.grid.FillMin[c.From]))
	// Power rises less than its tangent, and a lift may move the flow, so only half of its cost is sure.
	return max(0, -solver.Dual(u.lift)-powerCost*u.at.flow*u.byOutlet/2) * lift
}

// FlowsShifted says whether a running unit's flow is far from the one that it was linearised at. The point may
// then be lawful and yet a poor one, because the program mistook what a lift costs.
func (p *Period) FlowsShifted() bool {
	for i := range p.units {
		now, then := p.CompressorFlow[i], p.units[i].at.flow
		if p.Mode[i] == On && math.Abs(now-then) > max(now, then)/2+1e-6*p.grid.FlowScale {
			return true
		}
	}
	return false
}
