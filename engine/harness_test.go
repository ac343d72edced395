package engine_test

import (
	"context"
	"slices"
	"testing"

	"h2flow/control"
	"h2flow/engine"
	"h2flow/internal/results/invariants"
	"h2flow/scenario"
)

// outcome is a whole run, with the laws that it broke.
type outcome struct {
	c       *scenario.Case
	initial []float64 // Pa
	records []*engine.Record
	summary engine.Summary
	broken  []invariants.Finding
}

func simulate(c *scenario.Case, k int, policy control.Policy) (*outcome, error) {
	future, err := c.Future(1, k)
	if err != nil {
		return nil, err
	}
	simulation, err := engine.New(future)
	if err != nil {
		return nil, err
	}
	if err := simulation.Start(context.Background(), policy); err != nil {
		return nil, err
	}
	result := &outcome{c: future.Case, initial: slices.Clone(simulation.State().Pressure)}
	checker := invariants.New(future, 0)
	checker.StartFrom(result.initial)
	for !simulation.Done() {
		record, err := simulation.Step(policy)
		if err != nil {
			return nil, err
		}
		checker.Step(record)
		result.records = append(result.records, keep(record))
	}
	result.summary = simulation.Summary()
	result.broken = checker.End(result.summary).Broken()
	return result, nil
}

// keep copies a record, which the next step overwrites.
func keep(record *engine.Record) *engine.Record {
	r := *record
	r.Nodes, r.Pipes, r.Compressors, r.ValveFlow = slices.Clone(r.Nodes), slices.Clone(r.Pipes), slices.Clone(r.Compressors), slices.Clone(r.ValveFlow)
	r.Supplies, r.Demands, r.Storages, r.Events = slices.Clone(r.Supplies), slices.Clone(r.Demands), slices.Clone(r.Storages), slices.Clone(r.Events)
	r.Shortfalls = slices.Clone(r.Shortfalls)
	if asked := r.Asked; asked != nil {
		r.Asked = &control.Decision{
			Supply: slices.Clone(asked.Supply), Storage: slices.Clone(asked.Storage), Linepack: asked.Linepack,
			Pressure: slices.Clone(asked.Pressure), Running: slices.Clone(asked.Running), Demand: slices.Clone(asked.Demand), Unsettled: asked.Unsettled,
			SupplyRunning: slices.Clone(asked.SupplyRunning), FillBelow: asked.FillBelow,
		}
	}
	return &r
}

// runCase runs scenario 0, and fails the test unless every law holds.
func runCase(t *testing.T, c *scenario.Case, policy control.Policy) *outcome {
	t.Helper()
	result, err := simulate(c, 0, policy)
	if err != nil {
		t.Fatal(err)
	}
	for _, finding := range result.broken {
		t.Error(finding)
	}
	return result
}

// stepsOf lists the steps of an element's events of one kind, or with no element those of all.
func (o *outcome) stepsOf(kind engine.EventKind, element string) []int {
	var steps []int
	for step, record := range o.records {
		for _, event := range record.Events {
			if event.Kind == kind && (element == "" || event.Element == element) {
				steps = append(steps, step)
			}
		}
	}
	return steps
}
