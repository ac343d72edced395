package design_test

import (
	"path/filepath"
	"testing"

	"h2flow/control/policies"
	"h2flow/design"
	"h2flow/engine"
	"h2flow/scenario"
)

// simulate runs the case of a design under the rule policy.
func simulate(t *testing.T, result *design.Result) engine.Summary {
	t.Helper()
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	dir := t.TempDir()
	must(result.Save(dir))
	c, err := scenario.Load(filepath.Join(dir, "case.yaml"))
	must(err)
	future, err := c.Future(0, 0)
	must(err)
	simulation, err := engine.New(future)
	must(err)
	rule, err := policies.Parse([]string{"rule"})
	must(err)
	policy := rule[0].New()
	must(simulation.Start(t.Context(), policy))
	for !simulation.Done() {
		_, err := simulation.Step(policy)
		must(err)
	}
	return simulation.Summary()
}

func TestDesignRunsInTheSimulator(t *testing.T) {
	for name, c := range map[string]struct {
		solve func(*testing.T) *design.Result
		hours float64
	}{
		"hydrogen":              {func(t *testing.T) *design.Result { return solveExample(t, "hydrogen", design.Options{}) }, 24},
		"hydrogen with storage": {func(t *testing.T) *design.Result { return solveExample(t, "hydrogen", dynamic) }, 168},
		"a continuous tree": {func(t *testing.T) *design.Result {
			return solveText(t, randomTree(continuous, 10, 1), design.Options{})
		}, 24},
		"a catalogue tree": {func(t *testing.T) *design.Result { return solveText(t, randomTree(catalogue, 8, 2), design.Options{}) }, 24},
	} {
		t.Run(name, func(t *testing.T) {
			result := c.solve(t)
			power := 0.0
			for _, state := range result.States {
				for _, station := range state.Running {
					power += state.Weight * station.PowerMW
				}
			}
			summary := simulate(t, result)
			simulated := summary.CompressorEnergy / (c.hours * 3600) / 1e6
			t.Logf("%.5f MW designed, %.5f MW simulated", power, simulated)
			near(t, "the power", simulated, power, 0.01*power)
			if power == 0 || summary.Unserved > 0 || summary.Violation > 0 {
				t.Errorf("%g MW, %g kg shed, %g Pa s out of bounds", power, summary.Unserved, summary.Violation)
			}
		})
	}
}
