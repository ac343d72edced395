package dispatch

import (
	"math"

	model "h2flow/internal/model/legacy"
	"h2flow/internal/solver/lp"
)

// form says which rows a program has besides those that every step needs.
type form uint8

const (
	tight form = 0
	// An elastic program may break bounds and linearised laws, at a price.
	elastic form = 1
	// A detailed program has set points for single nodes.
	detailed form = 2
)

const formCount = 4

var unlimited = math.Inf(1)

// program is the step's linear program in one form.
type program struct {
	d      *Dispatcher
	form   form
	solver *lp.Solver
	period *model.Period

	supplies, storages []pieces
	shed               []lp.Column
	caverns            []cavern
	linepack           target
	anchors, pressures []target

	// money is the objective without the priorities' weights, by column.
	money, duals []float64
	powerCost    []float64

	// holdsBest says that the period is at the dispatcher's best point, and the solver has the solution that led there.
	holdsBest bool
	basis     lp.Checkpoint
	lastMove  []float64
	// restrained says that the solution was not free to go to the linearisation's optimum.
	restrained bool
}

func (d *Dispatcher) program(shape form) *program {
	if d.programs[shape] == nil {
		d.programs[shape] = newProgram(d, shape)
	}
	return d.programs[shape]
}

func newProgram(d *Dispatcher, shape form) *program {
	var matrix lp.Model
	p := &program{d: d, form: shape}
	p.period = d.grid.AddPeriod(&matrix, model.Options{Elastic: shape&elastic != 0})
	p.period.Seconds = d.seconds
	p.addExchanges(&matrix)
	p.addCaverns(&matrix)
	p.addTargets(&matrix)
	p.solver = lp.NewSolver(&matrix, lp.Options{Strict: true})
	p.money, p.duals = make([]float64, matrix.Columns()), make([]float64, matrix.Rows())
	p.powerCost, p.lastMove = make([]float64, len(p.period.Mode)), make([]float64, len(p.period.Fill))
	p.coldStart()
	return p
}

// coldStart gives the solver a basis in which the laws decide the flows and pressures.
func (p *program) coldStart() {
	p.solver.Reset()
	p.period.Crash(p.solver)
}

// pose gives the solver what of the request does not depend on the operating point.
func (p *program) pose() {
	copy(p.period.Before, p.d.start.Fill)
	clear(p.period.Inflow)
	p.poseSupplies()
	p.poseDemands()
	p.poseStorages()
	p.poseTargets()
	p.posePower()
}

func (p *program) moveTo(point *model.Point) {
	p.period.CopyFrom(point)
	p.period.Tangent = true
	p.period.Evaluate()
	p.holdsBest = false
}

func (p *program) linearise() {
	p.lineariseCaverns()
	p.lineariseTargets()
	p.period.Linearise(p.solver)
	for i, mode := range p.period.Mode {
		p.priceFlow(i, mode)
	}
}

// setCost prices a column: money in the case's currency, and the weight of the priority that it gives up.
func (p *program) setCost(column lp.Column, money, weight float64) {
	p.money[column] = money
	p.solver.SetCost(column, (money/p.d.priceScale+weight)*p.d.weightScale)
}

// highestPrice is the step's dearest kilogram, lost load aside.
func (d *Dispatcher) highestPrice() float64 {
	inputs := d.Request.Inputs
	// An ideal compressor takes RT for each e-fold of pressure.
	electricity := math.Abs(inputs.ElectricityPrice)
	highest := max(math.Abs(d.c.GasValue), electricity*d.c.Network.Gas.RT())
	for _, price := range inputs.SupplyPrice {
		highest = max(highest, math.Abs(price))
	}
	for i := range d.c.Storages {
		highest = max(highest, d.c.Storages[i].CostPerKg+electricity*d.c.Storages[i].InjectEnergy)
	}
	if highest == 0 {
		return 1
	}
	return highest
}

func (p *program) posePower() {
	network := &p.d.c.Network
	for i := range network.Compressors {
		price := p.d.Request.Inputs.ElectricityPrice * model.Megawatt
		if network.Compressors[i].GasDriven {
			price = 0
		}
		_, power := p.period.CompressorColumns(i)
		p.setCost(power, price, 10*tieWeight*model.Megawatt/network.Gas.RT())
		p.powerCost[i] = p.solver.Cost(power)
	}
}

// priceFlow keeps a running unit from circling gas through a bypass beside it.
func (p *program) priceFlow(i int, mode model.Mode) {
	flow, _ := p.period.CompressorColumns(i)
	if mode == model.On {
		p.solver.SetCost(flow, tieWeight/100*p.d.weightScale)
	} else {
		p.solver.SetCost(flow, 0)
	}
}

func (p *program) setMode(i int, mode model.Mode) {
	p.period.SetMode(p.solver, i, mode)
	p.priceFlow(i, mode)
}

// modeCost is the weight of a unit's running, start and stop costs in a mode (Eq 7).
func (d *Dispatcher) modeCost(i int, mode model.Mode) float64 {
	c, was := &d.c.Network.Compressors[i], d.Request.Units[i].WasRunning
	perSecond := 0.0
	switch {
	case mode == model.On && was:
		perSecond = c.RunningCost
	case mode == model.On:
		perSecond = c.RunningCost + c.StartCost/d.seconds
	case was:
		perSecond = c.StopCost / d.seconds
	}
	return perSecond / d.priceScale * d.weightScale
}

func (p *program) commitmentCost() (cost float64) {
	for i, mode := range p.period.Mode {
		cost += p.d.modeCost(i, mode)
	}
	return cost
}

// boundWeight is the weight of one bar outside a node's bounds.
func (d *Dispatcher) boundWeight() float64 {
	return minimumWeight * d.weightScale * d.grid.FlowScale / (boundShare * d.grid.PressureScale)
}

func (p *program) priceSlacks(escalation float64) {
	bound, nodes := p.d.boundWeight(), float64(len(p.period.Fill))
	p.period.SetPrices(p.solver, model.Prices{
		model.LowFlowSlack: minimumWeight * p.d.weightScale,
		model.BoundSlack:   bound,
		model.OverSlack:    bound * overWeightPerNode * nodes,
		model.LawSlack:     bound * lawWeightPerNode * nodes * escalation,
	})
}

// readMarginalCosts prices the last basis in money alone: the priorities choose what moves, and money says what
// that costs.
func (p *program) readMarginalCosts(into []float64) {
	p.solver.DualsFor(p.money, p.duals)
	for i, row := range p.period.MassRows {
		into[i] = p.duals[row] + 0 // a negative zero would print as -0
	}
}

// spent is the solution's objective in money alone, per second.
func (p *program) spent() (money float64) {
	for column, cost := range p.money {
		if cost != 0 {
			money += cost * p.solver.Value(lp.Column(column))
		}
	}
	for i, price := range p.d.Request.Inputs.SupplyPrice {
		money += price * p.supplies[i].base
	}
	return money
}
