package runfolder

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"h2flow/scenario"
)

func ok(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// joinFrom enters a folder as a process of some machine.
func joinFrom(t *testing.T, host, dir string) *Folder {
	c, err := scenario.Example("time.steps=1")
	ok(t, err)
	defer func(own string) { machine = own }(machine)
	machine = host
	f, err := Join(t.Context(), dir, Request{
		Case: c, Tables: []string{Summary}, Resume: true, Notify: func(string) {}, Plan: []Planned{{"rule", "rule", Range(1, 2)}},
	})
	ok(t, err)
	t.Cleanup(f.Close)
	return f
}

func (f *Folder) fallSilent(t *testing.T, since time.Duration) {
	ok(t, os.Chtimes(f.workPath(f.token, heartbeatFile), time.Time{}, time.Now().Add(-since)))
}

func TestWorkOnAnotherMachineStandsUntilItsLeaseRunsOut(t *testing.T) {
	dir, all := t.TempDir(), Work{"rule": Range(1, 2)}
	far, near := joinFrom(t, "far", dir), joinFrom(t, machine, dir)
	_, _, err := far.Claim(t.Context(), all)
	ok(t, err)
	draft := func(k int) *Sealed {
		part := far.NewPart()
		ok(t, part.Begin(Key{"rule", k}, nil))
		ok(t, part.Finish(Result{}))
		sealed, err := part.Seal()
		ok(t, err)
		return sealed
	}
	first, second := draft(1), draft(2)

	far.fallSilent(t, leaseTime/2)
	mine, theirs, err := near.Claim(t.Context(), all)
	if ok(t, err); mine.Len() != 0 || theirs.Len() != 2 {
		t.Fatalf("within the lease, %v is taken and %v left", mine, theirs)
	}
	ok(t, first.Commit())

	far.fallSilent(t, 2*leaseTime)
	mine, theirs, err = near.Claim(t.Context(), all)
	if ok(t, err); mine.String() != "rule in 2" || theirs.Len() != 0 {
		t.Fatalf("after the lease, %v is taken and %v left", mine, theirs)
	}
	if err := far.Explain(second.Commit()); err == nil || !strings.Contains(err.Error(), "without a heartbeat") {
		t.Errorf("a process that wakes after its lease commits with %v", err)
	}
}

func TestAProcessIDCountsOnlyOnItsOwnMachine(t *testing.T) {
	ended := exec.Command(os.Args[0], "-test.run=^$")
	ok(t, ended.Run())
	f := joinFrom(t, machine, t.TempDir())
	for host, want := range map[string]bool{machine: true, "far": false} {
		token := host + "-" + strconv.Itoa(ended.ProcessState.Pid()) + "-x"
		ok(t, os.Mkdir(f.workPath(token), 0o777))
		if dead, err := f.isDead(token); err != nil || dead != want {
			t.Errorf("%s is dead: %v, %v", token, dead, err)
		}
	}
}

func TestTheMutexHoldsBetweenMachinesUntilItsOwnerDies(t *testing.T) {
	dir, count := t.TempDir(), 0
	folders := []*Folder{joinFrom(t, "a", dir), joinFrom(t, "b", dir), joinFrom(t, "c", dir)}
	var all sync.WaitGroup
	var memory sync.Mutex // guards each access, and not the increment as a whole
	for _, f := range folders {
		all.Go(func() {
			for range 30 {
				if err := f.locked(t.Context(), func() error {
					memory.Lock()
					seen := count
					memory.Unlock()
					time.Sleep(100 * time.Microsecond)
					memory.Lock()
					defer memory.Unlock()
					count = seen + 1
					return nil
				}); err != nil {
					t.Error(err)
				}
			}
		})
	}
	if all.Wait(); count != 90 {
		t.Errorf("%d of 90 increments are left", count)
	}

	ok(t, folders[0].lock(t.Context()))
	brief, cancel := context.WithTimeout(t.Context(), 30*time.Millisecond)
	defer cancel()
	if err := folders[1].lock(brief); !errors.Is(err, context.DeadlineExceeded) {
		t.Fatalf("a mutex that is held gives %v", err)
	}
	folders[0].fallSilent(t, 2*leaseTime)
	ok(t, folders[1].lock(t.Context()))
	if ok(t, folders[0].unlock(folders[0].token)); !exists(folders[1].workPath(mutexFolder, folders[1].token)) {
		t.Error("the earlier owner frees the mutex of the next")
	}
}
