package plan

import (
	"math"
	"reflect"
	"slices"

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
	// zoningOf gives those two for the links that must stay between zones. It is nil where they are the real grid.
	zoningOf  func(kept []bool) (near, far *model.Grid)
	keptLinks []bool
	// edges are the steps at which outages begin and end.
	edges []int
	// surprisedAt is the last step whose inputs were not those expected. The longer ago that is, the
	// longer a plan is held.
	surprisedAt int

	inputs     *scenario.Inputs
	expected   outlooks
	sampled    []outlooks
	commitment commitment
	switched   []switched
	schedule   Schedule
}

// NewPlanner prepares the plans of a case, whose size of flows and prices it judges from one step's inputs.
func NewPlanner(c *scenario.Case, inputs *scenario.Inputs, settings Settings) *Planner {
	p := &Planner{
		c: c, settings: settings, real: model.NewGrid(c, model.FlowScale(c, inputs)), inputs: c.NewInputs(),
		program: newProgram(c, inputs), surprisedAt: math.MinInt / 2,
	}
	if p.precision = usual; settings.Fine {
		p.precision = fine
	}
	p.schedule = newSchedule(p.real)
	p.schedule.reacts, p.schedule.price = settings.Replan == 0, p.price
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
		p.edges = outageEdges(p.c, expected, step)
	}
	if p.schedule.surprised {
		p.surprisedAt, p.schedule.surprised = step, false
	}
	p.cutTime(step, len(p.nearGrid.Capacity), len(p.farGrid.Capacity))
	p.read(expected, samples)
	p.keepLinksThatAreOut()
	p.beginSwitching(state)

	p.build(start, state.Units)
	var result ipm.Result
	if p.restore() {
		if p.relax(warmBarrier, warmIterations) {
			result = p.round(state.Units)
		}
		if !result.Converged {
			p.build(start, state.Units)
		}
	}
	if !result.Converged && p.relax(coldBarrier, coldIterations) {
		result = p.round(state.Units)
	}
	if !result.Converged {
		p.build(start, state.Units)
		p.relax(lastBarrier, coldIterations)
		result = p.round(state.Units)
	}
	p.schedule.begin(p.until, state)
	if result.Converged {
		p.decommit(state.Units)
		p.polish()
		p.stopIdle(state.Units)
		p.writeOrders()
	} else {
		p.schedule.unsettled = max(result.Residual, result.Gap, result.Slope)
		p.saved.periods = nil
	}
	return &p.schedule
}

// round makes the discrete choices from the relaxed solution, and solves again with them fixed.
func (p *Planner) round(units []control.Unit) ipm.Result {
	relaxedCost := p.solver.Cost() * p.c.Step.Seconds()
	p.roundSupplies()
	p.loadInMeritOrder(units)
	p.commit(units)
	p.oneWay()
	result := p.settle()
	if result.Converged && p.recommit(units) {
		result = p.settle()
	}
	result = p.reviseSupplies(result)
	// Rounding can cost far more than a few starts, where one unit's minimum times undo the use of another.
	nearSeconds := float64(p.spans[p.near-1].end()-p.spans[0].first) * p.c.Step.Seconds()
	if result.Converged && p.totalCost()-relaxedCost > roundingShare*p.price*p.real.FlowScale*nearSeconds {
		p.tryRunningAll(units)
	}
	return result
}

func (p *Planner) read(expected scenario.Source, samples []scenario.Source) {
	p.expected.read(p.c, expected, p.spans, true, p.inputs)
	p.sampled = resized(p.sampled, len(samples))
	// Over a long period a sample's mean is near the forecast's, which has been read already.
	sampled := slices.IndexFunc(p.spans, func(over span) bool { return over.steps > p.steps(longestSampled) && over.first >= p.until })
	if sampled < 0 {
		sampled = len(p.spans)
	}
	for i, sample := range samples {
		p.sampled[i].read(p.c, sample, p.spans[:sampled], false, p.inputs)
	}
	// Where nothing is uncertain, one block serves for all futures.
	if !slices.ContainsFunc(p.sampled, func(sample outlooks) bool {
		return !slices.EqualFunc(sample.periods, p.expected.periods[:sampled], func(a, b *outlook) bool { return reflect.DeepEqual(a.Conditions, b.Conditions) })
	}) {
		p.sampled = p.sampled[:0]
	}
}

// build states the program: a block of periods for each sample, or else one for the expected future.
func (p *Planner) build(start *model.Start, units []control.Unit) {
	p.clear()
	defer p.hold(units)
	defer p.holdSupplies()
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
		own := p.sampled[i].periods
		p.addBlock(slices.Concat(own, p.expected.periods[len(own):]), grid, start, 1/float64(len(p.sampled)), p.c.GasValue)
	}
	p.shareSupplies()
}
