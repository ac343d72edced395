package compare

import (
	"encoding/csv"
	"encoding/json"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"h2flow/engine"
	"h2flow/internal/results/runfolder"
)

// costs gives a policy's total cost in scenarios 1, 2, ...; NaN where it has no result.
type costs struct {
	policy string
	totals []float64
}

func compared(bounds map[int]float64, all ...costs) *Comparison {
	e := input{bounds: bounds, rule: "rule", oracle: "oracle"}
	for _, each := range all {
		e.policies = append(e.policies, each.policy)
		for i, total := range each.totals {
			if math.IsNaN(total) {
				continue
			}
			e.results = append(e.results, runfolder.Result{
				Key: runfolder.Key{Policy: each.policy, Scenario: i + 1}, Seconds: 0.02, PolicyPivots: 70,
				Summary: engine.Summary{
					TotalCost: total, Costs: engine.Costs{Supply: total - 10, Compression: 2, Storage: 1, Unserved: 3},
					Demand: 1000, Unserved: 5, Starts: i, Steps: 10, Pivots: 30,
				},
			})
		}
	}
	c := &Comparison{Case: "test", Currency: "EUR", Steps: 10}
	c.compute(e)
	return c
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %g, want %g", what, got, want)
	}
}

func race() *Comparison {
	return compared(map[int]float64{1: 780, 2: 1790, 3: 2830},
		costs{"rule", []float64{1000, 2000, 3000}}, costs{"mine", []float64{1050, 1900, 2975}}, costs{"oracle", []float64{901, 1900, 2899}})
}

func TestTheTextByHand(t *testing.T) {
	var text strings.Builder
	if err := race().WriteText(&text); err != nil {
		t.Fatal(err)
	}
	// Student's t for two degrees of freedom is 4.3027; the savings deviate by 74.505, 1 and 75.
	const want = `test: means over 3 scenarios of 10 steps

                                 oracle    mine     rule
Total cost (EUR)                  1,900   1,975    2,000
  supply                          1,890   1,965    1,990
  compression                         2       2        2
  storage                             1       1        1
  lost load                           3       3        3
  inventory used up                   4       4        4
Worst 5% of scenarios (EUR)       2,899   2,975    3,000
Regret against the oracle (EUR)       0      75      100
Rule-to-oracle saving taken      100.0%   25.0%     0.0%
Gap to the lower bound (EUR)        100     175      200
  share of the bound             5.556%  9.722%  11.111%
Levelised cost (EUR/kg served)    1.907   1.982    2.007
  supply                          1.899   1.975    2.000
  compression                     0.002   0.002    0.002
  storage                         0.001   0.001    0.001
  inventory used up               0.004   0.004    0.004
  capital and fixed               0.000   0.000    0.000
Unserved demand (kg)                  5       5        5
  share of demand                0.500%  0.500%   0.500%
  95% interval, from             0.500%  0.500%   0.500%
  to                             0.500%  0.500%   0.500%
Loss of load (h)                      0       0        0
  95% interval, from                  0       0        0
  to                                  0       0        0
Bar-hours out of bounds               0       0        0
Supply cut (kg)                       0       0        0
Compressor starts                     1       1        1
Unsettled plans, in all               0       0        0
Time per step (ms)                2.000   2.000    2.000
LP pivots per step                   10      10       10

Lower bound: 1,800 EUR.

Differences, paired by scenario:
  oracle and mine cannot be told apart: oracle saves 75 EUR (95% interval -110 to 260; cheaper in 2 of 3).
  oracle beats rule by 100 EUR (95% interval 97.52 to 102; cheaper in 3 of 3).
  mine and rule cannot be told apart: mine saves 25 EUR (95% interval -161 to 211; cheaper in 2 of 3).
`
	if text.String() != want {
		t.Errorf("the text is\n%s\nwant\n%s", &text, want)
	}
}

// Student's sleep data (Biometrika 6, 1908) has the paired interval 0.7001 to 2.4599.
func TestTheIntervalOfStudentsSleepData(t *testing.T) {
	d := compared(nil,
		costs{"a", []float64{0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0, 2}},
		costs{"b", []float64{1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4}}).Differences[0]
	near(t, "the low end", *d.Low, 0.7001, 1e-4)
	near(t, "the high end", *d.High, 2.4599, 1e-4)
	if d.Verdict != Distinct || d.Wins != 9 {
		t.Errorf("%+v", d)
	}
}

func TestEqualPoliciesAreToldApartOneTimeInTwenty(t *testing.T) {
	random, distinct := rand.New(rand.NewPCG(1, 2)), 0.0
	const trials = 4000
	for range trials {
		a, b := costs{policy: "a"}, costs{policy: "b"}
		for range 5 {
			world := 1e4 * random.Float64()
			a.totals, b.totals = append(a.totals, world+random.NormFloat64()), append(b.totals, world+random.NormFloat64())
		}
		if compared(nil, a, b).Differences[0].Verdict == Distinct {
			distinct++
		}
	}
	near(t, "the share of false alarms", distinct/trials, 0.05, 0.01)
}

