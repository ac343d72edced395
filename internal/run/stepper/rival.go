package stepper

import (
	"cmp"
	"math"

	"h2flow/control"
	"h2flow/engine"
	"h2flow/internal/run/benchmark"
	"h2flow/scenario"
)

// rival is the rule in the same future, kept in step with a session. Costs carry the benchmark's fines.
type rival struct {
	fines      benchmark.Fines
	simulation *engine.Simulation
	nothing    *control.Decision
}

// savingUnit is the size of a saving that matters: a point of a task's score, or else a tenth of the value of the gas
// that a step delivers.
func savingUnit(c *scenario.Case) float64 {
	return cmp.Or(benchmark.Point(c), math.Abs(c.GasValue)*benchmark.MeanDemand(c)*c.Step.Seconds()/10, 1)
}

func (r *rival) begin(c *scenario.Case, seed uint64, k int) error {
	future, err := c.Future(seed, k)
	if err == nil {
		r.simulation, err = engine.New(future)
	}
	return err
}

// saving is how much less an account has cost than the rule's over the same steps.
func (r *rival) saving(account *engine.Summary) float64 {
	rule := r.simulation.Summary()
	if rule.Steps < account.Steps {
		r.simulation.Apply(r.nothing)
		rule = r.simulation.Summary()
	}
	return rule.TotalCost + r.fines.Penalty(&rule) - (account.TotalCost + r.fines.Penalty(account))
}
