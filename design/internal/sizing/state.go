package sizing

import (
	"math"
	"slices"

	"h2flow/design/internal/minlp"
	"h2flow/design/internal/spec"
)

// state holds the variables of one load case. Slices follow the nodes.
type state struct {
	loadCase
	laws spec.Laws
	// suction is ln(pressure) and logRatio is ln(ratio), which make the limits on a station linear.
	suction, logRatio []minlp.Var
	// running is the station itself, unless it can stop.
	running []minlp.Var
	inflow  []scaledVar
	// taken is what a delivery without a flow of its own takes.
	taken []scaledVar
	power []minlp.Term
}

// addState requires that the plant carries a load case.
func (m *model) addState(index int, in loadCase) *state {
	count := len(m.problem.Nodes)
	s := &state{
		loadCase: in, laws: in.Laws(),
		suction: make([]minlp.Var, count), logRatio: make([]minlp.Var, count), running: make([]minlp.Var, count),
		inflow: make([]scaledVar, count), taken: make([]scaledVar, count), power: make([]minlp.Term, count),
	}
	for node := range count {
		m.addLimits(s, node)
	}
	for node := range count {
		if m.mayCompress(node) {
			m.addCompression(s, node)
		}
		m.addMassBalance(s, node, index)
		if node > 0 {
			m.addPipeLaw(s, node)
			m.addVelocityLimit(s, node)
		}
	}
	if s.FreeSplit() {
		m.addThroughput(s, index)
	}
	return s
}

// addLimits makes a node's variables, within the limits on pressure, ratio and flow (Eq 24, 26, 27).
func (m *model) addLimits(s *state, index int) {
	node, unit := &s.Nodes[index], m.typicalFlow[index]
	lowest, highest := max(node.PMin, node.Delivery.Pressure), node.PMax
	least, most := node.Inlet.FlowMin, min(node.Inlet.FlowMax, unbounded*unit)
	switch {
	case index == 0:
		lowest, highest = max(lowest, s.SourcePressure), min(highest, s.SourcePressure)
		least, most = 0, unbounded*unit
		if !s.FreeSplit() {
			most = min(most, s.SourceFlow)
		}
	case node.Spur:
		least = -most
	}
	s.suction[index] = m.variable(math.Log(lowest), math.Log(highest), pressureStep)
	s.inflow[index] = m.scaledVar(least, most, unit, amountStep)
	if node.Delivery.Free {
		s.taken[index] = m.scaledVar(0, unbounded*unit, unit, amountStep)
	}
	if len(m.children[index]) > 0 {
		s.logRatio[index] = m.variable(0, oneIf(m.mayCompress(index))*math.Log(s.Station.RatioMax), pressureStep)
	}
}

// addCompression lets a station lift the pressure while it runs (Eq 24, 25), within the power installed.
func (m *model) addCompression(s *state, node int) {
	s.running[node] = m.station[node]
	if m.cycle {
		s.running[node] = m.program.AddChoice(1, operationPriority, node)[0]
		m.atMost(0, minlp.Times(1, s.running[node]), minlp.Times(-1, m.station[node]))
	}
	logRatio := minlp.Times(1, s.logRatio[node])
	m.atMost(0, logRatio, minlp.Times(-math.Log(s.Station.RatioMax), s.running[node]))
	m.atMost(math.Log(s.Nodes[node].PMax), logRatio, minlp.Times(1, s.suction[node]))

	s.power[node] = m.power(s, node)
	m.atMost(0, s.power[node].Scaled(1/m.installed[node].unit), minlp.Times(-1, m.installed[node].Var))
	m.addCost(OperationCost, s.power[node].Scaled(s.weight*s.period.Price*s.Costs.Operation))
	if s.Costs.Running > 0 {
		m.addCost(SwitchingCost, minlp.Times(s.weight*spec.Year*s.Costs.Running, s.running[node]))
	}
}

// power is a station's shaft power (Eq 23).
func (m *model) power(s *state, node int) minlp.Term {
	suction, logRatio := s.suction[node], s.logRatio[node]
	vars := []minlp.Var{suction, logRatio}
	for _, child := range m.children[node] {
		vars = append(vars, s.inflow[child].Var)
	}
	return minlp.Term{Vars: vars, Eval: func(x, slopes []float64) float64 {
		pa, pb := math.Exp(x[suction]), math.Exp(x[suction]+x[logRatio])
		work, byFrom, byTo := s.laws.Work(pa, pb)
		flow := 0.0
		for k, child := range m.children[node] {
			flow += s.inflow[child].at(x)
			slopes[2+k] = work * s.inflow[child].unit
		}
		slopes[0], slopes[1] = flow*(byFrom*pa+byTo*pb), flow*byTo*pb
		return flow * work
	}}
}

