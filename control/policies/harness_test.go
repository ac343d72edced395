package policies_test

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"h2flow/control"
	"h2flow/control/policies"
	"h2flow/engine"
	"h2flow/internal/results/invariants"
	"h2flow/scenario"
)

var planners = []string{"deterministic", "stochastic:samples=2", "dynamic", "oracle"}

// outcome is a whole run.
type outcome struct {
	engine.Summary
	asked   []string // each step's decision, as text
	running [][]bool // by compressor and step
	supply  [][]float64
	stored  []float64
	events  map[engine.EventKind]int
}

func policy(t testing.TB, definition string) control.Policy {
	t.Helper()
	specs, err := policies.Parse([]string{definition})
	if err != nil {
		t.Fatal(err)
	}
	made := specs[0].New()
	if closer, ok := made.(io.Closer); ok {
		t.Cleanup(func() {
			if err := closer.Close(); err != nil {
				t.Error(err)
			}
		})
	}
	return made
}

func future(t testing.TB, c *scenario.Case, k int) *scenario.Future {
	t.Helper()
	f, err := c.Future(1, k)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func simulation(t testing.TB, f *scenario.Future) *engine.Simulation {
	t.Helper()
	s, err := engine.New(f)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// run takes a policy through a future, and fails the test unless every law holds.
func run(t testing.TB, f *scenario.Future, p control.Policy) *outcome {
	t.Helper()
	s := simulation(t, f)
	if err := s.Start(t.Context(), p); err != nil {
		t.Fatal(err)
	}
	checker := invariants.New(f, 0)
	checker.StartFrom(slices.Clone(s.State().Pressure))
	o := &outcome{
		running: make([][]bool, len(f.Case.Network.Compressors)), supply: make([][]float64, len(f.Case.Supplies)),
		events: map[engine.EventKind]int{},
	}
	for !s.Done() {
		record, err := s.Step(p)
		if err != nil {
			t.Fatal(err)
		}
		checker.Step(record)
		o.add(record)
	}
	o.Summary = s.Summary()
	for _, finding := range checker.End(o.Summary).Broken() {
		t.Error(finding)
	}
	return o
}

func (o *outcome) add(record *engine.Record) {
	o.asked, o.stored = append(o.asked, fmt.Sprint(*record.Asked)), append(o.stored, record.Stored)
	for i, unit := range record.Compressors {
		o.running[i] = append(o.running[i], unit.Running)
	}
	for i, supply := range record.Supplies {
		o.supply[i] = append(o.supply[i], supply.Flow)
	}
	for _, event := range record.Events {
		o.events[event.Kind]++
	}
}

// runAs runs scenario 0.
func runAs(t testing.TB, c *scenario.Case, definition string) *outcome {
	t.Helper()
	return run(t, future(t, c, 0), policy(t, definition))
}

func bound(t testing.TB, f *scenario.Future) float64 {
	t.Helper()
	value, err := policies.LowerBound(t.Context(), f, simulation(t, f).State())
	if err != nil {
		t.Fatal(err)
	}
	return value
}

// load reads a case from its text, beside a series.csv with the given hourly columns.
func load(t testing.TB, text string, series map[string][]float64, overrides ...string) *scenario.Case {
	t.Helper()
	folder := t.TempDir()
	files := map[string]string{"case.yaml": "format: 1\n" + text}
	if series != nil {
		files["case.yaml"] += "\nseries: [series.csv]\n"
		rows := []string{"hour"}
		for name, values := range series {
			rows[0] += "," + name
			for hour, value := range values {
				if hour+1 == len(rows) {
					rows = append(rows, fmt.Sprint(hour))
				}
				rows[hour+1] += fmt.Sprint(",", value)
			}
		}
		for _, row := range rows {
			files["series.csv"] += row + "\n"
		}
	}
	for name, content := range files {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	c, err := scenario.Load(filepath.Join(folder, "case.yaml"), overrides...)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func example(t testing.TB, steps int) *scenario.Case {
	t.Helper()
	c, err := scenario.Example(fmt.Sprint("time.steps=", steps))
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func belgium(t testing.TB, steps int) *scenario.Case {
	t.Helper()
	path := filepath.Join("..", "..", "..", "shared", "cases", "belgium", "belgium.yaml")
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		t.Skip("the Belgian case is not beside the repository")
	}
	c, err := scenario.Load(path, fmt.Sprint("time.steps=", steps))
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func near(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if !(got >= want-tolerance && got <= want+tolerance) {
		t.Errorf("%s is %.9g, want %.9g within %g", what, got, want, tolerance)
	}
}
