package plan

import (
	"h2flow/control"
	model "h2flow/internal/model/legacy"
	"h2flow/internal/solver/lp"
)

// memory is what one plan leaves to the next about one chain.
type memory struct {
	near, far []remembered
	seam      basis
}

type remembered struct {
	span
	basis
	point model.Point
}

// basis is the states of a block's columns and rows.
type basis struct{ columns, rows []lp.State }

func (b *basis) save(solver *lp.Solver, from block) {
	b.columns, b.rows = b.columns[:0], b.rows[:0]
	for j := range from.columns {
		b.columns = append(b.columns, solver.ColumnState(lp.Column(from.firstColumn+j)))
	}
	for i := range from.rows {
		b.rows = append(b.rows, solver.RowState(lp.Row(from.firstRow+i)))
	}
}

func (b *basis) restore(solver *lp.Solver, to block) {
	for j, state := range b.columns {
		solver.SetColumnState(lp.Column(to.firstColumn+j), state)
	}
	for i, state := range b.rows {
		solver.SetRowState(lp.Row(to.firstRow+i), state)
	}
}

func (m *memory) save(solver *lp.Solver, ch *chain) {
	m.near, m.far = resized(m.near, len(ch.near)), resized(m.far, len(ch.far))
	for k, period := range ch.periods {
		var into *remembered
		if k < len(m.near) {
			into = &m.near[k]
			into.point.CopyFrom(&ch.near[k].network.Point)
		} else {
			into = &m.far[k-len(m.near)]
		}
		into.span = period.span
		into.save(solver, period.block)
	}
	m.seam.save(solver, ch.seam)
}

// resized keeps the room of the elements that a slice already has.
func resized[T any](s []T, n int) []T {
	return append(s[:min(n, cap(s))], make([]T, max(0, n-cap(s)))...)
}

// restore starts each period from the remembered one of its kind that is nearest in time. It reports false if there
// are none, or they had another form.
func (m *memory) restore(solver *lp.Solver, ch *chain) bool {
	if len(ch.near) > 0 && (len(m.near) == 0 || len(m.near[0].rows) != ch.periods[0].block.rows) {
		return false
	}
	for k, period := range ch.periods {
		like := m.far
		if k < len(ch.near) {
			like = m.near
		}
		if len(like) == 0 {
			continue
		}
		at := 0
		for at < len(like)-1 && like[at].end() < period.end() {
			at++
		}
		like[at].restore(solver, period.block)
		if k < len(ch.near) {
			ch.near[k].network.CopyFrom(&like[at].point)
		}
	}
	if len(ch.near) > 0 {
		m.seam.restore(solver, ch.seam)
	}
	return true
}

// startFrom puts every near period at the state, for want of an earlier plan.
func (p *Planner) startFrom(ch *chain, state *control.State) {
	for _, period := range ch.near {
		network := period.network
		network.SetPressures(p.grid, state.Pressure)
		copy(network.Flow[copy(network.Flow, state.PipeFlow):], state.ValveFlow)
		copy(network.CompressorFlow, state.CompressorFlow)
		network.GuessRegimes()
		for node, row := range network.MassRows {
			p.solver.SetRowState(row, lp.AtLower)
			p.solver.SetColumnState(network.FillColumns[node], lp.Basic)
		}
	}
}
