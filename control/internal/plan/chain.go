package plan

import (
	"slices"

	"h2flow/control"
	"h2flow/internal/solver/lp"
	"h2flow/scenario"
)

// chain is the periods of one future.
type chain struct {
	opening, closing []lp.Column
	near             []*nearPeriod
	handover         handover
	far              []*farPeriod
	// periods has what the near and the far periods have in common.
	periods []period
	// seam is the handover's place in the model.
	seam block
}

type period struct {
	*outlook
	*trade
	block block
	// ties bind its supplies to the schedule that all futures share.
	ties []tie
}

// block is a run of columns and a run of rows.
type block struct{ firstColumn, columns, firstRow, rows int }

// blockOf gives the columns and rows that a function adds.
func blockOf(model *lp.Model, add func()) block {
	b := block{firstColumn: model.Columns(), firstRow: model.Rows()}
	add()
	b.columns, b.rows = model.Columns()-b.firstColumn, model.Rows()-b.firstRow
	return b
}

func (p *Planner) addChain(model *lp.Model, s shape) *chain {
	ch := &chain{opening: addLevels(model, len(p.c.Storages)+len(p.tanks)+p.islands)}
	levels := ch.opening
	var last *nearPeriod
	var before *trade
	for range s.near {
		b := blockOf(model, func() { last = p.addNearPeriod(model, p.grid, s.form == elastic, levels, last) })
		ch.near, ch.periods = append(ch.near, last), append(ch.periods, period{outlook: &last.outlook, trade: &last.trade, block: b})
		levels, before = last.levels(), &last.trade
	}
	if last != nil {
		ch.seam = blockOf(model, func() { ch.handover = p.addHandover(model, p.grid, last) })
		levels = slices.Concat(levels, ch.handover.packed)
	}
	for range s.far {
		var far *farPeriod
		b := blockOf(model, func() { far = p.addFarPeriod(model, levels, before) })
		ch.far, ch.periods = append(ch.far, far), append(ch.periods, period{outlook: &far.outlook, trade: &far.trade, block: b})
		levels, before = far.levels(), &far.trade
	}
	ch.closing = levels
	if s.form != tight { // outside the periods' blocks, so that a basis serves with and without it
		for _, near := range ch.near {
			for _, row := range near.network.MassRows {
				near.reliefs = append(near.reliefs, addRelief(model, row))
			}
		}
	}
	return ch
}

// load sets a chain's limits and prices from the state and one future, whose costs count weight times.
func (p *Planner) load(ch *chain, state *control.State, source scenario.Source, weight float64) {
	stocks := p.stocksOf(state)
	for i, level := range stocks {
		p.solver.SetBounds(ch.opening[i], level/hour, level/hour)
	}
	limits := p.farLimits(stocks[len(stocks)-p.islands:])
	r := p.newReach(state, p.spans[0].first > 0)
	p.holdCaverns(r, state)
	for k, period := range ch.periods {
		period.read(p.c, source, p.spans[k], p.inputs)
		if k < len(ch.near) {
			p.loadNearPeriod(p.solver, ch.near[k], p.grid, r, weight)
		} else {
			p.loadFarPeriod(p.solver, ch.far[k-len(ch.near)], limits, r, weight)
		}
		p.loadRamps(p.solver, period.trade, period.outlook, r, k == 0)
		for i := range p.c.Storages {
			if store := &p.c.Storages[i]; store.IsCavern() {
				energy := store.InjectionEnergy(&p.c.Network.Gas, state.StorageLevel[i], state.Pressure[store.Node])
				p.priceInjection(p.solver, period.trade, period.outlook, i, energy, weight)
			}
		}
	}
	for i, column := range ch.closing {
		p.solver.SetCost(column, -weight*p.closingValue(i, stocks[i], ch.periods[len(ch.periods)-1].outlook))
	}
	if len(ch.near) > 0 {
		for node, pressure := range state.Pressure {
			ch.near[0].network.Before[node] = p.grid.Fill(pressure)
		}
	}
}

// holdCaverns keeps a plan from counting on gas that a cavern cannot deliver at its node's present pressure (Eq 22).
func (p *Planner) holdCaverns(r *reach, state *control.State) {
	for i := range p.c.Storages {
		if store := &p.c.Storages[i]; store.IsCavern() {
			density, _ := p.c.Network.Gas.Density(state.Pressure[store.Node])
			r.floor[i] = max(r.floor[i], min(state.StorageLevel[i], store.Volume*density))
		}
	}
}

// usableLinepack is the share of the range of linepack that far periods may use. Flow needs a fall of pressure,
// so a network is never at its bounds everywhere.
const usableLinepack = 0.7

// farLimits lets linepack move within most of its range, and back to where it is now. Without near periods
// nothing says how to move it, so it stays.
func (p *Planner) farLimits(now []float64) []poolLimits {
	limits := slices.Clone(p.limits)
	for i, packed := range now {
		full := limits[i].linepack
		margin := (1 - usableLinepack) / 2 * (full.hi - full.lo)
		limits[i].linepack = interval{min(packed, full.lo+margin), max(packed, full.hi-margin)}
		if p.shape.near == 0 {
			limits[i].linepack = interval{packed, packed}
		}
	}
	return limits
}

// closingValue is what a kilogram of a stock is worth when the plan ends. A tank that can still be used up after
// that saves the difference between the gas's value and its own price.
func (p *Planner) closingValue(stock int, level float64, last *outlook) float64 {
	if tank := stock - len(p.c.Storages); tank >= 0 && tank < len(p.tanks) {
		i := p.tanks[tank]
		if level < last.supplyMax[i]*float64(p.c.Steps-last.end())*p.c.Step.Seconds() {
			return max(0, p.c.GasValue-last.supplyPrice[i])
		}
	}
	return p.finalValue(stock)
}
