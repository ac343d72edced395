package design_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"h2flow/design"
)

// The kinds of random tree.
const (
	freeLengths = "free_lengths" // the paper's formulas, with a distance and a free flow to each leaf
	continuous  = "continuous"   // hydrogen, with fixed lengths and offtakes
	catalogue   = "catalogue"    // the same, with diameters from a catalogue
)

const fieldHeading = `gas: {heat_capacity_ratio: 1.26, z: 0.88, temperature_r: 520}
field_units: {weymouth_constant: 871.0e-6, work_constant: 0.08531}
costs: {pipe_per_in_mi_yr: 870, capital_per_hp_yr: 70, operation_per_hp_yr: 8, station_per_yr: 10000}
station: {ratio_max: 2, loss_fraction: 0.005}
limits: {p_min_psi: 200, p_max_psi: 1000, flow_min_mmcfd: 60, length_min_mi: 3, length_max_mi: 200, diameter_min_in: 3, diameter_max_in: 42}
source: {node: n0, pressure_psi: 500, flow_mmcfd: 900}
`

const hydrogenHeading = `costs: {pipe_per_mm_km_yr: 250, capital_per_kw_yr: 150, electricity_per_mwh: 30, station_per_yr: 200000}
station: {ratio_max: 1.6, loss_fraction: 0.001}
physics: {friction: colebrook}
limits: {p_min_bar: 20, p_max_bar: 70, velocity_max_m_s: 30}
source: {node: n0, pressure_bar: 30}
`

// randomTree writes a design file with a few long branches.
func randomTree(kind string, nodes int, seed uint64) string {
	random := rand.New(rand.NewPCG(seed, 40))
	depth, inner := make([]int, nodes), make([]bool, nodes)
	var pipes, deliveries strings.Builder
	for i := 1; i < nodes; i++ {
		parent := i - 1
		if i > 3 && random.IntN(6) == 0 {
			parent = 1 + random.IntN(i-1)
		}
		depth[i], inner[parent] = depth[parent]+1, true
		fmt.Fprintf(&pipes, "  - {from: n%d, to: n%d", parent, i)
		if kind != freeLengths {
			fmt.Fprintf(&pipes, ", length_km: %d", 10+random.IntN(60))
		}
		pipes.WriteString("}\n")
	}
	for i := 1; i < nodes; i++ {
		switch {
		case kind == freeLengths && !inner[i]:
			fmt.Fprintf(&deliveries, "  - {node: n%d, pressure_psi: %d, distance_mi: %d}\n", i, 300+random.IntN(400), depth[i]*(15+random.IntN(15)))
		case kind != freeLengths && (!inner[i] || random.IntN(4) == 0):
			fmt.Fprintf(&deliveries, "  - {node: n%d, pressure_bar: %d, flow_kg_s: %.2f}\n", i, 20+random.IntN(25), 0.5+4*random.Float64())
		}
	}
	heading := map[string]string{freeLengths: fieldHeading, continuous: hydrogenHeading, catalogue: hydrogenHeading + "catalogue:\n"}[kind]
	for _, size := range []int{100, 150, 200, 250, 300, 400, 500, 600, 750, 900, 1050, 1200} {
		if kind == catalogue {
			heading += fmt.Sprintf("  - {diameter_mm: %d}\n", size)
		}
	}
	return heading + "deliveries:\n" + deliveries.String() + "pipes:\n" + pipes.String()
}

func write(t testing.TB, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "problem.yaml")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func solveText(t testing.TB, text string, options design.Options, overrides ...string) *design.Result {
	t.Helper()
	problem, err := design.Load(write(t, text), overrides...)
	return solve(t, problem, err, options)
}

func solveExample(t testing.TB, name string, options design.Options, overrides ...string) *design.Result {
	t.Helper()
	problem, err := design.Example(name, overrides...)
	return solve(t, problem, err, options)
}

func solve(t testing.TB, problem *design.Problem, err error, options design.Options) *design.Result {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
	result, err := problem.Solve(t.Context(), options)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func BenchmarkHundredScenarios(b *testing.B) {
	for b.Loop() {
		solveExample(b, "paper", design.Options{Scenarios: 100, Seed: 1})
	}
}

func BenchmarkFortyNodes(b *testing.B) {
	for _, kind := range []string{freeLengths, continuous, catalogue} {
		for seed := range uint64(2) {
			b.Run(fmt.Sprint(kind, "/", seed), func(b *testing.B) {
				for b.Loop() {
					result := solveText(b, randomTree(kind, 40, seed), design.Options{})
					b.ReportMetric(result.AnnualCost, "cost")
					b.ReportMetric(float64(result.Search.Nodes), "nodes")
					b.ReportMetric(float64(result.Search.Iterations), "LPs")
				}
			})
		}
	}
}
