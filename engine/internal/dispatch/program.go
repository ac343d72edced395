package dispatch

import (
	"math"

	"h2flow/internal/model"
	"h2flow/internal/solver/nlp"
	"h2flow/internal/solver/slp"
)

// program is the model of the step with the rows and kinks of its set points, and the solver of that.
type program struct {
	d      *Dispatcher
	model  *model.Model
	period *model.Period
	solver *slp.Solver

	// The places of the set points in the model's Kinks. A storage has one for each direction.
	supplyKinks  []int
	storageKinks [][2]int
	linepack     nlp.Row
	// pressures is empty in the plain program.
	anchors, pressures []nlp.Row

	// money is the model's own cost by variable, without the priorities' weights.
	money, duals []float64
	// holdsBest says that the model is at the dispatcher's best point, and the solver has the solution that led there.
	holdsBest bool
}

func (d *Dispatcher) program(byNode bool) *program {
	p := &d.programs[0]
	if byNode {
		p = &d.programs[1]
	}
	if *p == nil {
		*p = newProgram(d, byNode)
	}
	return *p
}

func newProgram(d *Dispatcher, byNode bool) *program {
	m := model.New(false)
	p := &program{d: d, model: m, period: m.AddPeriod(d.grid, nil)}
	p.addSetPoints()
	p.addTargets(byNode)
	p.money, p.duals = make([]float64, len(m.X)), make([]float64, len(m.Value))
	p.solver = slp.New(&m.Program, p)
	p.solver.Penalty = d.boundWeight() * lawWeightPerNode * float64(len(p.period.Nodes))
	p.solver.Rounding = slackShare * d.grid.PressureScale
	return p
}

// pose gives the model the request, and weighs its money against the priorities. A move to a point must follow.
func (p *program) pose() {
	d, m := p.d, p.model
	clear(m.Cost)
	p.period.Pose(&d.conditions, &d.Request.Start, 1)
	p.period.Close(d.c.GasValue)
	copy(p.money, m.Cost)
	perMoney := d.weightScale / d.priceScale
	for v := range m.Cost {
		m.Cost[v] *= perMoney
	}
	p.weighBounds()
	p.period.PriceMinimums(minimumWeight * d.weightScale)
	p.weighDemands()
	p.weighSupplies()
	p.weighStorages()
	p.weighTargets()
	p.weighPower()
	p.holdsBest = false
}

func (p *program) moveTo(point *model.Point) {
	p.period.Load(point)
	p.weighCircling()
	if p.d.passive {
		p.shutInjections()
	}
	p.holdsBest = false
}

func (p *program) setMode(unit int, mode model.Mode) {
	p.period.SetMode(unit, mode)
	p.weighCircling()
}

// score ranks the outcomes of a step. Any feasible one beats all that are not.
type score struct {
	feasible bool
	// violates says that a pressure is out of its bounds.
	violates bool
	// objective includes the costs of Eq 7. For an infeasible outcome it is the bars by which laws are broken.
	objective float64
}

var noScore = score{objective: unlimited}

func (s score) beats(other score, margin float64) bool {
	if s.feasible != other.feasible {
		return s.feasible
	}
	if !s.feasible {
		return s.objective < 0.99*other.objective
	}
	return s.objective < other.objective-margin
}

// minimise solves the model from its point, with its units' modes fixed.
func (p *program) minimise() score {
	p.holdsBest = false
	switch result := p.solver.Minimise(); result.Status {
	case slp.Converged:
		return score{feasible: true, violates: p.breaksBounds(), objective: result.Cost + p.period.PowerCostError() + p.commitmentCost()}
	case slp.Infeasible:
		return score{objective: result.Slack}
	case slp.Unsettled:
		return score{objective: p.d.grid.PressureScale * float64(len(p.period.Nodes))}
	}
	return noScore
}

func (p *program) breaksBounds() bool {
	if !p.solver.Elastic() {
		return false
	}
	bars := 0.0
	for i := range p.period.Nodes {
		bars += p.solver.Breach(p.period.Nodes[i].Bounds)
	}
	return bars > p.solver.Rounding
}

// GainTolerance implements slp.Owner.
func (p *program) GainTolerance(objective float64) float64 {
	// What the objective has beyond the money for all the gas is due to the priorities.
	objective, money := math.Abs(objective), p.d.grid.FlowScale*p.d.weightScale
	gain := 1e3*p.d.noise() + objectiveShare*objective + priorityShare*max(0, objective-2*money)
	for i := range p.period.Compressors {
		power := p.period.Compressors[i].Power
		gain += powerShare * math.Abs(p.model.Cost[power]*p.model.X[power])
	}
	return gain
}

// Revise implements slp.Owner: it makes the changes of branch that can do no harm.
func (p *program) Revise() (revised bool) {
	for i, candidate := range p.readCandidates() {
		if candidate.Touches {
			p.period.SetBranch(&p.period.Disjunctions[i], candidate.Branch)
			revised = true
		}
	}
	return revised
}

func (p *program) readCandidates() []model.Candidate {
	candidates := p.d.search.candidates
	for i := range candidates {
		candidates[i] = p.period.Candidate(&p.period.Disjunctions[i], p.solver, p.d.noise())
	}
	return candidates
}

// noise is the least change of the objective that means anything.
func (d *Dispatcher) noise() float64 { return sameFlow * d.grid.FlowScale * d.weightScale }

// modeCost is the weight of a unit's running, start and stop costs in a mode (Eq 7).
func (p *program) modeCost(unit int, mode model.Mode) float64 {
	return p.period.CommitmentCost(unit, p.d.Request.Units[unit].WasRunning, mode) / p.d.priceScale * p.d.weightScale
}

func (p *program) commitmentCost() (cost float64) {
	for i := range p.period.Units() {
		cost += p.modeCost(i, p.period.Mode(i))
	}
	return cost
}
