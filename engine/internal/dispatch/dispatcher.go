package dispatch

import (
	"slices"

	"h2flow/control"
	"h2flow/internal/model"
	"h2flow/scenario"
)

// Request is what one step asks of the network, after Algorithm 1. Everything is SI.
type Request struct {
	Inputs *scenario.Inputs
	// Start has the stocks and the supplies' flows before the step. The dispatcher knows the pressures.
	Start    model.Start
	Supplies []Offer
	// Demand is the most to serve of each demand.
	Demand []float64
	// Storages has each storage's set point, positive to inject.
	Storages []float64
	Units    []Unit
	// Linepack is the set point of the total. It is ignored where any Pressure is named.
	Linepack float64
	Pressure []control.SetPoint
}

// NamesPressure says whether any node has a set point.
func (r *Request) NamesPressure() bool {
	return slices.ContainsFunc(r.Pressure, func(target control.SetPoint) bool { return target.Named })
}

// Offer is a supply's range, from zero if it may stop. A named target lies within it.
type Offer struct {
	Least, Most float64
	Target      control.SetPoint
}

// Unit is what a unit did in the step before, and what it is told or bound to do now.
type Unit struct {
	WasRunning bool
	Command    control.Command
}

// Dispatcher settles the steps of one scenario, each from where the last one ended.
type Dispatcher struct {
	// Request is filled in by the caller before each Solve.
	Request Request

	c       *scenario.Case
	grid    *model.Grid
	seconds float64
	// zones has wholeZones that count always, and then those that count while a link is out.
	zones      [][]int
	wholeZones int

	leastLinepack, mostLinepack float64
	// weightScale multiplies the whole objective, so that a bar weighs the same to the solver in any network.
	weightScale float64
	// anchor is the fill near which a node is kept where nothing else decides: that which it began with.
	anchor []float64
	// programs are the plain one and that with a set point for each node, which is built when first needed.
	programs   [2]*program
	conditions model.Conditions

	// start is where the step began; result is the best that it has found, and best is its score.
	start  model.Point
	result Result
	best   score
	// priceScale is the price that weighs 1.
	priceScale  float64
	shedding    shedding
	curtailment curtailment
	// passive shuts all supplies, demands and storages.
	passive bool
	search  search
	memory  Memory
}

// New makes a dispatcher for a network that is at rest at some pressures, in Pa. Its flows are of the order of
// those in inputs.
func New(c *scenario.Case, inputs *scenario.Inputs, pressures []float64) *Dispatcher {
	d := &Dispatcher{
		c: c, grid: model.NewGrid(c, model.FlowScale(c, inputs)), seconds: c.Step.Seconds(),
		conditions: model.Conditions{Steps: 1, StorageUptime: make([]float64, len(c.Storages))},
		result:     newResult(c), shedding: newShedding(c.Demands),
	}
	d.leastLinepack, d.mostLinepack = d.grid.Linepack(d.grid.FillMin), d.grid.Linepack(d.grid.FillMax)
	d.weightScale = 10 * d.grid.PressureScale / d.grid.FlowScale
	d.findZones()
	period := d.program(false).period
	d.Request = Request{
		Inputs: inputs, Demand: slices.Clone(inputs.Demand), Supplies: make([]Offer, len(c.Supplies)),
		Storages: make([]float64, len(c.Storages)), Units: make([]Unit, period.Units()),
		Pressure: make([]control.SetPoint, len(c.Network.Nodes)),
	}
	period.Save(&d.result.point)
	d.restAt(pressures)
	d.search = newSearch(period.Units(), len(period.Disjunctions))
	d.memory = Memory{
		Trials: make([]StopTrial, d.compressors()), Starts: make([]StartTrial, d.compressors()),
		Branches: make([]BranchTrial, len(period.Disjunctions)), Credit: mostCredit, SavedPrice: c.GasValue,
	}
	d.curtailment.swap = swap{make([]float64, len(c.Demands)), make([]float64, len(c.Supplies)), make([]float64, len(c.Supplies))}
	return d
}

