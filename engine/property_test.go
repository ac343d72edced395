package engine_test

import (
	"flag"
	"fmt"
	"runtime/debug"
	"strings"
	"testing"

	"h2flow/control"
	"h2flow/engine"
	"h2flow/internal/randomnet"
	"h2flow/scenario"
)

var (
	networkCount = flag.Int("networks", 300, "how many random networks to draw")
	firstSeed    = flag.Uint64("first", 1, "the seed of the first random network")
	oneSeed      = flag.Uint64("network", 0, "draw only the network of this seed, and shrink it if it fails")
	keepFolder   = flag.String("keep", "", "write the shrunk case of -network to this folder")
	noFallback   = flag.Bool("no-fallback", false, "count a step that needs the solver's fallback as a failure")
)

// failure is one way in which a run went wrong. Its kind stays the same as the case shrinks.
type failure struct{ kind, detail string }

// policyFor lets an erratic policy run every third network.
func policyFor(seed uint64) control.Policy {
	if seed%3 == 0 {
		return &randomnet.Erratic{}
	}
	return control.Rule{}
}

func failuresOf(c *scenario.Case, seed uint64) (failures []failure, summary engine.Summary) {
	defer func() {
		if cause := recover(); cause != nil {
			failures = append(failures, failure{"panic", fmt.Sprint(cause, "\n", string(debug.Stack()))})
		}
	}()
	result, err := simulate(c, 0, policyFor(seed))
	if err != nil {
		return []failure{{"error", err.Error()}}, summary
	}
	for _, finding := range result.broken {
		failures = append(failures, failure{finding.Law.String(), finding.String()})
	}
	if *noFallback && result.summary.Fallbacks > 0 {
		failures = append(failures, failure{"fallback", fmt.Sprint("solver_fallback at steps ", result.stepsOf(engine.SolverFallback, ""))})
	}
	return failures, result.summary
}

// TestRandomNetworksKeepEveryLaw runs a quick batch. For a long one, and to look into a failure:
//
//	go test ./engine -run RandomNetworks -networks 10000 -v
//	go test ./engine -run RandomNetworks -network 731 -keep /tmp/731
func TestRandomNetworksKeepEveryLaw(t *testing.T) {
	if *oneSeed != 0 {
		explain(t, *oneSeed)
		return
	}
	const shown = 8
	seedsByKind := map[string][]uint64{}
	var failed, steps, solves, fallbacks int
	for seed := *firstSeed; seed < *firstSeed+uint64(*networkCount); seed++ {
		failures, summary := failuresOf(randomnet.Hostile(seed), seed)
		steps, solves, fallbacks = steps+summary.Steps, solves+summary.Solves, fallbacks+summary.Fallbacks
		failed += min(1, len(failures))
		for _, f := range failures {
			if seedsByKind[f.kind] = append(seedsByKind[f.kind], seed); len(seedsByKind[f.kind]) <= shown {
				t.Errorf("-network %d: %s", seed, f.detail)
			}
		}
	}
	for kind, seeds := range seedsByKind {
		t.Logf("%5d networks: %s", len(seeds), kind)
	}
	t.Logf("%d of %d networks failed; %d steps, %d solves, %d fallbacks", failed, *networkCount, steps, solves, fallbacks)
}

// explain reports how one network fails, and the smallest part of it that fails in the same way.
func explain(t *testing.T, seed uint64) {
	c := randomnet.Hostile(seed)
	failures, _ := failuresOf(c, seed)
	if len(failures) == 0 {
		return
	}
	t.Errorf("as drawn: %v", failures)
	kind := failures[0].kind
	small := randomnet.Shrink(c, func(trial *scenario.Case) bool {
		found, _ := failuresOf(trial, seed)
		return len(found) > 0 && found[0].kind == kind
	})
	failures, _ = failuresOf(small, seed)
	t.Errorf("shrunk, under %T: %v\n%s", policyFor(seed), failures, randomnet.Text(small))
	if *keepFolder != "" {
		if _, err := randomnet.Write(*keepFolder, small); err != nil {
			t.Error(err)
		}
	}
	if kind != "panic" && kind != "error" {
		result, _ := simulate(small, 0, policyFor(seed))
		var last strings.Builder
		for _, record := range result.records[max(0, len(result.records)-2):] {
			fmt.Fprintf(&last, "%+v\n  asked %+v\n", *record, record.Asked)
		}
		t.Logf("its last steps:\n%s", &last)
	}
}

func TestRealisticNetworksAreServed(t *testing.T) {
	for _, nodes := range []int{2, 30, 120} {
		result := runCase(t, randomnet.Realistic(nodes, 48, 1), control.Rule{})
		if s := result.summary; s.Unserved > 1e-3*s.Demand || s.Violation > 0 || s.Fallbacks > 0 {
			t.Errorf("%d nodes: %+v", nodes, s)
		}
	}
}

// These networks each need one of the solver's safeguards.
func TestHardNetworksNeedNoFallback(t *testing.T) {
	for what, seeds := range map[string][]uint64{
		"laminar flow":                        {184},
		"flow on the edge of turbulence":      {224, 407, 1464, 1595},
		"a wide pipe at a bound":              {62, 363, 485, 9857},
		"a network with next to no flow":      {279, 283, 1544},
		"a pipe that holds next to nothing":   {7279, 7599, 8403},
		"a unit that cannot lawfully run":     {287},
		"a head curve that falls below zero":  {8125},
		"gas drives that circle gas":          {9976},
		"long moves near 1 bar":               {432, 2147},
		"two leaks that starve together":      {451},
		"slack of the size of rounding":       {2016},
		"flows that need a narrow region":     {20073, 20589, 21364},
		"steps that go round in a cycle":      {1587, 4146, 5972},
		"a leak that would lift a fixed node": {6330},
	} {
		for _, seed := range seeds {
			for _, policy := range []control.Policy{control.Rule{}, &randomnet.Erratic{}} {
				result, err := simulate(randomnet.Bare(seed), 0, policy)
				if err != nil {
					t.Fatal(err)
				}
				if len(result.broken) > 0 || result.summary.Fallbacks > 0 {
					t.Errorf("%s, network %d under %T: %d fallbacks, %v", what, seed, policy, result.summary.Fallbacks, result.broken)
				}
			}
		}
	}
}

// In these, breaking a law a little would mend a bound a lot.
func TestTheLastResortKeepsEveryLaw(t *testing.T) {
	for _, seed := range []uint64{22572, 27794} {
		if failures, _ := failuresOf(randomnet.Hostile(seed), seed); len(failures) > 0 {
			t.Errorf("network %d: %v", seed, failures)
		}
	}
}
