package plan

import (
	"cmp"
	"slices"
	"time"

	"h2flow/control"
	"h2flow/physics"
)

// slot is one period as a compressor's schedule sees it.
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
}

func (p path) better(than path) bool {
	return cmp.Or(cmp.Compare(p.denied-p.forcedOn, than.denied-than.forcedOn), cmp.Compare(p.forcedOn, than.forcedOn), cmp.Compare(p.cost, than.cost)) < 0
}

// schedule fills in running with the allowed schedule that denies the fewest wishes, counting an idle unit's last,
// and of those the cheapest in running, starts and stops. It returns that cost.
func (s *scheduler) schedule(compressor *physics.Compressor, unit control.Unit, slots []slot, running []bool) float64 {
	s.paths = append(s.paths[:0], path{unit: unit})
	from, asked := 0, control.Open
	if compressor.RatioFixed > 0 {
		asked = control.Run
	}
	for _, slot := range slots {
		to := len(s.paths)
		for before := from; before < to; before++ {
			allowed := s.paths[before].unit.Allowed(asked, !slot.out)
			if allowed != control.Run {
				s.keep(to, s.extend(compressor, before, slot, false))
			}
			if allowed != control.Stop {
				s.keep(to, s.extend(compressor, before, slot, true))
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

func (s *scheduler) extend(compressor *physics.Compressor, before int, slot slot, running bool) path {
	next := s.paths[before]
	unit, started, stopped := next.unit.Next(compressor, running, slot.length)
	next.unit, next.before = unit, before
	if slot.wish != control.Open && slot.wish != command(running) {
		next.denied++
		if slot.idle {
			next.forcedOn++
		}
	}
	if running {
		next.cost += compressor.RunningCost * slot.length.Seconds()
	}
	if started {
		next.cost += compressor.StartCost
	} else if stopped {
		next.cost += compressor.StopCost
	}
	return next
}

// keep adds a path to those from an index on, unless one of them reaches its state as well.
func (s *scheduler) keep(from int, candidate path) {
	at := slices.IndexFunc(s.paths[from:], func(p path) bool { return p.unit == candidate.unit })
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
