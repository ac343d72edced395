package series

import (
	"fmt"
	"sort"
	"time"

	"h2flow/internal/input/diag"
	"h2flow/internal/input/table"
)

// Values gives a column's mean over each step of a run. Where one row covers a whole step, it is that row's value exactly.
func (s *Set) Values(column int, start time.Time, step time.Duration, steps int) ([]float64, error) {
	r := resampler{Set: s, column: s.columns[column], runStart: start, step: step, unit: 1, read: none}
	if r.doubled {
		return nil, diag.At(s.table.File, s.table.HeaderLine, "two columns are named %q; rename one", r.name)
	}
	if !s.times.counts {
		r.origin = float64(start.Unix())
	} else if s.times.unit == 0 {
		r.unit = step.Seconds()
	}
	r.at = sort.Search(len(r.line)-1, func(i int) bool { return r.endOf(i) > 0 })
	values := make([]float64, steps)
	for i := range values {
		var err error
		if values[i], err = r.mean(float64(i)*step.Seconds(), float64(i+1)*step.Seconds()); err != nil {
			return nil, err
		}
	}
	return values, nil
}

// resampler walks along a column. Its times are seconds from the start of the run.
type resampler struct {
	*Set
	column
	runStart     time.Time
	step         time.Duration
	origin, unit float64
	// at is the period reached, and value that of period read.
	at, read int
	value    float64
}

func (r *resampler) startOf(i int) float64 { return float64(r.line[i].start)*r.unit - r.origin }

func (r *resampler) endOf(i int) float64 {
	if r.line[i].end == r.line[i].start { // a single row has no interval of its own
		return r.startOf(i) + r.step.Seconds()
	}
	return float64(r.line[i].end)*r.unit - r.origin
}

func (r *resampler) mean(from, to float64) (float64, error) {
	// Summing differences from the first value keeps a constant exact.
	first, excess := 0.0, 0.0
	for now := from; now < to; {
		if err := r.moveTo(now); err != nil {
			return 0, err
		}
		if now == from {
			first = r.value
		}
		until := min(to, r.endOf(r.at))
		share := (until - now) / (to - from)
		excess += float64(r.value*share) - float64(first*share) // the conversions forbid fusing
		now = until
	}
	return first + excess, nil
}

func (r *resampler) moveTo(now float64) error {
	for r.at+1 < len(r.line) && r.endOf(r.at) <= now {
		r.at++
	}
	row := r.line[r.at].row
	switch {
	case r.startOf(r.at) > now && r.at == 0:
		return r.missing(row, now, "the series starts later, at %s; move `time.start` or extend the series%s",
			r.show(r.startOf(0)), r.zoneHint())
	case r.startOf(r.at) > now:
		return r.missing(row, now, "the series has a gap from there to this line; add the missing rows%s", r.zoneHint())
	case r.endOf(r.at) <= now:
		return r.missing(row, now, "the series ends before the run does; lower `time.steps`, move `time.start` or extend the series")
	case r.read == r.at:
		return nil
	}
	if cell := r.table.Rows[row].Cells[r.index]; table.IsMissing(cell) {
		if !r.hasValues(row) {
			return r.missing(row, now, "the row is blank; fill it in%s", r.zoneHint())
		}
		return r.missing(row, now, "the cell holds %q; fill it in", cell)
	}
	var err error
	r.read = r.at
	r.value, err = r.table.Number(row, r.index)
	return err
}

func (r *resampler) missing(row int, now float64, format string, args ...any) error {
	return r.refuse(row, "%q has no value for %s: %s", r.name, r.show(now), fmt.Sprintf(format, args...))
}

// show writes a time in UTC and, where the file is in another zone, as the file would.
func (r *resampler) show(seconds float64) string {
	at := r.runStart.Add(time.Duration(seconds) * time.Second)
	text := at.UTC().Format(utcLayout)
	if r.local && r.zone != time.UTC {
		text += at.In(r.zone).Format(" (2006-01-02 15:04 MST)")
	}
	return text
}
