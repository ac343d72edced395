package bound

import (
	"math"

	"h2flow/control"
	"h2flow/internal/solver/lp"
)

// A stock is gas that one period hands to the next: a storage's level, what is left in a tank, or an island's
// linepack.
type stock struct {
	level lp.Column
	// before is the entry of the previous period's level in row.
	row    lp.Row
	before lp.Entry
}

func addStock(model *lp.Model, row lp.Row, before lp.Column) stock {
	s := stock{level: model.AddColumn(0, 0, 0), row: row, before: model.AddEntry(row, before, -1)}
	model.AddEntry(row, s.level, 1)
	return s
}

// openingValue is what one more kilogram at the period's start would save.
func (s stock) openingValue(solver *lp.Solver) float64 {
	return solver.Dual(s.row) * solver.Coefficient(s.before)
}

// trade is a period's supplies, demands and storages: all that enters or leaves the pipes.
type trade struct {
	supply []lp.Column
	ramp   []lp.Row // by layout.ramped
	// Demands at one balance with one price of lost load share a column.
	served   []servedGroup
	servedBy []int
	storages []storageTrade
	// stocks has the storages and then the tanks.
	stocks []stock
	draws  []lp.Entry // by layout.tanks
}

type servedGroup struct {
	column           lp.Column
	lostLoad, demand float64
}

type storageTrade struct {
	inject, withdraw lp.Column
	filled, drawn    lp.Entry
}

// addTrade adds a period's trade on the nodes' mass balances. It follows the levels and the trade before it;
// the latter is nil for the first period.
func (l *layout) addTrade(model *lp.Model, balance func(node int) lp.Row, levels []lp.Column, before *trade) trade {
	var t trade
	flow := func(node int, sign float64) lp.Column {
		column := model.AddColumn(0, 0, 0)
		model.AddEntry(balance(node), column, sign)
		return column
	}
	for i := range l.c.Supplies {
		t.supply = append(t.supply, flow(l.c.Supplies[i].Node, 1))
	}
	for _, i := range l.ramped {
		row := model.AddRow(math.Inf(-1), math.Inf(1))
		model.AddEntry(row, t.supply[i], 1)
		if before != nil {
			model.AddEntry(row, before.supply[i], -1)
		}
		t.ramp = append(t.ramp, row)
	}
	type groupKey struct {
		row      lp.Row
		lostLoad float64
	}
	groups := map[groupKey]int{}
	for i := range l.c.Demands {
		demand := &l.c.Demands[i]
		key := groupKey{balance(demand.Node), demand.LostLoad}
		if _, known := groups[key]; !known {
			groups[key] = len(t.served)
			t.served = append(t.served, servedGroup{column: flow(demand.Node, -1), lostLoad: demand.LostLoad})
		}
		t.servedBy = append(t.servedBy, groups[key])
	}
	for i := range l.c.Storages { // Eq 19
		row := model.AddRow(0, 0)
		s := storageTrade{inject: flow(l.c.Storages[i].Node, -1), withdraw: flow(l.c.Storages[i].Node, 1)}
		s.filled, s.drawn = model.AddEntry(row, s.inject, -1), model.AddEntry(row, s.withdraw, 1)
		t.storages, t.stocks = append(t.storages, s), append(t.stocks, addStock(model, row, levels[i]))
	}
	for _, i := range l.tanks { // Eq 15, 16
		row := model.AddRow(0, 0)
		t.draws = append(t.draws, model.AddEntry(row, t.supply[i], 1))
		t.stocks = append(t.stocks, addStock(model, row, levels[len(t.stocks)]))
	}
	return t
}

// reach follows, from period to period, what is sure of the stocks and flows whatever is decided.
type reach struct {
	// floor is each storage's least level: its minimum, less what losses can take from there.
	floor []float64
	// left is what each tank still holds if it has given all that it could.
	left []float64
	// flow is the range of each supply's flow in the period before; empty where no ramp applies.
	flow []interval
}

