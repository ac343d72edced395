package policies_test

import (
	"slices"
	"testing"

	"h2flow/control"
	"h2flow/control/policies"
)

// Found with other programs: a lawful plan for the Belgian week, and the optima without pipes.
const (
	knownWeek    = 268_889_259
	pipeFreeWeek = 267_624_362
	pipeFreeYear = 15_080_501_144
)

func TestBelgianWeek(t *testing.T) {
	c := belgium(t, 168)
	least := bound(t, future(t, c, 0))
	rule, dynamic, oracle := runAs(t, c, "rule").TotalCost, runAs(t, c, "dynamic").TotalCost, runAs(t, c, "oracle").TotalCost
	if least < pipeFreeWeek || least > oracle {
		t.Errorf("the bound is %.0f, want it between %d and the oracle's %.0f", least, pipeFreeWeek, oracle)
	}
	if oracle > 1.0005*knownWeek {
		t.Errorf("oracle costs %.0f, more than 0.05%% above a known plan", oracle)
	}
	if share := (rule - dynamic) / (rule - oracle); share < 0.85 {
		t.Errorf("dynamic takes %.1f%% of the saving, want 85%%", 100*share)
	}
	if daily := runAs(t, c, "deterministic").TotalCost; daily >= rule {
		t.Errorf("deterministic costs %.0f with a true forecast, and rule %.0f", daily, rule)
	}
}

func TestBelgianYearBound(t *testing.T) {
	if least := bound(t, future(t, belgium(t, 8760), 0)); least < pipeFreeYear || least > 1.003*pipeFreeYear {
		t.Errorf("the bound is %.0f, want a little above %d", least, pipeFreeYear)
	}
}

func TestDynamicWinsInSampledWeeks(t *testing.T) {
	c := belgium(t, 168)
	for k := 1; k <= 2; k++ {
		cost := func(definition string) float64 { return run(t, future(t, c, k), policy(t, definition)).TotalCost }
		dynamic := cost("dynamic")
		if rule, daily := cost("rule"), cost("deterministic"); dynamic >= min(rule, daily) || dynamic < bound(t, future(t, c, k)) {
			t.Errorf("scenario %d: dynamic costs %.0f, rule %.0f and deterministic %.0f", k, dynamic, rule, daily)
		}
	}
}

// Two worlds that are the same up to a step get the same decisions up to that step, from all but the oracle.
func TestNoPeeking(t *testing.T) {
	c := example(t, 48)
	for _, definition := range planners {
		t.Run(definition, func(t *testing.T) {
			asked := run(t, future(t, c, 3), policy(t, definition)).asked
			for _, step := range []int{0, 24} {
				other := run(t, future(t, c, 3).Fork(step, 99), policy(t, definition)).asked
				if same := slices.Equal(asked[:step+1], other[:step+1]); same == (definition == "oracle") {
					t.Errorf("the worlds part after step %d; the same decisions until then: %v", step, same)
				}
				if slices.Equal(asked, other) {
					t.Errorf("the decisions never differ, so the fork at step %d changed nothing", step)
				}
			}
		})
	}
}

func TestAPolicyForgetsItsLastScenario(t *testing.T) {
	c := example(t, 30)
	for _, definition := range planners {
		used := policy(t, definition)
		run(t, future(t, c, 1), used)
		fresh := policy(t, definition)
		if !slices.Equal(run(t, future(t, c, 2), used).asked, run(t, future(t, c, 2), fresh).asked) {
			t.Errorf("%s decides otherwise after another scenario", definition)
		}
		if pivots := pivotsOf(used); pivots == 0 || pivots != pivotsOf(fresh) {
			t.Errorf("%s counts %d pivots after another scenario, and %d without", definition, pivots, pivotsOf(fresh))
		}
	}
}

func pivotsOf(p control.Policy) int { return p.(policies.PivotCounter).Pivots() }

func BenchmarkBelgianWeek(b *testing.B) {
	c := belgium(b, 168)
	for _, definition := range []string{"rule", "deterministic", "stochastic", "dynamic", "oracle"} {
		b.Run(definition, func(b *testing.B) {
			for b.Loop() {
				s, p := simulation(b, future(b, c, 1)), policy(b, definition)
				if err := s.Start(b.Context(), p); err != nil {
					b.Fatal(err)
				}
				for !s.Done() {
					if _, err := s.Step(p); err != nil {
						b.Fatal(err)
					}
				}
			}
		})
	}
}
