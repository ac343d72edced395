package series

import (
	"cmp"
	"math"
	"slices"
	"time"

	"h2flow/internal/input/table"
)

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
			return nil, s.refuse(row, "%q is not a count of time from the start of the run", s.stampText(row))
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
		return 0, s.refuse(row, "%.60q is not a time since the start of the run, such as 25:00 above it", s.stampText(row))
	}
	return float64(seconds), nil
}
