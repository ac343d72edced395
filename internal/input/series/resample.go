package series

import (
	"fmt"
	"sort"
	"time"

	"h2flow/internal/input/diag"
	"h2flow/internal/input/table"
)

// Run is the steps for which values are wanted.
type Run struct {
	Start time.Time
	Step  time.Duration
	Steps int
}

// Values gives a column's mean over each step of a run. Where one row covers a whole step, it is that row's value exactly.
func (s *Set) Values(column int, run Run) ([]float64, error) { return s.resample(column, run, false) }

// InService is Values for a column that says whether an element is in service, by a number or by yes and no. A step
// in which it is for less than half the time gets 0.
func (s *Set) InService(column int, run Run) ([]float64, error) { return s.resample(column, run, true) }

func (s *Set) resample(column int, run Run, inService bool) ([]float64, error) {
	r := resampler{Set: s, column: s.columns[column], runStart: run.Start, step: run.Step, unit: 1, read: none, inService: inService}
	if r.doubled {
		return nil, diag.At(s.table.File, s.table.HeaderLine, "two columns are named %q; rename one", r.name)
	}
	if !s.times.counts {
		r.origin = float64(run.Start.Unix())
	} else if s.times.unit == 0 {
		r.unit = run.Step.Seconds()
	}
	if local := run.Start.In(s.caseZone); s.times.elapsed && local.Format(time.TimeOnly) != "00:00:00" {
		s.warn(s.refuse(r.line[0].row, "times without a date count from the start of the run, which is at %s and not at midnight; "+
			"if they are times of day, add a column of dates", local.Format("15:04")))
	}
	if err := r.checkFaults(float64(run.Steps) * run.Step.Seconds()); err != nil {
		return nil, err
	}
	r.at = sort.Search(len(r.line)-1, func(i int) bool { return r.endOf(i) > 0 })
	values := make([]float64, run.Steps)
	var partial []int
	for i := range values {
		mean, up, err := r.mean(float64(i)*run.Step.Seconds(), float64(i+1)*run.Step.Seconds())
		if err != nil {
			return nil, err
		}
		if values[i] = mean; inService && up > 0 && up < run.Step.Seconds() {
			if partial = append(partial, i); 2*up < run.Step.Seconds() {
				values[i] = 0
			}
		}
	}
	if len(partial) > 0 {
		s.warn(diag.At(s.table.File, 0, "%q changes within %d of the steps, first in that from %s; a step counts as in service if it is for "+
			"at least half the time, so use shorter steps to follow the outage", r.name, len(partial), r.show(float64(partial[0])*run.Step.Seconds())))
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
	inService    bool
	// at is the period reached, and value that of period read.
	at, read int
	value    float64
}

func (r *resampler) sinceStart(at int64) float64 { return float64(at)*r.unit - r.origin }

func (r *resampler) startOf(i int) float64 { return r.sinceStart(r.line[i].start) }

func (r *resampler) endOf(i int) float64 {
	if r.line[i].end == r.line[i].start { // a single row has no interval of its own
		return r.startOf(i) + r.step.Seconds()
	}
	return r.sinceStart(r.line[i].end)
}

// mean also gives the time for which the value is above zero.
func (r *resampler) mean(from, to float64) (mean, up float64, err error) {
	// Summing differences from the first value keeps a constant exact.
	first, excess := 0.0, 0.0
	for now := from; now < to; {
		if err := r.moveTo(now); err != nil {
			return 0, 0, err
		}
		if now == from {
			first = r.value
		}
		until := min(to, r.endOf(r.at))
		share := (until - now) / (to - from)
		excess += float64(r.value*share) - float64(first*share) // the conversions forbid fusing
		if r.value > 0 {
			up += until - now
		}
		now = until
	}
	return first + excess, up, nil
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
	r.value, err = r.valueOf(row)
	return err
}

// valueOf also reads yes and no where they switch an element, and true and false in a column that begins with one.
func (r *resampler) valueOf(row int) (float64, error) {
	cell := r.table.Rows[row].Cells[r.index]
	if r.inService || isTrueOrFalse(cell) && isTrueOrFalse(r.table.Rows[r.line[0].row].Cells[r.index]) {
		if on, ok := table.ParseBool(cell); ok && on {
			return 1, nil
		} else if ok {
			return 0, nil
		}
	}
	return r.table.Number(row, r.index)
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
