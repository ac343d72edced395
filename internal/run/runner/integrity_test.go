package runner

import (
	"context"
	"errors"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"h2flow/control"
	"h2flow/internal/results/compare"
	"h2flow/internal/results/disk"
	"h2flow/internal/results/export"
	"h2flow/internal/results/runfolder"
	"h2flow/internal/results/runtest"
	"h2flow/internal/results/verify"
)

func verified(t *testing.T, dir string) *verify.Verdict {
	t.Helper()
	verdict, err := verify.Run(t.Context(), opened(t, dir), runfolder.EveryKey, 1)
	check(t, err)
	return verdict
}

func notesOn(t *testing.T, dir string) string {
	t.Helper()
	comparison, err := compare.Of(opened(t, dir))
	check(t, err)
	return strings.Join(comparison.Notes, "\n")
}

// resumed finishes a plan, and gives what it said.
func resumed(t *testing.T, plan Plan) (tables runtest.Tables, said string) {
	t.Helper()
	plan.Notify = func(message string) { said += message + "\n" }
	tables = finished(t, plan)
	return tables, said
}

func TestAChangedBitInAnyTableIsNamedAndComputedAgain(t *testing.T) {
	plan := planFor(t, runtest.Valley(t), 2)
	want, random := finished(t, plan), rand.New(rand.NewPCG(2, 8))
	for _, table := range slices.Concat(runfolder.Tables(), slices.Repeat([]string{runfolder.Summary}, 6)) {
		path := runtest.Files(t, plan.Out, table)[1]
		content, err := os.ReadFile(path)
		check(t, err)
		at := random.IntN(len(content))
		content[at] ^= 1 << random.IntN(8)
		check(t, os.WriteFile(path, content, 0o666))

		if faults := verified(t, plan.Out).Faults; len(faults) == 0 || !strings.Contains(faults[0], path) {
			t.Errorf("byte %d of %s: verify finds %q", at, path, faults)
		}
		run := opened(t, plan.Out)
		if _, err := export.Write(t.Context(), io.Discard, export.CSV, run, table, runfolder.EveryKey); err == nil && run.Incomplete() == "" {
			t.Errorf("byte %d of %s: it is exported without a word", at, path)
		}
		got, said := resumed(t, plan)
		if got.MustEqual(t, want); !strings.Contains(said, path) {
			t.Errorf("byte %d of %s: resuming says %q", at, path, said)
		}
	}
	check(t, verified(t, plan.Out).Err())
}

func TestAStrayCopyIsNamedAndNeverCounted(t *testing.T) {
	plan := planFor(t, runtest.Valley(t), 2)
	want := finished(t, plan)
	for _, table := range []string{runfolder.Summary, runfolder.Nodes} {
		original := runtest.Files(t, plan.Out, table)[1]
		content, err := os.ReadFile(original)
		check(t, err)
		stem := strings.TrimSuffix(filepath.Base(original), ".parquet")
		const likeAPart = "part-000001-000000000000.parquet"
		for _, name := range []string{stem + " (1).parquet", "Copy of " + stem + ".parquet", stem + ".parquet.bak", "_old.parquet", likeAPart} {
			stray := filepath.Join(plan.Out, table, name)
			check(t, os.WriteFile(stray, content, 0o666))
			if done := opened(t, plan.Out).Done(); done != 4 {
				t.Errorf("%s: %d results", stray, done)
			}
			faults, notes := strings.Join(verified(t, plan.Out).Faults, "\n"), notesOn(t, plan.Out)
			var resuming string
			plan.Notify = func(message string) { resuming += message }
			progress, err := carryOut(t.Context(), plan)
			if check(t, err); progress.Done > 0 {
				t.Errorf("%s: %d results are computed again", stray, progress.Done)
			}
			for _, said := range []string{faults, notes, resuming} {
				if !strings.Contains(said, stray) {
					t.Errorf("%s is not named in %q", stray, said)
				}
			}
			// Only a file with the name of a part is ours to remove.
			if err := os.Remove(stray); (err != nil) != (name == likeAPart) {
				t.Errorf("%s: after resuming, its removal gives %v", stray, err)
			}
			runtest.Read(t, plan.Out).MustEqual(t, want)
		}
	}
	check(t, os.WriteFile(filepath.Join(plan.Out, runfolder.Nodes, ".DS_Store"), nil, 0o666))
	check(t, verified(t, plan.Out).Err())
}

