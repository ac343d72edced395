package dispatch

import (
	"slices"

	"h2flow/internal/model"
	"h2flow/internal/solver/lp"
)

// Scarcity is what the duals say of a step that leaves demand short. It is all zero after any other step.
type Scarcity struct {
	// Price is by node: the objective's rise for each kg/s drawn, where the cheapest demand weighs at least 1. Set
	// points and money weigh a tenth of that at most.
	Price []float64
	// Shed is by demand: what the network cannot serve even if it is asked for all, in kg/s.
	Shed []float64
	// Limit and Gain are by compressor. A gain is a price times a flow.
	Limit []model.UnitLimit
	Gain  []float64

	isRead bool
}

func (s *Scarcity) copyFrom(other *Scarcity) {
	s.Price, s.Shed = append(s.Price[:0], other.Price...), append(s.Shed[:0], other.Shed...)
	s.Limit, s.Gain = append(s.Limit[:0], other.Limit...), append(s.Gain[:0], other.Gain...)
	s.isRead = other.isRead
}

func newScarcity(nodes, demands, compressors int) Scarcity {
	return Scarcity{
		Price: make([]float64, nodes), Shed: make([]float64, demands),
		Limit: make([]model.UnitLimit, compressors), Gain: make([]float64, compressors),
	}
}

// read takes the solver's last solution.
func (s *Scarcity) read(p *program) {
	period, unit := p.period, leastShedWeight*p.d.weightScale
	s.isRead = true
	for i := range period.Nodes {
		s.Price[i] = p.solver.Dual(period.Nodes[i].Balance) / unit
	}
	for i := range period.Demands {
		s.Shed[i] = p.solver.Value(period.Demands[i].Shed)
	}
	for i := range period.Compressors {
		s.Limit[i], s.Gain[i] = period.TightestLimit(i, p.solver)
		s.Gain[i] /= unit
	}
}

// noteScarcity follows the reading of a result. Demand that is let go for its price hides the network's own limits,
// so what was noted before that stands.
func (d *Dispatcher) noteScarcity(p *program) {
	s := &d.result.Scarcity
	switch {
	case d.curtails():
	case !slices.Equal(d.result.Served, d.Request.Demand):
		s.read(p)
	case s.isRead:
		s.isRead = false
		clear(s.Price)
		clear(s.Shed)
		clear(s.Limit)
		clear(s.Gain)
	}
}

func (d *Dispatcher) curtails() bool {
	return slices.ContainsFunc(d.curtailment.swap.forgone, func(flow float64) bool { return flow > 0 })
}

// probeWithheld tells a policy that rations from one that only foresaw a limit. Where demand was withheld, it asks the
// result's linearisation for all of it.
func (d *Dispatcher) probeWithheld(p *program) {
	if !d.best.feasible || d.passive || slices.Equal(d.Request.Demand, d.Request.Inputs.Demand) || d.curtails() {
		return
	}
	d.conditions.Demand = d.Request.Inputs.Demand
	p.pose()
	p.moveTo(&d.result.point)
	p.solver.Mark()
	p.solver.Linearise()
	if p.solver.SolveLinear(unlimited) == lp.Optimal {
		d.result.Scarcity.read(p)
	}
	p.solver.Rewind()
}

// Forgone is how much of a demand the last step let go because its gas would have cost more, in kg/s.
func (d *Dispatcher) Forgone(demand int) float64 { return d.curtailment.swap.forgone[demand] }

// Curbed is by how much the last step bought less of a supply for that reason, in kg/s.
func (d *Dispatcher) Curbed(supply int) float64 { return d.curtailment.swap.curbed[supply] }

// Packed is the gas that a node took up over the last step, in kg/s.
func (d *Dispatcher) Packed(node int) float64 {
	return d.grid.Capacity[node] * (d.result.Fill[node] - d.Request.Start.Fill[node]) / d.seconds
}
