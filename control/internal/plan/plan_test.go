package plan

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"h2flow/control"
	"h2flow/physics"
	"h2flow/scenario"
)

func TestLadderCoversTheLookahead(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, step := range []time.Duration{30 * time.Second, 7 * time.Minute, time.Hour, 48 * time.Hour} {
		l := newLadder(step, tier{1, 4}, 5)
		for range 100 {
			from := random.IntN(1000)
			to := from + 1 + random.IntN(int(14*24*time.Hour/step))
			spans := l.cut(nil, from, to)
			for k, s := range spans {
				if s.first != from || s.steps < 1 || k < 4 && s.steps != 1 {
					t.Fatalf("steps of %v: period %d of %v", step, k, spans)
				}
				from = s.end()
			}
			if from != to || len(spans) > 50 {
				t.Fatalf("steps of %v: %d periods end at %d, want %d", step, len(spans), from, to)
			}
		}
	}
}

// rate follows a schedule through Eq 7.
func rate(c *physics.Compressor, unit control.Unit, slots []slot, running func(k int) bool) (p path, lawful bool) {
	for k, s := range slots {
		on := running(k)
		if unit.Allowed(command(on), !s.out) != command(on) {
			return p, false
		}
		if s.wish == command(!on) {
			p.denied++
		}
		switch {
		case on && !unit.Running:
			p.cost += c.StartCost
		case !on && unit.Running:
			p.cost += c.StopCost
		}
		if on {
			p.cost += c.RunningCost * s.length.Seconds()
		}
		unit, _, _ = unit.Next(c, on, s.length)
	}
	return p, true
}

func TestScheduleIsTheBestOfAll(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	hours := func(most int) time.Duration { return time.Duration(random.IntN(most+1)) * time.Hour }
	var s scheduler
	for range 500 {
		c := &physics.Compressor{
			StartCost: float64(random.IntN(9000)), StopCost: float64(random.IntN(3000)), RunningCost: float64(random.IntN(2)),
			MinUp: hours(5), MinDown: hours(5),
		}
		unit, slots := control.Unit{Running: random.IntN(2) == 0, Held: hours(2)}, make([]slot, 8)
		for k := range slots {
			slots[k] = slot{length: time.Hour + hours(2), out: random.IntN(10) == 0, wish: control.Command(random.IntN(3))}
		}
		best := path{denied: math.MaxInt}
		for bits := range 1 << len(slots) {
			if p, lawful := rate(c, unit, slots, func(k int) bool { return bits>>k&1 == 1 }); lawful && p.better(best) {
				best = p
			}
		}
		running := make([]bool, len(slots))
		cost := s.schedule(c, unit, slots, running)
		if got, lawful := rate(c, unit, slots, func(k int) bool { return running[k] }); !lawful || got != best || cost != best.cost {
			t.Fatalf("%+v from %+v over %+v: %v rates %+v, and the best %+v", c, unit, slots, running, got, best)
		}
	}
}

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
	r, feasible := narrowRanges(c, peakInputs(c, future), []float64{60e5, 60e5, 60e5})
	if !feasible {
		t.Fatal("the bounds are said to clash")
	}
	for node, want := range []interval{{40e5, 70e5}, {50e5, 70e5}, {50e5, 70e5}} {
		if got := r.pressure[node]; got.lo > want.lo || got.hi < want.hi || got.hi-got.lo > want.hi-want.lo+0.05e5 {
			t.Errorf("node %d lies in %v Pa, want just round %v", node, got, want)
		}
	}
}
