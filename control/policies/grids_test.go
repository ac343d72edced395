package policies_test

import (
	"encoding/csv"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"h2flow/scenario"
)

var gridsFolder = filepath.Join("..", "..", "testdata", "grids")

// best_known.csv has, for twelve congested systems, the best cost that IPOPT or an earlier planner reached.
func TestCongestedGrids(t *testing.T) {
	t.Parallel()
	file, err := os.Open(filepath.Join(gridsFolder, "best_known.csv"))
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = file.Close() }()
	rows, err := csv.NewReader(file).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	var possible, taken float64
	var gaps []float64
	for _, row := range rows[1:] {
		known, err := strconv.ParseFloat(row[2], 64)
		if err != nil {
			t.Fatal(err)
		}
		c := stored(t, "grids", row[0])
		cost := func(definition string) float64 { return runAs(t, c, definition).TotalCost }
		rule, daily, dynamic, oracle := cost("rule"), cost("deterministic"), cost("dynamic"), cost("oracle")
		if oracle > 1.0005*known || oracle > min(rule, daily, dynamic) || dynamic > rule {
			t.Errorf("%s: rule %.0f, deterministic %.0f, dynamic %.0f, oracle %.0f; %.0f is known", row[0], rule, daily, dynamic, oracle, known)
		}
		best := min(known, oracle)
		possible, taken = possible+rule-best, taken+rule-dynamic
		gaps = append(gaps, 1-bound(t, future(t, c, 0))/best)
	}
	slices.Sort(gaps)
	if median := (gaps[5] + gaps[6]) / 2; gaps[0] < 0 || median > 0.005 || gaps[11] > 0.02 {
		t.Errorf("the bound's gaps are %.4f", gaps)
	}
	if taken < 0.95*possible {
		t.Errorf("dynamic takes %.1f%% of the saving", 100*taken/possible)
	}
}

// Stored gas is worth so little that the best plans empty the cavern down to its node's pressure, and lower both.
func TestPlansDrainACavernWithItsNode(t *testing.T) {
	t.Parallel()
	c, err := scenario.Load(filepath.Join(gridsFolder, "grid-3", "case.yaml"), "gas_value_per_kg=3")
	if err != nil {
		t.Fatal(err)
	}
	least := bound(t, future(t, c, 0))
	eachPlanner(t, func(t *testing.T, definition string) {
		near(t, "the total cost", runAs(t, c, definition).TotalCost, least, 2e-4*least)
	})
}

func TestUncertainGrids(t *testing.T) {
	t.Parallel()
	const uncertain = `
uncertainty:
  - {target: demands.*.flow_kg_s, normal: 0.08, correlation_h: 12}
  - {target: electricity_price_per_mwh, normal: 0.15, correlation_h: 8}
failures: [{target: compressors.*, mtbf_h: 150, mttr_h: 8}]
`
	for _, name := range []string{"grid-3", "grid-11", "grid-27", "grid-30", "grid-109"} {
		path := filepath.Join(gridsFolder, name, "case.yaml")
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		c, err := scenario.Parse(path, append(text, uncertain...))
		if err != nil {
			t.Fatal(err)
		}
		cost := func(definition string) float64 { return run(t, future(t, c, 1), policy(t, definition)).TotalCost }
		if costs := []float64{bound(t, future(t, c, 1)), cost("oracle"), cost("dynamic"), cost("rule")}; !slices.IsSorted(costs) {
			t.Errorf("%s: the bound, oracle, dynamic and rule are out of order: %.0f", name, costs)
		}
	}
}
