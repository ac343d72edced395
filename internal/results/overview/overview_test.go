package overview

import (
	"strings"
	"testing"

	"h2flow/engine"
	"h2flow/internal/results/runfolder"
)

func TestSpreadOverScenarios(t *testing.T) {
	var results []runfolder.Result
	for k, cost := range []float64{1000, 9000, 2000, 4000} {
		results = append(results, runfolder.Result{
			Key:     runfolder.Key{Scenario: k + 1},
			Summary: engine.Summary{TotalCost: cost, Costs: engine.Costs{Supply: cost + 1e-9}, Demand: 1e9, Unserved: float64(k) * 100, Starts: k},
		})
	}
	var text strings.Builder
	if err := Write(&text, "€", results); err != nil {
		t.Fatal(err)
	}
	got := strings.Join(strings.Fields(text.String()), " ")
	for _, want := range []string{
		"mean lowest median highest Total cost (€) 4,000 1,000 3,000 9,000",
		"inventory used up 0 0 0 0",
		"Demand served 99.999% 99.999% 99.999% 100.000%",
		"Compressor starts 1.5 0 1.5 3",
		"The costliest is scenario 2.",
	} {
		if !strings.Contains(got, want) {
			t.Errorf("no %q in:\n%s", want, &text)
		}
	}
}
