package plan

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"h2flow/control"
	"h2flow/physics"
)

func TestTimeGridCoversTheLookahead(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, step := range []time.Duration{30 * time.Second, 7 * time.Minute, time.Hour, 48 * time.Hour} {
		l := newTimeGrid(step, tier{1, 4}, 5)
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
func rate(c *physics.Compressor, unit control.Unit, slots []slot, running func(k int) bool) (p path, allowed bool) {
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
			if p, allowed := rate(c, unit, slots, func(k int) bool { return bits>>k&1 == 1 }); allowed && p.better(best) {
				best = p
			}
		}
		running := make([]bool, len(slots))
		cost := s.schedule(c.Commitment(), unit, slots, running)
		if got, allowed := rate(c, unit, slots, func(k int) bool { return running[k] }); !allowed || got != best || cost != best.cost {
			t.Fatalf("%+v from %+v over %+v: %v rates %+v, and the best %+v", c, unit, slots, running, got, best)
		}
	}
}