func (l *layout) newReach(state *control.State, ramps bool) *reach {
	r := &reach{}
	for i := range l.c.Storages {
		r.floor = append(r.floor, min(l.c.Storages[i].Min, state.StorageLevel[i]))
	}
	for _, i := range l.tanks {
		r.left = append(r.left, state.SupplyStock[i])
	}
	if ramps {
		for _, flow := range state.SupplyFlow {
			r.flow = append(r.flow, interval{flow, flow})
		}
	}
	return r
}

// loadTrade sets a period's limits and prices, with its costs counted weight times.
func (l *layout) loadTrade(solver *lp.Solver, t *trade, o *outlook, r *reach, weight float64) {
	hours := o.seconds / hour
	for n, i := range l.tanks {
		solver.SetCoefficient(t.draws[n], hours)
		solver.SetBounds(t.stocks[len(t.storages)+n].level, 0, l.c.Supplies[i].Stock/hour)
		if r.left[n] -= o.supplyMax[i] * o.seconds; r.left[n] < 0 {
			o.supplyMin[i] = 0 // an empty tank has no minimum
		}
	}
	for i, column := range t.supply {
		solver.SetBounds(column, o.supplyMin[i], o.supplyMax[i])
		solver.SetCost(column, weight*hours*o.supplyPrice[i])
	}
	for g := range t.served {
		t.served[g].demand = 0
	}
	for i, g := range t.servedBy {
		t.served[g].demand += o.demand[i]
	}
	for _, group := range t.served {
		solver.SetBounds(group.column, 0, group.demand)
		solver.SetCost(group.column, -weight*hours*group.lostLoad)
	}
	for i, s := range t.storages {
		store := &l.c.Storages[i]
		kept := math.Pow(store.Kept(1, l.c.Step.Seconds()), float64(o.steps))
		r.floor[i] *= kept
		solver.SetCoefficient(t.stocks[i].before, -kept)
		solver.SetCoefficient(s.filled, -hours)
		solver.SetCoefficient(s.drawn, hours)
		solver.SetBounds(t.stocks[i].level, r.floor[i]/hour, max(store.Capacity, store.Initial)/hour)
		solver.SetBounds(s.inject, 0, store.InjectMax*o.storageService[i])
		solver.SetBounds(s.withdraw, 0, store.WithdrawMax*o.storageService[i])
		solver.SetCost(s.withdraw, weight*hours*store.CostPerKg)
		l.priceInjection(solver, t, o, i, store.InjectEnergy, weight)
	}
}

// priceInjection bills a storage's injection for an energy in J/kg.
func (l *layout) priceInjection(solver *lp.Solver, t *trade, o *outlook, storage int, energy, weight float64) {
	price := l.c.Storages[storage].CostPerKg + energy*o.electricityPrice
	solver.SetCost(t.storages[storage].inject, weight*o.seconds/hour*price)
}

// loadRamps limits the change of each ramped supply, as far as its own limits leave it a choice. It follows
// loadTrade. Only in the first period is the flow before a number and not a column.
func (l *layout) loadRamps(solver *lp.Solver, t *trade, o *outlook, r *reach, first bool) {
	known := r.flow != nil
	if !known {
		r.flow = make([]interval, len(t.supply))
	}
	for n, i := range l.ramped {
		change, before := anyFlow, r.flow[i]
		r.flow[i] = interval{o.supplyMin[i], o.supplyMax[i]}
		if known {
			most := l.c.Supplies[i].Ramp * o.seconds
			change = interval{min(-most, o.supplyMax[i]-before.hi), max(most, o.supplyMin[i]-before.lo)}
			if !math.IsInf(l.c.Supplies[i].Stock, 1) { // a tank that runs empty stops at once
				change.lo = math.Inf(-1)
			}
			r.flow[i].narrow(before.lo+change.lo, before.hi+change.hi)
		}
		if first {
			change = interval{change.lo + before.lo, change.hi + before.lo}
		}
		solver.SetRowBounds(t.ramp[n], change.lo, change.hi)
	}
}

// demandValue is the cost of serving nothing. The program counts served gas as a gain against it.
func (t *trade) demandValue(o *outlook) float64 {
	value := 0.0
	for _, group := range t.served {
		value += group.demand * group.lostLoad * o.seconds
	}
	return value
}
