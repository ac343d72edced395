package bound

import (
	"testing"

	"h2flow/scenario"
)

// A town that needs 50 bar and has no gas of its own holds the line before it at 50 bar, and the inlet of a
// station with a ratio of 1.25 at 40.
func TestRangesFollowFromATownsMinimum(t *testing.T) {
	c, err := scenario.Parse("case.yaml", []byte(`
format: 1
time: {start: 2024-01-01T00:00:00Z, step: 1h, steps: 1}
physics: {linepack: false}
nodes:
  - {id: inlet, p_min_bar: 10, p_max_bar: 80}
  - {id: outlet, p_min_bar: 10, p_max_bar: 70}
  - {id: town, p_min_bar: 50, p_max_bar: 90}
pipes: [{id: line, from: outlet, to: town, length_km: 60, diameter_mm: 600}]
compressors: [{id: station, from: inlet, to: outlet, ratio_max: 1.25}]
supplies: [{id: import, node: inlet, flow_max_kg_s: 60}]
demands: [{id: town, node: town, flow_kg_s: 10}]`))
	if err != nil {
		t.Fatal(err)
	}
	future, err := c.Future(1, 0)
	if err != nil {
		t.Fatal(err)
	}
	r := newRanges(c, peakInputs(c, future), []float64{100}, []float64{60e5, 60e5, 60e5})
	if !r.narrow() {
		t.Fatal("the bounds are said to clash")
	}
	for node, want := range []interval{{40e5, 70e5}, {50e5, 70e5}, {50e5, 70e5}} {
		if got := r.pressure[node]; got.lo > want.lo || got.hi < want.hi || got.hi-got.lo > want.hi-want.lo+0.05e5 {
			t.Errorf("node %d lies in %v Pa, want just round %v", node, got, want)
		}
	}
}
