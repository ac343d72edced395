package runner

import (
	"errors"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"

	"h2flow/internal/input/diag"
	"h2flow/internal/results/disk"
	"h2flow/internal/results/runfolder"
	"h2flow/internal/results/runtest"
)

func TestWriteErrorsLeaveAFolderThatResumes(t *testing.T) {
	plan := planFor(t, runtest.Valley(t), 6)
	var changes atomic.Int64
	plan.Disk.Before = func(disk.Change) error { changes.Add(1); return nil }
	want := finished(t, plan)

	random, struck := rand.New(rand.NewPCG(7, 7)), 0
	for round := range 12 {
		plan.Out = filepath.Join(t.TempDir(), "run")
		for range 3 {
			// A disk stays full; other errors pass.
			var count atomic.Int64
			at, lasting := 1+random.Int64N(changes.Load()*3/4), round%2 == 0
			plan.Disk.Before = func(disk.Change) error {
				if n := count.Add(1); n == at || lasting && n > at {
					return syscall.ENOSPC
				}
				return nil
			}
			_, err := carryOut(t.Context(), plan)
			if hit := count.Load() >= at; hit != errors.Is(err, syscall.ENOSPC) {
				t.Fatalf("round %d: change %d of %d was to fail, and the error is %v", round, at, count.Load(), err)
			} else if hit {
				struck++
			}
			runtest.Read(t, plan.Out).MustBeWhole(t, want)
		}
		plan.Disk.Before = nil
		finished(t, plan).MustEqual(t, want)
		if left, _ := filepath.Glob(filepath.Join(plan.Out, ".h2flow", "*", "*")); len(left) > 0 {
			t.Fatalf("round %d leaves %v", round, left)
		}
	}
	if struck < 12 {
		t.Errorf("only %d errors struck", struck)
	}
}

// A power cut keeps only what was synced: a file's content by its own sync, and its name by its folder's.
func TestNothingIsCommittedBeforeItWouldSurviveAPowerCut(t *testing.T) {
	plan := planFor(t, runtest.Valley(t), 10)
	var mutex sync.Mutex
	unsyncedContent, unsyncedNames, commits := map[string]bool{}, map[string]bool{}, 0
	plan.Disk.Before = func(change disk.Change) error {
		mutex.Lock()
		defer mutex.Unlock()
		switch folder, name := filepath.Split(change.Path); change.Operation {
		case "write":
			unsyncedContent[change.Path] = true
		case "sync":
			delete(unsyncedContent, change.Path)
			delete(unsyncedNames, change.Path)
		case "rename":
			if unsyncedContent[change.From] {
				t.Errorf("%s is in place before its content is safe", change.Path)
			}
			if name == "manifest.json" || filepath.Base(folder) == runfolder.Summary && strings.HasPrefix(name, "part-") {
				if commits++; len(unsyncedNames) > 0 {
					t.Errorf("%s is in place before %v", change.Path, unsyncedNames)
				}
			}
			unsyncedNames[filepath.Clean(folder)] = true
		}
		return nil
	}
	finished(t, plan)
	if commits < 2 || len(unsyncedNames) > 0 {
		t.Errorf("%d commits, and %v is not synced at the end", commits, unsyncedNames)
	}
}

// copyOver is cp -r from/. to.
func copyOver(t *testing.T, from, to string) {
	check(t, fs.WalkDir(os.DirFS(from), ".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return errors.Join(err, os.MkdirAll(filepath.Join(to, path), 0o777))
		}
		content, err := os.ReadFile(filepath.Join(from, path))
		return errors.Join(err, os.WriteFile(filepath.Join(to, path), content, 0o666))
	}))
}

func TestShardFoldersCanBeCopiedTogether(t *testing.T) {
	whole := planFor(t, runtest.Valley(t), 10)
	want, together := finished(t, whole), t.TempDir()
	for index := 1; index <= 3; index++ {
		plan := planFor(t, whole.Case, 10)
		plan.Shard = Shard{index, 3}
		finished(t, plan)
		copyOver(t, plan.Out, together)
		if incomplete := opened(t, together).Incomplete(); (incomplete == "") != (index == 3) {
			t.Errorf("after shard %d: %q", index, incomplete)
		}
	}
	runtest.Read(t, together).MustEqual(t, want)

	other := planFor(t, whole.Case, 10)
	other.Seed++
	finished(t, other)
	copyOver(t, other.Out, together)
	if _, err := runfolder.Open(together); !diag.Is(err) || !strings.Contains(err.Error(), "another seed") {
		t.Errorf("two runs in one folder give %v", err)
	}
}

func TestDamageIsReportedAndMended(t *testing.T) {
	plan := planFor(t, runtest.Valley(t), 8)
	want, sound := finished(t, plan), plan.Out
	last := func(table string) string {
		files := runtest.Files(t, plan.Out, table)
		return files[len(files)-1]
	}
	for report, damage := range map[string]func(){
		"nodes/part":        func() { check(t, os.Remove(last(runfolder.Nodes))) },
		"missing or cut":    func() { check(t, os.Truncate(last(runfolder.Pipes), 100)) },
		"cannot be read":    func() { check(t, os.Truncate(last(runfolder.Summary), 100)) },
		"of its 16 results": func() { check(t, os.RemoveAll(filepath.Join(plan.Out, runfolder.Summary))) },
		" repeats ": func() {
			overlapping := planFor(t, plan.Case, 8)
			overlapping.Shard = Shard{2, 3}
			finished(t, overlapping)
			copyOver(t, overlapping.Out, plan.Out)
		},
	} {
		plan.Out = t.TempDir()
		copyOver(t, sound, plan.Out)
		damage()
		if said := filepath.ToSlash(opened(t, plan.Out).Incomplete()); !strings.Contains(said, report) {
			t.Errorf("want a report with %q, got %q", report, said)
		}
		finished(t, plan).MustEqual(t, want)
		if said := opened(t, plan.Out).Incomplete(); said != "" {
			t.Errorf("after mending: %s", said)
		}
	}
}

func TestADamagedPartIsKeptUnlessAllOfItWillBeRunAgain(t *testing.T) {
	plan := planFor(t, runtest.Valley(t), 2)
	finished(t, plan)
	check(t, os.RemoveAll(filepath.Join(plan.Out, runfolder.Nodes)))
	plan.Policies = plan.Policies[:1]
	if _, err := carryOut(t.Context(), plan); !diag.Is(err) || !strings.Contains(err.Error(), "also holds policy own") {
		t.Errorf("got %v", err)
	}
	if done := opened(t, plan.Out).Done(); done != 4 {
		t.Errorf("%d results are left of 4", done)
	}
}
