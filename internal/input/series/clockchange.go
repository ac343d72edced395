package series

import (
	"cmp"
	"slices"
	"time"
)

// placeInZone turns wall times into instants. Of a time that is shown twice, the first is summer time.
func (s *Set) placeInZone(g *group) {
	s.countThroughClockChanges(g.line)
	var twice []int
	shown := map[int64]int{}
	kept := g.line[:0]
	for _, p := range g.line {
		if !p.fixed {
			first, last, exists := instants(p.written, s.zoneOf(p))
			if p.start = first; !exists || p.clock >= day && s.times.ordinals != none {
				s.dropImpossible(g, p, exists)
				continue
			}
			if first != last {
				twice = append(twice, len(kept))
				shown[p.written]++
			}
		}
		kept = append(kept, p)
	}
	seen := map[int64]bool{}
	for _, i := range twice {
		p := &kept[i]
		first, last, _ := instants(p.written, s.zoneOf(*p))
		afterChange := i > 0 && first <= kept[i-1].start && kept[i-1].start < last
		if seen[p.written] || shown[p.written] == 1 && afterChange {
			p.start = last
		}
		seen[p.written] = true
	}
	g.line = kept
}

func (s *Set) zoneOf(p period) *time.Location { return cmp.Or(p.zone, s.zone) }

// dropImpossible notes a row for an hour that its day lacks. A blank one is only a placeholder.
func (s *Set) dropImpossible(g *group, p period, pastTheDay bool) {
	switch zone := s.zoneOf(p); {
	case !s.hasValues(p.row):
	case pastTheDay:
		midnight := startOfDay(p.written-int64(p.clock), zone)
		g.add(fault{from: midnight, to: midnight + day, err: s.refuse(p.row, "%q is past the end of that day in %s%s",
			s.stampText(p.row), zone, s.zoneHint())})
	default:
		_, offset := time.Unix(p.written-day, 0).In(zone).Zone()
		at := p.written - int64(offset)
		g.add(fault{from: at - hour, to: at + hour, err: s.refuse(p.row, "%q does not exist in %s, where the clocks skip that hour; if the stamps "+
			"ignore summer time, set `time.zone` to UTC or an offset such as +01:00", s.stampText(p.row), zone)})
	}
}

// startOfDay is the first instant of the day whose wall time of midnight is given.
func startOfDay(midnight int64, zone *time.Location) int64 {
	first, _, exists := instants(midnight, zone)
	if !exists {
		first, _, _ = instants(midnight+hour, zone)
	}
	return first
}

// countThroughClockChanges finds the days of 23 or 25 hours whose rows count the time since midnight, as exchanges
// number their hours, and do not follow the clock. It fixes those rows.
func (s *Set) countThroughClockChanges(line timeline) {
	days := map[int64][]*period{}
	midnight, changes := int64(-1), false
	for i := range line {
		p := &line[i]
		if p.fixed || p.zone != nil || s.zone == time.UTC {
			continue
		}
		if own := p.written - int64(p.clock); own != midnight {
			midnight, changes = own, startOfDay(own+day, s.zone)-startOfDay(own, s.zone) != day
		}
		if changes {
			days[midnight] = append(days[midnight], p)
		}
	}
	for midnight, rows := range days {
		start := startOfDay(midnight, s.zone)
		length := startOfDay(midnight+day, s.zone) - start
		used := slices.DeleteFunc(slices.Clone(rows), func(p *period) bool { return !s.hasValues(p.row) && int64(p.clock) >= min(length, day) })
		if len(used) == 0 || !s.countsFromMidnight(used, length) {
			continue
		}
		for _, p := range rows {
			if p.start, p.fixed = start+int64(p.clock), int64(p.clock) < length; !p.fixed {
				p.clock = max(p.clock, day) // past the end of the day
			}
		}
	}
}

// countsFromMidnight tells the two ways apart. On the clock, a short day skips an hour and a long one repeats it.
func (s *Set) countsFromMidnight(rows []*period, length int64) bool {
	const hoursOfLongDay = 25
	if s.times.ordinals == none {
		// Elexys counts on, and writes the 25th hour as a second 0:00 at the end of the day.
		for i, p := range rows {
			if int(p.clock) != i%24*hour {
				return false
			}
		}
		if length != hoursOfLongDay*hour || len(rows) != hoursOfLongDay {
			return false
		}
		rows[len(rows)-1].clock = day
		return true
	}
	latest, repeats, usesSkipped := int64(0), false, false
	seen := map[int32]bool{}
	for _, p := range rows {
		_, _, exists := instants(p.written, s.zone)
		latest, repeats, usesSkipped = max(latest, int64(p.clock)), repeats || seen[p.clock], usesSkipped || !exists && s.hasValues(p.row)
		seen[p.clock] = true
	}
	if length < day {
		return usesSkipped && latest < length
	}
	// A day that ends with its 24th hour may have lost either the repeated hour or the last.
	return latest >= day || !repeats && latest+int64(s.times.ordinalLength) != day
}
