package model

import "h2flow/internal/solver/nlp"

// Demand is an offtake over one period. What is shed of it costs its lost load.
type Demand struct{ Shed nlp.Var }

func (p *Period) addDemands() {
	demands := p.Grid.Case.Demands
	p.Demands = make([]Demand, len(demands))
	for i := range demands {
		p.Demands[i].Shed = p.addFlow(demands[i].Node, 1)
	}
}

func (p *Period) poseDemands() {
	for i, asked := range p.Demand {
		demand, shed := &p.Grid.Case.Demands[i], p.Demands[i].Shed
		p.draw(demand.Node, asked)
		p.m.Bound(shed, 0, asked)
		p.m.Cost[shed] = p.Weight * demand.LostLoad
	}
}
