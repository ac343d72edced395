package sizing

import (
	"math"

	"h2flow/design/internal/slp"
	"h2flow/design/internal/spec"
)

// Strides: the steps over which the laws stay roughly linear. Pressures, ratios and diameters are logarithms.
const (
	pressureStride = 0.15
	diameterStride = 0.1
	amountStride   = 0.25
	linearStride   = 4
)

// Stations are settled before sizes, and both before the way that they are run.
const (
	stationRank = iota
	sizeRank
	operationRank
)

// situation is something that the plant must cope with: a problem in one of its periods.
type situation struct {
	*spec.Problem
	period spec.Period
	// weight is its share of the year, or its probability.
	weight float64
}

// frame is what a model takes as given.
type frame struct {
	// problem has the route, and the room that there is for pipes and stations.
	problem    *spec.Problem
	situations []situation
	// cycle makes the situations follow one another, so that stations start and stop and gas is stored.
	cycle bool
	// priced are the equally likely problems whose mean prices the plant is paid at.
	priced []*spec.Problem
	// layout fixes which nodes have a station and which sizes the pipes have; plant fixes all that is built.
	layout, plant *Plant
}

// amount is a variable that counts a quantity in a unit of its own size.
type amount struct {
	slp.Var
	unit float64
}

func (a amount) at(x []float64) float64 {
	if a.unit == 0 {
		return 0
	}
	return a.unit * x[a.Var]
}

func (a amount) set(x []float64, value float64) {
	if a.unit != 0 {
		x[a.Var] = value / a.unit
	}
}

func (a amount) times(weight float64) slp.Term { return slp.Times(weight*a.unit, a.Var) }

// model is a frame stated as a program. Slices follow the nodes.
type model struct {
	frame
	program  slp.Program
	children [][]int
	// typicalFlow is the unit of the flow into each node.
	typicalFlow []float64

	length    []amount
	bores     []bore
	station   []slp.Var
	installed []amount
	states    []*state
	store     *store

	parts [partCount][]slp.Term
	// contradictory says that some lower bound lies above its upper bound.
	contradictory bool
}

func newModel(f frame) *model {
	m := &model{frame: f, children: f.problem.Children()}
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
	for i, s := range f.situations {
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

func (m *model) variable(lower, upper, stride float64) slp.Var {
	const rounding = 1e-12
	m.contradictory = m.contradictory || lower > upper+rounding
	return m.program.Variable(min(lower, upper), upper, stride)
}

func (m *model) amount(lower, upper, unit, stride float64) amount {
	return amount{m.variable(lower/unit, upper/unit, stride), unit}
}

func (m *model) atMost(bound float64, terms ...slp.Term) {
	m.program.Require(math.Inf(-1), bound, terms...)
}

func (m *model) pay(part Part, term slp.Term) {
	m.parts[part] = append(m.parts[part], term)
	m.program.Pay(term)
}

// expected is the mean of a price of the plant.
func (m *model) expected(price func(*spec.Problem) float64) (mean float64) {
	for _, p := range m.priced {
		mean += price(p)
	}
	return mean / float64(len(m.priced))
}

// numeric is a term whose derivatives are taken by central differences, for laws that few rows use.
func numeric(value func(x []float64) float64, vars ...slp.Var) slp.Term {
	const step = 1e-6
	return slp.Term{Vars: vars, Eval: func(x, slopes []float64) float64 {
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
func product(weight float64, a, b slp.Var) slp.Term {
	return slp.Term{Vars: []slp.Var{a, b}, Eval: func(x, slopes []float64) float64 {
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
