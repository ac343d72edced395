package bound

import "time"

// span is a run of steps that a plan treats as one period.
type span struct{ first, steps int }

func (s span) end() int { return s.first + s.steps }

// rungs are the lengths of period that a ladder climbs through.
var rungs = []time.Duration{
	2 * time.Minute, 15 * time.Minute, time.Hour, 3 * time.Hour, 6 * time.Hour, 12 * time.Hour,
	24 * time.Hour, 96 * time.Hour, 384 * time.Hour,
}

// A tier is count periods of one length in steps.
type tier struct{ length, count int }

// ladder cuts a look-ahead into periods that grow longer with distance. Its last tier has no end.
type ladder []tier

// newLadder starts with the given tier and goes on with perRung periods of each longer rung.
func newLadder(step time.Duration, near tier, perRung int) ladder {
	tiers := ladder{near}
	for _, rung := range rungs {
		below := tiers[len(tiers)-1].length
		if times := int(rung / step / time.Duration(below)); times >= 2 {
			tiers = append(tiers, tier{below * times, perRung})
		}
	}
	return tiers
}

// cut appends the periods from one step up to another. Periods end on multiples of their length, so most of
// them are the same from one plan to the next, and so is most of the basis.
func (l ladder) cut(spans []span, from, to int) []span {
	for i, t := range l {
		for n := 0; from < to && (n < t.count || i == len(l)-1); n++ {
			end := min((from/t.length+1)*t.length, to)
			spans = append(spans, span{from, end - from})
			from = end
		}
	}
	return spans
}

// periodsIn counts the whole-length periods that it takes to cover a number of steps.
func (l ladder) periodsIn(steps int) int {
	periods := 0
	for i, t := range l {
		n := (max(steps, 0) + t.length - 1) / t.length
		if i < len(l)-1 {
			n = min(n, t.count)
		}
		periods += n
		steps -= n * t.length
	}
	return periods
}
