package series

import (
	"fmt"
	"math"
	"slices"
	"sort"
	"time"
)

// fault is a row that cannot be placed in time. It refuses a run that overlaps it, and is a warning to any other.
type fault struct {
	from, to int64
	err      error
	// rivals are two rows for one time. They are no fault of a column in which they agree.
	rivals [2]int
}

// group is the rows that make up one line of time: all of a table, or those of a long table with one label.
type group struct {
	line   timeline
	faults []fault
	// unplaced are faults whose time is known only by the rows around them.
	unplaced []unplacedRow
}

type unplacedRow struct {
	err           error
	before, after int // rows, or none
}

// add keeps memory bounded: past a limit, a fault only widens the last one.
func (g *group) add(f fault) {
	const mostFaults = 10_000
	if len(g.faults) < mostFaults {
		g.faults = append(g.faults, f)
		return
	}
	last := &g.faults[len(g.faults)-1]
	last.from, last.to, last.rivals = min(last.from, f.from), max(last.to, f.to), [2]int{}
}

// setAside takes the rows with an unreadable time out of the line.
func (g *group) setAside(unreadable map[int]error) {
	kept, waiting := g.line[:0], 0
	for _, p := range g.line {
		if err := unreadable[p.row]; err != nil {
			row := unplacedRow{err, none, none}
			if len(kept) > 0 {
				row.before = kept[len(kept)-1].row
			}
			g.unplaced = append(g.unplaced, row)
			continue
		}
		for ; waiting < len(g.unplaced); waiting++ {
			g.unplaced[waiting].after = p.row
		}
		kept = append(kept, p)
	}
	g.line = kept
}

// placeFaults puts each unplaced row in the gap between its neighbours in the file, or beyond the end that it is at.
func (g *group) placeFaults() {
	if len(g.unplaced) == 0 {
		return
	}
	position := make(map[int]period, len(g.line))
	for _, p := range g.line {
		position[p.row] = p
	}
	first, last := g.line[0], g.line[len(g.line)-1]
	for _, row := range g.unplaced {
		early, hasEarly := position[row.before]
		late, hasLate := position[row.after]
		f := fault{from: math.MinInt64, to: math.MaxInt64, err: row.err}
		switch {
		case hasEarly && hasLate:
			if early.start > late.start {
				early, late = late, early
			}
			if f.from, f.to = early.end, late.start; f.from >= f.to {
				f.from = early.start
			}
		case hasEarly && early.row == last.row, hasLate && late.row == last.row && len(g.line) > 1:
			f.from = max(last.end, last.start+1)
		case hasEarly && early.row == first.row, hasLate && late.row == first.row:
			f.to = first.start
		}
		g.add(f)
	}
}

// findOddOffsets finds the few rows whose offset differs from that on both sides and puts them out of order, while
// their wall times are in order.
func (s *Set) findOddOffsets(line timeline, unreadable map[int]error) {
	offset := func(i int) int64 { return line[i].written - line[i].start }
	usable := func(i int) bool { return line[i].fixed && unreadable[line[i].row] == nil }
	var to int
	for from := 1; from < len(line); from = max(to, from+1) {
		if to = from; !usable(from-1) || offset(from) == offset(from-1) {
			continue
		}
		for to < len(line) && usable(to) && offset(to) == offset(from) {
			to++
		}
		if to == from || to == len(line) || !usable(to) || offset(to) != offset(from-1) {
			continue
		}
		before, first, last, after := line[from-1], line[from], line[to-1], line[to]
		inOrder := func(a, b, c, d int64) bool { return a < b && c < d || a > b && c > d }
		if max(last.written-first.written, first.written-last.written) > day ||
			inOrder(before.start, first.start, last.start, after.start) || !inOrder(before.written, first.written, last.written, after.written) {
			continue
		}
		for _, p := range line[from:to] {
			unreadable[p.row] = s.refuse(p.row, "%q has the offset %s, and the rows around it have %s; correct the stamp",
				s.stampText(p.row), formatOffset(offset(from)), formatOffset(offset(to)))
		}
	}
}

func formatOffset(seconds int64) string {
	return time.Unix(0, 0).In(time.FixedZone("", int(seconds))).Format("-07:00")
}

// dropRivals keeps one row for each time.
func (s *Set) dropRivals(g *group) {
	kept := g.line[:1]
	for _, p := range g.line[1:] {
		last := kept[len(kept)-1]
		if p.start != last.start {
			kept = append(kept, p)
		} else if !slices.Equal(s.table.Rows[p.row].Cells, s.table.Rows[last.row].Cells) {
			g.add(fault{from: p.start, to: p.start + 1, rivals: [2]int{last.row, p.row}, err: s.refuse(p.row,
				"%q is also on line %d, with other values; remove one, or add a column of names that tells them apart%s",
				s.stampText(p.row), s.table.Rows[last.row].Line, s.zoneHint())})
		}
	}
	g.line = kept
}

// widenRivals lets the fault of two rows for one time last as long as they do.
func (g *group) widenRivals() {
	for i := range g.faults {
		if f := &g.faults[i]; f.rivals != [2]int{} {
			at := sort.Search(len(g.line), func(i int) bool { return g.line[i].row == f.rivals[0] || g.line[i].start > f.from })
			if at < len(g.line) && g.line[at].row == f.rivals[0] {
				f.from, f.to = min(f.from, g.line[at].start), max(f.to, g.line[at].end)
			}
		}
	}
}

// checkFaults refuses a fault within the run, whose end is given, and warns of the first outside it.
func (r *resampler) checkFaults(end float64) error {
	var outside []error
	for _, f := range r.faults {
		rows := r.table.Rows
		switch {
		case f.rivals != [2]int{} && rows[f.rivals[0]].Cells[r.index] == rows[f.rivals[1]].Cells[r.index]:
		case r.sinceStart(f.from) < end && r.sinceStart(f.to) > 0:
			return f.err
		default:
			outside = append(outside, f.err)
		}
	}
	if len(outside) == 0 {
		outside = r.holesOutside(end)
	}
	if len(outside) == 1 {
		r.warn(fmt.Errorf("%w (this is outside the run)", outside[0]))
	} else if len(outside) > 1 {
		r.warn(fmt.Errorf("%w (this and %d more faults are outside the run)", outside[0], len(outside)-1))
	}
	return nil
}

// holesOutside gives the first gap or unreadable value outside the run. Values may begin late and end early.
func (r *resampler) holesOutside(end float64) []error {
	var blank error
	begun := false
	for i, p := range r.line {
		outside := r.endOf(i) <= 0 || r.startOf(i) >= end
		if i > 0 && r.line[i-1].end < p.start && (r.startOf(i) <= 0 || r.endOf(i-1) >= end) {
			return []error{r.missing(p.row, r.endOf(i-1), "the series has a gap from there to this line%s", r.zoneHint())}
		}
		if r.isBlank(p.row, r.index) {
			if begun && outside && blank == nil {
				blank = r.missing(p.row, r.startOf(i), "the cell holds %q", r.table.Rows[p.row].Cells[r.index])
			}
			continue
		}
		if begun = true; blank != nil {
			return []error{blank}
		}
		if outside {
			if _, err := r.valueOf(p.row); err != nil {
				return []error{err}
			}
		}
	}
	return nil
}
