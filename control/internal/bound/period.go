package bound

import (
	"math"

	"h2flow/internal/model"
	"h2flow/internal/solver/nlp"
)

// period is one of the model's, which has the nodes, supplies, demands and storages, and our relaxation of the links.
type period struct {
	*model.Period
	*window
	// potentials is by node, and nil in a period without laws.
	potentials []nlp.Var
	units      []unit
	// The period's variables and rows lie between these.
	firstVar, endVar, firstRow, endRow int
}

type term struct {
	v     nlp.Var
	slope float64
}

// addPeriod adds a period after another, or with nil a first one that follows a start.
func (w *window) addPeriod(d detail, before *period, conditions *model.Conditions, start *model.Start, end int) *period {
	m := w.m
	t := &period{window: w, firstVar: len(m.X), firstRow: len(m.Value)}
	if before == nil {
		t.Period = m.AddPeriod(d.grid, nil)
	} else {
		t.Period = m.AddPeriod(d.grid, before.Period)
	}
	t.Pose(conditions, start, 1)
	t.dropLaws()
	t.boxStocks(end)
	t.addLosses()
	if d.laws {
		t.addPotentials()
		t.addLinks(before)
	} else {
		t.addLawlessLinks()
	}
	for i := range t.Storages {
		if w.c.Storages[i].IsCavern() {
			t.addCavern(i, w.levels(i, end))
		}
	}
	t.endVar, t.endRow = len(m.X), len(m.Value)
	t.weigh()
	return t
}

// dropLaws frees the model's rows that are not linear, or hold only in one branch.
func (t *period) dropLaws() {
	m := t.m
	for row := t.firstRow; row < len(m.Value); row++ {
		if m.IsLaw[row] {
			m.BoundRow(nlp.Row(row), -unlimited, unlimited)
			m.IsLaw[row] = false
		}
	}
	for _, d := range t.Disjunctions {
		m.BoundRow(d.Row, -unlimited, unlimited)
	}
}

// levels is what a storage can hold after some steps, in kg (Eq 19, 20).
func (n *network) levels(i, steps int) interval {
	store, dt := &n.c.Storages[i], n.c.Step.Seconds()
	level, kept, seconds := n.initial.StorageLevel[i], math.Pow(store.Kept(1, dt), float64(steps)), float64(steps)*dt
	return interval{
		max(kept*min(level, store.Min), kept*level-store.WithdrawMax*seconds),
		min(max(level, store.Capacity), level+store.InjectMax*seconds),
	}
}

// boxStocks bounds what the model leaves open, since weak duality needs a box round every variable.
func (t *period) boxStocks(end int) {
	m, dt := t.m, t.c.Step.Seconds()
	for i, s := range t.Supplies {
		if s.Left >= 0 {
			m.Upper[s.Left] = t.initial.SupplyStock[i] / dt
		}
		if s.Cut >= 0 {
			m.Upper[s.Cut] = 0
		}
	}
	for i := range t.Storages {
		levels := t.levels(i, end).times(1 / dt)
		m.Bound(t.Storages[i].Level, levels.lo, levels.hi)
	}
}

// addLosses gives back the losses that may be cut to keep a node at 1 bar.
func (t *period) addLosses() {
	for node, p := range t.pressure {
		if loss := t.c.Network.Nodes[node].Loss; loss > 0 && (p.lo <= lossCutPressure || t.loose) {
			t.m.RowLower[t.balanceOf(node)] -= loss
		}
	}
}

func (t *period) addPotentials() {
	t.potentials = make([]nlp.Var, len(t.Nodes))
	for node, p := range t.pressure {
		t.potentials[node] = t.addVar(t.network.potentials(node))
		if band := t.potential.band(p); band.slope > 0 {
			t.addRow(band.offset, p.hi/model.Bar, term{t.potentials[node], 1}, term{t.Nodes[node].Fill, -band.slope})
		}
	}
}

func (t *period) addLinks(before *period) {
	for i := range t.links {
		switch l, k := &t.links[i], len(t.units); {
		case l.unit != nil:
			t.units = append(t.units, t.addUnit(k, l))
			t.addLift(l, t.units[k])
			t.addStarts(k, l, before)
		case t.isOut(l):
		case l.law != nil:
			t.addPipe(l, t.sides[i])
		default:
			t.addValve(l, t.cuts[i])
		}
	}
}

// addLawlessLinks keeps only the ranges of the flows between zones.
func (t *period) addLawlessLinks() {
	units := 0
	for i := range t.links {
		l := &t.links[i]
		flow := l.flow
		if l.unit != nil {
			if t.addLawlessUnit(units, l); l.oneWay && !t.CompressorAvailable[units] {
				flow = interval{}
			}
			units++
		}
		if t.balanceOf(l.from) != t.balanceOf(l.to) && !t.isOut(l) {
			t.addFlow(l, flow)
		}
	}
}

func (t *period) isOut(l *link) bool { return l.everOut && t.LinkOut(l.place) }

func (t *period) balanceOf(node int) nlp.Row { return t.Nodes[t.Grid.NodeOf[node]].Balance }

// leastScale stands in for the size of what can only be zero.
const leastScale = 1e-6

func (t *period) addVar(box interval) nlp.Var {
	v := t.m.AddVar(max(-box.lo, box.hi, leastScale))
	t.m.Bound(v, box.lo, box.hi)
	return v
}

func (t *period) addFlow(l *link, box interval) nlp.Var {
	flow := t.addVar(box)
	t.m.Scale[flow] = min(t.m.Scale[flow], t.flowScale)
	if from, to := t.balanceOf(l.from), t.balanceOf(l.to); from != to {
		t.m.AddEntry(from, flow, -1)
		t.m.AddEntry(to, flow, 1)
	}
	return flow
}

func (t *period) addRow(within interval, scale float64, terms ...term) nlp.Row {
	row := t.m.AddRow(max(scale, leastScale))
	t.m.BoundRow(row, within.lo, within.hi)
	for _, term := range terms {
		t.m.AddEntry(row, term.v, term.slope)
	}
	return row
}

// weigh shares the cost of the period's gas among its variables, and starts them in the middle of their boxes. Gas
// may appear or vanish at a price above all others, so that there is always an answer.
func (t *period) weigh() {
	m, solver := t.m, &t.solver
	weight := t.Weight * t.price * t.flowScale / float64(t.endVar-t.firstVar)
	for v := t.firstVar; v < t.endVar; v++ {
		solver.Weight = append(solver.Weight, weight)
		if m.X[v] = (m.Lower[v] + m.Upper[v]) / 2; m.Lower[v] < 0 {
			m.X[v] = min(0, m.Upper[v])
		}
	}
	for len(solver.RowWeight) < t.endRow {
		solver.RowWeight = append(solver.RowWeight, weight)
	}
	for i := range t.Nodes {
		m.Penalty[t.Nodes[i].Balance], m.Dual[t.Nodes[i].Balance] = t.Weight*t.dear, t.Weight*t.c.GasValue
	}
	for i := range t.Storages {
		m.Dual[t.Storages[i].Stock] = -t.c.GasValue
	}
}
