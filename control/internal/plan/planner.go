package plan

import (
	"math"

	"h2flow/control"
	"h2flow/internal/model"
	"h2flow/internal/solver/ipm"
	"h2flow/scenario"
)

// Planner makes the plans of one scenario.
type Planner struct {
	program
	horizon
	c        *scenario.Case
	settings Settings
	// real is the case's network. The near and the far periods have grids of zones, which may be the same.
	real, nearGrid, farGrid *model.Grid
	// surprisedAt is the last step whose inputs were not those expected. A plan is held for no longer than the time
	// since then.
	surprisedAt int

	inputs     *scenario.Inputs
	expected   outlooks
	sampled    []outlooks
	commitment commitment
	schedule   Schedule
}

// NewPlanner prepares the plans of a case, whose size of flows and prices it judges from one step's inputs.
func NewPlanner(c *scenario.Case, inputs *scenario.Inputs, settings Settings) *Planner {
	p := &Planner{
		c: c, settings: settings, real: model.NewGrid(c, model.FlowScale(c, inputs)), inputs: c.NewInputs(),
		program: newProgram(c, inputs), surprisedAt: math.MinInt / 2,
	}
	p.schedule = newSchedule(p.real)
	return p
}

// Iterations counts the solver's iterations in all plans so far.
func (p *Planner) Iterations() int { return p.solver.Iterations }

// Plan looks ahead from the state before a step. Given samples, it finds the one schedule of supplies and
// compressors that is cheapest over all of them. The schedule holds until the next call.
func (p *Planner) Plan(step int, state *control.State, expected scenario.Source, samples []scenario.Source) *Schedule {
	start := &model.Start{Pressure: state.Pressure, StorageLevel: state.StorageLevel, SupplyStock: state.SupplyStock}
	if step > 0 {
		start.SupplyFlow = state.SupplyFlow
	}
	if p.nearGrid == nil {
		p.coarsen(step, expected, start)
	}
	if p.schedule.surprised {
		p.surprisedAt = step
	}
	p.cutTime(step, len(p.nearGrid.Capacity), len(p.farGrid.Capacity))
	p.read(expected, samples)

	p.build(start)
	barrier := coldBarrier
	if p.restore() {
		barrier = warmBarrier
	}
	result := p.solve(barrier, state.Units)
	if !result.Converged {
		p.build(start)
		result = p.solve(lastBarrier, state.Units)
	}
	p.schedule.begin(p.until, state)
	if result.Converged {
		p.decommit(state.Units)
		p.polish()
		p.commit(state.Units) // units that the solution leaves idle can stop
		p.writeOrders()
	} else {
		p.schedule.unsettled = max(result.Residual, result.Gap, result.Slope)
		p.saved.periods = nil
	}
	return &p.schedule
}

// solve relaxes the discrete choices, rounds them, and solves again with them fixed.
func (p *Planner) solve(barrier float64, units []control.Unit) ipm.Result {
	p.relax(barrier)
	p.commit(units)
	p.oneWay()
	return p.settle()
}

func (p *Planner) read(expected scenario.Source, samples []scenario.Source) {
	p.expected.read(p.c, expected, p.spans, true, p.inputs)
	p.sampled = resized(p.sampled, len(samples))
	for i, sample := range samples {
		p.sampled[i].read(p.c, sample, p.spans, false, p.inputs)
	}
}

// build states the program: a block of periods for each sample, or else one for the expected future.
func (p *Planner) build(start *model.Start) {
	p.clear()
	grid := func(k int) *model.Grid {
		if k < p.near {
			return p.nearGrid
		}
		return p.farGrid
	}
	if len(p.sampled) == 0 {
		p.addBlock(p.expected.periods, grid, start, 1, p.c.GasValue)
		return
	}
	for i := range p.sampled {
		p.addBlock(p.sampled[i].periods, grid, start, 1/float64(len(p.sampled)), p.c.GasValue)
	}
	p.shareSupplies()
}
