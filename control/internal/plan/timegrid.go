package plan

import "time"

// span is a run of steps that a plan treats as one period.
type span struct{ first, steps int }

func (s span) end() int { return s.first + s.steps }

// tierLengths are the lengths of period that a time grid grows through.
var tierLengths = []time.Duration{
	2 * time.Minute, 15 * time.Minute, time.Hour, 3 * time.Hour, 6 * time.Hour, 12 * time.Hour,
	24 * time.Hour, 96 * time.Hour, 384 * time.Hour, 1536 * time.Hour,
}

// A tier is count periods of one length in steps.
type tier struct{ length, count int }

// timeGrid cuts a look-ahead into periods that grow longer with distance. Its last tier has no end.
type timeGrid []tier

// newTimeGrid starts with the given tier and goes on with perTier periods of each longer length.
func newTimeGrid(step time.Duration, near tier, perTier int) timeGrid {
	tiers := timeGrid{near}
	for _, length := range tierLengths {
		below := tiers[len(tiers)-1].length
		if times := int(length / step / time.Duration(below)); times >= 2 {
			tiers = append(tiers, tier{below * times, perTier})
		}
	}
	return tiers
}

// cut appends the periods from one step up to another. Periods end on multiples of their length, so most of
// them are the same from one plan to the next.
func (g timeGrid) cut(spans []span, from, to int) []span {
	for i, t := range g {
		for n := 0; from < to && (n < t.count || i == len(g)-1); n++ {
			end := min((from/t.length+1)*t.length, to)
			spans = append(spans, span{from, end - from})
			from = end
		}
	}
	return spans
}
