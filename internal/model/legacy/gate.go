package model

import (
	"math"

	"h2flow/internal/solver/lp"
	"h2flow/physics"
)

// Regime picks one of a gate's bands.
type Regime uint8

// The regimes. Beyond is backwards for a resistor, and all of the loss cut for a node.
const (
	Forward Regime = iota
	Shut
	Beyond
)

// band bounds a flow and a gap together. The law of a check valve, say, is the union of two bands, which no
// single linear program can hold.
type band struct{ flowLow, flowHigh, gapLow, gapHigh float64 }

var (
	twoWayBands = []band{{-unlimited, unlimited, 0, 0}}
	checkBands  = []band{Forward: {0, unlimited, 0, 0}, Shut: {0, 0, -unlimited, 0}} // Eq 2
)

func regulatorBands(dropMin, dropMax float64) []band {
	return []band{Forward: {0, unlimited, dropMin, dropMax}, Shut: {0, 0, -unlimited, unlimited}}
}

// valveBands is Eq 18.
func valveBands(valve *physics.Valve) []band {
	switch drop := valve.DropMin / Bar; {
	case valve.Kind == physics.CheckValve:
		return checkBands
	case valve.Kind == physics.Regulator:
		return regulatorBands(drop, valve.DropMax/Bar)
	case valve.Kind == physics.Resistor && valve.Drag == 0 && drop > 0:
		return []band{Forward: {0, unlimited, drop, drop}, Shut: {0, 0, -drop, drop}, Beyond: {-unlimited, 0, -drop, -drop}}
	}
	return twoWayBands
}

// lossBands ties the cut of a node's loss to how far the node is under 1 bar.
func lossBands(loss float64) []band {
	return []band{Forward: {0, loss, 0, 0}, Shut: {0, 0, -unlimited, 0}, Beyond: {loss, loss, 0, unlimited}}
}

func measuresDrop(bands []band) bool {
	forward := bands[Forward]
	return forward.gapLow > 0 || forward.gapHigh > 0 && forward.gapHigh < unlimited
}

// gate is a flow column and a row whose bounds follow from a regime.
type gate struct {
	flow  lp.Column
	row   lp.Row
	bands []band
	// gap is its value at the point. The row's activity is gap - offset.
	gap, offset, tolerance float64
	// givenOffset is the offset of the linearisation that the solver holds.
	givenOffset float64
	// over and under are the row's slacks in an elastic period.
	over, under lp.Column
	// choice is its place in Point.Regime, or none when it has one band.
	choice int
}

func (g *gate) misfit(regime Regime) float64 {
	return outside(g.gap, g.bands[regime].gapLow, g.bands[regime].gapHigh) / g.tolerance
}

func (p *Period) addGate(model *lp.Model, flow lp.Column, row lp.Row, bands []band, regime Regime) int {
	g := gate{flow: flow, row: row, bands: bands, choice: none}
	g.over, g.under = p.soften(model, row, LawSlack, 1)
	if len(bands) > 1 {
		g.choice = len(p.Regime)
		p.Regime, p.choices = append(p.Regime, regime), append(p.choices, len(p.gates))
	}
	p.gates = append(p.gates, g)
	return len(p.gates) - 1
}

// AddDelivery adds a column that may be positive only while a row's activity plus an offset is not negative:
// what a cavern may deliver. It gives the choice's number, for SetDeliveryOffset.
func (p *Period) AddDelivery(model *lp.Model, flow lp.Column, row lp.Row) int {
	return p.gates[p.addGate(model, flow, row, regulatorBands(0, unlimited), Forward)].choice
}

// SetDeliveryOffset sets the offset of a delivery's row, before Linearise.
func (p *Period) SetDeliveryOffset(choice int, offset float64) {
	g := &p.gates[p.choices[choice]]
	g.offset, g.tolerance = offset, pressureTolerance
}

// DeliveryBroken says whether an elastic period's solution needs the slack of a delivery's row.
func (p *Period) DeliveryBroken(solver *lp.Solver, choice int) bool {
	g := &p.gates[p.choices[choice]]
	return solver.Value(g.under) > g.tolerance
}

func (p *Period) regime(gate int) Regime {
	if choice := p.gates[gate].choice; choice != none {
		return p.Regime[choice]
	}
	return Forward
}

// SetRegime changes one entry of Point.Regime and tells the solver.
func (p *Period) SetRegime(solver *lp.Solver, choice int, regime Regime) {
	p.Regime[choice] = regime
	p.boundGate(solver, p.choices[choice])
}

func (p *Period) boundGate(solver *lp.Solver, gate int) {
	g := &p.gates[gate]
	b := &g.bands[p.regime(gate)]
	solver.SetBounds(g.flow, b.flowLow, b.flowHigh)
	solver.SetRowBounds(g.row, b.gapLow-g.givenOffset, b.gapHigh-g.givenOffset)
}

func (p *Period) gateFlow(solver *lp.Solver, gate int) float64 {
	b := &p.gates[gate].bands[p.regime(gate)]
	return min(max(solver.Value(p.gates[gate].flow), b.flowLow), b.flowHigh)
}

// Wish is another regime that the duals of a solution speak for.
type Wish struct {
	Regime Regime
	// Gain ranks wishes: the objective's fall per bar of gap, or for all of the network's flow.
	Gain float64
	// Safe says that the solution lies in the other band too, so that the change can do no harm.
	Safe bool
	// Stops says that the change would stop a flow.
	Stops bool
}

// Wish reads the solver's solution for one entry of Point.Regime. Gains up to noise are ignored.
func (p *Period) Wish(solver *lp.Solver, choice int, noise float64) (best Wish) {
	g := &p.gates[p.choices[choice]]
	now := &g.bands[p.Regime[choice]]
	flow, gap := solver.Value(g.flow), solver.Activity(g.row)+g.givenOffset
	if p.options.Elastic {
		gap += solver.Value(g.over) - solver.Value(g.under)
	}
	byFlow, byGap := solver.ReducedCost(g.flow)*p.grid.FlowScale, solver.Dual(g.row)
	for regime, other := range g.bands {
		wish := Wish{Regime: Regime(regime)}
		if byFlow < 0 && other.flowHigh > now.flowHigh || byFlow > 0 && other.flowLow < now.flowLow {
			wish.Gain = math.Abs(byFlow)
		}
		if byGap < 0 && other.gapHigh > now.gapHigh || byGap > 0 && other.gapLow < now.gapLow {
			wish.Gain = max(wish.Gain, math.Abs(byGap))
		}
		if wish.Gain <= noise {
			continue
		}
		wish.Stops = outside(flow, other.flowLow, other.flowHigh) > roundingShare*p.grid.FlowScale
		wish.Safe = !wish.Stops &&
			outside(gap, other.gapLow, other.gapHigh) <= outside(gap, now.gapLow, now.gapHigh)+g.tolerance
		if best.Gain == 0 || wish.Safe && !best.Safe {
			best = wish
		}
	}
	return best
}

// ShutAll puts every choice of a point in the regime that passes no gas.
func (p *Point) ShutAll() {
	for i := range p.Regime {
		p.Regime[i] = Shut
	}
}
