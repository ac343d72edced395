package runner

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"h2flow/control"
	"h2flow/control/policies"
	"h2flow/internal/input/diag"
	"h2flow/internal/results/runfolder"
	"h2flow/internal/results/runtest"
	"h2flow/scenario"
)

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// scripted names a storage flow, so that it has decisions, and calls a function at every step.
type scripted struct {
	atStep   func(scenario, step int) error
	scenario int
}

func (s *scripted) Start(_ context.Context, setup control.Setup) error {
	s.scenario = setup.Scenario
	return nil
}

func (s *scripted) Decide(seen *control.Observation, decision *control.Decision) error {
	decision.Storage[0] = control.At(0.25)
	if s.atStep == nil {
		return nil
	}
	return s.atStep(s.scenario, seen.Step)
}

func own(atStep func(scenario, step int) error) policies.Spec {
	return policies.Spec{Name: "own", Definition: "scripted", New: func() control.Policy { return &scripted{atStep: atStep} }}
}

// planFor races rule against a scripted policy in a new folder.
func planFor(t testing.TB, c *scenario.Case, scenarios int) Plan {
	specs, err := policies.Parse(nil)
	check(t, err)
	all := runfolder.Range(1, scenarios)
	return Plan{
		Case: c, Out: filepath.Join(t.TempDir(), "run"), Seed: 3, Policies: append(specs, own(nil)),
		Scenarios: runfolder.Work{"rule": all, "own": all}, Workers: 2, Resume: true,
	}
}

func carryOut(ctx context.Context, plan Plan) (Progress, error) {
	r, err := Prepare(ctx, plan)
	if err != nil {
		return Progress{}, err
	}
	defer r.Close()
	err = r.Run(ctx)
	return r.Progress(), err
}

func finished(t testing.TB, plan Plan) runtest.Tables {
	t.Helper()
	_, err := carryOut(t.Context(), plan)
	check(t, err)
	return runtest.Read(t, plan.Out)
}

func opened(t testing.TB, dir string) *runfolder.Run {
	t.Helper()
	run, err := runfolder.Open(dir)
	check(t, err)
	return run
}

func TestWorkersChangeNothing(t *testing.T) {
	var want runtest.Tables
	for _, workers := range []int{1, 2, 7} {
		plan := planFor(t, runtest.Valley(t), 20)
		plan.Workers = workers
		got := finished(t, plan)
		if want == nil {
			want = got
		}
		got.MustEqual(t, want)
	}
	for table, rows := range want {
		if len(rows) < 20 {
			t.Errorf("%s has rows for only %d keys", table, len(rows))
		}
	}
}

func TestDecisionsStandBesideWhatHappened(t *testing.T) {
	rows := finished(t, planFor(t, runtest.Valley(t), 1))[runfolder.Decisions]
	decided := rows[runfolder.Key{Policy: "own", Scenario: 1}]
	if len(rows) != 1 || len(decided) != 12 || !strings.HasSuffix(decided[0], "|storage_kg_s|tank|0.25|0.25|") {
		t.Errorf("the decisions are %q", rows)
	}
}

func TestResumeExtendsAndRunsOnlyWhatIsMissing(t *testing.T) {
	whole := planFor(t, runtest.Valley(t), 12)
	want := finished(t, whole)

	plan := planFor(t, whole.Case, 5)
	plan.Policies = plan.Policies[:1]
	finished(t, plan)
	whole.Out = plan.Out
	for _, missing := range []int{24 - 5, 0} {
		progress, err := carryOut(t.Context(), whole)
		check(t, err)
		if progress.Done != missing || progress.Total != missing {
			t.Errorf("progress is %+v, want %d done", progress, missing)
		}
		runtest.Read(t, plan.Out).MustEqual(t, want)
	}
	if m := opened(t, plan.Out).Manifest; m.Scenarios != 12 || !slices.Equal(m.Policies, []string{"rule", "own"}) {
		t.Errorf("the manifest has %d scenarios of %q", m.Scenarios, m.Policies)
	}
}

func TestPoliciesAddedInEitherOrderGiveTheSameBounds(t *testing.T) {
	whole := planFor(t, runtest.Valley(t), 3)
	want := finished(t, whole)
	plan := planFor(t, whole.Case, 1)
	plan.Policies = whole.Policies[1:]
	finished(t, plan)
	plan.Policies, plan.Scenarios = whole.Policies[:1], whole.Scenarios
	if got := finished(t, plan)[runfolder.Bounds]; len(got) != 3 || !reflect.DeepEqual(got, want[runfolder.Bounds]) {
		t.Errorf("the bounds are %v, want %v", got, want[runfolder.Bounds])
	}
}

func TestAnotherRunIsRefusedAndNothingChanges(t *testing.T) {
	first := planFor(t, runtest.Valley(t), 2)
	want := finished(t, first)
	for message, change := range map[string]func(*Plan){
		"already holds a run":             func(p *Plan) { p.Resume = false },
		"seed: 3 in the folder, 4 now":    func(p *Plan) { p.Seed = 4 },
		"steps: 12 in the folder, 11 now": func(p *Plan) { p.Case = runtest.Valley(t, "time.steps=11") },
		"pipes.line.length_km":            func(p *Plan) { p.Case = runtest.Valley(t, "pipes.line.length_km=41") },
		"summary,bounds,timings now":      func(p *Plan) { p.Tables = []string{"summary"} },
		"policy own: scripted in":         func(p *Plan) { p.Policies[1].Definition = "rewritten" },
	} {
		plan := planFor(t, first.Case, 3)
		plan.Out = first.Out
		change(&plan)
		if _, err := carryOut(t.Context(), plan); !diag.Is(err) || !strings.Contains(err.Error(), message) {
			t.Errorf("want a refusal with %q, got %v", message, err)
		}
	}
	runtest.Read(t, first.Out).MustEqual(t, want)
	if incomplete := opened(t, first.Out).Incomplete(); incomplete != "" {
		t.Error(incomplete)
	}
}

