package plan

import (
	"cmp"
	"slices"
	"time"

	"h2flow/control"
	"h2flow/physics"
)

// slot is one period as a unit's schedule sees it.
type slot struct {
	length time.Duration
	out    bool
	// wish is Run where the plan uses the unit, Stop where running would block it, and otherwise Open.
	wish control.Command
	// idle says that the wish to stop comes only from a flow under the minimum, which a plan can mostly raise.
	idle bool
	// use is what the plan does with the unit, as a share of its scale.
	use float64
	// needed says that the wish to run holds however small the use.
	needed bool
}

// scheduler finds schedules by dynamic programming over the states of Eq 7. It keeps its room between calls.
type scheduler struct{ paths []path }

// path is the best way found to leave a slot in one state.
type path struct {
	unit control.Unit
	// denied counts the wishes that were not granted, and forcedOn those of them that were for an idle unit.
	denied, forcedOn int
	cost             float64
	before           int
	// stock is what a supply's schedule has put into store. Paths in different bands of it are both kept.
	stock float64
	band  int
}

func (p path) better(than path) bool {
	return cmp.Or(cmp.Compare(p.denied-p.forcedOn, than.denied-than.forcedOn), cmp.Compare(p.forcedOn, than.forcedOn), cmp.Compare(p.cost, than.cost)) < 0
}

// schedule fills in running with the allowed schedule that denies the fewest wishes, counting an idle unit's last,
// and of those the cheapest in running, starts and stops. It returns that cost.
func (s *scheduler) schedule(rules physics.Commitment, unit control.Unit, slots []slot, running []bool) float64 {
	return s.scheduleWith(rules, unit, slots, running, nil)
}

// scheduleWith is schedule for a unit whose mode has further effects. It hands each path that has been extended by a slot
// to a function, which adds those and keeps any number of outcomes.
func (s *scheduler) scheduleWith(rules physics.Commitment, unit control.Unit, slots []slot, running []bool, effect func(slot int, next path, keep func(path))) float64 {
	s.paths = append(s.paths[:0], path{unit: unit})
	from, asked := 0, control.Open
	if rules.MustRun {
		asked = control.Run
	}
	to := 0
	keep := func(next path) { s.keep(to, next) }
	for k, slot := range slots {
		to = len(s.paths)
		for before := from; before < to; before++ {
			allowed := s.paths[before].unit.Allowed(asked, !slot.out)
			for _, on := range [2]bool{false, true} {
				switch {
				case allowed == command(!on):
				case effect == nil:
					keep(s.extend(rules, before, slot, on))
				default:
					effect(k, s.extend(rules, before, slot, on), keep)
				}
			}
		}
		from = to
	}
	best := from
	for i := from; i < len(s.paths); i++ {
		if s.paths[i].better(s.paths[best]) {
			best = i
		}
	}
	for k, at := len(slots)-1, best; k >= 0; k, at = k-1, s.paths[at].before {
		running[k] = s.paths[at].unit.Running
	}
	return s.paths[best].cost
}

func (s *scheduler) extend(rules physics.Commitment, before int, slot slot, running bool) path {
	next := s.paths[before]
	next.cost += rules.Cost(next.unit.Running, running, slot.length.Seconds())
	next.unit, _, _ = next.unit.After(rules, running, slot.length)
	next.before = before
	if slot.wish != control.Open && slot.wish != command(running) {
		next.denied++
		if slot.idle {
			next.forcedOn++
		}
	}
	return next
}

// keep adds a path to those from an index on, unless one of them reaches its state as well.
func (s *scheduler) keep(from int, candidate path) {
	at := slices.IndexFunc(s.paths[from:], func(p path) bool { return p.unit == candidate.unit && p.band == candidate.band })
	if at < 0 {
		s.paths = append(s.paths, candidate)
	} else if candidate.better(s.paths[from+at]) {
		s.paths[from+at] = candidate
	}
}

func command(running bool) control.Command {
	if running {
		return control.Run
	}
	return control.Stop
}
