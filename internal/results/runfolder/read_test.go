package runfolder_test

import (
	"context"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"h2flow/control"
	"h2flow/engine"
	"h2flow/internal/input/diag"
	"h2flow/internal/results/runfolder"
	"h2flow/internal/results/runtest"
	"h2flow/study"
)

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func open(t testing.TB, dir string) *runfolder.Run {
	t.Helper()
	run, err := runfolder.Open(dir)
	check(t, err)
	return run
}

func copyOfFormat1(t *testing.T) string {
	dir := t.TempDir()
	check(t, os.CopyFS(dir, os.DirFS(runtest.Format1("run"))))
	return dir
}

func TestReplayGivesBackWhatTheEngineRecorded(t *testing.T) {
	c, dir := runtest.Valley(t), t.TempDir()
	_, err := study.Run(t.Context(), study.Plan{Case: c, Out: dir, Scenarios: 9, Seed: 4})
	check(t, err)
	rounding := cmp.Options{cmpopts.EquateApprox(1e-15, 0), cmpopts.EquateEmpty(), cmpopts.IgnoreFields(control.Decision{}, "SupplyRunning")}
	visited := 0
	odd := func(key runfolder.Key) bool { return key.Scenario%2 == 1 }
	check(t, open(t, dir).Replay(t.Context(), c, odd, 1, func(result runfolder.Result, records runfolder.Records) error {
		visited++
		future, err := c.Future(4, result.Scenario)
		check(t, err)
		simulation, err := engine.New(future)
		check(t, err)
		for stored, err := range records {
			check(t, err)
			live, err := simulation.Step(control.Rule{})
			check(t, err)
			if diff := cmp.Diff(live, stored, rounding); diff != "" {
				t.Fatalf("%s, step %d:\n%s", result.Key, live.Step, diff)
			}
		}
		if diff := cmp.Diff(simulation.Summary(), result.Summary, rounding); diff != "" || result.Seconds <= 0 {
			t.Errorf("%s took %g s:\n%s", result.Key, result.Seconds, diff)
		}
		return nil
	}))
	if visited != 5 {
		t.Errorf("visited %d results, want 5", visited)
	}
}

func replayAll(run *runfolder.Run) (steps int, err error) {
	c, err := run.Case()
	if err != nil {
		return 0, err
	}
	err = run.Replay(context.Background(), c, nil, 1, func(_ runfolder.Result, records runfolder.Records) error {
		for _, err := range records {
			if err != nil {
				return err
			}
			steps++
		}
		return nil
	})
	return steps, err
}

func TestFormat1Opens(t *testing.T) {
	run := open(t, runtest.Format1("run"))
	results, err := run.Results()
	check(t, err)
	bounds, err := run.Bounds()
	check(t, err)
	if len(results) != 4 || len(bounds) != 2 || run.Incomplete() != "" || run.Manifest.Seed != 7 {
		t.Fatalf("%d results, %d bounds, seed %d. %s", len(results), len(bounds), run.Manifest.Seed, run.Incomplete())
	}
	// As DuckDB reads it from the files.
	if first := results[0]; first.Key != (runfolder.Key{Policy: "rule", Scenario: 1}) || math.Abs(first.TotalCost-1735909.866) > 1e-3 {
		t.Errorf("the first result is %+v", first)
	}
	if steps, err := replayAll(run); err != nil || steps != 4*12 {
		t.Errorf("replayed %d steps, error %v", steps, err)
	}
	stored, err := run.Case()
	check(t, err)
	if differences := stored.Differences(runtest.Valley(t)); len(differences) > 0 {
		t.Errorf("the stored case is not the one beside it: %q", differences)
	}
}

func TestFormat1CanBeExtended(t *testing.T) {
	dir := copyOfFormat1(t)
	var warnings []string
	results, err := study.Run(t.Context(), study.Plan{
		Case: runtest.Valley(t), Out: dir, Scenarios: 3, Seed: 7, Resume: true, Warn: func(message string) { warnings = append(warnings, message) },
	})
	if err != nil || len(results) != 5 || len(warnings) != 1 || !strings.Contains(warnings[0], "begun by h2flow 0.1.0") {
		t.Fatalf("%d results, error %v, warnings %q", len(results), err, warnings)
	}
	runtest.Read(t, runtest.Format1("run")).MustBeWhole(t, runtest.Read(t, dir))
}

func TestFoldersThatCannotBeReadSayWhy(t *testing.T) {
	for _, test := range []struct{ file, content, want string }{
		{"manifest.json", `{"format": 2, "version": "3.1.0", "seed": {"new": "shape"}}`, "format 2, from a newer h2flow (3.1.0)"},
		{"manifest.json", `{"format": 1, "case_ha`, "the manifest is damaged"},
		{"manifest.json", `{}`, "the manifest is damaged"},
		{"case/case.yaml", "format: 1", "changed or removed after the run"},
	} {
		dir := copyOfFormat1(t)
		check(t, os.WriteFile(filepath.Join(dir, test.file), []byte(test.content), 0o666))
		run, err := runfolder.Open(dir)
		if err == nil {
			_, err = run.Case()
		}
		if !diag.Is(err) || !strings.Contains(err.Error(), test.want) {
			t.Errorf("%s as %s gives %v", test.file, test.content, err)
		}
	}
}

func TestReplayNoticesRowsThatDoNotBelong(t *testing.T) {
	nodesOf := func(steps string) (dir, file string) {
		dir = t.TempDir()
		_, err := study.Run(t.Context(), study.Plan{Case: runtest.Valley(t, "time.steps="+steps), Out: dir})
		check(t, err)
		return dir, runtest.Files(t, dir, runfolder.Nodes)[1]
	}
	for steps, want := range map[string]string{
		"10": `a row missing or out of order: policy rule, scenario 0, step 10, node "port"`,
		"12": "a row too many or out of order: policy rule, scenario 0, step 11",
	} {
		dir, own := nodesOf("11")
		_, foreign := nodesOf(steps)
		check(t, os.Rename(foreign, own))
		if _, err := replayAll(open(t, dir)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the nodes of %s steps give %v", steps, err)
		}
	}
}