func TestAFailingScenarioStopsNothingElse(t *testing.T) {
	// Long enough for rows to reach the file before the failure.
	c := runtest.Valley(t, "time.steps=2200", "electricity_price_per_mwh=50", "demands.town.flow_kg_s=3")
	plan := planFor(t, c, 4)
	plan.Policies, plan.Workers, plan.Tables = plan.Policies[1:], 1, []string{"nodes"}
	want := finished(t, plan)

	plan.Out = filepath.Join(t.TempDir(), "run")
	plan.Policies = []policies.Spec{own(func(scenario, step int) error {
		if step == 2100 && scenario == 3 {
			panic("a slip")
		} else if step == 2100 && scenario == 2 {
			return errors.New("no answer")
		}
		return nil
	})}
	progress, err := carryOut(t.Context(), plan)
	check(t, err)
	got, run := runtest.Read(t, plan.Out), opened(t, plan.Out)
	got.MustBeWhole(t, want)
	if progress.Done != 2 || progress.Failed != 2 || got.Results() != 2 || len(got[runfolder.Nodes]) != 2 || len(run.Failures) != 2 {
		t.Fatalf("progress is %+v with %d results and failures %v", progress, got.Results(), run.Failures)
	}
	if f := run.Failures[0]; f.Step != 2100 || f.String() != "policy own, scenario 2: step 2100: no answer" {
		t.Errorf("the error is recorded as %#v", f)
	}
	if message := run.Failures[1].Message; !strings.Contains(message, "a slip") || !strings.Contains(message, t.Name()) {
		t.Errorf("the panic is recorded as %q", message)
	}
	if !strings.Contains(run.Incomplete(), "2 of its 4 results; 2 failed") {
		t.Error(run.Incomplete())
	}

	plan.Policies = []policies.Spec{own(nil)}
	finished(t, plan).MustEqual(t, want)
	if left, _ := os.ReadDir(filepath.Join(plan.Out, runfolder.FailuresFolder)); len(left) > 0 {
		t.Errorf("failures are still on record: %v", left)
	}
}

func TestAnInterruptKeepsAllThatIsFinished(t *testing.T) {
	plan := planFor(t, runtest.Valley(t), 30)
	want := finished(t, plan)

	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	plan.Out = filepath.Join(t.TempDir(), "run")
	plan.Policies[1] = own(func(scenario, step int) error {
		if scenario == 20 && step == 5 {
			interrupt()
		}
		return nil
	})
	progress, err := carryOut(ctx, plan)
	got := runtest.Read(t, plan.Out)
	got.MustBeWhole(t, want)
	if !errors.Is(err, context.Canceled) || progress.Failed > 0 || progress.Done < 37 || progress.Done != got.Results() || len(got[runfolder.Nodes]) != got.Results() {
		t.Fatalf("error %v, progress %+v, %d results", err, progress, got.Results())
	}
	finished(t, plan).MustEqual(t, want)
}

func TestWorkIsNeverDoubled(t *testing.T) {
	plan := planFor(t, runtest.Valley(t), 30)
	want := finished(t, plan)

	var started atomic.Int64
	plan.Out = filepath.Join(t.TempDir(), "run")
	plan.Policies[1] = own(func(_, step int) error {
		if step == 0 {
			started.Add(1)
		}
		return nil
	})
	var all sync.WaitGroup
	for _, shard := range []Shard{{1, 3}, {2, 3}, {2, 3}, {3, 3}, {1, 2}, {}} {
		all.Go(func() {
			plan := plan
			plan.Shard = shard
			if _, err := carryOut(t.Context(), plan); err != nil {
				t.Error(err)
			}
		})
	}
	all.Wait()
	runtest.Read(t, plan.Out).MustEqual(t, want)
	if started.Load() != 30 {
		t.Errorf("30 scenarios were started %d times", started.Load())
	}
}

func TestWorkIsTakenOverFromAProcessThatGivesUp(t *testing.T) {
	plan := planFor(t, runtest.Valley(t), 4)
	first, err := Prepare(t.Context(), plan)
	check(t, err)
	_, _, err = first.folder.Claim(t.Context(), runfolder.Work{"own": runfolder.Range(2, 3)})
	check(t, err)
	plan.Notify = func(message string) {
		if got := runtest.Read(t, plan.Out).Results(); got != 6 || !strings.Contains(message, "waiting") {
			t.Errorf("%q with %d results", message, got)
		}
		first.Close()
	}
	if got := finished(t, plan).Results(); got != 8 {
		t.Errorf("%d results, want 8", got)
	}
}

func TestManyShortScenariosMakeFewFiles(t *testing.T) {
	plan := planFor(t, runtest.Valley(t, "time.steps=2"), 10_000)
	plan.Policies, plan.Workers = plan.Policies[:1], 8
	_, err := carryOut(t.Context(), plan)
	check(t, err)
	if done, files := opened(t, plan.Out).Done(), len(runtest.Files(t, plan.Out, "*")); done != 10_000 || files >= 1000 {
		t.Errorf("%d results in %d files", done, files)
	}
}
