package plan

import (
	"time"

	"h2flow/control"
	model "h2flow/internal/model/legacy"
	"h2flow/scenario"
)

// Settings say how far and how finely a Planner looks.
type Settings struct {
	// Lookahead is how far a plan reaches, and Network how much of that obeys the network's laws.
	Lookahead, Network time.Duration
	// Replan is how long a plan is held. Zero leaves it to Effort.Hold.
	Replan time.Duration
	// Samples is the number of futures in one plan.
	Samples int
	Effort
}

// Effort weighs a plan's quality against its time.
type Effort struct {
	// Hold is the number of steps for which a plan is held, unless Settings.Replan says otherwise.
	Hold int
	// Fine is the least number of periods of the shortest length, and PerRung the number of each longer one.
	Fine, PerRung int
	// Passes is the most times that a plan is linearised before Eq 7 is settled, and again after it.
	Passes int
	// Rows is about the most rows that the near periods may have. A large network gets fewer periods.
	Rows int
}

const (
	// A plan that is held for more steps than this has periods of several steps from the start.
	mostHeldPeriods = 96
	// One period alone could only pack and unpack the pipes blindly.
	fewestNearPeriods = 2
	// What made a plan need a slower form tends to last, so that form is kept for this many steps.
	formSteps = 12
	// A program of several futures gets the care of a single one up to this many rows in its near periods.
	mostSettledRows = 1500
	// A network of so few rows a period can afford this many of the shortest periods.
	tinyRows, tinyFine = 10, 24
	// Flows below this share of the network's are noise.
	flowNoise = 1e-6
)

// Planner makes the plans of one scenario, each from the one before.
type Planner struct {
	*layout
	program
	settling
	settings Settings
	grid     *model.Grid
	limits   []poolLimits
	ladder   ladder
	// holdSteps and lookaheadSteps are the settings in steps, and mostNear in periods.
	holdSteps, lookaheadSteps, mostNear int

	// form is the first to try, until the step formUntil.
	form      form
	formUntil int

	spans    []span
	inputs   *scenario.Inputs
	memory   memory
	rounding rounding
	schedule Schedule
	pivots   int // of the programs before this one
}

// NewPlanner prepares the plans of a case, whose size of flows it judges from one step's inputs.
func NewPlanner(c *scenario.Case, inputs *scenario.Inputs, settings Settings) *Planner {
	p := &Planner{
		layout: newLayout(c), settings: settings, inputs: c.NewInputs(), holdSteps: settings.Hold,
		grid: model.NewGrid(&c.Network, model.FlowScale(c, inputs)),
	}
	p.schedule.layout, p.limits = p.layout, p.poolLimits(boundsOf(&c.Network))
	if settings.Replan > 0 {
		p.holdSteps = p.steps(settings.Replan)
	}
	p.lookaheadSteps = max(1, p.steps(settings.Lookahead))
	p.holdSteps = min(p.holdSteps, p.lookaheadSteps)

	// A longer period averages a peak away, and a stop must not bar the start that the peak needs.
	fineSteps := p.holdSteps
	for i := range c.Network.Compressors {
		fineSteps = max(fineSteps, p.holdSteps+min(p.steps(c.Network.Compressors[i].MinDown), mostHeldPeriods/2))
	}
	length := (p.holdSteps + mostHeldPeriods - 1) / mostHeldPeriods
	fine := max(settings.Fine, (fineSteps+2*length-2)/length)
	if p.periodRows() <= tinyRows {
		fine = max(fine, tinyFine)
	}
	p.ladder = newLadder(c.Step, tier{length, fine}, settings.PerRung)

	if affordable := settings.Rows / (p.periodRows() * max(1, settings.Samples)); affordable >= fewestNearPeriods {
		p.mostNear = min(affordable, p.ladder.periodsIn(p.steps(settings.Network)))
	}
	return p
}

// steps rounds a time up to whole steps, and to no more than the run has.
func (p *Planner) steps(d time.Duration) int {
	return int(min(d/p.c.Step+min(1, d%p.c.Step), time.Duration(p.c.Steps)))
}

// Pivots counts the simplex pivots of all plans so far.
func (p *Planner) Pivots() int {
	if p.solver == nil {
		return 0
	}
	return p.pivots + p.solver.Stats().Pivots
}

// Plan looks ahead from the state before a step. Given samples, it finds the one schedule of supplies and
// compressors that is cheapest over all of them; the plan for the expected future is then only its starting point.
// The schedule holds until the next call. It is empty if no plan could be found.
func (p *Planner) Plan(step int, state *control.State, expected scenario.Source, samples []scenario.Source) *Schedule {
	until := min((step/p.holdSteps+1)*p.holdSteps, p.c.Steps)
	p.spans = p.ladder.cut(p.spans[:0], step, min(step+p.lookaheadSteps, p.c.Steps))
	p.schedule.until, p.schedule.orders = until, p.schedule.orders[:0]
	p.schedule.pressure = append(p.schedule.pressure[:0], state.Pressure...)
	if p.planFor(state, expected) && len(samples) > 0 {
		// This program is too large to try twice. If it fails, the plan for the expected future stands.
		p.prepare(max(p.form, relieved), state, samples)
		if p.solve(state.Units) {
			p.writeOrders()
		}
	}
	return &p.schedule
}

// planFor plans for one future, in the fastest form that has an answer.
func (p *Planner) planFor(state *control.State, future scenario.Source) bool {
	step := p.spans[0].first
	if step >= p.formUntil {
		p.form = tight
	}
	for f := p.form; f < forms; f++ {
		p.prepare(f, state, []scenario.Source{future})
		if p.solve(state.Units) {
			if f > p.form {
				p.form, p.formUntil = f, step+formSteps
			}
			p.memory.save(p.solver, p.chains[0])
			p.writeOrders()
			return true
		}
	}
	p.memory = memory{}
	return false
}

func (p *Planner) prepare(f form, state *control.State, futures []scenario.Source) {
	s := shape{near: min(p.mostNear, len(p.spans)), futures: len(futures), form: f}
	s.far = len(p.spans) - s.near
	for s.held < len(p.spans) && p.spans[s.held].first < p.schedule.until {
		s.held++
	}
	if s != p.shape {
		p.pivots = p.Pivots()
		p.program = p.newProgram(s)
	}
	for i, ch := range p.chains {
		p.load(ch, state, futures[i], 1/float64(len(futures)))
		if !p.memory.restore(p.solver, ch) {
			p.startFrom(ch, state)
		}
	}
}

func (p *Planner) solve(units []control.Unit) bool {
	p.relax(units)
	p.evaluate()
	if p.shares == nil {
		return p.settle() && p.commit(units)
	}
	// Each future alone is quickly solved, and most of its supplies are then where the shared schedule wants them.
	if !p.pass(anyReach) {
		return false
	}
	p.tie()
	if p.unwieldy() {
		return p.pass(anyReach) && p.commit(units)
	}
	return p.settle() && p.commit(units)
}

// unwieldy says that the program has several futures, and is too large to settle or to try other schedules in.
func (p *Planner) unwieldy() bool {
	return p.shares != nil && p.periodRows()*p.shape.near*p.shape.futures > mostSettledRows
}

// periodRows is about the number of rows in a near period.
func (p *Planner) periodRows() int {
	return len(p.c.Network.Nodes) + len(p.c.Network.Valves) + 3*len(p.c.Network.Compressors)
}
