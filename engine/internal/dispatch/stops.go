package dispatch

import (
	"math"

	"h2flow/control"
	"h2flow/internal/model"
)

// No dual rules a stop out, and a trial costs more than the rest of the step. So a unit that was plainly needed
// is left alone while little changes, and a large network's units take turns.
const (
	// A unit is plainly needed when stopping it loses plainLoss times what it costs to run.
	plainLoss = 10
	// It is tried again after restSteps, or once its lift or its flow is under restShare of what it was.
	restSteps = 24
	restShare = 0.7
	// A start that has gained nothing rests for startRestSteps, while its gain then is over startRestShare of that now.
	startRestSteps, startRestShare = 4, 0.95
	// Fruitless trials may take creditPerStep pivots a step, and save up to mostCredit. Starts may overdraw half of that.
	creditPerStep, mostCredit = 12, 300
	// solveEffort is what a solve costs before its first pivot, in pivots.
	solveEffort = 4
)

// StopTrial is the last fruitless attempt to stop a unit.
type StopTrial struct {
	// Age is the number of steps since.
	Age int
	// Plain says that the unit was plainly needed, and Idle that it was needed though it did no work.
	Plain, Idle bool
	// Lift in Pa and Flow in kg/s are what it did then.
	Lift, Flow float64
}

// ageTrials begins a step. Gas or a link that has become available may make any unit needless.
func (d *Dispatcher) ageTrials() {
	sources := 0
	for _, offer := range d.Request.Supplies {
		if offer.Most > 0 {
			sources++
		}
	}
	for _, links := range [2][]bool{d.conditions.PipeOut, d.conditions.ValveOut} {
		for _, out := range links {
			if !out {
				sources++
			}
		}
	}
	for i := range d.memory.Trials {
		trial := &d.memory.Trials[i]
		trial.Age++
		if start := &d.memory.Starts[i]; d.start.Mode[i] == model.On || sources != d.memory.Sources {
			start.Rest = 0
		} else if start.Rest > 0 {
			start.Rest--
		}
		trial.Idle = trial.Idle && d.start.Mode[i] == model.On
		trial.Plain = trial.Plain && trial.Age < restSteps && sources <= d.memory.Sources && d.start.Mode[i] == model.On
	}
	for i := range d.memory.Branches {
		if trial := &d.memory.Branches[i]; trial.Rest > 0 {
			trial.Rest--
		}
	}
	d.memory.Sources, d.memory.Credit = sources, min(max(d.memory.Credit, -mostCredit)+creditPerStep, mostCredit)
}

// needless says that a running unit does nothing that it would not do when off, and that a stop costs no more.
func (d *Dispatcher) needless(p *program, unit int) bool {
	return d.best.feasible && unit < d.compressors() &&
		p.period.Duty(unit, &d.result.point).Needless && p.modeCost(unit, model.Off) <= p.modeCost(unit, model.On)
}

// nextStop is the running compressor that has waited longest for a trial, idle ones first, or -1.
func (d *Dispatcher) nextStop(p *program) int {
	next, longest := -1, -1
	for i, mode := range d.result.point.Mode[:d.compressors()] {
		if mode == model.Off || d.Request.Units[i].Command != control.Open || !d.search.open(i) {
			continue
		}
		trial, duty := &d.memory.Trials[i], p.period.Duty(i, &d.result.point)
		if trial.Plain && d.best.feasible && duty.Loaded && duty.Lift >= restShare*trial.Lift && duty.Flow > restShare*trial.Flow {
			continue
		}
		waited := trial.Age
		if duty.Idle && !trial.Idle {
			waited = math.MaxInt
		}
		if d.memory.Credit <= 0 && d.best.feasible && (!duty.Needless || trial.Idle) {
			continue
		}
		if waited > longest {
			next, longest = i, waited
		}
	}
	return next
}

func (d *Dispatcher) tryStops(p *program) bool {
	for i := d.nextStop(p); i >= 0; i = d.nextStop(p) {
		d.search.count(i)
		effort := p.effort()
		duty := p.period.Duty(i, &d.result.point)
		limit, loaded := d.margin(), d.best.feasible && duty.Loaded
		if loaded {
			limit += plainLoss * (p.modeCost(i, model.On) + duty.Cost)
		}
		p.setMode(i, model.Off)
		// Where bounds are broken, a stop may change so much that only the true laws can judge it.
		loss, needless := -unlimited, d.needless(p, i)
		if !d.best.violates && !needless {
			loss = d.estimatedLoss(p, limit)
		}
		d.memory.Trials[i] = StopTrial{Plain: loaded && loss == unlimited, Idle: duty.Idle, Lift: duty.Lift, Flow: duty.Flow}
		// A unit runs only while the step is better with it, so a tie stops it.
		promising := loss < d.margin()/2
		switch {
		case needless: // the same point serves, so any loss is the tolerance of the laws, magnified by a priority
			d.follow(p, -p.GainTolerance(d.best.objective))
		case promising:
			d.follow(p, -d.margin()/2)
		default:
			p.undoChoices()
		}
		if d.result.point.Mode[i] == model.On {
			d.memory.Credit -= p.effort() - effort
		}
		if promising {
			return true
		}
	}
	return false
}

// resetStopTrials makes every unit due for a trial once another has started, which may have taken over its work.
func (d *Dispatcher) resetStopTrials() {
	for i := range d.memory.Trials {
		d.memory.Trials[i].Plain, d.memory.Trials[i].Idle = false, false
	}
}

func (p *program) effort() int {
	solves, pivots := p.solver.Work()
	return pivots + solveEffort*solves
}
