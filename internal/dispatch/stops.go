package dispatch

import (
	"math"

	"h2flow/control"
	"h2flow/internal/hydraulics"
)

// No dual rules a stop out, and a trial costs more than the rest of the step. So a unit that was plainly needed
// is left alone while little changes, and a large network's units take turns.
const (
	// A unit is plainly needed when stopping it loses plainLoss times what it costs to run.
	plainLoss = 10
	// It is tried again after restSteps, or once its lift or its flow is under restShare of what it was.
	restSteps = 24
	restShare = 0.6
	// failedStopLimit is the number of fruitless trials that one step may make.
	failedStopLimit = 6
)

// StopTrial is the last fruitless attempt to stop a unit.
type StopTrial struct {
	// Age is the number of steps since.
	Age int
	// Plain says that the unit was plainly needed, at this lift in Pa and this flow in kg/s.
	Plain      bool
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
	for i := range d.stopTrials {
		trial := &d.stopTrials[i]
		trial.Age++
		trial.Plain = trial.Plain && trial.Age < restSteps && sources <= d.sources && d.start.Mode[i] == hydraulics.On
	}
	d.sources = sources
}

func (d *Dispatcher) lift(i int) float64 {
	c := &d.c.Network.Compressors[i]
	return d.result.Pressure[c.To] - d.result.Pressure[c.From]
}

// nextStop is the running unit that has waited longest for a trial, idle ones first, or -1.
func (d *Dispatcher) nextStop() int {
	next, longest := -1, -1
	for i, mode := range d.result.Mode {
		if mode == hydraulics.Off || d.Request.Units[i].Command != control.Open || !d.search.open(i) {
			continue
		}
		trial, lift, flow := &d.stopTrials[i], d.lift(i), d.result.CompressorFlow[i]
		if trial.Plain && d.best.lawful && lift >= restShare*trial.Lift && flow > restShare*trial.Flow {
			continue
		}
		waited := trial.Age
		if lift*flow <= 0 {
			waited += restSteps
		}
		if waited > longest {
			next, longest = i, waited
		}
	}
	return next
}

func (d *Dispatcher) tryStops(p *program) bool {
	s := &d.search
	for ; s.failedStops < failedStopLimit || !d.best.lawful; s.failedStops++ {
		i := d.nextStop()
		if i < 0 {
			break
		}
		s.count(i)
		running := d.modeCost(i, hydraulics.On) + math.Abs(p.powerCost[i])*d.result.Power[i]/hydraulics.Megawatt
		p.setMode(i, hydraulics.Off)
		loss := d.estimatedLoss(p, plainLoss*running+d.margin())
		d.stopTrials[i] = StopTrial{Plain: loss == unlimited, Lift: d.lift(i), Flow: d.result.CompressorFlow[i]}
		// A unit runs only while the step is better with it, so a tie stops it.
		if loss < d.margin()/2 {
			return d.follow(p, -d.margin()/2)
		}
		p.setMode(i, hydraulics.On)
		p.solver.Rewind(&p.basis)
	}
	return false
}

// doubtStops drops the rest of every unit once another has started, which may have taken over its work.
func (d *Dispatcher) doubtStops() {
	for i := range d.stopTrials {
		d.stopTrials[i].Plain = false
	}
}
