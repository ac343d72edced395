package importer

import (
	"context"
	"fmt"
	"time"

	"h2flow/control"
	"h2flow/engine"
	"h2flow/internal/importer/draft"
	"h2flow/scenario"
)

// feasibilityTolerance is the share of the demand, and the bar outside the bounds, that count as none.
const feasibilityTolerance = 1e-7

// steadySolver chooses what a format leaves open, by solving steady states of the step with the highest demand.
type steadySolver struct {
	*draft.Case
	request    Request
	seriesPath string
	// steady are the overrides that make the case one such step.
	steady []string
}

// steadyState is one solved step, with what it sheds and violates.
type steadyState struct {
	unserved  float64 // share of the demand
	violation float64 // bar, summed over the nodes
	record    *engine.Record
}

func (o steadyState) feasible() bool {
	return o.unserved <= feasibilityTolerance && o.violation <= feasibilityTolerance
}

// penalty counts a hundredth of a bar outside the bounds like the loss of all demand, since bounds come first.
func (o steadyState) penalty() float64 { return 100*o.violation + o.unserved }

func (o steadyState) improvesOn(other steadyState) bool {
	return o.penalty() < other.penalty()*(1-1e-6)-feasibilityTolerance
}

// complete makes those choices, and gives a sentence on the steady state of the finished case.
func (t *steadySolver) complete(ctx context.Context, loaded *scenario.Case) (string, error) {
	t.steady = []string{"time.start=" + loaded.TimeAt(peakStep(loaded)).Format(time.RFC3339), "time.steps=1", "physics.linepack=false"}
	if t.Unbounded {
		if err := t.reproducePipeflow(ctx); err != nil {
			return "", err
		}
	}
	best, err := t.positionValves(ctx)
	if err != nil {
		return "", err
	}
	verdict := "In a steady state at its highest demand, the case serves all of it"
	if best.unserved > feasibilityTolerance {
		verdict = fmt.Sprintf("In a steady state at its highest demand, the case serves %.2f%% of it", min(100*(1-best.unserved), 99.99))
	}
	if best.violation > feasibilityTolerance {
		return fmt.Sprintf("%s, but breaks pressure bounds by %.3g bar in all.", verdict, best.violation), nil
	}
	return verdict + " within the pressure bounds.", nil
}

// solveLimit is how many steady states a search may solve. It is no time, so an import gives the same case on any machine.
func (t *steadySolver) solveLimit() int {
	const nodeSolves = 120_000
	return min(max(nodeSolves/len(t.Nodes), 10), 2000)
}

func peakStep(c *scenario.Case) int {
	peak, highest := 0, 0.0
	for step := range c.Steps {
		total := 0.0
		for _, demand := range c.Demands {
			total += demand.Flow.At(step)
		}
		if total > highest {
			peak, highest = step, total
		}
	}
	return peak
}

func (t *steadySolver) steadyFuture() (*scenario.Future, error) {
	c, err := t.load(t.steady...)
	if err != nil {
		return nil, err
	}
	return c.Future(0, 0)
}

func solveSteady(ctx context.Context, future *scenario.Future) (steadyState, error) {
	if err := ctx.Err(); err != nil {
		return steadyState{}, err
	}
	simulation, err := engine.New(future)
	if err != nil {
		return steadyState{}, err
	}
	record := simulation.Apply(control.NewDecision(future.Case))
	summary := simulation.Summary()
	result := steadyState{violation: summary.Violation / draft.Bar / future.Case.Step.Seconds(), record: record}
	if summary.Demand > 0 {
		result.unserved = summary.Unserved / summary.Demand
	}
	return result, nil
}
