package plan

import (
	"slices"

	"h2flow/internal/model"
)

// iterate is a point of the last plan from before its discrete choices, while it was still well inside its bounds.
// A plan that follows soon after starts there.
type iterate struct {
	periods []place
	x, dual []float64
}

// place says where a period lies in time and in the program.
type place struct {
	span
	grid                               *model.Grid
	weight                             float64
	firstVar, endVar, firstRow, endRow int
}

func (p *program) save() {
	saved := &p.saved
	saved.periods, saved.x, saved.dual = saved.periods[:0], append(saved.x[:0], p.m.X...), append(saved.dual[:0], p.m.Dual...)
	for _, t := range p.blocks[0] {
		saved.periods = append(saved.periods, t.place)
	}
}

// restore gives each period the values of the saved one with its grid that is nearest in time. It says whether the
// saved plan is recent enough for that.
func (p *program) restore() bool {
	const mostShift = 3
	saved, block := &p.saved, p.blocks[0]
	if len(p.blocks) > 1 || len(saved.periods) == 0 || block[0].first-saved.periods[0].first > mostShift {
		return false
	}
	for _, t := range block {
		at := slices.IndexFunc(saved.periods, func(old place) bool { return old.grid == t.grid && old.end() >= t.end() })
		for k := len(saved.periods) - 1; at < 0 && k >= 0; k-- {
			if saved.periods[k].grid == t.grid {
				at = k
			}
		}
		if at < 0 {
			continue
		}
		old := &saved.periods[at]
		copy(p.m.X[t.firstVar:t.endVar], saved.x[old.firstVar:old.endVar])
		duals := p.m.Dual[t.firstRow:t.endRow]
		for r, dual := range saved.dual[old.firstRow:old.endRow] {
			duals[r] = dual * t.Weight / old.weight
		}
		// A stock's dual is the value of a kilogram, however long the period.
		for i := range t.Storages {
			p.m.Dual[t.Storages[i].Stock] *= old.weight / t.Weight
		}
	}
	return true
}
