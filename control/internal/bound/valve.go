package bound

import (
	"cmp"
	"slices"

	"h2flow/internal/model"
)

// cut says that perFlow × flow + perDrop × drop lies in a range.
type cut struct {
	perFlow, perDrop float64
	within           interval
}

// drops is the range of a link's fall of potential while its fall of pressure is in a range.
func (n *network) drops(l *link, drop interval) interval {
	both := n.pressure[l.from]
	both.include(n.pressure[l.to])
	slope := n.potential.slope(both).times(1 / model.Bar)
	fall := drop.times(slope.lo)
	fall.include(drop.times(slope.hi))
	return fall.within(n.potentials(l.from).minus(n.potentials(l.to)))
}

func (n *network) cutsOf(l *link) []cut {
	var branches []branch
	for _, b := range l.branches {
		branches = append(branches, branch{b.flow.within(l.flow), n.drops(l, b.drop)})
	}
	return hull(branches, n.drops(l, anything))
}

// hull encloses the union of some branches in its convex hull, less the edges that the range of the drop gives already.
func hull(branches []branch, drops interval) (cuts []cut) {
	type corner struct{ flow, drop float64 }
	var corners []corner
	all := noFlow
	for _, b := range branches {
		if !b.flow.isEmpty() && !b.drop.isEmpty() {
			all.include(b.drop)
			corners = append(corners, corner{b.flow.lo, b.drop.lo}, corner{b.flow.lo, b.drop.hi}, corner{b.flow.hi, b.drop.lo}, corner{b.flow.hi, b.drop.hi})
		}
	}
	if len(corners) > 0 && all != drops {
		cuts = append(cuts, cut{0, 1, all})
	}
	slices.SortFunc(corners, func(a, b corner) int { return cmp.Compare(a.flow, b.flow) })
	for _, sign := range [...]float64{1, -1} { // the upper edges, then the lower, by gift wrapping
		for from := 0; from < len(corners); {
			next, steepest := len(corners), -unlimited
			for k := from + 1; k < len(corners); k++ {
				run, rise := corners[k].flow-corners[from].flow, sign*(corners[k].drop-corners[from].drop)
				if run == 0 && rise <= 0 {
					continue
				}
				if rise/run >= steepest {
					next, steepest = k, rise/run
				}
			}
			if steepest != 0 && steepest > -unlimited && steepest < unlimited {
				cuts = append(cuts, cut{-steepest, sign, interval{-unlimited, sign*corners[from].drop - steepest*corners[from].flow}})
			}
			from = next
		}
	}
	return cuts
}

func (t *period) addValve(l *link, cuts []cut) {
	flow, from, to := t.addFlow(l, l.flow), t.potentials[l.from], t.potentials[l.to]
	for _, c := range cuts {
		t.addRow(c.within, t.m.Scale[from], term{flow, c.perFlow}, term{from, c.perDrop}, term{to, -c.perDrop})
	}
}
