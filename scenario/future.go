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

	actual   *path
	forecast *forecast
}

// Draw is a factor that is drawn once for a scenario. Where the value had to be moved back to a limit, it is
// the factor that gives the limit.
type Draw struct {
	Target string
	Factor float64
}

// Future draws scenario k of the case. Scenario 0 is the case as written. Any other depends on the seed, k and
// the names of the targets alone. An edit to the case's fields is kept, or refused where a draw would undo it.
func (c *Case) Future(seed uint64, k int) (*Future, error) {
	if k < 0 {
		return nil, diag.New("there is no scenario %d; they count from 0", k)
	}
	f := &Future{Case: c, Seed: seed, Scenario: k}
	key := uint64(rng.NewStream(seed, k, "truth"))
	w := inputModel{c, c.uncertainty()}
	if k == 0 {
		w.uncertainty = &certainty
	}
	if err := c.checkDrawable(w.uncertainty); err != nil {
		return nil, err
	}
	if len(w.parameters) > 0 {
		f.Draws = drawParameters(w.parameters, key)
		f.Case = c.source.assemble(f.Draws)
		f.Case.Name, w.c = c.Name, f.Case
	}
	f.actual, f.forecast = w.newPath(w.newState(), key), w.newForecast()
	return f, nil
}

func drawParameters(targets []parameter, key uint64) []Draw {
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
func (f *Future) Inputs(step int, into *Inputs) {
	f.actual.c = f.Case
	f.actual.Inputs(step, into)
}

// Forecast is what can be known once a step has been seen. It allocates nothing and holds until the next
// call of Forecast.
func (f *Future) Forecast(step int) Forecast {
	f.forecast.c = f.Case
	f.actual.seek(step)
	f.forecast.seen.set(&f.actual.now)
	return f.forecast
}

// Fork is a future that is the same as f up to and including a step, and goes its own way after it. A policy
// that decides otherwise in the two before they part has looked ahead.
func (f *Future) Fork(step int, seed uint64) *Future {
	fork, w := *f, f.actual.inputModel
	fork.actual, fork.forecast = w.newPath(w.newState(), 0), w.newForecast()
	shared := slices.DeleteFunc(slices.Clone(f.actual.branches), func(e branch) bool { return e.first > step })
	fork.actual.branches = append(shared, w.newBranch(step+1, uint64(rng.NewStream(seed, f.Scenario, "fork"))))
	return &fork
}
