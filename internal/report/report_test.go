package report

import (
	"bytes"
	"context"
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"h2flow/internal/randomnet"
	"h2flow/internal/report/survey"
	"h2flow/internal/results/runfolder"
	"h2flow/internal/results/runtest"
	"h2flow/scenario"
	"h2flow/study"
)

func TestEachTableBringsItsFigures(t *testing.T) {
	const always = "cost-distribution cost-parts levelised-cost mean-settling"
	for table, more := range map[string]string{
		"summary": "", "steps": "electricity-price linepack storage", "nodes": "map pressure-profile",
		"pipes": "drop-profile flow-profile map", "compressors": "compressor-timeline", "valves": "",
		"supplies": "supply-and-demand", "demands": "supply-and-demand unserved", "storages": "storage-1 storage-2", "events": "event-timeline",
		"shortfalls": "causes",
	} {
		c := must(scenario.Example("time.steps=6", "demands.Luxembourg.flow_kg_s=9"))
		page := pageOf(t, runOf(t, study.Plan{Case: c, Scenarios: 2, Tables: []string{table}}))
		want := strings.Fields(always + " " + more)
		if slices.Sort(want); !slices.Equal(slices.Sorted(slices.Values(strings.Fields(page.figureNames()))), want) || page.Aside == "" {
			t.Errorf("%s gives %s, not %v; it says %q", table, page.figureNames(), want, page.Aside)
		}
	}
}

func TestOneNodeAndOneStep(t *testing.T) {
	page := pageOf(t, runOf(t, study.Plan{Case: must(scenario.Load("testdata/one-node.yaml"))}))
	// 2 kg/s for an hour at 2 EUR/kg.
	if served, cost := page.Cards[0], page.Cards[2]; served.Answer != "100%" || cost.Answer != "14,400" || cost.Unit != "EUR" {
		t.Errorf("the headlines are %v", page.Cards)
	}
	if got := page.figureNames(); got != "cost-parts levelised-cost map pressure-profile supply-and-demand" {
		t.Errorf("the figures are %s", got)
	}
}

func TestTheOracleDoesNotWin(t *testing.T) {
	c := must(scenario.Load("../../testdata/cases/start-stop.yaml"))
	page := pageOf(t, runOf(t, study.Plan{Case: c}, "seer=oracle", "rule", "dynamic"))
	if winner := page.Cards[3]; winner.Answer != "dynamic" || !strings.Contains(page.Answer[3], "against rule") || !strings.Contains(page.block("map").Caption, "under dynamic") {
		t.Errorf("the winner is %v", winner)
	}
}

func TestRandomNetworksGiveSoundPages(t *testing.T) {
	for seed := range uint64(15) {
		path := must(randomnet.Write(t.TempDir(), randomnet.Hostile(seed)))
		c := must(scenario.Load(path))
		drawn := pageOf(t, runOf(t, study.Plan{Case: c}, "rule", "twin=rule")).block("map").Map
		if got := len(drawn.Data.Nodes.IDs); got != len(c.Network.Nodes) {
			t.Errorf("seed %d: the map has %d of %d nodes", seed, got, len(c.Network.Nodes))
		}
	}
}

func TestALargeNetworkIsDrawnAlongARoute(t *testing.T) {
	path := must(randomnet.Write(t.TempDir(), randomnet.Realistic(250, 3, 1)))
	page := pageOf(t, runOf(t, study.Plan{Case: must(scenario.Load(path))}))
	tightest := page.block("tight-nodes").Table.Rows[0].Cells[0]
	if b := page.block("pressure-profile"); !strings.Contains(b.Caption, "the tightest node, "+tightest+".") || !strings.Contains(string(b.Chart.Wide), "(km)") {
		t.Errorf("the profile misses %s: %s", tightest, b.Caption)
	}
}

