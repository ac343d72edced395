package dispatch

import "h2flow/internal/solver/lp"

// pieces is a flow with a convex cost in three straight pieces. Each column is a distance from base.
type pieces struct {
	columns   [3]lp.Column
	base      float64
	low, high float64
}

// The pieces of a supply.
const (
	aboveTarget = iota
	belowTarget
	belowMinimum
)

func addPieces(model *lp.Model, row lp.Row, sign float64) (f pieces) {
	for k := range f.columns {
		f.columns[k] = model.AddColumn(0, 0, 0)
		model.AddEntry(row, f.columns[k], sign)
	}
	return f
}

// setPiece lets a column run from zero to reach, on either side, at a weight per kg/s away from zero.
func (p *program) setPiece(column lp.Column, reach, money, weight float64) {
	if reach < 0 {
		p.solver.SetBounds(column, reach, 0)
		p.setCost(column, money, -weight)
		return
	}
	p.solver.SetBounds(column, 0, reach)
	p.setCost(column, money, weight)
}

func (f *pieces) value(solver *lp.Solver) float64 {
	total := f.base
	for _, column := range f.columns {
		total += solver.Value(column)
	}
	return settle(total, f.low, f.high)
}

// settle keeps a flow within its limits, and puts it on a limit or on zero where only rounding parts them.
func settle(flow, low, high float64) float64 {
	rounding := 1e-12 * min(high-low, 1e3)
	switch {
	case flow >= high-rounding:
		return high
	case flow <= low+rounding:
		return low
	case flow <= rounding && flow >= -rounding:
		return 0
	}
	return flow
}

func (p *program) addExchanges(model *lp.Model) {
	c, rows := p.d.c, p.period.MassRows
	for i := range c.Supplies {
		p.supplies = append(p.supplies, addPieces(model, rows[c.Supplies[i].Node], 1))
	}
	for i := range c.Storages {
		p.storages = append(p.storages, addPieces(model, rows[c.Storages[i].Node], -1))
	}
	for i := range c.Demands {
		p.shed = append(p.shed, model.AddColumn(0, 0, 0))
		model.AddEntry(rows[c.Demands[i].Node], p.shed[i], 1)
	}
}

func (p *program) poseSupplies() {
	for i, offer := range p.d.Request.Supplies {
		f, price, weight := &p.supplies[i], p.d.Request.Inputs.SupplyPrice[i], 0.0
		if p.d.passive {
			offer = Offer{}
		}
		f.base, f.high = offer.Least, offer.Most
		if offer.Target.Named {
			f.base, weight = offer.Target.Value, setPointWeight
		}
		above := weight
		if ceiling := p.d.relief.swap.ceiling[i]; ceiling < offer.Most {
			f.base, above = ceiling, 2*setPointWeight
		}
		p.period.Inflow[p.d.c.Supplies[i].Node] += f.base
		p.setPiece(f.columns[aboveTarget], offer.Most-f.base, price, above)
		p.setPiece(f.columns[belowTarget], offer.Least-f.base, price, weight)
		p.setPiece(f.columns[belowMinimum], -offer.Least, price, minimumWeight)
	}
}

func (p *program) poseDemands() {
	demands, dearest := p.d.c.Demands, 0.0
	for i := range demands {
		dearest = max(dearest, demands[i].LostLoad)
	}
	for i, flow := range p.d.Request.Demand {
		weight := shedWeight * leastShedShare
		if demands[i].LostLoad > leastShedShare*dearest {
			weight = shedWeight * demands[i].LostLoad / dearest
		}
		p.period.Inflow[demands[i].Node] -= flow
		least := p.d.relief.swap.forgone[i]
		if p.d.passive {
			least = flow
		}
		p.solver.SetBounds(p.shed[i], least, flow)
		p.setCost(p.shed[i], demands[i].LostLoad, weight)
	}
}

// poseStorages gives each storage one net flow, so that none can inject and withdraw at once (Eq 21). Its pieces
// go on past the set point, back to zero, and the other way.
func (p *program) poseStorages() {
	c := p.d.c
	for i, stock := range p.d.Request.Storages {
		store, f := &c.Storages[i], &p.storages[i]
		if p.d.passive {
			stock = Stock{Level: stock.Level}
		}
		energy := store.InjectionEnergy(&c.Network.Gas, stock.Level, p.d.start.Pressure[store.Node])
		in := store.CostPerKg + energy*p.d.Request.Inputs.ElectricityPrice - c.GasValue
		out := -store.CostPerKg - c.GasValue
		f.base, f.low, f.high = stock.Target, -stock.CanWithdraw, stock.CanInject
		p.period.Inflow[store.Node] -= f.base
		// A negative price of electricity would make the cost concave at zero; the far side is then not paid for it.
		limit, price, otherLimit, otherPrice := f.high, in, f.low, min(out, in)
		if f.base < 0 {
			limit, price, otherLimit, otherPrice = f.low, out, f.high, max(in, out)
		}
		p.setPiece(f.columns[0], limit-f.base, price, setPointWeight)
		p.setPiece(f.columns[1], -f.base, price, setPointWeight)
		p.setPiece(f.columns[2], otherLimit, otherPrice, setPointWeight)
	}
}

func (p *program) readExchanges(into *Result) {
	for i := range p.supplies {
		into.Supplied[i] = p.supplies[i].value(p.solver)
	}
	for i := range p.storages {
		into.Stored[i] = p.storages[i].value(p.solver)
	}
	for i, flow := range p.d.Request.Demand {
		into.Served[i] = settle(flow-p.solver.Value(p.shed[i]), 0, flow)
	}
}
