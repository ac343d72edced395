package model

import (
	"h2flow/internal/solver/nlp"
	"h2flow/scenario"
)

// Model is a program made of periods.
type Model struct {
	nlp.Program
	Periods []*Period
	// Relaxed leaves the disjunctions open, and lets compressors have the mode Either.
	Relaxed bool
}

// New makes a model with no periods.
func New(relaxed bool) *Model {
	m := &Model{Relaxed: relaxed}
	m.Laws = (*laws)(m)
	return m
}

// Clear removes all periods.
func (m *Model) Clear() {
	m.Program.Clear()
	m.Periods = m.Periods[:0]
}

// Conditions are what the world does to the network over a period: the mean of its steps.
type Conditions struct {
	scenario.Inputs
	Steps int
	// StorageUptime is the share of the period for which each storage is in service.
	StorageUptime []float64
}

// Start is the state before the first period, in SI and in the order of the case.
type Start struct {
	Pressure, StorageLevel, SupplyStock []float64
	// SupplyFlow is nil where no ramp applies to the first period.
	SupplyFlow []float64
	// Fill, where it is not nil, stands for Pressure without the rounding of a conversion.
	Fill []float64
}

// Period is the variables and rows of all elements over one period. They are contiguous in the program.
type Period struct {
	*Conditions
	Grid *Grid
	// Weight multiplies the period's costs: its steps, times the probability of its future.
	Weight float64

	Nodes        []Node
	Links        []Link
	Compressors  []Compressor
	Supplies     []Supply
	Demands      []Demand
	Storages     []Storage
	Disjunctions []Disjunction

	m *Model
	// before is the period that this one follows, or nil.
	before  *Period
	charges []charge
	// fixedFlows should be at their upper bounds.
	fixedFlows []nlp.Var
	// linksHold says that the links' rows are those of the point, with or without secants. A step that begins where
	// the last one ended need not evaluate them again.
	linksHold bool
}

// AddPeriod adds a period that follows another, or with nil a first one. Its grid is that of the period before, or
// a coarser one. Pose must follow.
func (m *Model) AddPeriod(grid *Grid, before *Period) *Period {
	p := &Period{Grid: grid, m: m, before: before}
	p.addNodes()
	p.addLinks()
	p.addCompressors()
	p.addSupplies()
	p.addDemands()
	p.addStorages()
	m.Periods = append(m.Periods, p)
	return p
}

// Pose sets the period's limits and costs. The period before it must have been posed.
func (p *Period) Pose(conditions *Conditions, start *Start, probability float64) {
	p.Conditions, p.Weight = conditions, probability*float64(conditions.Steps)
	for _, flow := range p.fixedFlows {
		p.m.Cost[flow] = 0
	}
	p.poseNodes(start)
	p.poseLinks()
	p.poseCompressors()
	p.poseSupplies(start)
	p.poseDemands()
	p.poseStorages(start)
}

// Close credits the gas that is left after the period at a value per kg. It follows Pose.
func (p *Period) Close(value float64) {
	value *= p.Weight / float64(p.Steps)
	for i := range p.Nodes {
		p.m.Cost[p.Nodes[i].Fill] = -value * p.Grid.Capacity[i] / p.stepSeconds()
	}
	for i := range p.Storages {
		p.m.Cost[p.Storages[i].Level] = -value
	}
}

// PriceMinimums adds a price for each kilogram by which a supply is cut, or a fixed flow falls short. It follows Pose.
func (p *Period) PriceMinimums(price float64) {
	m, price := p.m, p.Weight*price
	for i := range p.Supplies {
		if cut := p.Supplies[i].Cut; cut != none {
			m.Cost[cut] += price
		}
	}
	for _, flow := range p.fixedFlows {
		m.Cost[flow], m.Origin[flow] = m.Cost[flow]-price, m.Upper[flow]
	}
}

// PowerCostError is what the objective lacks because power is not yet exactly that of Eq 23.
func (p *Period) PowerCostError() (cost float64) {
	m := p.m
	for i := range p.Compressors {
		if u := &p.Compressors[i]; u.Mode != Off {
			cost += m.Cost[u.Power] * m.Value[u.shaft.row]
		}
	}
	for i := range p.Storages {
		if s := &p.Storages[i]; p.Grid.Case.Storages[i].IsCavern() {
			cost += m.Cost[s.Power] * m.Value[s.work]
		}
	}
	return cost
}

// isStep says that the period is one whose owner makes the discrete choices, from a known state.
func (p *Period) isStep() bool { return !p.m.Relaxed && p.before == nil }

func (p *Period) stepSeconds() float64 { return p.Grid.Case.Step.Seconds() }

// Seconds is the period's length.
func (p *Period) Seconds() float64 { return float64(p.Steps) * p.stepSeconds() }

// addFlow adds a flow that enters a node of the case, or with a negative sign leaves it.
func (p *Period) addFlow(node int, sign float64) nlp.Var {
	flow := p.m.AddVar(p.Grid.FlowScale)
	p.m.AddEntry(p.Nodes[p.Grid.NodeOf[node]].Balance, flow, sign)
	return flow
}

// addTransfer adds a flow between two nodes of the grid.
func (p *Period) addTransfer(from, to int) nlp.Var {
	flow := p.m.AddVar(p.Grid.FlowScale)
	p.m.AddEntry(p.Nodes[from].Balance, flow, -1)
	p.m.AddEntry(p.Nodes[to].Balance, flow, 1)
	return flow
}

// laws is the model as the program's nlp.Laws.
type laws Model

func (l *laws) Evaluate() {
	for _, p := range l.Periods {
		p.evaluateNodes()
		if !p.linksHold || l.Moved || l.Elastic {
			p.evaluateLinks()
		}
		p.evaluateCompressors()
		p.evaluateCaverns()
	}
}

func (l *laws) Curve() {
	for _, p := range l.Periods {
		p.curveLinks()
		p.curveCompressors()
		p.curveCaverns()
	}
}
