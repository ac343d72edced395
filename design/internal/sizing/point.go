package sizing

import "math"

// point puts a plant and its operations, one for each state, into the program's variables.
func (m *model) point(plant *Plant, operations []Operation) []float64 {
	x := make([]float64, m.program.Variables())
	for node := range m.problem.Nodes {
		if node > 0 {
			m.length[node].set(x, plant.Length[node])
			m.diameters[node].set(x, plant.Diameter[node])
		}
		if m.mayCompress(node) {
			x[m.station[node]] = oneIf(plant.Built[node])
			m.installed[node].set(x, plant.Installed[node])
		}
	}
	for t, s := range m.states {
		operation := &operations[t]
		for node := range m.problem.Nodes {
			x[s.suction[node]] = math.Log(operation.Suction[node])
			s.inflow[node].set(x, operation.Inflow[node])
			s.taken[node].set(x, operation.Delivered[node])
			if m.mayCompress(node) {
				x[s.logRatio[node]], x[s.running[node]] = math.Log(operation.Ratio[node]), oneIf(operation.Running[node])
			}
		}
		if m.store != nil {
			x[m.store.capacity.Var], x[m.store.fill[t]] = 1, 1
		}
	}
	return x
}

// design reads a point of the program.
func (m *model) design(x []float64) *Design {
	d := &Design{Problem: m.problem, Plant: newPlant(len(m.problem.Nodes))}
	for t, s := range m.states {
		d.Operations = append(d.Operations, m.operation(x, t, s))
	}
	for node := range m.problem.Nodes {
		if node > 0 {
			d.Length[node], d.Diameter[node] = m.length[node].at(x), m.diameters[node].at(x)
		}
		d.Built[node] = m.mayCompress(node) && x[m.station[node]] > 0.5
		d.Installed[node] = oneIf(d.Built[node]) * m.installed[node].at(x)
		if m.plant == nil { // power that costs nothing may be left anywhere above what is drawn
			d.Installed[node] = 0
			for _, operation := range d.Operations {
				d.Installed[node] = max(d.Installed[node], operation.Power[node])
			}
		}
	}
	if m.store != nil {
		d.Capacity, d.InjectionPower = m.store.capacity.at(x), m.store.installed.at(x)
	}
	for part, terms := range m.parts {
		for _, term := range terms {
			d.Parts[part] += term.At(x)
		}
	}
	return d
}

func (m *model) operation(x []float64, period int, s *state) Operation {
	o := newOperation(len(s.Nodes))
	o.Problem, o.Period = s.Problem, s.period
	for node := range s.Nodes {
		o.Suction[node], o.Ratio[node], o.Inflow[node] = math.Exp(x[s.suction[node]]), 1, s.inflow[node].at(x)
		o.Delivered[node] = s.period.Demand*s.Nodes[node].Delivery.Flow + s.taken[node].at(x)
		if o.Running[node] = m.mayCompress(node) && x[s.running[node]] > 0.5; o.Running[node] {
			o.Ratio[node], o.Power[node] = math.Exp(x[s.logRatio[node]]), s.power[node].At(x)
		}
	}
	if m.store != nil {
		o.Injection = m.store.inject[period].at(x) - m.store.withdraw[period].at(x)
		o.Level = m.store.capacity.at(x) * x[m.store.fill[period]]
	}
	return o
}
