package scenario

import (
	"math"

	"h2flow/internal/rng"
)

// inputModel is a scenario's case with what is random in it from step to step.
type inputModel struct {
	c *Case
	*uncertainty
}

// state is where the processes and failures stand at a step.
type state struct {
	step int
	x    []float64
	down []bool
}

// newState is the state before the first step.
func (w inputModel) newState() state {
	return state{step: -1, x: make([]float64, len(w.processes)), down: make([]bool, len(w.failures))}
}

func (s *state) set(to *state) {
	s.step = to.step
	copy(s.x, to.x)
	copy(s.down, to.down)
}

// fill gives the inputs of a step from the factor of each process and the position of each failure.
func (w inputModel) fill(step int, into *Inputs, factor func(process int) float64, down func(failure int) bool) {
	c := w.c
	into.complete(c)
	v := stepValues{uncertainty: w.uncertainty, step: step, factor: factor}
	prices := v.market(c)
	into.ElectricityPrice, into.ElectricityCO2 = prices.tariff(), prices.electricityCO2
	for i := range c.Supplies {
		into.SupplyMax[i], into.SupplyPrice[i], into.SupplyCO2[i] = v.offer(&c.Supplies[i], i, prices)
	}
	for i := range c.Demands {
		into.Demand[i] = v.of(&c.Demands[i].Flow, demandFlow, i)
	}
	c.fillAvailability(step, into)
	for i := range w.failures {
		if down(i) {
			w.failures[i].takeOut(into)
		}
	}
	for i := range c.Supplies {
		into.SupplyMin[i] = v.of(&c.Supplies[i].FlowMin, supplyMin, i)
		if into.SupplyMin[i] > into.SupplyMax[i] || c.Supplies[i].MustFlow {
			into.SupplyMin[i] = into.SupplyMax[i]
		}
	}
}

// path is one sample path of the inputs from an origin. It walks forwards, and goes back by way of
// checkpoints that it leaves, so that its memory does not grow with the steps.
type path struct {
	inputModel
	branches    []branch
	origin, now state
	// checkpoints[i] is the state (i+1)*spacing steps after the origin, once the path has been there.
	checkpoints []state
	spacing     int
}

// branch holds the random numbers from a step on. Only a fork has more than one.
type branch struct {
	first               int
	processes, failures []rng.Stream
}

func (w inputModel) newBranch(first int, key uint64) branch {
	e := branch{first, make([]rng.Stream, len(w.processes)), make([]rng.Stream, len(w.failures))}
	for i := range w.processes {
		e.processes[i] = w.processes[i].stream.With(key)
	}
	for i := range w.failures {
		e.failures[i] = w.failures[i].stream.With(key)
	}
	return e
}

func (w inputModel) newPath(origin state, key uint64) *path {
	const leastSpacing, mostCheckpoints, mostSavedValues = 64, 256, 1 << 20
	p := &path{inputModel: w, branches: []branch{w.newBranch(0, key)}, origin: origin, now: w.newState(), spacing: math.MaxInt}
	p.now.set(&origin)
	if size := len(w.processes) + len(w.failures); size > 0 && origin.step < 0 { // a sample is read from its start
		p.spacing = max(leastSpacing, w.c.Steps/min(mostCheckpoints, 1+mostSavedValues/size))
		p.checkpoints = make([]state, w.c.Steps/p.spacing)
		for i := range p.checkpoints {
			p.checkpoints[i] = w.newState()
		}
	}
	return p
}

// Inputs implements Source. Steps before the origin have the origin's factors.
func (p *path) Inputs(step int, into *Inputs) {
	p.seek(step)
	p.fill(step, into,
		func(i int) float64 { return p.processes[i].Factor(p.now.x[i]) },
		func(i int) bool { return p.now.down[i] })
}

func (p *path) seek(step int) {
	if len(p.now.x)+len(p.now.down) == 0 {
		p.now.step = step
		return
	}
	if step < p.now.step || step-p.now.step > p.spacing {
		from := &p.origin
		for i := min((step-p.origin.step)/p.spacing, len(p.checkpoints)) - 1; i >= 0 && from == &p.origin; i-- {
			if p.checkpoints[i].step >= 0 {
				from = &p.checkpoints[i]
			}
		}
		if step < p.now.step || from.step > p.now.step {
			p.now.set(from)
		}
	}
	for p.now.step < step {
		p.advance()
		if walked := p.now.step - p.origin.step; walked%p.spacing == 0 && walked/p.spacing <= len(p.checkpoints) {
			p.checkpoints[walked/p.spacing-1].set(&p.now)
		}
	}
}

// advance takes one step. The first finds each process stationary and each element in service.
func (p *path) advance() {
	p.now.step++
	step, branch := p.now.step, &p.branches[0]
	for i := range p.branches {
		if p.branches[i].first <= step {
			branch = &p.branches[i]
		}
	}
	for i, stream := range branch.processes {
		x := stream.Normal(step)
		if process := &p.processes[i]; step > 0 {
			x = process.autocorrelation*p.now.x[i] + process.innovation*x
		}
		p.now.x[i] = x
	}
	for i, stream := range branch.failures {
		change := p.failures[i].fail
		if p.now.down[i] {
			change = p.failures[i].repair
		}
		if step > 0 && stream.Uniform(step) < change {
			p.now.down[i] = !p.now.down[i]
		}
	}
}
