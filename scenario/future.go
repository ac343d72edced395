package scenario

import (
	"slices"

	"h2flow/internal/input/diag"
	"h2flow/internal/rng"
)

// Future is one scenario of a case: what truly happens. It is not safe for concurrent use.
type Future struct {
	// Case is the case with the factors that are drawn once applied. It tells nothing of the seed.
	Case     *Case
	Seed     uint64
	Scenario int
	Draws    []Draw

	truth    *path
	forecast *forecast
}

// Draw is a factor that is drawn once for a scenario. Where the value had to be moved back to a limit, it is
// the factor that gives the limit.
type Draw struct {
	Target string
	Factor float64
}

// Future draws scenario k of the case. Scenario 0 is the case as written. Any other depends on the seed, k and
// the names of the targets alone.
func (c *Case) Future(seed uint64, k int) (*Future, error) {
	if k < 0 {
		return nil, diag.New("there is no scenario %d; they count from 0", k)
	}
	f := &Future{Case: c, Seed: seed, Scenario: k}
	key := uint64(rng.NewStream(seed, k, "truth"))
	w := world{c, c.risks()}
	if k == 0 {
		w.risks = &risks{}
	}
	if len(w.once) > 0 {
		f.Draws = drawOnce(w.once, key)
		f.Case = c.written.build(f.Draws)
		w.c = f.Case
	}
	f.truth, f.forecast = w.newPath(w.newState(), key), w.newForecast()
	return f, nil
}

func drawOnce(targets []onceDrawn, key uint64) []Draw {
	draws := make([]Draw, len(targets))
	for i, target := range targets {
		draws[i] = Draw{Target: target.Name, Factor: 1}
		for _, factor := range target.factors {
			draws[i].Factor *= factor.Factor(factor.stream.With(key).Normal(0))
		}
	}
	return draws
}

// Inputs gives the true inputs of a step.
func (f *Future) Inputs(step int, into *Inputs) { f.truth.Inputs(step, into) }

// Forecast is what can be known once a step has been seen. It allocates nothing and holds until the next
// call of Forecast.
func (f *Future) Forecast(step int) Forecast {
	f.truth.seek(step)
	f.forecast.seen.set(&f.truth.now)
	return f.forecast
}

// Fork is a future that is the same as f up to and including a step, and goes its own way after it. A policy
// that decides otherwise in the two before they part has looked ahead.
func (f *Future) Fork(step int, seed uint64) *Future {
	fork, w := *f, f.truth.world
	fork.truth, fork.forecast = w.newPath(w.newState(), 0), w.newForecast()
	shared := slices.DeleteFunc(slices.Clone(f.truth.eras), func(e era) bool { return e.first > step })
	fork.truth.eras = append(shared, w.newEra(step+1, uint64(rng.NewStream(seed, f.Scenario, "fork"))))
	return &fork
}
