package dispatch

import (
	"math"

	"h2flow/control"
	model "h2flow/internal/model/legacy"
)

// No dual rules a stop out, and a trial costs more than the rest of the step. So a unit that was plainly needed
// is left alone while little changes, and a large network's units take turns.
const (
	// A unit is plainly needed when stopping it loses plainLoss times what it costs to run.
	plainLoss = 10
	// It is tried again after restSteps, or once its lift or its flow is under restShare of what it was.
	restSteps = 24
	restShare = 0.7
	// Only a unit that pays for a ratio above workingRatio shows by its lift that it is still needed.
	workingRatio = 1.1
	// Fruitless trials may take creditPerStep pivots a step, and save up to mostCredit.
	creditPerStep, mostCredit = 24, 300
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

// ageStopTrials begins a step. Gas that has become available may make any unit needless.
func (d *Dispatcher) ageStopTrials() {
	sources := 0
	for _, offer := range d.Request.Supplies {
		if offer.Most > 0 {
			sources++
		}
	}
	for i := range d.memory.Trials {
		trial := &d.memory.Trials[i]
		trial.Age++
		trial.Idle = trial.Idle && d.start.Mode[i] == model.On
		trial.Plain = trial.Plain && trial.Age < restSteps && sources <= d.memory.Sources && d.start.Mode[i] == model.On
	}
	d.memory.Sources, d.memory.Credit = sources, min(max(d.memory.Credit, -mostCredit)+creditPerStep, mostCredit)
}

func (d *Dispatcher) lift(i int) float64 {
	c := &d.c.Network.Compressors[i]
	return d.result.Pressure[c.To] - d.result.Pressure[c.From]
}

func (d *Dispatcher) idles(i int) bool {
	inlet := d.result.Pressure[d.c.Network.Compressors[i].From]
	return d.lift(i) <= sameShare*inlet || d.result.CompressorFlow[i] <= sameFlow*d.grid.FlowScale
}

func (d *Dispatcher) worksHard(i int) bool {
	c := &d.c.Network.Compressors[i]
	pays := c.GasDriven || d.Request.Inputs.ElectricityPrice >= 0
	return d.best.lawful && pays && d.result.Pressure[c.To] > workingRatio*d.result.Pressure[c.From]
}

// nextStop is the running unit that has waited longest for a trial, idle ones first, or -1.
func (d *Dispatcher) nextStop() int {
	next, longest := -1, -1
	for i, mode := range d.result.Mode {
		if mode == model.Off || d.Request.Units[i].Command != control.Open || !d.search.open(i) {
			continue
		}
		trial, lift, flow := &d.memory.Trials[i], d.lift(i), d.result.CompressorFlow[i]
		if trial.Plain && d.worksHard(i) && lift >= restShare*trial.Lift && flow > restShare*trial.Flow {
			continue
		}
		waited := trial.Age
		if d.idles(i) && !trial.Idle {
			waited = math.MaxInt
		} else if d.memory.Credit <= 0 && d.best.lawful {
			continue
		}
		if waited > longest {
			next, longest = i, waited
		}
	}
	return next
}

func (d *Dispatcher) tryStops(p *program) bool {
	for i := d.nextStop(); i >= 0; i = d.nextStop() {
		d.search.count(i)
		effort := p.effort()
		limit, hard := d.margin(), d.worksHard(i)
		if hard {
			limit += plainLoss * (d.modeCost(i, model.On) + p.powerCost[i]*d.result.Power[i]/model.Megawatt)
		}
		p.setMode(i, model.Off)
		// Where bounds are broken, a stop may change so much that only the true laws can judge it.
		loss := -unlimited
		if !d.best.violates {
			loss = d.estimatedLoss(p, limit)
		}
		d.memory.Trials[i] = StopTrial{Plain: hard && loss == unlimited, Idle: d.idles(i), Lift: d.lift(i), Flow: d.result.CompressorFlow[i]}
		// A unit runs only while the step is better with it, so a tie stops it.
		promising := loss < d.margin()/2
		if promising {
			d.follow(p, -d.margin()/2)
		} else {
			p.undoChoices()
		}
		if d.result.Mode[i] == model.On {
			d.memory.Credit -= p.effort() - effort
		}
		if promising {
			return true
		}
	}
	return false
}

// doubtStops drops the rest of every unit once another has started, which may have taken over its work.
func (d *Dispatcher) doubtStops() {
	for i := range d.memory.Trials {
		d.memory.Trials[i].Plain, d.memory.Trials[i].Idle = false, false
	}
}

func (p *program) effort() int {
	stats := p.solver.Stats()
	return stats.Pivots + solveEffort*stats.Solves
}
