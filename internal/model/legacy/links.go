package model

import (
	"math"

	"h2flow/internal/solver/lp"
	"h2flow/physics"
)

// linkTerms is a pipe's or a valve's part of the program. Its law, in bar, is that
//
//	gap = offset + byFrom Δfill(from) + byTo Δfill(to) - resistance flow
//
// lies in its regime's band. A plain pipe has no row: its flow is solved from gap = 0 and enters the mass rows.
type linkTerms struct {
	offset, byFrom, byTo, resistance float64

	gate int
	// summed is a plain pipe's entries: both fills in the row of from, then in the row of to.
	summed [4]int32
	// The entries of the link's own row.
	fromEntry, toEntry, flowEntry lp.Entry
}

func (p *Period) addLinks(model *lp.Model) {
	p.links = make([]linkTerms, len(p.grid.links))
	plain := func(l *link) bool { return l.law != nil && len(l.bands) == 1 && !l.stiff && !p.options.Elastic }
	for i := range p.links {
		l, terms := &p.grid.links[i], &p.links[i]
		if terms.gate = none; !plain(l) {
			continue
		}
		for k, pair := range [4][2]int{{l.from, l.from}, {l.from, l.to}, {l.to, l.from}, {l.to, l.to}} {
			terms.summed[k] = p.summedEntry(model, p.MassRows[pair[0]], p.FillColumns[pair[1]])
		}
	}
	p.addNodeLimits(model)
	for i := range p.links {
		if l := &p.grid.links[i]; !plain(l) {
			p.addLinkRow(model, l, &p.links[i])
		}
	}
}

func (p *Period) addLinkRow(model *lp.Model, l *link, terms *linkTerms) {
	flow, row := model.AddColumn(0, 0, 0), model.AddRow(0, 0)
	model.AddEntry(p.MassRows[l.from], flow, -1)
	model.AddEntry(p.MassRows[l.to], flow, 1)
	terms.fromEntry = model.AddEntry(row, p.FillColumns[l.from], 1)
	terms.toEntry = model.AddEntry(row, p.FillColumns[l.to], -1)
	if l.law != nil {
		terms.flowEntry = model.AddEntry(row, flow, -1)
	}
	terms.gate = p.addGate(model, flow, row, l.bands, Forward)
}

func (p *Period) evaluateLinks() (misfit float64) {
	for i := range p.links {
		l, terms := &p.grid.links[i], &p.links[i]
		pa, pb := p.Pressure[l.from], p.Pressure[l.to]
		var gap, tolerance float64
		if l.law != nil {
			gap, tolerance = p.evaluateConduit(l, terms, pa, pb)
		} else {
			gap, tolerance = p.evaluateValve(l, terms, pa, pb), tolerated(pa, pb)
		}
		if terms.gate == none {
			if size := math.Abs(gap); !(size <= misfit*tolerance) {
				misfit = size / tolerance
			}
			continue
		}
		gate := &p.gates[terms.gate]
		gate.gap, gate.offset, gate.tolerance = gap, terms.offset, tolerance
		misfit = max(misfit, gate.misfit(p.regime(terms.gate)))
	}
	return misfit
}

// evaluateValve takes the drop over a valve (Eq 18). Where only its sign matters, fills serve for pressures and
// the row is exact.
func (p *Period) evaluateValve(l *link, terms *linkTerms, pa, pb float64) (gap float64) {
	if measuresDrop(l.bands) {
		terms.offset, terms.byFrom, terms.byTo = (pa-pb)/Bar, p.nodes[l.from].slope, -p.nodes[l.to].slope
	} else {
		terms.offset, terms.byFrom, terms.byTo = p.Fill[l.from]-p.Fill[l.to], 1, -1
	}
	return terms.offset
}

// secant gives a law's loss at a flow, and the slope from there to the flow that a drive would sustain. That line
// is right at once if either the flow or the drive stands, and is the tangent when they agree.
func secant(law *physics.Conduit, flow, drive, quiet float64, tangent bool) (loss, slope float64) {
	size := math.Abs(flow)
	at := size
	if at < quiet {
		at = quiet
	}
	loss, exponent := law.Loss(at)
	chord := loss / at
	if size <= quiet && math.Abs(drive) <= loss {
		return chord * flow, chord
	}
	loss = chord * flow
	if tangent && math.Abs(drive) < tangentReach*math.Abs(loss) {
		return loss, chord * exponent
	}
	// A law that is not square costs a search, which Newton's method needs only far off or where flow turns turbulent.
	if miss := math.Abs(drive/loss - 1); exponent != 2 && (miss > 0.02 || exponent > 2 && miss > 1e-6) {
		return loss, max((drive-loss)/(law.Flow(drive)-flow), chord/4)
	}
	driven := math.Sqrt(math.Abs(drive) * at / chord)
	if flow*drive < 0 {
		driven *= (driven - size) / (driven + size)
	}
	return loss, chord / at * (size + (exponent-1)*driven)
}

// evaluateConduit takes Eq 1, or Eq 18 for a resistor with drag.
func (p *Period) evaluateConduit(l *link, terms *linkTerms, pa, pb float64) (gap, tolerance float64) {
	drive, byFrom, byTo := l.law.Drive(pa, pb)
	perDrive := 2 / ((byFrom - byTo) * Bar)
	terms.byFrom = byFrom * Bar * perDrive * p.nodes[l.from].slope
	terms.byTo = byTo * Bar * perDrive * p.nodes[l.to].slope

	higher := pa
	if pb > pa {
		higher = pb
	}
	flow, quiet := p.Flow[l.flow], l.quietFlow*higher
	pull := drive
	if terms.gate != none && p.regime(terms.gate) == Shut {
		pull = 0
	}
	loss, slope := secant(l.law, flow, pull, quiet, p.Tangent)
	drop := loss * perDrive
	gap, terms.resistance = drive*perDrive-drop, slope*perDrive
	terms.offset = gap + terms.resistance*flow

	tolerance = dropTolerance*math.Abs(drop) + quietDrop*higher/Bar
	if most := tolerated(higher, 0); tolerance > most {
		tolerance = most
	}
	return gap, tolerance
}

func (p *Period) lineariseLinks(solver *lp.Solver) {
	for i := range p.links {
		l, terms := &p.grid.links[i], &p.links[i]
		if terms.gate != none {
			solver.SetCoefficient(terms.fromEntry, terms.byFrom)
			solver.SetCoefficient(terms.toEntry, terms.byTo)
			if l.law != nil {
				solver.SetCoefficient(terms.flowEntry, -terms.resistance)
			}
			continue
		}
		conductance := 1 / terms.resistance
		flow, byFrom, byTo := terms.offset*conductance, terms.byFrom*conductance, terms.byTo*conductance
		p.constants[l.from] -= flow
		p.constants[l.to] += flow
		p.coefficients[terms.summed[0]] -= byFrom
		p.coefficients[terms.summed[1]] -= byTo
		p.coefficients[terms.summed[2]] += byFrom
		p.coefficients[terms.summed[3]] += byTo
	}
}

func (p *Period) readLinks(solver *lp.Solver) {
	still := stillShare * p.grid.FlowScale
	for i := range p.links {
		l, terms := &p.grid.links[i], &p.links[i]
		var flow float64
		if terms.gate != none {
			flow = p.gateFlow(solver, terms.gate)
		} else {
			flow = (terms.offset + terms.byFrom*p.nodes[l.from].change + terms.byTo*p.nodes[l.to].change) / terms.resistance
		}
		if math.Abs(flow) < still {
			flow = 0
		}
		p.Flow[l.flow] = flow
	}
}