func TestResultsOfTwoVersionsAreNeverMixedInSilence(t *testing.T) {
	const mixed = "0.1.0 computed the bound in 1-2, dynamic in 1-2, rule in 1-2; "
	planIn := func(scenarios int) Plan {
		plan := planFor(t, runtest.Valley(t), scenarios)
		plan.Seed, plan.Policies = 7, plan.Policies[:1]
		return plan
	}
	for _, shard := range []Shard{{}, {1, 2}} {
		plan := planIn(2)
		copyOver(t, runtest.Format1("run"), plan.Out)
		if _, said := resumed(t, plan); said != "" || strings.Contains(notesOn(t, plan.Out), "version") {
			t.Errorf("with nothing to add, resuming says %q", said)
		}
		plan.Scenarios, plan.Shard = planIn(3).Scenarios, shard
		got, said := resumed(t, plan)
		if !strings.Contains(said, "begun by h2flow 0.1.0") {
			t.Errorf("resuming says %q", said)
		}
		if verdict := verified(t, plan.Out); verdict.Err() != nil || !strings.Contains(verdict.Mixed, mixed) || !strings.Contains(notesOn(t, plan.Out), mixed) {
			t.Errorf("verify gives %v and %q, and compare %q", verdict.Err(), verdict.Mixed, notesOn(t, plan.Out))
		}
		columns := func(k int) int {
			return strings.Count(got[runfolder.Summary][runfolder.Key{Policy: "rule", Scenario: k}][0], "|")
		}
		if columns(1) != columns(3) {
			t.Errorf("the summary has parts of %d and %d columns", columns(1), columns(3))
		}
	}

	// A shard in a folder of its own, whose manifest is then copied over the release's.
	plan, together := planIn(3), t.TempDir()
	plan.Shard = Shard{3, 3}
	finished(t, plan)
	copyOver(t, runtest.Format1("run"), together)
	copyOver(t, plan.Out, together)
	if notes := notesOn(t, together); !strings.Contains(notes, mixed) {
		t.Errorf("copied together, compare says %q", notes)
	}
}

func TestBoundsComeAfterTheResultsAndCanBeSkipped(t *testing.T) {
	plan := planFor(t, runtest.Valley(t), 6)
	want := finished(t, plan)
	onlyBoundsAreLeft := func() {
		t.Helper()
		progress, err := carryOut(t.Context(), plan)
		if check(t, err); progress.Total != 0 || progress.BoundsDone != 6 {
			t.Errorf("resuming does %+v", progress)
		}
		runtest.Read(t, plan.Out).MustEqual(t, want)
	}

	plan.Out, plan.SkipBound = t.TempDir(), true
	if got := finished(t, plan); got.Results() != 12 || len(got[runfolder.Bounds]) != 0 || opened(t, plan.Out).Incomplete() != "" {
		t.Errorf("without the bound there are %d results and %d bounds", got.Results(), len(got[runfolder.Bounds]))
	}
	plan.SkipBound = false
	onlyBoundsAreLeft()

	// The disk dies for good as the first bound is put in place.
	plan.Out = t.TempDir()
	dead, die := context.WithCancel(t.Context())
	defer die()
	plan.Disk.Before = func(change disk.Change) error {
		if folder, name := filepath.Split(change.Path); filepath.Base(folder) == runfolder.Bounds && strings.HasPrefix(name, "part-") {
			die()
		}
		return dead.Err()
	}
	if _, err := carryOut(t.Context(), plan); !errors.Is(err, context.Canceled) {
		t.Fatalf("the run ends with %v", err)
	}
	plan.Disk.Before = nil
	onlyBoundsAreLeft()
}

// unsettled reports a plan that did not converge in every fourth step.
type unsettled struct{ control.Rule }

func (unsettled) Decide(seen *control.Observation, decision *control.Decision) error {
	if seen.Step%4 == 0 {
		decision.Unsettled = 0.5
	}
	return nil
}

func TestUnsettledPlansAreCountedWithoutTheEventsTable(t *testing.T) {
	for _, tables := range [][]string{{runfolder.Summary}, nil} {
		plan := planFor(t, runtest.Valley(t), 2)
		plan.Tables, plan.Policies[1].New = tables, func() control.Policy { return unsettled{} }
		finished(t, plan)
		if notes := notesOn(t, plan.Out); !strings.Contains(notes, "did not converge: 6 of own.") {
			t.Errorf("compare says %q", notes)
		}
		if tables == nil {
			check(t, verified(t, plan.Out).Err())
		}
	}
}
