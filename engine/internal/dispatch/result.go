package dispatch

import (
	"h2flow/internal/model"
	"h2flow/scenario"
)

// Result is a step's answer. Flows are in kg/s.
type Result struct {
	// By node. Fill is in bar and Pressure in Pa. LossCut is the part of the loss that is not lost, and MarginalCost
	// is money for each kg drawn.
	Fill, Pressure, LossCut, MarginalCost []float64
	// Flow has the pipes, then the valves.
	Flow []float64
	// Power is in W, as the program estimated it.
	CompressorFlow, Power []float64
	// Stored is positive to inject.
	Supplied, Served, Stored []float64
	// Least is the least that each supply should deliver, in the mode that it has.
	Least []float64
	// Fallback says that the network was left to itself because no dispatch could be found.
	Fallback       bool
	Solves, Pivots int
	Scarcity       Scarcity

	point model.Point
	// money is the part of the objective that is no priority's, in the case's currency per second.
	money float64
}

func newResult(c *scenario.Case) Result {
	values := func(count int) []float64 { return make([]float64, count) }
	nodes, compressors := len(c.Network.Nodes), len(c.Network.Compressors)
	return Result{
		Fill: values(nodes), Pressure: values(nodes), LossCut: values(nodes), MarginalCost: values(nodes),
		Flow: values(len(c.Network.Pipes) + len(c.Network.Valves)), CompressorFlow: values(compressors), Power: values(compressors),
		Supplied: values(len(c.Supplies)), Served: values(len(c.Demands)), Stored: values(len(c.Storages)),
		Least: values(len(c.Supplies)), Scarcity: newScarcity(nodes, len(c.Demands), compressors),
	}
}

// Running says whether a unit is on.
func (r *Result) Running(unit int) bool { return r.point.Mode[unit] == model.On }

func (r *Result) lists() [11]*[]float64 {
	return [...]*[]float64{
		&r.Fill, &r.Pressure, &r.LossCut, &r.MarginalCost, &r.Flow, &r.CompressorFlow, &r.Power, &r.Supplied, &r.Served, &r.Stored,
		&r.Least,
	}
}

func (r *Result) copyFrom(other *Result) {
	r.point.CopyFrom(&other.point)
	r.money = other.money
	r.Scarcity.copyFrom(&other.Scarcity)
	theirs := other.lists()
	for k, list := range r.lists() {
		*list = append((*list)[:0], *theirs[k]...)
	}
}

// read takes the point at which a program stands, and the duals of its last subproblem.
func (r *Result) read(p *program) {
	period, m := p.period, p.model
	period.Save(&r.point)
	r.readState(period)
	for i := range period.Supplies {
		supply := &period.Supplies[i]
		flow := m.X[supply.Flow]
		if supply.Cut >= 0 {
			flow -= m.X[supply.Cut]
		}
		r.Supplied[i] = snap(flow, 0, m.Upper[supply.Flow])
		if r.Least[i] = 0; supply.Mode == model.On {
			r.Least[i], _ = supply.RunningRange()
		}
	}
	for i, most := range period.Demand {
		r.Served[i] = snap(most-m.X[period.Demands[i].Shed], 0, most)
	}
	for i := range period.Storages {
		store := &period.Storages[i]
		r.Stored[i] = snap(m.X[store.Inject]-m.X[store.Withdraw], -m.Upper[store.Withdraw], m.Upper[store.Inject])
	}
	// The priorities choose what moves, and money alone says what that costs.
	p.solver.DualsFor(p.money, p.duals)
	for i := range period.Nodes {
		r.MarginalCost[i] = p.duals[period.Nodes[i].Balance] + 0 // a negative zero would print as -0
	}
	r.money = 0
	for v, cost := range p.money {
		r.money += cost * (m.X[v] - m.Origin[v])
	}
	for unit := len(period.Compressors); unit < period.Units(); unit++ {
		r.money += period.CommitmentCost(unit, p.d.Request.Units[unit].WasRunning, period.Mode(unit))
	}
}

// readState fills in the network's state from the result's own point.
func (r *Result) readState(period *model.Period) {
	at := &r.point
	for i := range period.Nodes {
		r.Fill[i], r.Pressure[i], r.LossCut[i] = at.X[period.Nodes[i].Fill], period.NodePressure(i, at), period.LossCut(i, at)
	}
	period.LinkFlows(at, r.Flow)
	for i := range period.Compressors {
		unit := &period.Compressors[i]
		r.CompressorFlow[i], r.Power[i] = at.X[unit.Flow], at.X[unit.Power]*model.Megawatt
	}
}

// snap keeps a flow within its limits, and puts it on a limit or on zero where only rounding parts them.
func snap(flow, low, high float64) float64 {
	rounding := 1e-12 * min(high-low, 1e3)
	switch {
	case flow >= high-rounding:
		return high
	case flow <= low+rounding:
		return low
	case flow <= rounding && flow >= -rounding:
		return 0
	}
	return flow
}
