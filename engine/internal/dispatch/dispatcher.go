package dispatch

import (
	"slices"

	"h2flow/control"
	model "h2flow/internal/model/legacy"
	"h2flow/scenario"
)

// Request is what one step asks of the network, after Algorithm 1. Everything is SI.
type Request struct {
	Inputs   *scenario.Inputs
	Supplies []Offer
	// Demand is the most to serve of each demand.
	Demand   []float64
	Storages []Stock
	Units    []Unit
	// Linepack is the set point of the total. It is ignored where any Pressure is named.
	Linepack float64
	Pressure []control.SetPoint
}

// Offer is what a supply can give. A named target lies between Least and Most.
type Offer struct {
	Least, Most float64
	Target      control.SetPoint
}

// Stock is a storage's state, limits and set point. Target is positive to inject.
type Stock struct{ Level, CanInject, CanWithdraw, Target float64 }

// Unit is what a compressor did in the step before, and what it is told or bound to do now.
type Unit struct {
	WasRunning bool
	Command    control.Command
}

// Result is a step's answer.
type Result struct {
	model.Point
	// Supplied, Served and Stored are in kg/s; Stored is positive to inject.
	Supplied, Served, Stored []float64
	// MarginalCost is money per kg drawn at each node.
	MarginalCost []float64
	// Fallback says that the network was left to itself because no dispatch could be found.
	Fallback       bool
	Solves, Pivots int
}

// Dispatcher settles the steps of one scenario, each from where the last one ended.
type Dispatcher struct {
	// Request is filled in by the caller before each Solve.
	Request Request

	c       *scenario.Case
	grid    *model.Grid
	seconds float64
	zones   [][]int

	leastLinepack, mostLinepack float64
	// weightScale multiplies the whole objective, so that a bar weighs the same to the solver in any network.
	weightScale float64
	// anchor is the fill near which a node is kept where nothing else decides: that which it began with.
	anchor []float64
	// programs are built when first needed.
	programs [formCount]*program

	// start is where the step began; result is the best that it has found, and best is its score.
	start  model.Point
	result Result
	best   score
	// priceScale is the price that weighs 1.
	priceScale float64
	relief     relief
	passive    bool
	search     search
	memory     Memory
}

// New makes a dispatcher for a network that is at rest at some pressures, in Pa. Its flows are of the order of
// those in inputs.
func New(c *scenario.Case, inputs *scenario.Inputs, pressures []float64) *Dispatcher {
	network := &c.Network
	d := &Dispatcher{
		c: c, grid: model.NewGrid(network, model.FlowScale(c, inputs)), seconds: c.Step.Seconds(),
		Request: Request{
			Inputs: inputs, Demand: slices.Clone(inputs.Demand), Supplies: make([]Offer, len(c.Supplies)), Storages: make([]Stock, len(c.Storages)),
			Units: make([]Unit, len(network.Compressors)), Pressure: make([]control.SetPoint, len(network.Nodes)),
		},
		result: Result{
			Supplied: make([]float64, len(c.Supplies)), Served: make([]float64, len(c.Demands)),
			Stored: make([]float64, len(c.Storages)), MarginalCost: make([]float64, len(network.Nodes)),
		},
	}
	d.leastLinepack, d.mostLinepack = d.grid.Linepack(d.grid.FillMin), d.grid.Linepack(d.grid.FillMax)
	d.weightScale = 10 * d.grid.PressureScale / d.grid.FlowScale
	d.zones = floatingZones(d.grid)
	d.result.CopyFrom(&d.program(tight).period.Point)
	d.result.SetPressures(d.grid, pressures)
	d.anchor = append(d.anchor, d.result.Fill...)
	d.search = newSearch(len(network.Compressors), len(d.result.Regime))
	d.memory = Memory{Trials: make([]StopTrial, len(network.Compressors)), Credit: mostCredit, Opening: widestOpening}
	d.relief.swap = swap{make([]float64, len(c.Demands)), make([]float64, len(c.Supplies))}
	return d
}

// StartAt makes the next step begin at an operating point of the same network, whose losses may differ.
func (d *Dispatcher) StartAt(point *model.Point) {
	regimes := slices.Clone(d.result.Regime)
	d.result.CopyFrom(point)
	if len(point.Regime) != len(regimes) {
		d.result.Regime = regimes
	}
	d.result.SetPressures(d.grid, point.Pressure)
	copy(d.anchor, d.result.Fill)
}

// Linepack is the gas in the pipes now, in kg.
func (d *Dispatcher) Linepack() float64 { return d.grid.Linepack(d.result.Fill) }

// LinepackRange is the linepack with every node at its lower bound, and at its upper.
func (d *Dispatcher) LinepackRange() (least, most float64) { return d.leastLinepack, d.mostLinepack }

// Held is the gas that a node would hold at a pressure, in kg.
func (d *Dispatcher) Held(node int, pressure float64) float64 {
	return d.grid.Capacity[node] * d.grid.Fill(pressure)
}

// Solve settles the Request. The result holds until the next call.
func (d *Dispatcher) Solve() *Result {
	solves, pivots := d.work()
	d.begin()

	shape := tight
	if d.namesPressures() {
		shape |= detailed
	}
	p := d.attempt(shape, &d.start)
	if !d.best.lawful {
		p = d.attempt(shape|elastic, &d.start)
	}
	d.improve(p)
	if !d.best.lawful {
		d.rescue(p)
	}
	d.shedBeforeDearSupply(p)

	d.result.Solves, d.result.Pivots = d.work()
	d.result.Solves -= solves
	d.result.Pivots -= pivots
	return &d.result
}

func (d *Dispatcher) begin() {
	d.start.CopyFrom(&d.result.Point)
	for i, unit := range d.Request.Units {
		d.start.Mode[i] = model.Off
		if unit.Command == control.Run || unit.Command == control.Open && unit.WasRunning {
			d.start.Mode[i] = model.On
		}
	}
	d.best, d.passive, d.result.Fallback = noScore, false, false
	d.relief.swap.reset()
	d.priceScale = d.highestPrice()
	d.openCaverns()
	d.ageStopTrials()
}

// attempt converges one form of the program from a point, and keeps the outcome if it is the best so far.
func (d *Dispatcher) attempt(shape form, from *model.Point) *program {
	p := d.program(shape)
	p.pose()
	p.moveTo(from)
	if outcome := p.converge(); outcome.beats(d.best, 0) {
		d.keep(p, outcome)
	}
	return p
}

func (d *Dispatcher) keep(p *program, outcome score) {
	d.best = outcome
	d.best.money = p.spent()
	d.result.CopyFrom(&p.period.Point)
	p.readExchanges(&d.result)
	p.readMarginalCosts(d.result.MarginalCost)
	p.holdsBest = true
}

func (d *Dispatcher) namesPressures() bool {
	for _, target := range d.Request.Pressure {
		if target.Named {
			return true
		}
	}
	return false
}

func (d *Dispatcher) work() (solves, pivots int) {
	for _, p := range d.programs {
		if p != nil {
			stats := p.solver.Stats()
			solves, pivots = solves+stats.Solves, pivots+stats.Pivots
		}
	}
	return solves, pivots
}
