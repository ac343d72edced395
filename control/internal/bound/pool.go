package bound

import (
	"math"

	"h2flow/internal/solver/lp"
)

// relief lets gas appear at a mass balance or vanish from it, dearly, so that a program always has an answer.
type relief struct{ added, removed lp.Column }

func addRelief(model *lp.Model, row lp.Row) relief {
	r := relief{model.AddColumn(0, math.Inf(1), 0), model.AddColumn(0, math.Inf(1), 0)}
	model.AddEntry(row, r.added, 1)
	model.AddEntry(row, r.removed, -1)
	return r
}

func (r relief) price(solver *lp.Solver, cost float64) {
	solver.SetCost(r.added, cost)
	solver.SetCost(r.removed, cost)
}

func (r relief) used(solver *lp.Solver) float64 {
	return solver.Value(r.added) + solver.Value(r.removed)
}

// pool is an island without its pipes: one mass balance, and linepack as a storage with no limit on its rate.
type pool struct {
	stock
	packed lp.Entry
	relief
}

func addPool(model *lp.Model, before lp.Column) pool {
	row := model.AddRow(0, 0)
	s := addStock(model, row, before)
	return pool{stock: s, packed: model.AddEntry(row, s.level, 0), relief: addRelief(model, row)}
}

// poolLimits is what a pool keeps to: its linepack in kg, and its losses in kg/s.
type poolLimits struct{ linepack, losses interval }

// poolLimits has the nodes' own losses, and the linepack between ranges of pressure.
func (l *layout) poolLimits(pressure []interval) []poolLimits {
	limits := make([]poolLimits, l.islands)
	for i, linepack := range l.linepackRange(pressure) {
		limits[i].linepack = linepack
	}
	for i := range l.c.Network.Nodes {
		losses := &limits[l.islandOf[i]].losses
		losses.lo += l.c.Network.Nodes[i].Loss
		losses.hi = losses.lo
	}
	return limits
}

func (p pool) load(solver *lp.Solver, limits poolLimits, hours, reliefPrice float64) {
	solver.SetCoefficient(p.before, 1/hours)
	solver.SetCoefficient(p.packed, -1/hours)
	solver.SetBounds(p.level, limits.linepack.lo/hour, limits.linepack.hi/hour)
	solver.SetRowBounds(p.row, limits.losses.lo, limits.losses.hi)
	p.price(solver, hours*reliefPrice)
}

// farPeriod is a period in which gas moves freely within each island.
type farPeriod struct {
	outlook
	trade
	pools []pool
}

// addFarPeriod follows the given levels: the storages', the tanks' and the islands'.
func (l *layout) addFarPeriod(model *lp.Model, levels []lp.Column, before *trade) *farPeriod {
	p := &farPeriod{outlook: newOutlook(l.c)}
	for _, packed := range levels[len(levels)-l.islands:] {
		p.pools = append(p.pools, addPool(model, packed))
	}
	p.trade = l.addTrade(model, func(node int) lp.Row { return p.pools[l.islandOf[node]].row }, levels, before)
	for _, pool := range p.pools {
		p.stocks = append(p.stocks, pool.stock)
	}
	return p
}

func (l *layout) loadFarPeriod(solver *lp.Solver, p *farPeriod, limits []poolLimits, r *reach, weight float64) {
	l.loadTrade(solver, &p.trade, &p.outlook, r, weight)
	for i, pool := range p.pools {
		pool.load(solver, limits[i], p.seconds/hour, weight*l.dear)
	}
}

// levels lists the columns that the next period starts from.
func (t *trade) levels() []lp.Column {
	levels := make([]lp.Column, len(t.stocks))
	for i, s := range t.stocks {
		levels[i] = s.level
	}
	return levels
}

// addLevels adds the columns that a first period starts from.
func addLevels(model *lp.Model, count int) []lp.Column {
	levels := make([]lp.Column, count)
	for i := range levels {
		levels[i] = model.AddColumn(0, 0, 0)
	}
	return levels
}
