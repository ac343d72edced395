package model

import (
	"math"

	"h2flow/internal/solver/lp"
)

// Options choose the form of a period.
type Options struct {
	// Elastic lets the program break pressure bounds, minimum flows and linearised laws at a price, so that it
	// always has a solution. Mass is never relaxed.
	Elastic bool
	// After is the period that this one follows in the same program. Without one it starts from Period.Before.
	After *Period
}

// Period is a network's rows and columns for one period. They are contiguous in the model.
type Period struct {
	Point
	// Seconds is the period's length.
	Seconds float64
	// Before is the fills at the period's start, where it follows no other.
	Before []float64
	// Inflow is what enters each node besides the columns on its mass row, in kg/s.
	Inflow []float64
	// Reach is the share by which one pass may move a fill. It starts unlimited.
	Reach float64
	// Pinned is positive for a fill that must not rise, and negative for one that must not fall.
	Pinned []int8
	// Tangent makes Evaluate take the pipes' tangents, which lead to an optimum sooner. Without it, it takes
	// secants, which settle a flow that reverses or dies away in far fewer passes.
	Tangent bool

	// MassRows hold Eq 6. A column with coefficient 1 brings gas in, and the dual is the cost of drawing 1 kg/s.
	MassRows []lp.Row
	// FillColumns are the changes of fill from Point.Fill.
	FillColumns []lp.Column

	grid    *Grid
	options Options
	nodes   []nodeTerms
	links   []linkTerms
	units   []unitTerms
	gates   []gate
	// choices is the gate behind each entry of Point.Regime.
	choices []int
	slacks  []slack

	// Parallel pipes share entries, so coefficients are summed here before the solver sees them.
	firstEntry   lp.Entry
	coefficients []float64
	constants    []float64
}

// AddPeriod adds the network's rows and columns to a model.
func (g *Grid) AddPeriod(model *lp.Model, options Options) *Period {
	nodes := len(g.Network.Nodes)
	p := &Period{
		Point: g.newPoint(), Reach: unlimited, Before: make([]float64, nodes), Inflow: make([]float64, nodes),
		Pinned: make([]int8, nodes),
		grid:   g, options: options, constants: make([]float64, nodes),
	}
	p.addNodes(model)
	p.addLinks(model)
	p.addUnits(model)
	return p
}

// Evaluate takes the laws at the point, for Linearise to use. It gives the worst error of any law as a multiple
// of its tolerance: the point is lawful when that is at most 1.
func (p *Period) Evaluate() float64 {
	misfit := max(p.evaluateNodes(), p.evaluateLinks(), p.evaluateUnits())
	if math.IsNaN(misfit) {
		return unlimited
	}
	return misfit
}

// Linearise gives the solver the laws as they were last evaluated, and all bounds.
func (p *Period) Linearise(solver *lp.Solver) {
	clear(p.coefficients)
	p.lineariseNodes(solver)
	p.lineariseLinks(solver)
	for i, coefficient := range p.coefficients {
		solver.SetCoefficient(p.firstEntry+lp.Entry(i), coefficient)
	}
	for i, row := range p.MassRows {
		solver.SetRowBounds(row, -p.constants[i], -p.constants[i])
	}
	for i := range p.units {
		p.lineariseUnit(solver, i)
	}
	for i := range p.gates {
		p.gates[i].givenOffset = p.gates[i].offset
		p.boundGate(solver, i)
	}
}

// Read moves the point to the solver's solution.
func (p *Period) Read(solver *lp.Solver) {
	p.readNodes(solver)
	p.readLinks(solver)
	p.readUnits(solver)
}

// summedEntry adds an entry whose coefficient is summed anew at each pass. All are added before any other entry
// of the period, so that they are contiguous.
func (p *Period) summedEntry(model *lp.Model, row lp.Row, column lp.Column) int32 {
	entry := model.AddEntry(row, column, 0)
	if p.coefficients == nil {
		p.firstEntry = entry
	}
	index := int(entry - p.firstEntry)
	if index == len(p.coefficients) {
		p.coefficients = append(p.coefficients, 0)
	}
	return int32(index)
}

// tolerated is the error that a law may keep between two pressures in Pa, in bar.
func tolerated(pa, pb float64) float64 {
	return pressureTolerance * min(max(pa, pb)/Bar, toleratedUpTo)
}

// outside is how far a value is beyond an interval.
func outside(value, low, high float64) float64 {
	if value < low {
		return low - value
	}
	if value > high {
		return value - high
	}
	return 0
}

// Crash sets a first basis, in which each law's row is solved for its own flow or fill. It saves a large network
// thousands of pivots.
func (p *Period) Crash(solver *lp.Solver) {
	swap := func(row lp.Row, column lp.Column) {
		solver.SetRowState(row, lp.AtLower)
		solver.SetColumnState(column, lp.Basic)
	}
	for i, row := range p.MassRows {
		swap(row, p.FillColumns[i])
	}
	for i := range p.links {
		if gate := p.links[i].gate; gate != none {
			swap(p.gates[gate].row, p.gates[gate].flow)
		}
	}
	for i := range p.units {
		swap(p.units[i].lift, p.units[i].flow)
		swap(p.units[i].shaft.row, p.units[i].power)
	}
}