func TestTheWorstScenarios(t *testing.T) {
	for count, want := range map[int]float64{1: 1, 20: 20, 21: 20.5, 60: 59, 100: 98} {
		totals := make([]float64, count)
		for i := range totals {
			totals[i] = float64(count - i)
		}
		near(t, "the mean of the worst", meanOfWorst(totals), want, 0)
	}
}

func TestAPolicyGainsNothingByFailing(t *testing.T) {
	none := math.NaN()
	c := compared(map[int]float64{1: 50}, costs{"broken", []float64{none}},
		costs{"fragile", []float64{110, none, 210}}, costs{"rule", []float64{100, 9000, 200}})
	if c.Scenarios != 2 || len(c.Policies) != 2 || c.Policies[0].Name != "rule" || c.Policies[0].TotalCost != 150 || c.LowerBound != nil {
		t.Errorf("%+v", c)
	}
	notes := strings.Join(c.Notes, "\n")
	for _, want := range []string{"broken is left out", "2 of 3", "scenario 3 has no lower bound"} {
		if !strings.Contains(notes, want) {
			t.Errorf("the notes lack %q:\n%s", want, notes)
		}
	}
}

func TestWhatCannotBeKnownIsNotShown(t *testing.T) {
	c := compared(nil, costs{"rule", []float64{100}}, costs{"oracle", []float64{100 + 1e-10}}, costs{"mine", []float64{90}})
	if mine := c.Policies[0]; mine.SavingShare != nil || mine.Gap != nil || *mine.Regret > -9 || len(c.Notes) != 1 {
		t.Errorf("%+v, with the notes %q", mine, c.Notes)
	}
	if first, last := c.Differences[0], c.Differences[2]; first.Verdict != Untested || first.Low != nil || last.Verdict != Identical {
		t.Errorf("%+v", c.Differences)
	}
}

func TestYardsticksAreKnownByWhatTheyAre(t *testing.T) {
	plan := []runfolder.Planned{{Policy: "oracle", Definition: "dynamic"}, {Policy: "short", Definition: "oracle:lookahead_h=24"}}
	if got := baseline(plan, "oracle"); got != "short" {
		t.Errorf("the oracle is %q", got)
	}
	if got := baseline(append(plan, runfolder.Planned{Policy: "best", Definition: "oracle"}), "oracle"); got != "best" {
		t.Errorf("the oracle is %q", got)
	}
}

func TestJSONAndCSVSayTheSame(t *testing.T) {
	c := race()
	c.Policies[0].Name, c.Policies[1].Gap = "=1+1", nil
	var document, table strings.Builder
	if c.WriteJSON(&document) != nil || c.WriteCSV(&table) != nil {
		t.Fatal("cannot write")
	}
	var parsed struct {
		LowerBound float64 `json:"lower_bound"`
		Policies   []map[string]any
	}
	if err := json.Unmarshal([]byte(document.String()), &parsed); err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(strings.NewReader(table.String())).ReadAll()
	if err != nil || len(rows) != 4 || len(rows[0]) != len(parsed.Policies[0]) {
		t.Fatal(rows, err)
	}
	cell := func(row int, column string) string { return rows[row][slices.Index(rows[0], column)] }
	if parsed.LowerBound != 1800 || parsed.Policies[1]["mean_total_cost"] != 1975.0 || cell(2, "mean_total_cost") != "1975" {
		t.Errorf("%s\n%s", &document, &table)
	}
	if cell(2, "gap_to_bound") != "" || strings.HasPrefix(cell(1, "policy"), "=") {
		t.Errorf("a missing figure or a formula is in\n%s", &table)
	}
}

func TestTheLevelisedCostByHand(t *testing.T) {
	results := map[int]*runfolder.Result{
		0: {Summary: engine.Summary{TotalCost: 1000, Costs: engine.Costs{Supply: 300, Unserved: 600}, FixedCost: 200, CO2: 50, Demand: 120, Unserved: 20}},
		1: {Summary: engine.Summary{TotalCost: 800, Costs: engine.Costs{Supply: 800}, FixedCost: 200, CO2: 750, Demand: 300}},
		2: {Summary: engine.Summary{TotalCost: 30, Costs: engine.Costs{Unserved: 30}, FixedCost: 200, Demand: 1, Unserved: 1}},
	}
	p := average("rule", []int{0, 1}, results)
	near(t, "the levelised cost", *p.LevelisedCost, (1100+100+400)/400.0, 1e-12)
	near(t, "the stock in it", *p.LevelisedInventory, 0.25, 1e-12)
	near(t, "the CO2", *p.CO2PerKg, 2, 1e-12)
	if p := average("rule", []int{2}, results); p.LevelisedCost != nil {
		t.Errorf("with nothing served it is %g", *p.LevelisedCost)
	}
}
