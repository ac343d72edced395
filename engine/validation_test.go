package engine_test

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"
	"gonum.org/v1/gonum/floats"

	"h2flow/control"
	"h2flow/engine"
)

func TestASteadyPipeMeetsTheClosedFormOfEachFrictionLaw(t *testing.T) {
	const flow, reynolds = 15, 15 * 0.5 / (lineArea * 1e-5)
	colebrook := 0.02
	for range 50 {
		colebrook = math.Pow(2*math.Log10(2.51/(reynolds*math.Sqrt(colebrook))+1e-4/3.71), -2)
	}
	worst := 0.0
	for law, factor := range map[string]float64{
		"nikuradse":         math.Pow(2*math.Log10(3.71e4), -2),
		"colebrook":         colebrook,
		"nikuradse-laminar": math.Pow(2*math.Log10(3.71e4), -2) + 64/reynolds,
		"swamee-jain":       0.25 / math.Pow(math.Log10(1e-4/3.7+5.74/math.Pow(reynolds, 0.9)), 2),
		"weymouth":          0.094 / math.Cbrt(500),
		"panhandle-a":       4 / math.Pow(6.872*math.Pow(reynolds, 0.07305), 2),
		"panhandle-b":       4 / math.Pow(16.49*math.Pow(reynolds, 0.01961), 2),
		"power":             0.02 * math.Pow(flow, 1.852-2),
	} {
		overrides := []string{"physics.friction=" + law}
		if law == "power" {
			overrides = append(overrides, "pipes.line.friction_factor=0.02", "pipes.line.exponent=1.852")
		}
		o := run(t, steady+twoNodes+"pipes: [{id: line, from: source, to: town, length_km: 50, diameter_mm: 500}]", series{"demand": {flow}}, overrides...)
		want := math.Sqrt(50*50 - factor/0.01*lineResistance*flow*flow)
		allNear(t, law, o.bars(1), 1e-5*want, want)
		worst = max(worst, math.Abs(o.bars(1)[0]/want-1))
	}
	t.Logf("worst share: %.2g", worst)
}

func TestEveryBranchOfAlgorithm1(t *testing.T) {
	o := runCase(t, loadFile(t, "../testdata/cases/algorithm-1.yaml"), control.Rule{})
	var branches []string
	for _, record := range o.records {
		branches = append(branches, record.Branch.String())
	}
	if got, want := strings.Join(branches, " "), "charge charge charge discharge supply supply charge"; got != want {
		t.Errorf("the branches are %s, want %s", got, want)
	}
	allNear(t, "the level", o.level(0), 1e-4, 25200, 36000, 36000, 25200, 10800, 0, 0)
	allNear(t, "the dear supply", o.supplied(1), 1e-8, 0, 0, 0, 0, 2, 5, 0)
	allNear(t, "what is served", o.served(0), 1e-8, 8, 5, 5, 13, 16, 18, 10)
	near(t, "the cost", o.summary.Costs.Sum(), 1_036_800, 0.01)
	near(t, "the total cost", o.summary.TotalCost, 1_108_800, 0.01)
}

func TestABoosterStartsAndStops(t *testing.T) {
	o := runCase(t, loadFile(t, "../testdata/cases/start-stop.yaml"), control.Rule{})
	o.wantRunning(t, 0, ".###.###.")
	allNear(t, "the town", o.bars(2), 1e-3, 48.228, 40, 48.228, 48.228, 48.228, 40, 40, 48.228, 48.228)
	allNear(t, "the power", o.megawatts(0), 1e-3, 0, 17.671, 0, 0, 0, 17.671, 17.671, 0, 0)
	near(t, "the ratio", o.records[1].Compressors[0].Ratio, 1.32547, 1e-5)
	near(t, "the cost of compression", o.summary.Costs.Compression, 6901, 1)
	near(t, "the total cost", o.summary.TotalCost, 2_598_901, 1)
}

const belgium = "cases/belgium/belgium.yaml"

// The Belgian figures are those of a separate implementation of the model, on HiGHS.
func TestTheBelgianWeek(t *testing.T) {
	s := runCase(t, loadFile(t, publicFile(t, belgium), "time.steps=168"), control.Rule{}).summary
	near(t, "the total cost", s.TotalCost, 270_208_845, 270_208_845*1e-3)
	if s.Unserved > 1e-9*s.Demand || s.Costs.Compression > 385_000 {
		t.Errorf("%g kg are shed, and compression costs %.0f", s.Unserved, s.Costs.Compression)
	}
	t.Logf("total cost %.0f, compression %.0f", s.TotalCost, s.Costs.Compression)
}

