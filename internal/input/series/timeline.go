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
	fixed               bool // start needs no zone
}

// timeline is rows in order of time. Where one ends before the next starts, there is a gap.
type timeline []period

// readPeriods reads every row's time as written.
func (s *Set) readPeriods(order string) (timeline, error) {
	t := s.table
	if s.times.counts {
		return s.readCounts()
	}
	periods := make(timeline, len(t.Rows))
	starts := make([]stamp, len(t.Rows))
	var ends []stamp
	for row := range t.Rows {
		from, to, err := s.times.read(row)
		if err != nil {
			return nil, err
		}
		if starts[row] = from; to.hasClock {
			ends = append(append(ends, make([]stamp, row-len(ends))...), to)
		}
	}
	if order == "" {
		var settled bool
		if order, settled = findOrder(starts); !settled && !s.isMarketExport() {
			row := slices.IndexFunc(starts, func(s stamp) bool { return s.open && s.day != s.month })
			return nil, s.refuse(row, "%v", openOrder(s.stampText(row)))
		}
		order = cmp.Or(order, dayFirst)
	}
	for row, from := range starts {
		wall, ok := from.wall(order)
		if !ok {
			return nil, s.refuse(row, "%v", noSuchDate(s.stampText(row), from, order))
		}
		periods[row] = period{row: row, written: wall, start: wall - int64(from.offset), fixed: from.hasOffset}
		if row < len(ends) && ends[row].hasClock {
			periods[row].writtenEnd, _ = ends[row].wall(order)
		}
		if from.open {
			s.order = order
		}
		s.local = s.local || !from.hasOffset
	}
	return periods, nil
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
		count, err := s.table.Number(row, s.times.start)
		if err != nil {
			return nil, err
		}
		if math.Abs(count)*float64(unit) > farthest || s.times.unit == 0 && count != math.Round(count) {
			return nil, s.refuse(row, "%q is no count of time from the start of the run", s.stampText(row))
		}
		at := int64(math.Round(count * float64(unit)))
		periods[row], least = period{row: row, start: at, written: at, fixed: true}, min(least, at)
	}
	if least == unit {
		for i := range periods {
			periods[i].start -= unit
		}
	}
	return periods, nil
}

// arrange puts periods in the zone and in order, and gives each its end.
func (s *Set) arrange(periods timeline) (timeline, error) {
	falling := 0
	for i := 1; i < len(periods); i++ {
		falling += cmp.Compare(periods[i-1].written, periods[i].written)
	}
	if falling > 0 {
		slices.Reverse(periods)
	}
	periods, err := s.placeInZone(periods)
	if err != nil {
		return nil, err
	}
	if len(periods) == 0 {
		return nil, diag.At(s.table.File, 0, "the series has no values")
	}
	slices.SortStableFunc(periods, func(a, b period) int { return cmp.Compare(a.start, b.start) })
	kept := periods[:1]
	for _, p := range periods[1:] {
		last := kept[len(kept)-1]
		if p.start != last.start {
			kept = append(kept, p)
		} else if !slices.Equal(s.table.Rows[p.row].Cells, s.table.Rows[last.row].Cells) {
			return nil, s.refuse(p.row, "%q is also on line %d, with other values; remove one%s",
				s.stampText(p.row), s.table.Rows[last.row].Line, s.zoneHint())
		}
	}
	kept.setEnds(s.zone)
	return kept, nil
}

// placeInZone turns wall times into instants. Of a time that is shown twice, the first is summer time.
func (s *Set) placeInZone(periods timeline) (timeline, error) {
	if s.zone == time.UTC {
		return periods, nil
	}
	var twice []int
	shown := map[int64]int{}
	kept := periods[:0]
	for _, p := range periods {
		if !p.fixed {
			first, last, exists := instants(p.written, s.zone)
			if !exists && s.hasValues(p.row) {
				return nil, s.refuse(p.row, "%q does not exist in %s, where the clocks skip that hour; if the stamps "+
					"ignore summer time, set `time.zone` to UTC or an offset such as +01:00", s.stampText(p.row), s.zone)
			}
			if !exists {
				continue
			}
			if p.start = first; first != last {
				twice = append(twice, len(kept))
				shown[p.written]++
			}
		}
		kept = append(kept, p)
	}
	seen := map[int64]bool{}
	for _, i := range twice {
		p := &kept[i]
		first, last, _ := instants(p.written, s.zone)
		afterChange := i > 0 && first <= kept[i-1].start && kept[i-1].start < last
		if seen[p.written] || shown[p.written] == 1 && afterChange {
			p.start = last
		}
		seen[p.written] = true
	}
	return kept, nil
}

func (s *Set) hasValues(row int) bool {
	for column, cell := range s.table.Rows[row].Cells {
		if table.IsNumber(cell) && !s.times.holds(column) {
			return true
		}
	}
	return false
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
