// Package randomnet makes cases from a seed: hostile small ones to test the engine with, and realistic
// large ones to time it on. The same seed always gives the same case.
package randomnet

import (
	"math"
	"math/rand/v2"
	"time"
)

const (
	bar          = 1e5   // Pa
	kilowattHour = 3.6e6 // J
	megawattHour = 3.6e9 // J
	hour         = 3600  // s
)

var (
	unlimited = math.Inf(1)
	newYear   = time.Date(2024, time.January, 1, 0, 0, 0, 0, time.UTC)
)

type dice struct{ *rand.Rand }

func newDice(seed uint64) dice { return dice{rand.New(rand.NewPCG(seed, 0x68326e6574))} }

func (d dice) chance(probability float64) bool { return d.Float64() < probability }

func (d dice) between(low, high float64) float64 { return low + (high-low)*d.Float64() }

// decades draws so that every order of magnitude between the limits is as likely.
func (d dice) decades(low, high float64) float64 { return low * math.Pow(high/low, d.Float64()) }

// sometimes is the value with a probability, and otherwise the default.
func (d dice) sometimes(probability, value, otherwise float64) float64 {
	if d.chance(probability) {
		return value
	}
	return otherwise
}

func pick[T any](d dice, choices ...T) T { return choices[d.IntN(len(choices))] }

// diameterFor is the bore in m at which a flow of gas at a density has a velocity.
func diameterFor(flow, density, velocity float64) float64 {
	return math.Sqrt(4 * flow / (math.Pi * density * velocity))
}
