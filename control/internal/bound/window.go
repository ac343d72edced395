package bound

import (
	"context"
	"slices"

	"h2flow/internal/model"
	"h2flow/internal/solver/ipm"
	"h2flow/internal/solver/nlp"
)

const (
	// The duals are judged, and the context is asked, after each round of iterations.
	roundIterations, mostRounds = 4, 30
	// A row that is off by this share of its scale is broken.
	brokenShare = 1e-4
)

// window is the relaxation over some steps. Before them is the last step of the window before, with its boxes and no
// rows. After them is a tail of ever coarser periods to the run's end, which only finds the prices of what is handed on.
type window struct {
	*bounder
	m      *model.Model
	cones  cones
	solver ipm.Solver
	// own are the periods that the window bounds.
	own []*period
	// sure is sureStocks before the step sureAt.
	sure   []float64
	sureAt int
}

// seam is what one window hands to the next: for each variable of its last period, a box and a price.
type seam struct {
	lower, upper, price []float64
}

func (b *bounder) newWindow() *window {
	w := &window{bounder: b, m: model.New(false)}
	w.cones.m, w.m.Laws = w.m, &w.cones
	return w
}

func (w *window) pose(e effort, first, end int, opening *seam) {
	m := w.m
	m.Clear()
	w.cones.all, w.solver.Weight, w.solver.RowWeight, w.own = w.cones.all[:0], w.solver.Weight[:0], w.solver.RowWeight[:0], w.own[:0]
	start := &model.Start{Pressure: w.initial.Pressure, StorageLevel: w.initial.StorageLevel, SupplyStock: w.initial.SupplyStock}
	var t *period
	if first > 0 {
		start.SupplyStock = w.sureStocks(first - 1)
		t = w.addPeriod(e.detail, nil, w.read(first-1, 1), start, first)
		t.open(opening)
	}
	for step := first; step < end; step++ {
		t = w.addPeriod(e.detail, t, w.read(step, 1), start, step+1)
		w.own = append(w.own, t)
	}
	for _, steps := range e.tail(w.c.Steps - end) {
		t = w.addPeriod(e.detail, t, w.read(end, steps), start, end+steps)
		end += steps
	}
	t.Close(w.c.GasValue)
}

// open leaves of the first period only the variables that a seam prices.
func (t *period) open(s *seam) {
	m := t.m
	copy(m.Lower, s.lower)
	copy(m.Upper, s.upper)
	copy(m.Cost, s.price)
	for v := range s.price {
		m.X[v] = (m.Lower[v] + m.Upper[v]) / 2
	}
	for row := range t.endRow {
		m.BoundRow(nlp.Row(row), -unlimited, unlimited)
	}
}

// closing prices the last period's variables as the tail's rows do. The next window pays what this one was credited.
func (w *window) closing() *seam {
	m, t := w.m, w.own[len(w.own)-1]
	s := &seam{
		lower: slices.Clone(m.Lower[t.firstVar:t.endVar]), upper: slices.Clone(m.Upper[t.firstVar:t.endVar]),
		price: make([]float64, t.endVar-t.firstVar),
	}
	handedOn := make([]bool, len(s.price))
	for e, row := range m.EntryRow {
		if v := int(m.EntryVar[e]); int(row) >= t.endRow && v < t.endVar {
			s.price[v-t.firstVar] += m.Slope[e] * usableDual(&m.Program, row)
			handedOn[v-t.firstVar] = true
		}
	}
	for v, yes := range handedOn {
		if !yes {
			s.upper[v] = s.lower[v]
		}
	}
	return s
}

// solve gives the window's part of the bound, and the seam that goes with it.
func (w *window) solve(ctx context.Context, e effort) (bound float64, closing *seam, err error) {
	p, last, best := &w.m.Program, w.own[len(w.own)-1], -unlimited
	w.solver.Start(p, 1)
	var result ipm.Result
	for round := 0; round < mostRounds && !result.Converged; round++ {
		if err := ctx.Err(); err != nil {
			return 0, nil, err
		}
		result = w.solver.Solve(ipm.Goal{Gap: e.gap(), Residual: brokenShare / 10, Slope: unlimited, Iterations: roundIterations})
		if whole := lagrangian(p, len(p.X), len(p.Value)); whole > best && w.keepsLimits() {
			best, bound, closing = whole, lagrangian(p, last.endVar, last.endRow)*w.c.Step.Seconds(), w.closing()
		}
	}
	if closing == nil {
		return 0, nil, errLimitsClash
	}
	return bound, closing, nil
}

// keepsLimits says that the point is nearly feasible. If none is, no run keeps the limits, and a bound on such runs
// would say nothing.
func (w *window) keepsLimits() bool {
	for row := w.own[0].firstRow; row < w.own[len(w.own)-1].endRow; row++ {
		if !(w.m.Excess(nlp.Row(row)) <= brokenShare*w.m.RowScale[row]) {
			return false
		}
	}
	return true
}
