package engine

import (
	"context"
	"errors"
	"fmt"

	"h2flow/control"
	"h2flow/engine/internal/dispatch"
	"h2flow/engine/internal/shortfall"
	"h2flow/internal/foresight"
	"h2flow/scenario"
	"h2flow/storage"
)

// Simulation is one scenario on its way through time. It is not safe for concurrent use.
type Simulation struct {
	future *scenario.Future
	c      *scenario.Case
	dt     float64

	state           control.State
	summary         Summary
	initialLinepack float64
	watch           watch
	dispatcher      *dispatch.Dispatcher
	// finder is nil until a demand goes short.
	finder *shortfall.Finder

	// What one step works with.
	inputs   *scenario.Inputs
	observed bool
	seen     control.Observation
	decision *control.Decision
	shares   []storage.Share
	density  []float64
	record   Record
	// linepackNamed says that the request's linepack is the policy's.
	linepackNamed bool
}

// ErrDone is the error of a step past the last.
var ErrDone = errors.New("the simulation has run all its steps")

// New makes a simulation that stands before the first step of a scenario.
func New(future *scenario.Future) (*Simulation, error) {
	c := future.Case
	if len(c.Network.Nodes) == 0 || c.Steps <= 0 || c.Step <= 0 {
		return nil, errors.New("a case needs a node and at least one step of some length")
	}
	s := &Simulation{
		future: future, c: c, dt: c.Step.Seconds(), inputs: c.NewInputs(), decision: control.NewDecision(c),
		shares: make([]storage.Share, len(c.Storages)), density: make([]float64, len(c.Network.Nodes)),
		record: newRecord(c), watch: newWatch(c),
	}
	s.Observe()
	s.initialise()
	return s, nil
}

// Start begins the scenario for a policy. Call it before the first Step with that policy.
func (s *Simulation) Start(ctx context.Context, policy control.Policy) error {
	if seer, ok := policy.(foresight.Seer); ok {
		seer.Foresee(foresight.Future{Source: s.future})
	}
	return policy.Start(ctx, control.Setup{Case: s.c, Scenario: s.future.Scenario, Seed: policySeed(s.future)})
}

// Step asks the policy for its decision and applies it. The record holds until the next step.
func (s *Simulation) Step(policy control.Policy) (*Record, error) {
	if s.Done() {
		return nil, ErrDone
	}
	s.decision.Reset()
	if err := policy.Decide(s.Observe(), s.decision); err != nil {
		return nil, fmt.Errorf("step %d: %w", s.summary.Steps, err)
	}
	if !s.fits(s.decision) {
		s.decision = control.NewDecision(s.c)
		return nil, fmt.Errorf("step %d: the policy changed the length of a list in its decision", s.summary.Steps)
	}
	return s.Apply(s.decision), nil
}

// Observe is what a policy sees of the next step, or nil after the last. It holds until that step is taken.
func (s *Simulation) Observe() *control.Observation {
	if s.Done() {
		return nil
	}
	if step := s.summary.Steps; !s.observed {
		s.future.Inputs(step, s.inputs)
		s.seen = control.Observation{Step: step, State: &s.state, Inputs: s.inputs, Forecast: s.future.Forecast(step)}
		s.observed = true
	}
	return &s.seen
}

// Apply takes one step under a decision from control.NewDecision, for a program that decides outside any Policy.
// It gives nil, and takes no step, after the last step or for a decision of another case.
func (s *Simulation) Apply(decision *control.Decision) *Record {
	if s.Observe() == nil || !s.fits(decision) {
		return nil
	}
	s.beginRecord(decision)

	s.takeDecision(decision)                  // 1. Decide
	s.record.Branch = s.setStorages(decision) // 2. Algorithm 1
	s.commit(decision)                        // 3. Commit (Eq 7)
	result := s.dispatcher.Solve()            // 4. Re-optimise
	s.recordStep(result)                      // 5. Record

	s.observed = false
	return &s.record
}

func (s *Simulation) fits(decision *control.Decision) bool {
	return decision != nil && len(decision.Supply) == len(s.c.Supplies) && len(decision.Storage) == len(s.c.Storages) &&
		len(decision.Pressure) == len(s.c.Network.Nodes) && len(decision.Running) == len(s.c.Network.Compressors) &&
		(decision.Demand == nil || len(decision.Demand) == len(s.c.Demands)) &&
		(decision.SupplyRunning == nil || len(decision.SupplyRunning) == len(s.c.Supplies))
}

// Done says whether all the case's steps have been taken.
func (s *Simulation) Done() bool { return s.summary.Steps >= s.c.Steps }

// State is the network as the last step left it. It must not be changed.
func (s *Simulation) State() *control.State { return &s.state }

// Summary is the account of the steps so far.
func (s *Simulation) Summary() Summary {
	summary := s.summary
	summary.InventoryFinal = s.inventory()
	summary.TotalCost = summary.Costs.Sum() - s.c.GasValue*(summary.InventoryFinal-summary.InventoryInitial)
	summary.FixedCost = s.c.FixedCost * float64(summary.Steps) * s.dt
	return summary
}

func (s *Simulation) inventory() float64 {
	total := s.state.Linepack
	for _, level := range s.state.StorageLevel {
		total += level
	}
	return total
}