func TestWindowsKeepTheExtremes(t *testing.T) {
	c := example(1000)
	dir := runOf(t, study.Plan{Case: c, Scenarios: 3})
	scope := survey.Scope{Policies: []string{"rule"}, Scenarios: runfolder.Range(1, 3), Scenario: 2}
	s := must(survey.Of(t.Context(), must(runfolder.Open(dir)), c, scope))
	if s.Whole.Window != 3 || s.Whole.Len() != 334 {
		t.Fatalf("1,000 hours make %+v", s.Whole)
	}
	levels, stock := facts(t, dir, "storages", "storage", "level_kg"), s.Levels[0][0]
	medians := stock.Quantile(0.5, 1)
	for window, got := range stock.Windows {
		var all, means []float64
		for k := 1; k <= 3; k++ {
			own := where(levels, func(f fact) bool { return f.id == "Loenhout" && f.step/3 == window && f.scenario == k })
			all, means = append(all, own...), append(means, floats.Sum(own)/float64(len(own)))
		}
		if slices.Sort(means); got.Min != slices.Min(all) || got.Max != slices.Max(all) || got.Count != len(all) || medians[window] != means[1] {
			t.Fatalf("window %d is %+v with median %v, but holds %v", window, got, medians[window], all)
		}
	}
}

func TestThePageDoesNotDependOnHowTheRunWasSplit(t *testing.T) {
	c := example(30)
	one, three := pageOf(t, runOf(t, study.Plan{Case: c, Scenarios: 6, Workers: 1})), pageOf(t, runOf(t, study.Plan{Case: c, Scenarios: 6, Workers: 3}))
	for name, svg := range three.Figures() {
		if !bytes.Equal(svg, one.Figures()[name]) {
			t.Errorf("%s differs", name)
		}
	}
}

func TestDamageCostsOnlyItsOwnFigures(t *testing.T) {
	c := example(6)
	longer := runOf(t, study.Plan{Case: example(7), Workers: 1})
	parts := func(dir, table string) string {
		return slices.DeleteFunc(runtest.Files(t, dir, table), func(path string) bool { return filepath.Base(path) == "empty.parquet" })[0]
	}
	for name, damage := range map[string]func(path string) error{
		"removed":    os.Remove,
		"cut short":  func(path string) error { return os.Truncate(path, 100) },
		"other rows": func(path string) error { return os.WriteFile(path, must(os.ReadFile(parts(longer, "pipes"))), 0o644) },
	} {
		dir := runOf(t, study.Plan{Case: c})
		if err := damage(parts(dir, "pipes")); err != nil {
			t.Fatal(err)
		}
		page := pageOf(t, dir)
		warnings, figures := strings.Join(page.Warnings, " "), page.figureNames()
		if !strings.Contains(warnings, "A table is left out") || strings.Contains(figures, "flow-profile") || !strings.Contains(figures, "pressure-profile") {
			t.Errorf("%s: %s, with %q", name, figures, warnings)
		}
	}
}

func TestAnInterruptGivesNoPage(t *testing.T) {
	dir := runOf(t, study.Plan{Case: example(6)})
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Of(ctx, dir); !errors.Is(err, context.Canceled) {
		t.Errorf("the error is %v", err)
	}
}

func TestWords(t *testing.T) {
	for _, c := range [][2]string{
		{percent(1), "100%"}, {percent(0.99959), "99.959%"}, {percent(1 - 1e-9), ">99.9999%"}, {percent(0.746), "74.6%"}, {percent(1e-8), "<0.0001%"},
		{number(-1234.5), "−1,235"}, {number(0.012345), "0.0123"}, {number(1e-12), "0"}, {amount(621_928_479, "EUR"), "621.9 million EUR"},
		{mass(63_488), "63.5 t"}, {duration(90 * time.Minute), "90 minutes"}, {each(24 * time.Hour), "day"},
	} {
		if c[0] != c[1] {
			t.Errorf("%q should be %q", c[0], c[1])
		}
	}
}

// BenchmarkHundredYears reports on 100 years of the example, against the time that it took to run them.
func BenchmarkHundredYears(b *testing.B) {
	began := time.Now()
	dir := runOf(b, study.Plan{Case: example(8760), Scenarios: 100})
	running := time.Since(began)
	var html []byte
	for b.Loop() {
		html = must(must(Of(b.Context(), dir)).HTML())
	}
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	b.ReportMetric(b.Elapsed().Seconds()/float64(b.N)/running.Seconds(), "of-the-run")
	b.ReportMetric(float64(len(html))/1e6, "page-MB")
	b.ReportMetric(float64(memory.Sys)/1e6, "memory-MB")
}
