package questions

import (
	"fmt"
	"path/filepath"
	"testing"

	"h2flow/control/policies"
	"h2flow/internal/results/runfolder"
	"h2flow/internal/results/studyfolder"
	"h2flow/internal/run/runner"
	"h2flow/scenario"
)

const ring = `
format: 1
time: {start: 2024-01-01T00:00:00Z, step: 1h, steps: 12}
physics: {max_segment_km: 25}
nodes:
  - {id: a, p_min_bar: 20, p_max_bar: 40}
  - {id: b, p_min_bar: 30, p_max_bar: 70}
  - {id: c, p_min_bar: 30, p_max_bar: 70}
  - {id: d, p_min_bar: 30, p_max_bar: 70}
pipes:
  - {id: long, from: b, to: c, length_km: 60, diameter_mm: 300}
  - {id: "thin, old", from: b, to: d, length_km: 20, diameter_mm: 150}
  - {id: cross, from: c, to: d, length_km: 10, diameter_mm: 250}
compressors: [{id: k, from: a, to: b, ratio_max: 2.5, when_off: closed}]
supplies: [{id: plant, node: a, flow_max_kg_s: 5, price_per_kg: 3}]
demands: [{id: town, node: d, flow_kg_s: 4}]
storages: [{id: tank, node: c, capacity_kg: 40000, initial_kg: 20000, inject_max_kg_s: 1, withdraw_max_kg_s: 1}]
uncertainty:
  - {target: demands.*.flow_kg_s, normal: 0.1, correlation_h: 3}
  - {target: pipes.*.diameter_mm, normal: 0.02}
`

func TestAContingencyEqualsARunWithItsOutageWritten(t *testing.T) {
	specs, err := policies.Parse([]string{"rule,dynamic"})
	if err != nil {
		t.Fatal(err)
	}
	load := func(overrides ...string) (*scenario.Case, error) {
		return scenario.Parse("ring.yaml", []byte(ring), overrides...)
	}
	s := Study{Load: load, Out: filepath.Join(t.TempDir(), "out"), Seed: 4, Policies: specs, Scenarios: runfolder.Range(1, 1)}
	ranking, err := s.Contingencies(t.Context(), Outages{Start: "2h", Duration: "7h"})
	if err != nil {
		t.Fatal(err)
	}
	if len(ranking.Contingencies) != 6*len(specs) || ranking.Contingencies[0].ExtraUnservedKg <= 0 {
		t.Fatalf("the ranking is %+v", ranking.Contingencies)
	}
	run := func(overrides ...string) map[string]runfolder.Result {
		c, err := load(overrides...)
		if err != nil {
			t.Fatal(err)
		}
		plan := runner.Plan{
			Case: c, Out: filepath.Join(t.TempDir(), "run"), Seed: s.Seed, Policies: specs, SkipBound: true,
			Scenarios: runfolder.Work{"rule": s.Scenarios, "dynamic": s.Scenarios},
		}
		return resultsOf(t, plan)
	}
	intact, byHand := run(), map[string]map[string]runfolder.Result{}
	var before *studyfolder.Loss
	for _, loss := range ranking.Contingencies {
		if byHand[loss.Target] == nil {
			byHand[loss.Target] = run(fmt.Sprintf("outages=[{target: %q, from: 2024-01-01T02:00Z, until: 2024-01-01T09:00Z}]", loss.Target))
		}
		want, base := byHand[loss.Target][loss.Policy], intact[loss.Policy]
		if loss.TotalCost != want.TotalCost || loss.ExtraUnservedKg != beyondRounding(want.Unserved-base.Unserved, base.Demand) ||
			loss.ExtraCost != beyondRounding(want.TotalCost-base.TotalCost, base.TotalCost) {
			t.Errorf("%+v, but by hand it is %+v against %+v", loss, want, base)
		}
		if before != nil && before.ExtraUnservedKg < loss.ExtraUnservedKg {
			t.Errorf("%s is ranked above %s", before.Target, loss.Target)
		}
		before = &loss
	}
}

func resultsOf(t *testing.T, plan runner.Plan) map[string]runfolder.Result {
	t.Helper()
	r, err := runner.Prepare(t.Context(), plan)
	if err != nil {
		t.Fatal(err)
	}
	defer r.Close()
	if err := r.Run(t.Context()); err != nil {
		t.Fatal(err)
	}
	run, err := runfolder.Open(plan.Out)
	if err != nil {
		t.Fatal(err)
	}
	results, err := run.Results()
	if err != nil {
		t.Fatal(err)
	}
	byPolicy := map[string]runfolder.Result{}
	for _, result := range results {
		byPolicy[result.Policy] = result
	}
	return byPolicy
}
