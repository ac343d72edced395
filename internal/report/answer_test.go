package report

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"h2flow/control/policies"
	"h2flow/internal/results/runfolder"
	"h2flow/internal/results/runtest"
	"h2flow/internal/run/questions"
	"h2flow/scenario"
	"h2flow/study"
)

const emptyStore = "testdata/empty-store.yaml"

func TestTheAnswerNamesTheEmptyStore(t *testing.T) {
	page := pageOf(t, runOf(t, study.Plan{Case: must(scenario.Load(emptyStore))}, "rule", "twin=rule"))
	// Of 108 t, 72 come from the plant with 9 kg of CO2 each, and 18 from the cavern. All is worth 3 a kg.
	if want := []string{
		"Under rule, 83.3% of demand was served: 18.0 t went short in 5 of 10 hours.",
		"The cause was that storage “cavern” was empty; it left town short.",
		"Each kg served cost 3.00 EUR and emitted 7.20 kg of CO₂; apart from that, lost load carries a penalty of 180,000 EUR.",
		"No policy wins: rule and twin cost the same.",
	}; !slices.Equal(page.Answer, want) {
		t.Errorf("the answer is %q", page.Answer)
	}
	if got := page.block("limits").Table.Rows[0].Cells; !slices.Equal(got[:3], []string{"1. Storage “cavern” was empty", "18.0", "180,000"}) {
		t.Errorf("the costliest limit is %q", got)
	}
}

func TestCongestionRentIsFlowTimesTheRiseOfThePrice(t *testing.T) {
	// The line is full, so the town's own gas at 5 sets its price, and the plant's at 3 that at the border.
	c := must(scenario.Load(emptyStore, "storages=[]", "pipes.line.diameter_mm=120", "supplies.local={node: town, flow_max_kg_s: 5, price_per_kg: 5}"))
	dir := runOf(t, study.Plan{Case: c})
	page, flow := pageOf(t, dir), facts(t, dir, "pipes", "pipe", "flow_kg_s")[0].value
	mustRead(t, "the rent", page.block("limits").Table.Rows[0].Cells[3], flow*36000*(5-3))
	if !strings.HasPrefix(page.Answer[1], "No limit cost any demand; the dearest was pipe line") {
		t.Errorf("the answer is %q", page.Answer)
	}
}

func TestBorderNodesDoNotLeadTheTightest(t *testing.T) {
	page := pageOf(t, runOf(t, study.Plan{Case: example(48)}))
	// Blaregnies is held at its 50 bar, with no margin and no loss.
	if first := page.block("tight-nodes").Table.Rows[0].Cells; first[0] != "Arlon" {
		t.Errorf("the tightest is %q", first)
	}
}

func TestAFolderOfTheFirstReleaseHasAReport(t *testing.T) {
	if page := pageOf(t, runtest.Format1("run")); !strings.Contains(page.Answer[1], "no table of shortfalls") || page.block("map").Map == nil {
		t.Errorf("the answer is %q", page.Answer)
	}
}

func studyOf(t *testing.T, path string) *questions.Study {
	return &questions.Study{
		Out: filepath.Join(t.TempDir(), "out"), Policies: must(policies.Parse(nil)), Scenarios: runfolder.Range(0, 0),
		Load: func(overrides ...string) (*scenario.Case, error) { return scenario.Load(path, overrides...) },
	}
}

func contingenciesOf(t *testing.T, path string) string {
	return must(studyOf(t, path).Contingencies(t.Context(), questions.Outages{})).Out
}

func seekOf(t *testing.T) string {
	within := questions.Range{Key: "storages.cavern.initial_kg", High: 80000, Resolution: 1000}
	return must(studyOf(t, emptyStore).Seek(t.Context(), within, must(questions.ParseGoal("unserved_kg<=1")))).Out
}

func TestQuestionsHaveTheirPictures(t *testing.T) {
	// Without the line, all 108 t go short in place of 18.
	page := pageOf(t, contingenciesOf(t, emptyStore))
	if !strings.HasPrefix(page.Answer[0], "The worst failure is that of pipe “line”: 90.0 t more") || page.figureNames() != "extra-cost extra-unserved map" {
		t.Errorf("the contingencies have %q and %s", page.Answer, page.figureNames())
	}
	page = pageOf(t, seekOf(t))
	if !strings.Contains(page.Answer[0], "begins to hold at storages.cavern.initial_kg = 36000.") || page.figureNames() != "goal-curve" {
		t.Errorf("the seek has %q and %s", page.Answer, page.figureNames())
	}
}
