package design_test

import (
	"math"
	"slices"
	"testing"

	"h2flow/design"
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.10g, want %.10g within %.3g", what, got, want, tolerance)
	}
}

func TestPublishedOptima(t *testing.T) {
	towns := []string{"Gravenvoeren", "Berneau", "Liège", "Wanze"}
	for name, c := range map[string]struct {
		example   string
		overrides []string
		cost      float64
		powers    []float64
	}{
		"gasnet":                 {"gasnet", nil, 6_999_381.56, []float64{8860.55, 7918.62, 3922.28}},
		"Table 4, first column":  {"paper", nil, 6_823_777.10, []float64{9288.84, 7566.76, 2866.32, 1799.70}},
		"Table 4, second column": {"paper", []string{"costs.operation_per_hp_yr=1.6"}, 6_684_705.52, []float64{9384.46, 7488.47, 3274.98, 1799.70}},
		"storage left out":       {"storage", nil, 6_823_777.10, []float64{9288.84, 7566.76, 2866.32, 1799.70}},
		"in metric units": {"paper", []string{
			"source.pressure_bar=34.47378646584", "limits.length_min_km=4.828032", "costs.capital_per_kw_yr=93.87154627", "gas.temperature_k=288.8888889",
		}, 6_823_777.10, []float64{9288.84, 7566.76, 2866.32, 1799.70}},
	} {
		t.Run(name, func(t *testing.T) {
			result := solveExample(t, c.example, design.Options{}, c.overrides...)
			near(t, "the cost", result.AnnualCost, c.cost, 1e-8*c.cost)
			if len(result.Stations) != len(c.powers) {
				t.Fatalf("stations: %v", result.Stations)
			}
			for i, station := range result.Stations {
				if station.Node != towns[i] {
					t.Errorf("station %d is at %s, want %s", i, station.Node, towns[i])
				}
				near(t, "the power at "+station.Node, station.PowerHP, c.powers[i], 0.25)
			}
		})
	}
}

func TestTrunkIsTable3(t *testing.T) {
	pipes := solveExample(t, "paper", design.Options{}).Pipes
	for i, want := range [][2]float64{{34.207, 3}, {31.918, 49.219}, {31.918, 96.781}} {
		near(t, "the diameter of "+pipes[i].ID, pipes[i].DiameterIn, want[0], 0.002)
		near(t, "the length of "+pipes[i].ID, pipes[i].LengthMi, want[1], 0.005)
	}
}

// The paper's formulas, written anew, hold on what is reported for a tree that is not the paper's.
func TestResultObeysThePapersFormulas(t *testing.T) {
	const psiPerBar = 14.503773773
	result := solveText(t, randomTree(freeLengths, 14, 3), design.Options{})
	cost, leaving, arriving := 0.0, map[string]float64{}, map[string]float64{"n0": 900}
	for _, pipe := range result.Pipes {
		pa, pb := pipe.InletBar*psiPerBar, pipe.OutletBar*psiPerBar
		near(t, "the flow in "+pipe.ID, pipe.FlowMMSCFD, 871e-6*math.Pow(pipe.DiameterIn, 8.0/3)*math.Sqrt((pa*pa-pb*pb)/pipe.LengthMi), 0.01)
		if pa > 1000.001 || pb < 199.999 || pipe.LengthMi < 2.99999 || pipe.DiameterIn > 42.00001 || pipe.FlowMMSCFD < 59.9999 {
			t.Errorf("beyond a limit: %+v", pipe)
		}
		cost += 870 * pipe.LengthMi * pipe.DiameterIn
		leaving[pipe.From] += pipe.FlowMMSCFD
		arriving[pipe.To] = pipe.FlowMMSCFD
	}
	for _, node := range result.Nodes {
		kept := 1.0
		if at := slices.IndexFunc(result.Stations, func(s design.Station) bool { return s.Node == node.ID }); at >= 0 {
			power := 0.08531 * leaving[node.ID] * 1.26 / 0.26 * 520 * (math.Pow(node.DischargeBar/node.SuctionBar, 0.88*0.26/1.26) - 1)
			near(t, "the power at "+node.ID, result.Stations[at].PowerHP, power, 1e-3)
			cost, kept = cost+78*power+10000, 0.995
		} else if node.DischargeBar != node.SuctionBar {
			t.Errorf("%s lifts the pressure without a station", node.ID)
		}
		if !node.Delivery {
			near(t, "the flow that leaves "+node.ID, leaving[node.ID], kept*arriving[node.ID], 1e-4)
		} else if node.SuctionBar < node.PMinBar*(1-1e-9) {
			t.Errorf("%s gets too little pressure", node.ID)
		}
	}
	near(t, "the cost", result.AnnualCost, cost, 1e-7*cost)
}
