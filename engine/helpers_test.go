package engine_test

import (
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"h2flow/control"
	"h2flow/engine"
	"h2flow/scenario"
)

const (
	bar  = 1e5
	hour = 3600.0
)

// series holds columns of hourly values, all as long as the run.
type series map[string][]float64

// load reads a case that is given without its format, time and series. It has hourly steps, one for each
// value of the series or else one, and gas is worth 4 a kilogram.
func load(t *testing.T, text string, columns series, overrides ...string) *scenario.Case {
	t.Helper()
	folder, steps := t.TempDir(), 1
	if len(columns) > 0 {
		header, rows := "time", []string{}
		for name, values := range columns {
			header, steps = header+","+name, len(values)
			for step, value := range values {
				if step == len(rows) {
					rows = append(rows, time.Date(2024, 1, 1, step, 0, 0, 0, time.UTC).Format(time.RFC3339))
				}
				rows[step] += fmt.Sprint(",", value)
			}
		}
		write(t, filepath.Join(folder, "series.csv"), header+"\n"+strings.Join(rows, "\n")+"\n")
		text += "\nseries: [series.csv]"
	}
	path := filepath.Join(folder, "case.yaml")
	write(t, path, fmt.Sprintf("format: 1\nname: test\ntime: {start: 2024-01-01T00:00:00Z, step: 1h, steps: %d}\ngas_value_per_kg: 4\n%s\n", steps, text))
	return loadFile(t, path, overrides...)
}

func write(t *testing.T, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
}

func loadFile(t *testing.T, path string, overrides ...string) *scenario.Case {
	t.Helper()
	c, err := scenario.Load(path, overrides...)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// run loads a case and runs it under the rule. So small a case must not need the solver's fallback.
func run(t *testing.T, text string, columns series, overrides ...string) *outcome {
	t.Helper()
	result := runCase(t, load(t, text, columns, overrides...), control.Rule{})
	result.wantEvents(t, engine.SolverFallback, "")
	return result
}

// publicFile is the path of a file of public data, which is kept beside the repository.
func publicFile(t *testing.T, name string) string {
	t.Helper()
	path := filepath.Join("..", "..", "shared", name)
	if _, err := os.Stat(path); err != nil {
		t.Skipf("needs the public data in %s", path)
	}
	return path
}

// decide is a policy made of one function.
type decide func(step int, decision *control.Decision)

func (decide) Start(context.Context, control.Setup) error { return nil }

func (d decide) Decide(seen *control.Observation, decision *control.Decision) error {
	d(seen.Step, decision)
	return nil
}

// each gives one value for each step.
func (o *outcome) each(value func(*engine.Record) float64) []float64 {
	values := make([]float64, len(o.records))
	for step, record := range o.records {
		values[step] = value(record)
	}
	return values
}

func (o *outcome) bars(node int) []float64 {
	return o.each(func(r *engine.Record) float64 { return r.Nodes[node].Pressure / bar })
}

func (o *outcome) pipeFlow(i int) []float64 {
	return o.each(func(r *engine.Record) float64 { return r.Pipes[i].Flow })
}

func (o *outcome) valveFlow(i int) []float64 {
	return o.each(func(r *engine.Record) float64 { return r.ValveFlow[i] })
}

func (o *outcome) supplied(i int) []float64 {
	return o.each(func(r *engine.Record) float64 { return r.Supplies[i].Flow })
}

func (o *outcome) served(i int) []float64 {
	return o.each(func(r *engine.Record) float64 { return r.Demands[i].Served })
}

func (o *outcome) level(i int) []float64 {
	return o.each(func(r *engine.Record) float64 { return r.Storages[i].Level })
}

func (o *outcome) megawatts(i int) []float64 {
	return o.each(func(r *engine.Record) float64 { return r.Compressors[i].Power / 1e6 })
}

// wantRunning compares a compressor's states with a text such as "..##.", where # runs.
func (o *outcome) wantRunning(t *testing.T, i int, want string) {
	t.Helper()
	got := []byte(strings.Repeat(".", len(o.records)))
	for step, record := range o.records {
		if record.Compressors[i].Running {
			got[step] = '#'
		}
	}
	if string(got) != want {
		t.Errorf("%s runs %s, want %s", o.c.Network.Compressors[i].ID, got, want)
	}
}

func (o *outcome) wantEvents(t *testing.T, kind engine.EventKind, element string, steps ...int) {
	t.Helper()
	if got := o.stepsOf(kind, element); !slices.Equal(got, steps) {
		t.Errorf("%s of %q at steps %v, want %v", kind, element, got, steps)
	}
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.10g, want %.10g within %.3g", what, got, want, tolerance)
	}
}

// allNear compares each step's value with its own wanted one, or with the only one.
func allNear(t *testing.T, what string, got []float64, tolerance float64, want ...float64) {
	t.Helper()
	if len(want) == 1 {
		want = slices.Repeat(want, len(got))
	}
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= tolerance }) {
		t.Errorf("%s is %.8g, want %.8g within %g", what, got, want, tolerance)
	}
}
