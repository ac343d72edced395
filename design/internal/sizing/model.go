package sizing

import (
	"math"

	"h2flow/design/internal/minlp"
	"h2flow/design/internal/spec"
)

// Step scales: the steps over which the laws stay roughly linear. Pressures, ratios and diameters are logarithms.
const (
	pressureStep = 0.15
	diameterStep = 0.1
	amountStep   = 0.25
	linearStep   = 4
)

// Branching priorities: stations first, then pipe sizes, then which stations run.
const (
	stationPriority = iota
	sizePriority
	operationPriority
)

// loadCase is one steady state that the plant must carry: a problem in one of its periods.
type loadCase struct {
	*spec.Problem
	period spec.Period
	// weight is its share of the year, or its probability.
	weight float64
}

// instance is the data from which a model is built.
type instance struct {
	// problem has the route, and the room that there is for pipes and stations.
	problem   *spec.Problem
	loadCases []loadCase
	// cycle makes the load cases follow one another, so that stations start and stop and gas is stored.
	cycle bool
	// prices are those of a sample. Without them the plant is paid at the prices of the first load case.
	prices *plantPrices
	// layout fixes which nodes have a station and which sizes the pipes have; plant fixes all that is built.
	layout, plant *Plant
}

// scaledVar is a variable that counts a quantity in a unit of its own size.
type scaledVar struct {
	minlp.Var
	unit float64
}

func (a scaledVar) at(x []float64) float64 {
	if a.unit == 0 {
		return 0
	}
	return a.unit * x[a.Var]
}

func (a scaledVar) set(x []float64, value float64) {
	if a.unit != 0 {
		x[a.Var] = value / a.unit
	}
}

func (a scaledVar) times(weight float64) minlp.Term { return minlp.Times(weight*a.unit, a.Var) }

// model is an instance stated as a program. Slices follow the nodes.
type model struct {
	instance
	program  minlp.Program
	children [][]int
	// typicalFlow is the unit of the flow into each node.
	typicalFlow []float64

	length    []scaledVar
	diameters []pipeDiameter
	station   []minlp.Var
	installed []scaledVar
	states    []*state
	store     *store

	parts [partCount][]minlp.Term
	// crossedBounds says that some lower bound lies above its upper bound.
	crossedBounds bool
}

func newModel(f instance) *model {
	if f.prices == nil {
		f.prices = meanPrices(f.problem, 1, func(int) *spec.Problem { return f.loadCases[0].Problem })
	}
	m := &model{instance: f, children: f.problem.Children()}
	m.typicalFlow = flowsBeyond(f.problem, func(d spec.Delivery) float64 {
		if d.Free {
			return f.problem.SourceFlow
		}
		return d.Flow
	})
	load := f.problem.Load()
	for i, flow := range m.typicalFlow {
		m.typicalFlow[i] = min(max(flow, 1e-3*load), load)
		if f.problem.Nodes[i].Spur {
			m.typicalFlow[i] = load / 4
		}
	}
	m.addPipes()
	m.addDistances()
	m.addStations()
	if f.problem.Storage != nil {
		m.addStorage()
	}
	for i, s := range f.loadCases {
		m.states = append(m.states, m.addState(i, s))
	}
	if f.cycle {
		m.addStartsAndStops()
	}
	if m.store != nil {
		m.addCavern()
	}
	return m
}

// flowsBeyond sums the deliveries at and beyond each node.
func flowsBeyond(p *spec.Problem, flow func(spec.Delivery) float64) []float64 {
	sums := make([]float64, len(p.Nodes))
	for i := len(p.Nodes) - 1; i >= 0; i-- {
		sums[i] += flow(p.Nodes[i].Delivery)
		if i > 0 {
			sums[p.Nodes[i].Parent] += sums[i]
		}
	}
	return sums
}

func (m *model) variable(lower, upper, stepScale float64) minlp.Var {
	const rounding = 1e-12
	m.crossedBounds = m.crossedBounds || lower > upper+rounding
	return m.program.AddVariable(min(lower, upper), upper, stepScale)
}

func (m *model) scaledVar(lower, upper, unit, stepScale float64) scaledVar {
	return scaledVar{m.variable(lower/unit, upper/unit, stepScale), unit}
}

func (m *model) atMost(bound float64, terms ...minlp.Term) {
	m.program.AddConstraint(math.Inf(-1), bound, terms...)
}

func (m *model) addCost(part Part, term minlp.Term) {
	m.parts[part] = append(m.parts[part], term)
	m.program.AddCost(term)
}

// numeric is a term whose derivatives are taken by central differences, for laws that few rows use.
func numeric(value func(x []float64) float64, vars ...minlp.Var) minlp.Term {
	const step = 1e-6
	return minlp.Term{Vars: vars, Eval: func(x, slopes []float64) float64 {
		for i, v := range vars {
			at := x[v]
			x[v] = at + step
			above := value(x)
			x[v] = at - step
			slopes[i] = (above - value(x)) / (2 * step)
			x[v] = at
		}
		return value(x)
	}}
}

// product is the term weight * a * b.
func product(weight float64, a, b minlp.Var) minlp.Term {
	return minlp.Term{Vars: []minlp.Var{a, b}, Eval: func(x, slopes []float64) float64 {
		slopes[0], slopes[1] = weight*x[b], weight*x[a]
		return weight * x[a] * x[b]
	}}
}

func oneIf(condition bool) float64 {
	if condition {
		return 1
	}
	return 0
}
