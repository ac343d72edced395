package plan

import (
	"math"
	"time"

	"h2flow/control"
	"h2flow/internal/hydraulics"
	"h2flow/internal/lp"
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
	// Flows below this share of the network's are noise.
	flowNoise = 1e-6
)

// Planner makes the plans of one scenario, each from the one before.
type Planner struct {
	*layout
	program
	settings Settings
	grid     *hydraulics.Grid
	limits   []poolLimits
	ladder   ladder
	// holdSteps and lookaheadSteps are the settings in steps, and mostNear in periods.
	holdSteps, lookaheadSteps, mostNear int
	elastic                             bool

	spans    []span
	inputs   *scenario.Inputs
	memories []memory
	rounding rounding
	schedule Schedule
	pivots   int // of the programs before this one
}

// NewPlanner prepares the plans of a case, whose size of flows it judges from one step's inputs.
func NewPlanner(c *scenario.Case, inputs *scenario.Inputs, settings Settings) *Planner {
	steps := func(d time.Duration) int { return int(min(d/c.Step+min(1, d%c.Step), time.Duration(c.Steps))) }
	p := &Planner{
		layout: newLayout(c), settings: settings, inputs: c.NewInputs(),
		grid: hydraulics.NewGrid(&c.Network, hydraulics.FlowScale(c, inputs)), holdSteps: settings.Hold,
	}
	if settings.Replan > 0 {
		p.holdSteps = steps(settings.Replan)
	}
	p.limits = p.poolLimits(boundsOf(&c.Network))
	p.lookaheadSteps = max(p.holdSteps, steps(settings.Lookahead))
	length := (p.holdSteps + mostHeldPeriods - 1) / mostHeldPeriods
	p.ladder = newLadder(c.Step, tier{length, max(settings.Fine, (p.holdSteps+length-1)/length+length-1)}, settings.PerRung)

	n := &c.Network
	rows := len(n.Nodes) + len(n.Valves) + 3*len(n.Compressors)
	affordable := settings.Rows / (rows * max(1, settings.Samples))
	if affordable >= fewestNearPeriods {
		p.mostNear = min(affordable, p.ladder.periodsIn(steps(settings.Network)))
	}
	return p
}

// Pivots counts the simplex pivots of all plans so far.
func (p *Planner) Pivots() int {
	if p.solver == nil {
		return 0
	}
	return p.pivots + p.solver.Stats().Pivots
}

// Plan looks ahead from the state before a step, at futures that are equally likely. The schedule holds until
// the next call. It is empty if no plan could be found.
func (p *Planner) Plan(step int, state *control.State, futures ...scenario.Source) *Schedule {
	until := min((step/p.holdSteps+1)*p.holdSteps, p.c.Steps)
	p.spans = p.ladder.cut(p.spans[:0], step, min(step+p.lookaheadSteps, p.c.Steps))
	p.schedule = Schedule{c: p.c, until: until, orders: p.schedule.orders[:0]}
	solved := p.attempt(until, state, futures)
	if !solved && !p.elastic {
		// Only the compressors' and valves' laws can clash with the pressure bounds; relief mends all else.
		p.elastic = true
		solved = p.attempt(until, state, futures)
	}
	if solved {
		p.writeSchedule(state)
	}
	return &p.schedule
}

func (p *Planner) attempt(until int, state *control.State, futures []scenario.Source) bool {
	p.prepare(until, state, futures)
	if !p.solve(state.Units) {
		p.memories = nil
		p.solver.Reset()
		return false
	}
	p.memories = resized(p.memories, len(p.chains))
	for i, ch := range p.chains {
		p.memories[i].save(p.solver, ch)
	}
	return true
}

func (p *Planner) prepare(until int, state *control.State, futures []scenario.Source) {
	s := shape{near: min(p.mostNear, len(p.spans)), futures: len(futures), elastic: p.elastic}
	s.far = len(p.spans) - s.near
	for s.held < len(p.spans) && p.spans[s.held].first < until {
		s.held++
	}
	if s != p.shape {
		p.pivots = p.Pivots()
		p.program = p.newProgram(s)
	}
	weight := 1 / float64(len(futures))
	for i, ch := range p.chains {
		p.load(ch, state, futures[i], weight)
		p.loadTies(ch, weight)
		if i < len(p.memories) {
			p.memories[i].restore(p.solver, ch)
		} else {
			p.startFrom(ch, state)
		}
	}
}

func (p *Planner) solve(units []control.Unit) bool {
	if p.shape.near == 0 {
		return p.solver.Solve() == lp.Optimal
	}
	p.relax(units)
	return p.settle(math.Inf(1)) && p.commit(units)
}