func TestTheBelgianYear(t *testing.T) {
	s := runCase(t, loadFile(t, publicFile(t, belgium)), control.Rule{}).summary
	near(t, "the total cost", s.TotalCost, 15_357_316_475, 15_357_316_475*1e-3)
	if s.Violation > 0 || s.Fallbacks > 0 {
		t.Errorf("%g bar-hours, %d fallbacks", s.Violation/bar/hour, s.Fallbacks)
	}
	t.Logf("total cost %.0f, %.3f%% shed", s.TotalCost, 100*s.Unserved/s.Demand)
}

func TestSampledBelgianMonthsKeepEveryLaw(t *testing.T) {
	c, outages := loadFile(t, publicFile(t, belgium), "time.steps=720"), 0
	for k := 1; k <= 8; k++ {
		o, err := simulate(c, k, control.Rule{})
		if err != nil || len(o.broken) > 0 {
			t.Fatalf("scenario %d: %v %v", k, err, o)
		}
		outages += len(o.stepsOf(engine.OutageBegin, ""))
	}
	if outages == 0 {
		t.Error("no month had an outage")
	}
}

func TestTheOrderOfElementsDoesNotChangeTheCost(t *testing.T) {
	c := loadFile(t, publicFile(t, belgium), "time.steps=336")
	folder := t.TempDir()
	for name, content := range c.Files() {
		if name == "case.yaml" {
			content = withListsReversed(t, content)
		}
		write(t, folder+"/"+name, string(content))
	}
	reversed := loadFile(t, folder+"/case.yaml")
	if reversed.Network.Nodes[0].ID == c.Network.Nodes[0].ID {
		t.Fatal("the order did not change")
	}
	want := runCase(t, c, control.Rule{}).summary.TotalCost
	near(t, "the total cost", runCase(t, reversed, control.Rule{}).summary.TotalCost, want, 2e-4*want)
}

func withListsReversed(t *testing.T, text []byte) []byte {
	var document yaml.Node
	if err := yaml.Unmarshal(text, &document); err != nil {
		t.Fatal(err)
	}
	for _, section := range document.Content[0].Content {
		if section.Kind == yaml.SequenceNode {
			slices.Reverse(section.Content)
		}
	}
	text, err := yaml.Marshal(&document)
	if err != nil {
		t.Fatal(err)
	}
	return text
}

func TestYamalFollowsItsReferenceTrace(t *testing.T) {
	text, err := os.ReadFile(publicFile(t, "cases/yamal/reference_outlet_pressure.csv"))
	if err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	if err != nil || len(rows) < 50 {
		t.Fatal(len(rows), "rows:", err)
	}
	o := runCase(t, loadFile(t, publicFile(t, "cases/yamal/yamal.yaml")), control.Rule{})
	byMinute, worst := append([]float64{o.initial[1] / bar}, o.bars(1)...), 0.0
	for _, row := range rows[1:] {
		want, _ := strconv.ParseFloat(row[0], 64)
		hours, _ := strconv.ParseFloat(row[1], 64)
		got := byMinute[min(int(math.Round(60*hours)), len(byMinute)-1)]
		near(t, fmt.Sprintf("the outlet after %.1f h", hours), got, want, 0.1)
		worst = max(worst, math.Abs(got-want))
	}
	t.Logf("worst: %.3f bar", worst)
}

// Implicit Euler is of the first order in the step, and lumping a pipe's volume at its ends of the second in
// the segment, so halving them must shrink the change from one result to the next by about 2 and 4.
func TestTheSchemeConverges(t *testing.T) {
	sampled := func(seconds, segments int) []float64 {
		o := run(t, roundGas+oneLine, series{"demand": {8, 20, 8}}, fmt.Sprintf("time.step=%ds", seconds),
			fmt.Sprint("time.steps=", 3*3600/seconds), fmt.Sprint("physics.max_segment_km=", 50/float64(segments)))
		var outlet []float64
		for step := 600/seconds - 1; step < len(o.records); step += 600 / seconds {
			outlet = append(outlet, o.records[step].Nodes[1].Pressure/bar)
		}
		return outlet
	}
	order := func(coarse, middle, fine []float64) float64 {
		return math.Log2(floats.Distance(coarse, middle, math.Inf(1)) / floats.Distance(middle, fine, math.Inf(1)))
	}
	inTime := order(sampled(120, 8), sampled(60, 8), sampled(30, 8))
	inSpace := order(sampled(120, 4), sampled(120, 8), sampled(120, 16))
	near(t, "the order in the step", inTime, 1, 0.15)
	near(t, "the order in the segment", inSpace, 2, 0.3)
	t.Logf("orders: %.2f in the step, %.2f in the segment", inTime, inSpace)
}
