// Package rng makes the random numbers of a scenario, and the factors that uncertainty rules make of them.
//
// A number is a hash of the seed, the scenario, the name of what it is for and the step. Nothing is drawn in
// sequence, so none depends on what else is drawn, or when.
package rng

import (
	"hash/fnv"
	"math"
)

// Stream gives one random number for each step.
type Stream uint64

// NewStream is the stream with a name in scenario k of a seed.
func NewStream(seed uint64, k int, name string) Stream {
	return Named(name).With(seed).With(uint64(k))
}

// Named is a stream that depends on its name alone.
func Named(name string) Stream {
	hash := fnv.New64a()
	_, _ = hash.Write([]byte(name)) // never fails
	return Stream(mix(hash.Sum64()))
}

// With is a stream that is independent of s, and of that with any other key.
func (s Stream) With(key uint64) Stream { return Stream(mix(uint64(s) ^ mix(key+golden))) }

const golden = 0x9e3779b97f4a7c15

// mix is the output function of SplitMix64 (Steele, Lea and Flood, 2014).
func mix(z uint64) uint64 {
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// Uniform is strictly between 0 and 1.
func (s Stream) Uniform(step int) float64 {
	return (float64(mix(uint64(s)+uint64(step+1)*golden)>>12) + 0.5) * 0x1p-52
}

// Normal is standard normal.
func (s Stream) Normal(step int) float64 { return math.Sqrt2 * math.Erfinv(2*s.Uniform(step)-1) }

// Rule turns a standard normal x into a factor.
type Rule struct {
	// Spread is the standard deviation, or with Uniform the half width.
	Spread  float64
	Uniform bool
}

const leastFactor = 0.01

// Factor is max(0.01, 1 + spread x), or with Uniform 1 + spread (2 Phi(x) - 1).
func (r Rule) Factor(x float64) float64 {
	if r.Uniform {
		return 1 + r.Spread*math.Erf(x/math.Sqrt2)
	}
	return max(leastFactor, 1+r.Spread*x)
}

// Expected is the mean of Factor for a normal x with a mean and a standard deviation.
func (r Rule) Expected(mean, deviation float64) float64 {
	if r.Uniform {
		return r.Factor(mean / math.Sqrt(1+deviation*deviation))
	}
	const negligibleTail = 8 // standard deviations
	room, spread := 1+r.Spread*mean-leastFactor, r.Spread*deviation
	if math.Abs(room) >= negligibleTail*spread {
		return r.Factor(mean)
	}
	z := room / spread
	return leastFactor + room*math.Erfc(-z/math.Sqrt2)/2 + spread*math.Exp(-z*z/2)/math.Sqrt(2*math.Pi)
}
