package sizing

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"testing"

	"h2flow/design/internal/minlp"
	"h2flow/design/internal/spec"
)

var variants = flag.Int("variants", 1, "random variants to check against all station patterns; each takes seconds")

// variant is the paper's problem or gasnet with other prices, distances and pressures.
func variant(t *testing.T, seed int) *spec.Problem {
	t.Helper()
	random := rand.New(rand.NewPCG(uint64(seed), 5))
	var overrides []string
	set := func(key string, least, most float64) {
		overrides = append(overrides, fmt.Sprintf("%s=%g", key, least*math.Pow(most/least, random.Float64())))
	}
	set("costs.pipe_per_in_mi_yr", 300, 2500)
	set("costs.capital_per_hp_yr", 25, 200)
	set("costs.operation_per_hp_yr", 1, 50)
	set("costs.station_per_yr", 2000, 300000)
	set("source.pressure_psi", 350, 800)
	set("deliveries.Luxembourg.pressure_psi", 300, 850)
	set("deliveries.Blaregnies.pressure_psi", 220, 700)
	set("deliveries.Luxembourg.distance_mi", 100, 300)
	set("deliveries.Blaregnies.distance_mi", 100, 300)
	text, err := os.ReadFile([]string{"../../examples/paper.yaml", "../../examples/gasnet.yaml"}[seed%2])
	if err != nil {
		t.Fatal(err)
	}
	file, err := spec.Read("variant.yaml", text, overrides)
	if err != nil {
		t.Fatal(err)
	}
	return file.Nominal.Steady()
}

// cheapestPattern solves the continuous problem for every pattern of stations.
func cheapestPattern(t *testing.T, p *spec.Problem) (cost float64, patterns int) {
	t.Helper()
	var sites []int
	for i, node := range p.Nodes {
		if node.MayCompress {
			sites = append(sites, i)
		}
	}
	cost, patterns = math.Inf(1), 1<<len(sites)
	for pattern := range patterns {
		layout := newPlant(len(p.Nodes))
		for bit, site := range sites {
			layout.Built[site] = pattern>>bit&1 == 1
		}
		f := periodsInstance(p)
		f.layout = &layout
		m, options := newModel(f), minlp.Options{WorkLimit: searchWork, AnyFeasible: true} // ends at the cheapest start's minimum
		for k := range 4 {
			plant, operation := startingPoint(p, 4*pattern+k)
			options.Starts = append(options.Starts, m.point(&plant, []Operation{operation}))
		}
		d, err := m.solve(t.Context(), options)
		if err != nil {
			t.Fatal(err)
		}
		if d != nil {
			cost = min(cost, d.Cost())
		}
	}
	return cost, patterns
}

func TestSearchMatchesAllPatterns(t *testing.T) {
	for seed := range *variants {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			p := variant(t, seed)
			found, err := Best(t.Context(), p)
			if err != nil || found == nil {
				t.Fatalf("no design: %v", err)
			}
			want, patterns := cheapestPattern(t, p)
			excess := found.Cost()/want - 1
			t.Logf("%.2f in %d nodes, %+.1e off the best of %d patterns", found.Cost(), found.Nodes, excess, patterns)
			if math.Abs(excess) > 1e-5 || found.Nodes >= patterns/2 {
				t.Errorf("want %.2f, in far fewer nodes than there are patterns", want)
			}
		})
	}
}
