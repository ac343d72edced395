package survey

import (
	"cmp"
	"context"
	"slices"

	"h2flow/engine"
	"h2flow/internal/results/runfolder"
)

// listedBytes bounds the text of the listed events, and so the size of the page.
const listedBytes = 1_500_000

// Events is the events table, over all that the run holds.
type Events struct {
	Total int
	// Listed has as many as fit a page, by scenario, step and policy. Those of the shown scenario are kept
	// first, and those that tell of trouble before the routine ones.
	Listed []runfolder.Event
	// When counts those of the shown policy and scenario, by kind and window.
	When map[engine.EventKind][]int32
}

// IsAlarm says whether a kind of event tells of something that went wrong.
func IsAlarm(kind engine.EventKind) bool {
	return slices.Contains([]engine.EventKind{
		engine.ShortfallBegin, engine.ShortfallEnd, engine.PressureViolation, engine.OutageBegin, engine.OutageEnd,
		engine.CompressorTrip, engine.SolverFallback, engine.SupplyCut, engine.PlanUnsettled,
	}, kind)
}

func listedSize(e *runfolder.Event) int { return 36 + len(e.Message) + len(e.Element) }

func (s *Survey) readEvents(ctx context.Context) error {
	read := &Events{When: map[engine.EventKind][]int32{}}
	var ranks [4][]runfolder.Event
	var sizes [4]int
	// Events are taken as they are offered, so that none has to be held for sorting.
	take := func(e *runfolder.Event) bool {
		read.Total++
		rank := 0
		if e.Scenario != s.Scenario {
			rank = 2
		} else if e.Policy == s.Policies[0] && e.Step >= 0 && e.Step < s.Case.Steps {
			if read.When[e.Kind] == nil {
				read.When[e.Kind] = make([]int32, s.Whole.Len())
			}
			read.When[e.Kind][e.Step/s.Whole.Window]++
		}
		if !IsAlarm(e.Kind) {
			rank++
		}
		if sizes[rank] < listedBytes {
			ranks[rank], sizes[rank] = append(ranks[rank], *e), sizes[rank]+listedSize(e)
		}
		return false
	}
	for _, err := range s.run.Events(ctx, take) {
		if err != nil {
			return err
		}
	}
	size := 0
	for _, e := range slices.Concat(ranks[:]...) {
		if size += listedSize(&e); size <= listedBytes {
			read.Listed = append(read.Listed, e)
		}
	}
	slices.SortStableFunc(read.Listed, func(a, b runfolder.Event) int {
		return cmp.Or(cmp.Compare(a.Scenario, b.Scenario), cmp.Compare(a.Step, b.Step), cmp.Compare(a.Policy, b.Policy))
	})
	s.Events = read
	return nil
}
