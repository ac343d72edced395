package scenario

import (
	"math"

	"h2flow/internal/rng"
)

// forecast holds what has been seen and nothing else: no seed, and no way to the true path.
type forecast struct {
	inputModel
	seen state
}

func (w inputModel) newForecast() *forecast { return &forecast{w, w.newState()} }

// Inputs gives each series times the expected value of its factor. An element cannot be half in service, so it
// is in the state that is more likely.
func (f *forecast) Inputs(step int, into *Inputs) {
	ahead := max(0, step-f.seen.step)
	f.fill(step, into,
		func(i int) float64 {
			process := &f.processes[i]
			kept := power(process.autocorrelation, ahead)
			return process.Expected(kept*f.seen.x[i], math.Sqrt(1-kept*kept))
		},
		func(i int) bool {
			failure, now := &f.failures[i], 0.0
			if f.seen.down[i] {
				now = 1
			}
			usually := failure.fail / (failure.fail + failure.repair)
			return usually+(now-usually)*power(1-failure.fail-failure.repair, ahead) > 0.5
		})
}

// power is x^n by squaring, several times as fast as math.Pow.
func power(x float64, n int) float64 {
	result := 1.0
	for ; n > 0; n, x = n>>1, x*x {
		if n&1 == 1 {
			result *= x
		}
	}
	return result
}

// Sample implements Forecast. The sample stays valid after the forecast has moved on.
func (f *forecast) Sample(seed uint64) Source {
	origin := f.newState()
	origin.set(&f.seen)
	return f.newPath(origin, uint64(rng.Named("sample").With(seed)))
}
