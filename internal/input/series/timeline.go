package series

import (
	"cmp"
	"math"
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

// mostUnreadable is how many rows may lack a time before the file as a whole is in doubt.
const mostUnreadable = 1000

// readPeriods reads every row's time as written. It gives the error of each row that has none.
func (s *Set) readPeriods(order string) (periods timeline, unreadable map[int]error, err error) {
	t := s.table
	if s.times.counts {
		periods, err = s.readCounts()
		return periods, map[int]error{}, err
	}
	periods, unreadable = make(timeline, len(t.Rows)), map[int]error{}
	starts := make([]stamp, len(t.Rows))
	var ends []stamp
	var firstErr error
	giveUp := func(row int, err error) bool {
		unreadable[row], firstErr = err, cmp.Or(firstErr, err)
		return len(unreadable) > min(mostUnreadable, len(t.Rows)/2)
	}
	for row := range t.Rows {
		from, to, err := s.times.read(row)
		if periods[row].row = row; err != nil {
			if giveUp(row, err) {
				return nil, nil, firstErr
			}
			continue
		}
		if starts[row] = from; to.hasClock {
			ends = append(append(ends, make([]stamp, row-len(ends))...), to)
		}
	}
	if order, err = s.settleOrder(order, starts); err != nil {
		return nil, nil, err
	}
	for row, from := range starts {
		wall, ok := from.wall(order)
		if !ok && unreadable[row] == nil {
			// A date that fits only the other order puts all the others in doubt.
			if err := s.refuse(row, "%v", noSuchDate(s.stampText(row), from, order)); from.open && min(from.day, from.month) <= 12 && max(from.day, from.month) <= 28 {
				return nil, nil, err
			} else if giveUp(row, err) {
				return nil, nil, firstErr
			}
		}
		if !ok {
			continue
		}
		periods[row] = period{row: row, written: wall, start: wall - int64(from.offset), fixed: from.hasOffset, clock: int32(from.clock)}
		if from.zone != nil && from.zone != s.zone {
			periods[row].zone = from.zone
		}
		if row < len(ends) && ends[row].hasClock {
			periods[row].writtenEnd, _ = ends[row].wall(order)
		}
		if from.open {
			s.order = order
		}
		s.local = s.local || !from.hasOffset
	}
	s.doubtStamps(starts, periods)
	return periods, unreadable, nil
}

func (s *Set) settleOrder(order string, starts []stamp) (string, error) {
	if order != "" {
		return order, nil
	}
	order, settled := findOrder(starts)
	if !settled && !s.isMarketExport() {
		row := slices.IndexFunc(starts, func(s stamp) bool { return s.open && s.day != s.month })
		return "", s.refuse(row, "%v", openOrder(s.stampText(row)))
	}
	return cmp.Or(order, dayFirst), nil
}

// doubtStamps warns of stamps that can be read, but may well mean another time.
func (s *Set) doubtStamps(starts []stamp, periods timeline) {
	const hoursApart = 2 // around a clock change, a label may be that of either side
	for row, from := range starts {
		if !from.hasOffset || from.zone == nil {
			continue
		}
		offsetAt := func(shift int64) int {
			_, offset := time.Unix(periods[row].start+shift*hour, 0).In(from.zone).Zone()
			return offset
		}
		if offsetAt(-hoursApart) != from.offset && offsetAt(hoursApart) != from.offset {
			s.warn(s.refuse(row, "%q was read with the offset %s of its label, which the clocks did not have on that day; if the "+
				"stamps follow the clocks, take the label off and set `time.zone`", s.stampText(row), formatOffset(int64(from.offset))))
			break
		}
	}
	atClock := func(clock int) int {
		return slices.IndexFunc(starts, func(s stamp) bool { return s.hasClock && s.clock == clock })
	}
	if row := atClock(day); row >= 0 && atClock(0) < 0 && s.times.ordinals == none && !s.times.atEnds {
		s.warn(s.refuse(row, "the days end with 24:00 and none starts with 00:00; each stamp was taken as the start of its period, "+
			"so if it is the end, put \"end\" in its heading"))
	}
}

// isMarketExport recognises ENTSO-E's "market time unit", which always has the day first.
func (s *Set) isMarketExport() bool {
	key := table.Key(s.table.Header[s.times.start])
	return key == "mtu" || len(key) > 4 && key[:4] == "mtu_"
}

// readCounts reads times that count from the start of the run, which is 0, or 1 if the count begins there.
func (s *Set) readCounts() (timeline, error) {
	const farthest = 1e10
	periods := make(timeline, len(s.table.Rows))
	unit, least := max(s.times.unit, 1), int64(math.MaxInt64)
	for row := range periods {
		count, err := s.count(row)
		if err != nil {
			return nil, err
		}
		if math.Abs(count)*float64(unit) > farthest || s.times.unit == 0 && count != math.Round(count) {
			return nil, s.refuse(row, "%q is no count of time from the start of the run", s.stampText(row))
		}
		at := int64(math.Round(count * float64(unit)))
		periods[row], least = period{row: row, start: at, written: at, fixed: true}, min(least, at)
	}
	if least == unit && !s.times.elapsed {
		for i := range periods {
			periods[i].start -= unit
		}
	}
	return periods, nil
}

func (s *Set) count(row int) (float64, error) {
	if !s.times.elapsed {
		return s.table.Number(row, s.times.start)
	}
	seconds, ok := parseElapsed(s.stampText(row))
	if !ok {
		return 0, s.refuse(row, "%.60q is no time since the start of the run, such as 25:00 above it", s.stampText(row))
	}
	return float64(seconds), nil
}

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
