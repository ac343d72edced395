package runfolder_test

import (
	"slices"
	"testing"
	"time"

	"h2flow/control"
	"h2flow/engine"
	"h2flow/internal/results/runfolder"
	"h2flow/scenario"
)

// BenchmarkWriteYear writes all tables for the example's year, and reports that time as a share of simulating it.
func BenchmarkWriteYear(b *testing.B) {
	c, err := scenario.Example()
	check(b, err)
	began := time.Now()
	records := simulate(b, c)
	simulating := time.Since(began)

	folder, err := runfolder.Join(b.Context(), b.TempDir(), runfolder.Request{Case: c, Tables: runfolder.Tables()})
	check(b, err)
	defer folder.Close()
	part := folder.NewPart()
	defer part.Discard()
	b.ReportAllocs()
	for b.Loop() {
		check(b, part.Begin(runfolder.Key{Policy: "rule"}, nil))
		for i := range records {
			if err := part.Record(&records[i]); err != nil {
				b.Fatal(err)
			}
		}
		check(b, part.Finish(runfolder.Result{}))
		_, err := part.Seal()
		check(b, err)
	}
	b.ReportMetric(b.Elapsed().Seconds()/float64(b.N)/simulating.Seconds(), "of-simulating")
}

func simulate(b *testing.B, c *scenario.Case) (records []engine.Record) {
	future, err := c.Future(0, 0)
	check(b, err)
	simulation, err := engine.New(future)
	check(b, err)
	for !simulation.Done() {
		record, err := simulation.Step(control.Rule{})
		check(b, err)
		r := *record
		r.Nodes, r.Pipes, r.Compressors, r.Events = slices.Clone(r.Nodes), slices.Clone(r.Pipes), slices.Clone(r.Compressors), slices.Clone(r.Events)
		r.Supplies, r.Demands, r.Storages = slices.Clone(r.Supplies), slices.Clone(r.Demands), slices.Clone(r.Storages)
		records = append(records, r)
	}
	return records
}
