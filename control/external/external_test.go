//go:build unix

package external_test

import (
	"context"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"h2flow/control"
	"h2flow/control/external"
	"h2flow/engine"
	"h2flow/scenario"
)

const (
	nothing = `while read -r line; do echo '{}'; done`
	// patience is never reached unless a test fails.
	patience = time.Minute
)

func start(t testing.TB, command string, timeout time.Duration) control.Policy {
	t.Helper()
	policy := external.New(command, timeout)
	t.Cleanup(func() { closePolicy(t, policy) })
	return policy
}

func closePolicy(t testing.TB, policy control.Policy) {
	t.Helper()
	if err := policy.(io.Closer).Close(); err != nil {
		t.Error(err)
	}
}

// play runs a day of the built-in example.
func play(ctx context.Context, t testing.TB, policy control.Policy, k int) (engine.Summary, []engine.Event, error) {
	t.Helper()
	c, err := scenario.Example("time.steps=24")
	if err != nil {
		t.Fatal(err)
	}
	future, err := c.Future(7, k)
	if err != nil {
		t.Fatal(err)
	}
	simulation, err := engine.New(future)
	if err != nil {
		t.Fatal(err)
	}
	var events []engine.Event
	for err = simulation.Start(ctx, policy); err == nil && !simulation.Done(); {
		var record *engine.Record
		if record, err = simulation.Step(policy); err == nil {
			events = append(events, record.Events...)
		}
	}
	return simulation.Summary(), events, err
}

func TestAProgramThatNamesNothingIsRule(t *testing.T) {
	for name, command := range map[string]string{
		"plain":              nothing,
		"Windows habits":     `printf '\357\273\277'; while read -r line; do printf '{}\r\n\r\n'; done`,
		"nulls and forecast": `while read -r line; do echo '{"forecast_steps": 5, "running": null, "linepack_kg": null}'; done`,
		"much stderr":        `while read -r line; do echo "$line$line$line$line" >&2; echo '{}'; done`,
	} {
		t.Run(name, func(t *testing.T) {
			policy := start(t, command, patience)
			for k := range 3 {
				want, wantEvents, _ := play(t.Context(), t, control.Rule{}, k)
				got, events, err := play(t.Context(), t, policy, k)
				if err != nil || got != want || !cmp.Equal(events, wantEvents) {
					t.Errorf("scenario %d: %v\n%s%s", k, err, cmp.Diff(want, got), cmp.Diff(wantEvents, events))
				}
			}
		})
	}
}

func TestADecisionBeyondTheLimitsIsClipped(t *testing.T) {
	_, events, err := play(t.Context(), t, start(t, `while read -r line; do echo '{"linepack_kg": 1e300}'; done`, patience), 0)
	if err != nil {
		t.Fatal(err)
	}
	for _, event := range events {
		if event.Kind == engine.DecisionClipped {
			return
		}
	}
	t.Errorf("no %s among %v", engine.DecisionClipped, events)
}

func TestFailuresAreExplained(t *testing.T) {
	const afterStart = `read -r line; echo '{}'; read -r line; `
	for _, test := range []struct {
		name, command string
		timeout       time.Duration
		want          []string
		notWant       string
	}{
		{"no such program", "no-such-program-here", patience, []string{"start message", "exit status 127", "not found"}, ""},
		{"crash", afterStart + "seq 100 >&2; exit 3", patience, []string{"exit status 3", "    81\n", "    100"}, "    80\n"},
		{"signal", afterStart + "kill -SEGV $$", patience, []string{"segmentation fault"}, ""},
		{"leaves quietly", afterStart, patience, []string{"ended without answering", "exit status 0"}, "standard error"},
		{"crash that leaves a child", afterStart + "sleep 600 & exit 4", patience, []string{"exit status 4"}, ""},
		{"closes its output", afterStart + "exec >&-; sleep 600", patience, []string{"closed its standard input or output"}, ""},
		{"silence", "sleep 600", 200 * time.Millisecond, []string{"no answer within 200ms", "flush"}, ""},
		{"chatter", afterStart + "echo why >&2; echo hello", patience, []string{`"hello" is not a JSON object`, "    why"}, ""},
		{"two lines", afterStart + `printf '{}\n{}\n'`, patience, []string{"several lines"}, ""},
		{"endless line", afterStart + "cat /dev/zero", patience, []string{"without ending its line"}, ""},
		{"escape codes", afterStart + `printf '\033[2Jwiped' >&2; printf '\033[2J\n'`, patience, []string{"wiped"}, "\033"},
	} {
		t.Run(test.name, func(t *testing.T) {
			t.Parallel()
			_, _, err := play(t.Context(), t, start(t, test.command, test.timeout), 0)
			if err == nil {
				t.Fatal("no error")
			}
			for _, want := range test.want {
				if !strings.Contains(err.Error(), want) {
					t.Errorf("%q is not in %q", want, err)
				}
			}
			if test.notWant != "" && strings.Contains(err.Error(), test.notWant) {
				t.Errorf("%q is in %q", test.notWant, err)
			}
		})
	}
}

func TestOneProcessServesScenariosUntilItFails(t *testing.T) {
	t.Chdir(t.TempDir())
	policy := start(t, `echo began >>log
		while read -r line; do case $line in *'"scenario":2,'*) exit 1;; esac; echo '{}'; done; echo saved >>log`, patience)
	for k := range 5 {
		if _, _, err := play(t.Context(), t, policy, k); (err != nil) != (k == 2) {
			t.Errorf("scenario %d: %v", k, err)
		}
	}
	closePolicy(t, policy)
	if log, _ := os.ReadFile("log"); string(log) != "began\nbegan\nsaved\n" {
		t.Errorf("the program's log is %q", log)
	}
}

// A process that is still alive keeps a named pipe open, so the end of the pipe shows that all have gone.
func TestAnInterruptEndsTheProgramAndItsChildren(t *testing.T) {
	fifo := filepath.Join(t.TempDir(), "fifo")
	if err := exec.Command("mkfifo", fifo).Run(); err != nil {
		t.Fatal(err)
	}
	t.Setenv("FIFO", fifo)
	ctx, interrupt := context.WithCancel(t.Context())
	gone := make(chan error, 1)
	go func() {
		pipe, err := os.Open(fifo)
		if err == nil {
			_, _ = pipe.Read(make([]byte, 1))
			interrupt()
			_, err = io.ReadAll(pipe)
			err = errors.Join(err, pipe.Close())
		}
		gone <- err
	}()
	policy := start(t, `trap '' INT TERM; exec 3>"$FIFO"; sleep 600 & echo >&3; sleep 600`, 0)
	if _, _, err := play(ctx, t, policy, 0); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want the context's error", err)
	}
	select {
	case err := <-gone:
		if err != nil {
			t.Error(err)
		}
	case <-time.After(patience):
		t.Error("a process outlived the interrupt")
	}
}