func (d *Dispatcher) restAt(pressures []float64) {
	period := d.programs[0].period
	period.SetPressures(&d.result.point, pressures)
	d.result.readState(period)
	d.anchor = append(d.anchor[:0], d.result.Fill...)
}

// StartAt makes the next step begin at some pressures, with the flows that another dispatcher has found. Its network
// may differ in losses and linepack.
func (d *Dispatcher) StartAt(pressures []float64, other *Dispatcher) {
	d.programs[0].period.TakeFlows(&d.result.point, other.programs[0].period, &other.result.point)
	d.restAt(pressures)
}

// StartWith makes the next step begin at some pressures, and flows of the pipes and then the valves, and of the compressors.
func (d *Dispatcher) StartWith(pressures, linkFlows, compressorFlows []float64) {
	d.programs[0].period.SetFlows(&d.result.point, linkFlows, compressorFlows)
	anchor := slices.Clone(d.anchor)
	d.restAt(pressures)
	d.anchor = anchor
}

// Result is the last step's answer.
func (d *Dispatcher) Result() *Result { return &d.result }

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
	p := d.begin()
	solves, pivots := p.solver.Work()

	d.attempt(p, &d.start)
	if !d.best.feasible {
		p.solver.SetElastic(true)
		d.attempt(p, &d.start)
	}
	d.improve(p)
	for again := true; again; again = d.stopUnderloaded(p) {
		if !d.best.feasible {
			d.rescue(p)
		}
		d.shedAtTruePrice(p)
		d.shedBeforeDearSupply(p)
	}
	d.probeWithheld(p)

	d.result.Solves, d.result.Pivots = p.solver.Work()
	d.result.Solves -= solves
	d.result.Pivots -= pivots
	return &d.result
}

// begin poses the request, and gives the program that it needs.
func (d *Dispatcher) begin() *program {
	request := &d.Request
	d.start.CopyFrom(&d.result.point)
	for i, unit := range request.Units {
		d.start.Mode[i] = model.Off
		if unit.Command == control.Run || unit.Command == control.Open && unit.WasRunning {
			d.start.Mode[i] = model.On
		}
	}
	request.Start.Fill = append(request.Start.Fill[:0], d.result.Fill...)
	d.conditions.Inputs = *request.Inputs
	d.conditions.Demand = request.Demand
	for i, inService := range request.Inputs.StorageInService {
		if d.conditions.StorageUptime[i] = 0; inService {
			d.conditions.StorageUptime[i] = 1
		}
	}
	d.best, d.passive, d.result.Fallback = noScore, false, false
	d.curtailment.swap.reset()
	d.priceScale = d.highestPrice()
	d.ageTrials()

	p := d.program(request.NamesPressure())
	p.solver.SetElastic(false)
	p.pose()
	for i, target := range request.Storages {
		p.period.OpenCavern(i, target < 0, &d.start)
	}
	return p
}

// attempt solves the program from a point, and keeps the outcome if it is the best so far.
func (d *Dispatcher) attempt(p *program, from *model.Point) {
	p.moveTo(from)
	if outcome := p.minimise(); outcome.beats(d.best, 0) {
		d.keep(p, outcome)
	}
}

// retry poses the program anew and solves it from a point. Its score does not compare with those before.
func (d *Dispatcher) retry(p *program, from *model.Point) {
	p.pose()
	d.best = noScore
	d.attempt(p, from)
}

func (d *Dispatcher) keep(p *program, outcome score) {
	d.best = outcome
	d.result.read(p)
	d.noteScarcity(p)
	p.holdsBest = true
}

// answer is a result and its score, set aside while another is tried.
type answer struct {
	Result
	score
}

func (d *Dispatcher) setAside(into *answer) {
	into.copyFrom(&d.result)
	into.score = d.best
}

func (d *Dispatcher) returnTo(p *program, from *answer) {
	d.result.copyFrom(&from.Result)
	d.best, p.holdsBest = from.score, false
}
