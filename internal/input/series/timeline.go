package series

import (
	"cmp"
	"slices"
	"time"

	"h2flow/internal/input/diag"
	"h2flow/internal/input/table"
)

// period is the time over which one row of the table holds.
type period struct {
	start, end int64
	row        int
	// written is the start as the file shows it, and writtenEnd the end, or zero where it shows none.
	written, writtenEnd int64
	// zone is the one that the row names, if any, and clock its time of day as written.
	zone  *time.Location
	clock int32
	fixed bool // start needs no zone
}

// timeline is rows in order of time. Where one ends before the next starts, there is a gap.
type timeline []period

// arrange puts a group's rows in the zone and in order, and gives each its end.
func (s *Set) arrange(g *group, unreadable map[int]error) error {
	s.findOddOffsets(g.line, unreadable)
	g.setAside(unreadable)
	falling := 0
	for i := 1; i < len(g.line); i++ {
		falling += cmp.Compare(g.line[i-1].written, g.line[i].written)
	}
	if falling > 0 {
		slices.Reverse(g.line)
	}
	switch s.placeInZone(g); {
	case len(g.line) > 0:
	case len(g.unplaced) > 0:
		return g.unplaced[0].err
	case len(g.faults) > 0:
		return g.faults[0].err
	default:
		return diag.At(s.table.File, 0, "the series has no values")
	}
	slices.SortStableFunc(g.line, func(a, b period) int { return cmp.Compare(a.start, b.start) })
	s.dropRivals(g)
	if s.times.atEnds && len(g.line) > 1 {
		g.line.setStarts()
	} else {
		g.line.setEnds(s.zone)
	}
	g.widenRivals()
	g.placeFaults()
	return nil
}

func (s *Set) hasValues(row int) bool {
	return slices.ContainsFunc(s.values, func(column int) bool { return s.isValue(row, column) })
}

func (s *Set) isBlank(row, column int) bool { return table.IsMissing(s.table.Rows[row].Cells[column]) }

// setStarts is setEnds for rows that are stamped with their end.
func (line timeline) setStarts() {
	intervals := line.intervals()
	for i := range line {
		p, interval := &line[i], intervals[max(i-1, 0)]
		if p.start, p.end = p.start-interval, p.start; i > 0 && 2*(p.end-line[i-1].end) <= 3*interval {
			p.start = line[i-1].end
		}
	}
}

// setEnds lets each row hold until the next, unless rows are missing between them: the file's own ends say so, or else
// the distance is half as long again as the interval there. That allows for months, clock changes and a logger's jitter.
func (line timeline) setEnds(zone *time.Location) {
	intervals := line.intervals()
	for i := range line {
		p := &line[i]
		length, stated := p.writtenEnd-p.written, p.writtenEnd != 0 && p.writtenEnd > p.written
		if p.end = p.start + length; !stated {
			p.end = advance(p.start, intervals[i], zone)
		}
		if i+1 == len(line) {
			if stated && length%minute == minute-1 || stated && length%hour == hour-minute { // ends at 23:59
				p.end += minute - (length % minute)
			}
			break
		}
		next := line[i+1]
		distance := next.start - p.start
		if stated && (p.writtenEnd == next.written || distance <= length+minute) || !stated && 2*distance <= 3*intervals[i] {
			p.end = next.start
		}
		p.end = min(p.end, next.start)
	}
}

// intervals gives the usual distance between rows at each row. It may change within a file, as when a market goes from
// hours to quarter-hours, but a few wide distances amid narrow ones are gaps.
func (line timeline) intervals() []int64 {
	const (
		runAtEdge   = 3
		runInMiddle = 12
	)
	intervals := make([]int64, len(line))
	distances := make([]int64, len(line)-1)
	if len(distances) == 0 {
		return intervals
	}
	for i := range distances {
		distances[i] = line[i+1].start - line[i].start
	}
	current := int64(0)
	for from, to := 0, 0; from < len(distances); from = to {
		for to < len(distances) && 8*max(distances[to]-distances[from], distances[from]-distances[to]) <= distances[from] {
			to++
		}
		atEdge := current == 0 || to == len(distances) || distances[from] < current
		if to-from >= runInMiddle || to-from >= runAtEdge && atEdge {
			current = distances[to-1]
		}
		for i := from; i <= to; i++ {
			intervals[i] = current
		}
	}
	// Rows before the first steady run take its interval; with no such run, the median distance serves.
	if first := slices.IndexFunc(intervals, func(interval int64) bool { return interval != 0 }); first >= 0 {
		current = intervals[first]
	} else {
		slices.Sort(distances)
		current = distances[(len(distances)-1)/2]
	}
	for i := 0; i < len(intervals) && intervals[i] == 0; i++ {
		intervals[i] = current
	}
	return intervals
}

// advance adds an interval to a time, by the calendar where it is a day, a month, a quarter or a year.
func advance(from, interval int64, zone *time.Location) int64 {
	at := time.Unix(from, 0).In(zone)
	if months := wholeMonths(interval); months > 0 {
		// A local month may start on the last day of the one before in this zone.
		middle := at.Add(day * time.Second)
		return from + int64(middle.AddDate(0, months, 0).Sub(middle).Seconds())
	}
	if interval >= day-hour && interval <= day+hour {
		return at.AddDate(0, 0, 1).Unix()
	}
	return from + interval
}

func wholeMonths(interval int64) int {
	switch days := (interval + day/2) / day; {
	case days >= 28 && days <= 31:
		return 1
	case days >= 89 && days <= 92:
		return 3
	case days == 365 || days == 366:
		return 12
	}
	return 0
}