// addMassBalance makes what enters a node equal what is delivered, stored, lost and sent on (Eq 5, 6, 8).
func (m *model) addMassBalance(s *state, node, index int) {
	per := 1 / m.typicalFlow[node]
	terms := []minlp.Term{s.inflow[node].times(per)}
	var onward []minlp.Term
	feedsSpur := false
	for _, child := range m.children[node] {
		out := s.inflow[child]
		onward = append(onward, out.times(-per))
		feedsSpur = feedsSpur || s.Nodes[child].Spur
		if m.mayCompress(node) && s.laws.LossFraction() > 0 {
			leak := s.laws.LossFraction() * out.unit
			terms = append(terms, product(-per*leak, s.running[node], out.Var))
			if s.Costs.LostGas > 0 {
				m.addCost(LostGasCost, product(s.weight*spec.Year*s.Costs.LostGas*leak, s.running[node], out.Var))
			}
		}
	}
	if feedsSpur && m.mayCompress(node) { // gas from the storage cannot pass a station backwards
		m.atMost(0, onward...)
	}
	if s.Nodes[node].Delivery.Free {
		terms = append(terms, s.taken[node].times(-per))
	}
	if m.store != nil && node == s.Storage.Node {
		terms = append(terms, m.store.net(index, -per)...)
	}
	delivered := per * s.period.Demand * s.Nodes[node].Delivery.Flow
	m.program.AddConstraint(delivered, delivered, append(terms, onward...)...)
}

// addThroughput fixes the gas that the source and the storage together put into the network.
func (m *model) addThroughput(s *state, index int) {
	per := 1 / m.typicalFlow[0]
	terms := []minlp.Term{s.inflow[0].times(per)}
	if m.store != nil {
		terms = append(terms, m.store.net(index, -per)...)
	}
	total := per * s.period.Demand * s.SourceFlow
	m.program.AddConstraint(total, total, terms...)
}

// addPipeLaw ties the pressures at the ends of a node's inlet to its flow, length and diameter (Eq 1, 3).
func (m *model) addPipeLaw(s *state, node int) {
	parent := s.Nodes[node].Parent
	start, logRatio, end := s.suction[parent], s.logRatio[parent], s.suction[node]
	flow, length, b := s.inflow[node], m.length[node], &m.diameters[node]
	scale, _, _ := s.laws.Drive(node, m.problem.SourcePressure, 0)
	vars := append([]minlp.Var{start, logRatio, end, flow.Var, length.Var}, b.vars...)
	m.program.AddConstraint(0, 0, minlp.Term{Vars: vars, Eval: func(x, slopes []float64) float64 {
		pa, pb := math.Exp(x[start]+x[logRatio]), math.Exp(x[end])
		drive, byFrom, byTo := s.laws.Drive(node, pa, pb)
		metres, mixed, byFlow := length.at(x), 0.0, 0.0
		for k := range b.vars {
			diameter, share := b.option(x, k)
			loss, flowExponent, diameterExponent := s.laws.Loss(node, flow.at(x), diameter)
			mixed += share * loss
			if loss != 0 {
				byFlow += share * loss * flowExponent / x[flow.Var]
			}
			slopes[5+k] = -metres * b.slope(loss, diameterExponent) / scale
		}
		slopes[0], slopes[1], slopes[2] = byFrom*pa/scale, byFrom*pa/scale, byTo*pb/scale
		slopes[3], slopes[4] = -metres*byFlow/scale, -length.unit*mixed/scale
		return (drive - metres*mixed) / scale
	}})
}

// addVelocityLimit makes a node's inlet wide enough at whichever end may have the thinner gas.
func (m *model) addVelocityLimit(s *state, index int) {
	node := &s.Nodes[index]
	if math.IsInf(node.Inlet.VelocityMax, 1) {
		return
	}
	m.limitVelocity(s, index, 1, s.suction[index])
	if node.Spur {
		m.limitVelocity(s, index, -1, s.suction[node.Parent], s.logRatio[node.Parent])
	}
	if node.Elevation < s.Nodes[node.Parent].Elevation {
		m.limitVelocity(s, index, 1, s.suction[node.Parent], s.logRatio[node.Parent])
	}
}

// limitVelocity bounds the flow in one direction, at the pressure whose logarithm some variables add up to.
func (m *model) limitVelocity(s *state, node int, direction float64, pressure ...minlp.Var) {
	flow, b := s.inflow[node], &m.diameters[node]
	perFlow := direction * flow.unit / (math.Pi / 4 * s.Nodes[node].Inlet.VelocityMax)
	m.atMost(1, minlp.Term{Vars: slices.Concat(b.vars, []minlp.Var{flow.Var}, pressure), Eval: func(x, slopes []float64) float64 {
		logarithm := 0.0
		for _, v := range pressure {
			logarithm += x[v]
		}
		p := math.Exp(logarithm)
		density, densitySlope := s.Gas.Density(p)
		byFlow := 0.0
		for k := range b.vars {
			diameter, share := b.option(x, k)
			alone := perFlow / (density * diameter * diameter)
			byFlow, slopes[k] = byFlow+share*alone, b.slope(alone*x[flow.Var], -2)
		}
		speed := byFlow * x[flow.Var] // as a share of the limit
		slopes[len(b.vars)] = byFlow
		for k := range pressure {
			slopes[len(b.vars)+1+k] = -speed * p * densitySlope / density
		}
		return speed
	}})
}
