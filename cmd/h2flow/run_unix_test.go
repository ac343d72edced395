//go:build unix

package main

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/kballard/go-shellquote"

	"h2flow/internal/results/runfolder"
	"h2flow/internal/results/runtest"
)

// process is h2flow at work. It is killed if the test ends first.
type process struct {
	*exec.Cmd
	stderr bytes.Buffer
}

func launch(t testing.TB, program string, args ...string) *process {
	t.Helper()
	p := &process{Cmd: exec.CommandContext(t.Context(), program, args...)}
	p.Stderr = &p.stderr
	if err := p.Start(); err != nil {
		t.Fatal(err)
	}
	return p
}

func (p *process) mustEndWith(t testing.TB, status int) {
	t.Helper()
	if got := exitStatus(p.Wait()); got != status {
		t.Fatalf("exit status %d, want %d\n%s", got, status, &p.stderr)
	}
}

// resumeAsTold runs the command that ends the process's message.
func (p *process) resumeAsTold(t *testing.T) {
	t.Helper()
	_, command, _ := strings.Cut(p.stderr.String(), ":\n  ")
	words, err := shellquote.Split(command)
	if err != nil || !slices.Contains(words, "--resume") {
		t.Fatalf("no command to resume in:\n%s", &p.stderr)
	}
	launch(t, words[0], words[1:]...).mustEndWith(t, exitDone)
}

func valley(out string, scenarios int, more ...string) []string {
	return append([]string{"run", runtest.Format1("case.yaml"), "--scenarios", strconv.Itoa(scenarios), "--out", out}, more...)
}

func unbroken(t *testing.T, scenarios int, more ...string) runtest.Tables {
	out := t.TempDir()
	launch(t, "h2flow", valley(out, scenarios, more...)...).mustEndWith(t, exitDone)
	return runtest.Read(t, out)
}

func waitUntil(t *testing.T, reached func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !reached(); time.Sleep(200 * time.Microsecond) {
		if time.Now().After(deadline) {
			t.Fatal("waited for a minute in vain")
		}
	}
}

// Half the kills come at a random time. The others come just as a commit begins, a moment too short to hit by chance.
func TestKilledRunsResumeToTheSameTables(t *testing.T) {
	const scenarios = 150
	began := time.Now()
	want := unbroken(t, scenarios)
	usual := time.Since(began)
	random, killed := rand.New(rand.NewPCG(1, 9)), 0
	for round, shards := range []int{1, 1, 1, 1, 3, 3} {
		out := filepath.Join(t.TempDir(), "run")
		start := func() (all []*process) {
			for shard := 1; shard <= shards; shard++ {
				args := valley(out, scenarios, "--resume")
				if shards > 1 {
					args = valley(out, scenarios, "--shard", fmt.Sprintf("%d/%d", shard, shards))
				}
				all = append(all, launch(t, "h2flow", args...))
			}
			return all
		}
		for attempt := range 5 {
			files, started := len(runtest.Files(t, out, "*")), time.Now()
			all := start()
			if (round+attempt)%2 == 0 {
				time.Sleep(time.Duration(random.Float64() * float64(usual) / 3))
			} else {
				waitUntil(t, func() bool { return len(runtest.Files(t, out, "*")) > files || time.Since(started) > usual })
			}
			for _, p := range all {
				_ = p.Process.Kill() // it may have finished
			}
			for _, p := range all {
				if status := exitStatus(p.Wait()); status < 0 {
					killed++
				} else if status != exitDone {
					t.Fatalf("exit status %d\n%s", status, &p.stderr)
				}
			}
			runtest.Read(t, out).MustBeWhole(t, want)
		}
		for _, p := range start() {
			p.mustEndWith(t, exitDone)
		}
		runtest.Read(t, out).MustEqual(t, want)
	}
	if killed < 10 {
		t.Errorf("only %d processes were killed", killed)
	}
}

func TestSignalsEndPolicyProgramsAndSayHowToResume(t *testing.T) {
	// The program hangs in the third scenario that it is given, unless it has done so before.
	const program = `mine=exec:n=0; while read -r line; do case $line in *'"type":"start"'*) n=$((n+1));; esac
		if [ $n = 3 ] && [ ! -e "$HUNG" ]; then echo $$ > "$HUNG.tmp"; mv "$HUNG.tmp" "$HUNG"; exec sleep 600; fi; echo {}; done`
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM} {
		out, hung := filepath.Join(t.TempDir(), "it's a run"), filepath.Join(t.TempDir(), "hung")
		t.Setenv("HUNG", hung)
		p := launch(t, "h2flow", valley(out, 5, "--policy", program, "--workers", "1")...)
		var id []byte
		waitUntil(t, func() bool { id, _ = os.ReadFile(hung); return len(id) > 0 })
		_ = p.Process.Signal(signal)
		p.mustEndWith(t, exitInterrupted)

		if child, _ := strconv.Atoi(strings.TrimSpace(string(id))); syscall.Kill(child, 0) == nil {
			t.Errorf("%v leaves the policy's program running", signal)
		}
		if got := runtest.Read(t, out).Results(); got != 2 {
			t.Errorf("%v keeps %d results, want 2", signal, got)
		}
		p.resumeAsTold(t)
		runtest.Read(t, out).MustEqual(t, unbroken(t, 5, "--policy", program))
	}
}

func TestRealWriteErrorsSayHowToResume(t *testing.T) {
	out := t.TempDir()
	// No file may grow past 8 blocks, which the first files of a run do not, and its parts do.
	p := launch(t, "sh", append([]string{"-c", `ulimit -f 8; trap "" XFSZ; exec h2flow "$@"`, "sh"}, valley(out, 100)...)...)
	p.mustEndWith(t, exitFailed)
	if !strings.Contains(p.stderr.String(), "the run cannot be written") || !runfolder.Holds(out) {
		t.Fatalf("the message is:\n%s", &p.stderr)
	}
	p.resumeAsTold(t)
	runtest.Read(t, out).MustEqual(t, unbroken(t, 100))
}

func TestOpenFilesDoNotGrowWithScenarios(t *testing.T) {
	args := valley(t.TempDir(), 2000, "--steps", "2", "--workers", "2")
	launch(t, "sh", append([]string{"-c", `ulimit -n 100; exec h2flow "$@"`, "sh"}, args...)...).mustEndWith(t, exitDone)
}

// BenchmarkPeakMemory compares the peak memory of larger runs of the example with that of a usual one.
func BenchmarkPeakMemory(b *testing.B) {
	peak := func(scenarios, steps int) float64 {
		out := filepath.Join(b.TempDir(), "run")
		p := launch(b, "h2flow", "run", "--out", out, "--scenarios", strconv.Itoa(scenarios), "--steps", strconv.Itoa(steps))
		p.mustEndWith(b, exitDone)
		_ = os.RemoveAll(out)
		return float64(p.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)
	}
	for b.Loop() {
		usual := peak(10, 168)
		b.ReportMetric(peak(1000, 168)/usual, "at-1000-scenarios")
		b.ReportMetric(peak(10, 1680)/usual, "at-10x-steps")
	}
}
