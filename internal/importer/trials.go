package importer

import (
	"context"
	"fmt"
	"slices"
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

// settle gives a sentence on how the finished case fares.
func (t *trials) settle(ctx context.Context, loaded *scenario.Case) (string, error) {
	t.steady = []string{"time.start=" + loaded.TimeAt(peakStep(loaded)).Format(time.RFC3339), "time.steps=1", "physics.linepack=false"}
	if err := t.letGridsTakeGas(ctx); err != nil {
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

// letGridsTakeGas adds a demand where gas flows out through a balancing supply, which in a case can only give. For the
// trial each such node gets an ample demand and an ample supply; what the supply then spares is what flows out.
func (t *trials) letGridsTakeGas(ctx context.Context) error {
	if len(t.Supplies) < 2 || !slices.ContainsFunc(t.Supplies, func(s *draft.Supply) bool { return s.Balancing }) {
		return nil
	}
	demands, ample := t.Demands, t.ampleFlow()
	limits := map[*draft.Supply]draft.Value{}
	var grids []int
	for i, supply := range t.Supplies {
		if supply.Balancing {
			grids, limits[supply], supply.FlowMax = append(grids, i), supply.FlowMax, draft.Value{3 * ample}
			t.Demands = append(slices.Clip(t.Demands), &draft.Demand{ID: supply.ID + "-export", Node: supply.Node, Flow: draft.Value{ample}})
		}
	}
	t.NumberRepeats()
	future, err := t.steadyFuture()
	if err != nil {
		return err
	}
	result, err := try(ctx, future)
	if err != nil {
		return err
	}
	exports := t.Demands[len(demands):]
	t.Demands = demands
	// Several grids at one node are one to the network.
	given := map[*draft.Node]float64{}
	for k, i := range grids {
		given[t.Supplies[i].Node] += result.record.Supplies[i].Flow - result.record.Demands[len(demands)+k].Served
	}
	const margin = 1.1
	for k, i := range grids {
		supply := t.Supplies[i]
		net := given[supply.Node]
		supply.FlowMax = draft.Value{max(limits[supply].Peak(), 2*net, -2*net)}
		if net < -1e-9*ample {
			exports[k].Flow, given[supply.Node] = draft.Value{-margin * net}, 0
			t.Demands = append(t.Demands, exports[k])
			t.Assumed.About(exports[k].ID, "Where an external grid takes gas, a demand asks for a tenth more than it takes, and its supply gives the rest")
		}
	}
	return nil
}

// ampleFlow is more than the network can carry: its widest pipe at the highest pressure and the speed of sound.
func (t *trials) ampleFlow() float64 {
	const slowestSound = 250 // m/s
	diameter, pressure, flow := 0.1, 0.0, 0.0
	for _, pipe := range t.Pipes {
		diameter = max(diameter, pipe.Diameter)
	}
	for _, supply := range t.Supplies {
		pressure, flow = max(pressure, supply.Node.PMax), max(flow, supply.FlowMax.Peak())
	}
	return max(flow, diameter*diameter*pressure/slowestSound)
}
