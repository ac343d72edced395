package sizing

import (
	"math"
	"slices"

	"h2flow/design/internal/minlp"
	"h2flow/design/internal/spec"
)

// pipeDiameter is a pipe's diameter: one variable that is its logarithm, or with sizes one weight for each. The
// relaxation of a choice of sizes is then a pipe laid partly in one size and partly in another, which bounds
// the cost far better than a diameter in between.
type pipeDiameter struct {
	vars  []minlp.Var
	sizes []float64
}

// option gives the diameter that a variable stands for, and its share of the pipe.
func (b *pipeDiameter) option(x []float64, k int) (diameter, share float64) {
	if b.sizes == nil {
		return math.Exp(x[b.vars[0]]), 1
	}
	return b.sizes[k], x[b.vars[k]]
}

// slope is the derivative in an option's variable of a value that goes as a power of the diameter.
func (b *pipeDiameter) slope(value, exponent float64) float64 {
	if b.sizes == nil {
		return value * exponent
	}
	return value
}

func (b *pipeDiameter) at(x []float64) (diameter float64) {
	most := 0.0
	for k := range b.vars {
		if size, share := b.option(x, k); share > most {
			diameter, most = size, share
		}
	}
	return diameter
}

func (b *pipeDiameter) set(x []float64, diameter float64) {
	if b.sizes == nil {
		x[b.vars[0]] = math.Log(diameter)
		return
	}
	k, _ := slices.BinarySearch(b.sizes, diameter)
	x[b.vars[min(k, len(b.vars)-1)]] = 1
}

// addPipes gives each pipe a length and a diameter within its limits (Eq 28, 29), and pays for it (Eq 31).
func (m *model) addPipes() {
	nodes := m.problem.Nodes
	m.length, m.diameters = make([]scaledVar, len(nodes)), make([]pipeDiameter, len(nodes))
	farthest := 0.0
	for i := range nodes {
		farthest = max(farthest, nodes[i].Delivery.Distance)
	}
	_, meanDemand := m.problem.Cycle()
	forced := flowsBeyond(m.problem, func(d spec.Delivery) float64 { return d.Flow * meanDemand })
	laws := m.problem.Laws()
	for i := 1; i < len(nodes); i++ {
		pipe := nodes[i].Inlet
		if m.plant != nil {
			pipe.LengthMin, pipe.LengthMax = m.plant.Length[i], m.plant.Length[i]
		}
		if m.plant != nil || m.layout != nil && len(pipe.Sizes) > 0 {
			pipe.DiameterMin, pipe.DiameterMax = m.layout.Diameter[i], m.layout.Diameter[i]
		}
		longest := min(pipe.LengthMax, max(farthest, pipe.LengthMin))
		m.length[i] = m.scaledVar(pipe.LengthMin, longest, max(longest/3, 1), amountStep)
		if len(pipe.Sizes) == 0 {
			m.diameters[i].vars = []minlp.Var{m.variable(math.Log(pipe.DiameterMin), math.Log(pipe.DiameterMax), diameterStep)}
		} else {
			m.diameters[i] = m.chooseSize(i, &pipe, laws, forced[i])
		}
		if !pipe.Existing {
			m.addCost(PipeCost, m.pipeCost(i))
		}
	}
}

// chooseSize offers the sizes within a pipe's limits. It leaves out those that come nowhere near carrying the
// flow that the pipe must, whose vast coefficients would spoil the simplex's accuracy.
func (m *model) chooseSize(node int, pipe *spec.Pipe, laws spec.Laws, flow float64) (b pipeDiameter) {
	const margin = 4
	drive, _, _ := laws.Drive(node, m.problem.Nodes[m.problem.Nodes[node].Parent].PMax, 0)
	for _, size := range pipe.Sizes {
		loss, _, _ := laws.Loss(node, flow, size.Diameter)
		if pipe.DiameterMin <= size.Diameter && size.Diameter <= pipe.DiameterMax && loss*pipe.LengthMin <= margin*drive {
			b.sizes = append(b.sizes, size.Diameter)
		}
	}
	if b.sizes == nil {
		m.crossedBounds, b.sizes = true, []float64{pipe.Sizes[0].Diameter}
	}
	if len(b.sizes) == 1 {
		b.vars = []minlp.Var{m.variable(1, 1, 1)}
	} else {
		b.vars = m.program.AddChoice(len(b.sizes), sizePriority, node)
	}
	return b
}

func (m *model) pipeCost(node int) minlp.Term {
	length, b := m.length[node], &m.diameters[node]
	// The price of a metre, or without sizes that of a metre of a pipe one metre wide.
	prices := make([]float64, len(b.vars))
	for k := range prices {
		diameter := 1.0
		if b.sizes != nil {
			diameter = b.sizes[k]
		}
		prices[k] = m.prices.pipe[node][diameter] / diameter
	}
	return minlp.Term{Vars: append([]minlp.Var{length.Var}, b.vars...), Eval: func(x, slopes []float64) float64 {
		perMetre := 0.0
		for k, price := range prices {
			diameter, share := b.option(x, k)
			perMetre += share * price * diameter
			slopes[1+k] = length.at(x) * b.slope(price*diameter, 1)
		}
		slopes[0] = length.unit * perMetre
		return length.at(x) * perMetre
	}}
}

// addDistances makes the lengths from the source to each delivery add up to its distance (Eq 30).
func (m *model) addDistances() {
	for i, node := range m.problem.Nodes {
		if node.Delivery.Distance == 0 || m.plant != nil {
			continue
		}
		var lengths []minlp.Term
		for on := i; on > 0; on = m.problem.Nodes[on].Parent {
			lengths = append(lengths, m.length[on].times(1/node.Delivery.Distance))
		}
		m.program.AddConstraint(1, 1, lengths...)
	}
}

// addStations lets each node that may have a station build one, and pays for it and its power (Eq 32).
func (m *model) addStations() {
	p := m.problem
	m.station, m.installed = make([]minlp.Var, len(p.Nodes)), make([]scaledVar, len(p.Nodes))
	for i := range p.Nodes {
		if !m.mayCompress(i) {
			continue
		}
		if m.layout != nil {
			m.station[i] = m.variable(1, 1, 1)
		} else {
			m.station[i] = m.program.AddChoice(1, stationPriority, i)[0]
		}
		unit := m.typicalPower(m.typicalFlow[i])
		least, most := 0.0, unbounded*unit
		for _, s := range m.loadCases {
			most = min(most, s.Station.PowerMax)
		}
		if m.plant != nil {
			least, most = m.plant.Installed[i], min(most, m.plant.Installed[i])
		}
		m.installed[i] = m.scaledVar(least, most, unit, linearStep)
		m.addCost(StationCost, minlp.Times(m.prices.station, m.station[i]))
		m.addCost(CapitalCost, m.installed[i].times(m.prices.capital))
	}
}

// unbounded is the multiple of its unit that stands in for a limit that an amount does not have.
const unbounded = 1e3

func (m *model) mayCompress(node int) bool {
	return m.problem.Nodes[node].MayCompress && (m.layout == nil || m.layout.Built[node])
}

func (m *model) typicalPower(flow float64) float64 {
	const ratio = 1.5
	work, _, _ := m.problem.Laws().Work(m.problem.SourcePressure, ratio*m.problem.SourcePressure)
	return flow * work
}
