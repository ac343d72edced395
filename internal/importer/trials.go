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

// negligible is the share of the demand, and the bar outside the bounds, that count as none.
const negligible = 1e-7

// trials settles what a format leaves open, by steady states of the step with the highest demand.
type trials struct {
	*draft.Case
	request    Request
	seriesPath string
	// steady are the overrides that make the case one such step.
	steady []string
}

// outcome is how a steady state fares.
type outcome struct {
	unserved  float64 // share of the demand
	violation float64 // bar, summed over the nodes
	record    *engine.Record
}

func (o outcome) perfect() bool { return o.unserved <= negligible && o.violation <= negligible }

// badness counts a hundredth of a bar outside the bounds like the loss of all demand, since bounds come first.
func (o outcome) badness() float64 { return 100*o.violation + o.unserved }

func (o outcome) beats(other outcome) bool { return o.badness() < other.badness()*(1-1e-6)-negligible }

// settle gives a sentence on how the finished case fares.
func (t *trials) settle(ctx context.Context, loaded *scenario.Case) (string, error) {
	t.steady = []string{"time.start=" + loaded.TimeAt(peakStep(loaded)).Format(time.RFC3339), "time.steps=1", "physics.linepack=false"}
	if err := t.reproduceSource(ctx); err != nil {
		return "", err
	}
	best, err := t.positionValves(ctx)
	if err != nil {
		return "", err
	}
	verdict := "In a steady state at its highest demand, the case serves all of it"
	if best.unserved > negligible {
		verdict = fmt.Sprintf("In a steady state at its highest demand, the case serves %.2f%% of it", min(100*(1-best.unserved), 99.99))
	}
	if best.violation > negligible {
		return fmt.Sprintf("%s, but breaks pressure bounds by %.3g bar in all.", verdict, best.violation), nil
	}
	return verdict + " within the pressure bounds.", nil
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

func (t *trials) steadyFuture() (*scenario.Future, error) {
	c, err := t.load(t.steady...)
	if err != nil {
		return nil, err
	}
	return c.Future(0, 0)
}

func try(ctx context.Context, future *scenario.Future) (outcome, error) {
	if err := ctx.Err(); err != nil {
		return outcome{}, err
	}
	simulation, err := engine.New(future)
	if err != nil {
		return outcome{}, err
	}
	record := simulation.Apply(control.NewDecision(future.Case))
	summary := simulation.Summary()
	result := outcome{violation: summary.Violation / draft.Bar / future.Case.Step.Seconds(), record: record}
	if summary.Demand > 0 {
		result.unserved = summary.Unserved / summary.Demand
	}
	return result, nil
}
