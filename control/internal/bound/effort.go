package bound

import (
	"context"
	"math"
)

// Effort is counted in variables and rows of one iteration, and not in seconds, so that a bound is the same on any machine.
const (
	// This many multiplications in a factorisation take as long as one variable or row.
	workPerEntry = 300
	// A run's windows may have this much effort together, which takes some seconds.
	mostEffort = 8e5
	// A window has at most this many variables and rows, which take about 200 MB,
	mostEntries = 150e3
	// or without laws this many, which fit a processor's cache, once it is so long that its seams lose little,
	cachedEntries, longWindow = 15e3, 500
	// and stops growing once its factorisation takes this many times as long as the rest of an iteration.
	mostFill = 1.5
	// The shortest window has this many steps, and the shortest tail this many periods.
	fewestSteps = 3
	// A run without laws has at most this many zones.
	mostZones = 256

	// Programs are solved to this share of the cost of their gas, and those of little effort to nearly the last digit.
	usualGap, fineGap, littleEffort = 1e-6, 1e-13, 1e5
)

// effort is how a run is bounded.
type effort struct {
	detail
	// steps is the length of a window.
	steps int
	total float64
}

// sharpest is the most detail that a run can afford, if that is more than one zone for each island.
func (b *bounder) sharpest(ctx context.Context, islands int) (e effort, found bool) {
	const entriesPerLink = 10
	if entries := float64(entriesPerLink * len(b.links)); entries*3*fewestSteps <= mostEntries && entries*float64(b.c.Steps) <= mostEffort {
		if e = b.fit(ctx, b.withLaws()); e.total <= mostEffort {
			return e, true
		}
	}
	for zones := min(mostZones, len(b.pressure)); zones > islands; zones /= 4 {
		if e = b.fit(ctx, b.zones(zones)); e.total <= mostEffort/4 {
			return e, true
		}
	}
	return e, false
}

// fit doubles the window until it holds the run, or is as large as it may be.
func (b *bounder) fit(ctx context.Context, d detail) effort {
	w, e := b.newWindow(), effort{detail: d, steps: min(fewestSteps, b.c.Steps)}
	for {
		w.pose(e, 0, e.steps, nil)
		w.solver.Start(&w.m.Program, 1)
		entries, work := float64(len(w.m.X)+len(w.m.Value)), w.solver.Work()/workPerEntry
		e.total = (entries + work) * float64(b.c.Steps) / float64(e.steps)
		if e.steps == b.c.Steps || 2*entries > mostEntries || !d.laws && entries > cachedEntries && e.steps >= longWindow || work > mostFill*entries || ctx.Err() != nil {
			return e
		}
		if e.steps *= 2; 4*e.steps >= 3*b.c.Steps { // a tail would be as large as the rest
			e.steps = b.c.Steps
		}
	}
}

func (e effort) gap() float64 {
	if e.total <= littleEffort && !e.laws {
		return fineGap
	}
	return usualGap
}

// tail cuts the steps after a window into periods that grow with their distance, and number a third of the window's.
func (e effort) tail(steps int) (lengths []int) {
	done := 0
	for left := max(fewestSteps, e.steps/3); done < steps; left-- {
		growth := math.Pow(float64(steps+1)/float64(done+1), 1/float64(left))
		length := max(1, int(math.Round((growth-1)*float64(done+1))))
		lengths, done = append(lengths, length), done+length
	}
	return lengths
}
