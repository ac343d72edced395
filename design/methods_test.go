package design_test

import (
	"errors"
	"io/fs"
	"math"
	"path/filepath"
	"runtime"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"h2flow/design"
	"h2flow/internal/results/columnar"
)

var (
	stochastic = []design.Method{design.Stochastic}
	dynamic    = design.Options{Methods: []design.Method{design.Dynamic}}
	exported   = cmpopts.IgnoreUnexported(design.Result{}, design.Draw{})
)

// factors saves a result, and reads one method's drawn factors back from the Parquet table.
func factors(t *testing.T, result *design.Result) (all []float64) {
	t.Helper()
	dir := t.TempDir()
	if err := result.Save(dir); err != nil {
		t.Fatal(err)
	}
	err := columnar.Scan(filepath.Join(dir, "draws", "part-0.parquet"), []string{"factor"}, func(b *columnar.Batch) error {
		all = append(all, b.Floats("factor")...)
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return all
}

func TestMonteCarloSolvesEachDraw(t *testing.T) {
	result := solveText(t, line+"uncertainty: [{target: deliveries.*.pressure_bar, uniform: 0.9}]", design.Options{Scenarios: 40, Seed: 3}, "station.ratio_max=1")
	var costs []float64
	for i, factor := range factors(t, result) {
		draw, asked := result.MonteCarlo.Draws[i], 30*factor
		if draw.Feasible != (asked < 50) {
			t.Fatalf("%g bar from 50: %+v", asked, draw)
		}
		if draw.Feasible {
			costs = append(costs, 2e7*math.Pow(lineDrop(10, 1)/(50*50-asked*asked), 0.2))
			near(t, "a draw's cost", draw.AnnualCost, costs[len(costs)-1], 1e-6*draw.AnnualCost)
		}
	}
	mean, variance, count := 0.0, 0.0, float64(len(costs))
	for _, cost := range costs {
		mean += cost / count
	}
	for _, cost := range costs {
		variance += (cost - mean) * (cost - mean) / (count - 1)
	}
	mc := result.MonteCarlo
	near(t, "the mean", mc.Mean, mean, 10)
	near(t, "the deviation", mc.Std, math.Sqrt(variance), 10)
	near(t, "the least", mc.Min, slices.Min(costs), 10)
	near(t, "the greatest", mc.Max, slices.Max(costs), 20)
	if mc.Infeasible != 40-len(costs) || mc.Infeasible == 0 || !slices.ContainsFunc(mc.Draws, func(d design.Draw) bool { return d.Reason != "" }) {
		t.Errorf("%d draws have no design, want %d and a reason", mc.Infeasible, 40-len(costs))
	}
}

func TestResultDependsOnTheSeedAlone(t *testing.T) {
	options := design.Options{Scenarios: 6, Seed: 7}
	first := solveExample(t, "paper", options)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	untimed := cmp.Options{exported, cmpopts.IgnoreFields(design.Search{}, "Seconds"), cmpopts.IgnoreFields(design.MonteCarlo{}, "Seconds")}
	if diff := cmp.Diff(first, solveExample(t, "paper", options), untimed); diff != "" {
		t.Error(diff)
	}
	options.Seed++
	if solveExample(t, "paper", options).MonteCarlo.Mean == first.MonteCarlo.Mean {
		t.Error("another seed gives the same draws")
	}
}

func TestStochasticLineByHand(t *testing.T) {
	for _, sample := range []int{1, 30, 130} {
		result := solveText(t, line+"uncertainty: [{target: deliveries.b.flow_kg_s, uniform: 0.3}]",
			design.Options{Methods: stochastic, Scenarios: sample, Seed: 1}, "costs.capital_per_kw_yr=40", "costs.operation_per_kw_yr=150")
		drawn, want := factors(t, result), math.Inf(1)
		for diameter := 0.33; diameter < 0.55; diameter += 2e-5 {
			installed, cost := linePower(10*slices.Max(drawn), diameter), 2e7*diameter
			if installed > 0 {
				cost += 50000 + 40*installed
			}
			for _, factor := range drawn {
				cost += 150 * linePower(10*factor, diameter) / float64(sample)
			}
			want = min(want, cost)
		}
		near(t, "the expected cost", result.AnnualCost, want, 2e-5*want)
		// A plant holds up to the greatest flow that it was sized for.
		near(t, "the reliability", result.Reliability.Share, (slices.Max(drawn)-0.7)/0.6, 0.06)
		near(t, "the deterministic design's reliability", result.Others[0].Reliability.Share, 0.5, 0.06)
	}
}

func TestStochasticPaperKeepsTheRouteAndHolds(t *testing.T) {
	result := solveExample(t, "paper", design.Options{Methods: stochastic, Scenarios: 20, Seed: 1})
	near(t, "the distance to Blaregnies", result.Nodes[len(result.Nodes)-1].DistanceKm, 161*1.609344, 1e-4)
	if result.Reliability.Share < 0.75 || result.Others[0].Reliability.Share > 0.4 || len(result.States) != 20 {
		t.Errorf("it holds in %+v, and the deterministic design in %+v", result.Reliability, result.Others[0].Reliability)
	}
}

const narrowLine = line + `periods: [{id: low, duration_h: 18, demand: 0.5}, {id: high, duration_h: 6, demand: 1}]
`

var existing = []string{"pipes.a-b.diameter_mm=400", "pipes.a-b.existing=true"}

func TestStationStopsWhileThatPays(t *testing.T) {
	base := 50000 + (100+400.0/4)*linePower(10, 0.4)
	for name, c := range map[string]struct {
		start   string
		running int
		cost    float64
	}{
		"a cheap start": {"costs.start=100", 0, base + 365*(100+20+6*10)},
		"a dear start":  {"costs.start=170", 1, base + 365*24*10},
	} {
		t.Run(name, func(t *testing.T) {
			result := solveText(t, narrowLine, dynamic, append(existing, c.start, "costs.stop=20", "costs.running_per_h=10")...)
			near(t, "the cost", result.AnnualCost, c.cost, 1e-6*c.cost)
			if len(result.States[0].Running) != c.running || len(result.States[1].Running) != 1 {
				t.Errorf("states: %+v", result.States)
			}
		})
	}
}

func TestStorageByHand(t *testing.T) {
	without := 50000 + (100+400.0/4)*linePower(10, 0.4)
	carried := math.Sqrt((50*50 - 30*30) / lineDrop(1, 0.4)) // kg/s without a station
	shifted := (10 - carried) * 6 * 3600
	for name, c := range map[string]struct {
		storage        string
		capacity, cost float64
	}{
		"sized to spare the station": {"{node: b, capital_per_kg_yr: 1, min_share: 0.5, cost_per_kg: 0.001}", 2 * shifted, 2*shifted + 365*2*shifted*0.001},
		"a fifth of demand":          {"{node: b, capital_per_kg_yr: 20, share_of_demand: 0.2}", 108000, 20 * 108000},
		"too dear to build":          {"{node: b, capital_per_kg_yr: 1000}", 0, without},
		// It cannot deliver below 30 bar, which is three quarters of its pressure when full.
		"a cavern": {"{node: b, capital_per_kg_yr: 0.1, p_full_bar: 40}", 4 * shifted, 0.4 * shifted},
	} {
		t.Run(name, func(t *testing.T) {
			result := solveText(t, narrowLine, dynamic, append(existing, "storage="+c.storage)...)
			near(t, "the capacity", result.Storage.CapacityKg, c.capacity, 1)
			near(t, "the cost", result.AnnualCost, c.cost, 1e-5*c.cost)
			near(t, "the saving", *result.Storage.Saving, without-c.cost, 1e-5*without)
		})
	}
}

func TestStorageExampleClosesItsCycle(t *testing.T) {
	result := solveExample(t, "storage", dynamic)
	if len(result.Nodes) != 13 || *result.Storage.Saving <= 0 {
		t.Fatalf("%d nodes, and a saving of %g", len(result.Nodes), *result.Storage.Saving)
	}
	near(t, "the share of demand", result.Storage.ShareOfDemand, 0.1, 1e-12)
	level := result.States[len(result.States)-1].LevelKg
	for _, state := range result.States {
		level += state.InjectionKgS * state.Weight * 24 * 3600
		near(t, "the level after "+state.ID, state.LevelKg, level, 1)
	}
	if sized := solveExample(t, "storage", dynamic, "storage.share_of_demand=null"); sized.AnnualCost > result.AnnualCost {
		t.Errorf("a sized storage costs %g, and a fixed one only %g", sized.AnnualCost, result.AnnualCost)
	}
}

func TestFolderReadsBack(t *testing.T) {
	dir := t.TempDir()
	if _, err := design.ReadResult(dir); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("an empty folder gives %v", err)
	}
	saved := solveText(t, narrowLine+"uncertainty: [{target: costs.*, normal: 0.1}]",
		design.Options{Methods: []design.Method{design.Dynamic, design.Stochastic}, Scenarios: 3},
		"storage={node: b, capital_per_kg_yr: 1}", "nodes=[{id: a, lat: 50, lon: 4}]")
	if err := saved.Save(dir); err != nil {
		t.Fatal(err)
	}
	read, err := design.ReadResult(dir)
	if diff := cmp.Diff(saved, read, exported); err != nil || diff != "" {
		t.Error(err, diff)
	}
	stored, err := design.Load(filepath.Join(dir, "problem.yaml"))
	near(t, "the stored problem's cost", solve(t, stored, err, dynamic).AnnualCost, saved.AnnualCost, 0)
}
