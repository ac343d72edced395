// Package control is where a dispatch policy meets the engine.
//
// At each step a Policy sees an Observation and fills in as much of a Decision as it likes. Algorithm 1,
// commitment (Eq 7) and the step's linear program settle the rest, the same way for every policy.
// Everything is SI, and slices follow the order of the case.
package control

import (
	"context"

	"h2flow/scenario"
)

// Policy decides, step by step, how a network is run. One value serves one scenario at a time and may be
// started again for another. If it is also an io.Closer, it is closed after its last scenario.
type Policy interface {
	// Start begins a scenario. The context ends when the run is interrupted.
	Start(ctx context.Context, setup Setup) error
	// Decide fills in the decision, which comes in with nothing named. Neither argument may be kept.
	Decide(seen *Observation, decision *Decision) error
}

// Setup is what a policy is told before a scenario.
type Setup struct {
	// Case has the factors that are drawn once for this scenario applied.
	Case     *scenario.Case
	Scenario int
	// Seed is the policy's own, apart from the world's.
	Seed uint64
}

// Observation is what a policy sees at the start of a step. It must not be changed.
type Observation struct {
	Step     int
	State    *State
	Inputs   *scenario.Inputs
	Forecast scenario.Forecast
}

// State is the network between two steps.
type State struct {
	Pressure     []float64 // Pa
	Linepack     float64   // kg
	StorageLevel []float64 // kg
	SupplyStock  []float64 // kg; +Inf for a supply without one
	Units        []Unit    // by compressor

	// The flows of the step before, in kg/s. Before step 0 they are those of the initial steady state,
	// or zero, and no ramp applies.
	PipeFlow, CompressorFlow, ValveFlow, SupplyFlow []float64
	// SupplyUnits is by supply. One that is not switched is never held, and runs while it delivers.
	SupplyUnits []Unit
}

// Decision is what a policy asks of one step. Its zero values name nothing.
type Decision struct {
	Supply  []SetPoint // kg/s
	Storage []SetPoint // kg/s; positive injects
	// Linepack is the total at the step's end in kg. It is ignored where any Pressure is named.
	Linepack SetPoint
	Pressure []SetPoint // Pa
	Running  []Command
	// Demand is how much of each demand to serve at most, in kg/s. The rest is lost load. It may be nil.
	Demand []SetPoint
	// SupplyRunning is by supply, and counts for those that are switched. It may be nil.
	SupplyRunning []Command
	// FillBelow is the price per kg under which a supply offers Algorithm 1 all that it has, in place of the gas value.
	FillBelow SetPoint
	// Unsettled is the residual of a plan that was made in this step and did not converge, or zero for none.
	// It changes nothing in the step: the engine logs and counts it.
	Unsettled float64
}

// NewDecision makes a decision for the case that names nothing.
func NewDecision(c *scenario.Case) *Decision {
	return &Decision{
		Supply:   make([]SetPoint, len(c.Supplies)),
		Storage:  make([]SetPoint, len(c.Storages)),
		Pressure: make([]SetPoint, len(c.Network.Nodes)),
		Running:  make([]Command, len(c.Network.Compressors)),
		Demand:   make([]SetPoint, len(c.Demands)),

		SupplyRunning: make([]Command, len(c.Supplies)),
	}
}

// Reset leaves everything open again.
func (d *Decision) Reset() {
	clear(d.Supply)
	clear(d.Storage)
	clear(d.Pressure)
	clear(d.Running)
	clear(d.Demand)
	clear(d.SupplyRunning)
	d.Linepack, d.FillBelow, d.Unsettled = SetPoint{}, SetPoint{}, 0
}

// SetPoint is a value that a policy may name or leave open.
type SetPoint struct {
	Value float64
	Named bool
}

// At names a set point.
func At(value float64) SetPoint { return SetPoint{Value: value, Named: true} }

// Command says whether a unit should run.
type Command uint8

// The commands.
const (
	Open Command = iota // the dispatch chooses
	Run
	Stop
)

// Rule is the policy that names nothing: Algorithm 1 and the one-step program alone.
type Rule struct{}

// Start implements Policy.
func (Rule) Start(context.Context, Setup) error { return nil }

// Decide implements Policy.
func (Rule) Decide(*Observation, *Decision) error { return nil }
