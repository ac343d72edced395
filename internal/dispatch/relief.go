package dispatch

import "h2flow/internal/lp"

// relief is the exception in "serve demand, unless supply costs more than its lost load". A weight cannot state
// it: demand that is cheap to shed would then be shed to follow set points too. So the step is first settled with
// all demand served, and then again with cheap demand free to be shed by as much as dear supply falls.
type relief struct {
	active bool
	// A supply is dear above the lowest lost load that is served; a demand is cheap below the highest price paid.
	lowestLoss, highestPrice float64
	// budget is the dear supply and the shed cheap demand of the first answer, in kg/s.
	budget float64
}

func (r *relief) covers(lostLoad float64) bool { return r.active && lostLoad < r.highestPrice }

type reliefRow struct {
	row               lp.Row
	supplies, demands []lp.Entry
}

func (p *program) addRelief(model *lp.Model) {
	r := &p.relief
	r.row = model.AddRow(-unlimited, unlimited)
	for _, supply := range p.supplies {
		r.supplies = append(r.supplies, model.AddEntry(r.row, supply.columns[aboveTarget], 0))
	}
	for _, shed := range p.shed {
		r.demands = append(r.demands, model.AddEntry(r.row, shed, 0))
	}
}

func (p *program) poseRelief() {
	r := &p.d.relief
	if !r.active {
		p.solver.SetRowBounds(p.relief.row, -unlimited, unlimited)
		return
	}
	p.solver.SetRowBounds(p.relief.row, -unlimited, r.budget)
	for i, entry := range p.relief.supplies {
		p.solver.SetCoefficient(entry, oneIf(p.d.Request.Inputs.SupplyPrice[i] > r.lowestLoss))
	}
	for i, entry := range p.relief.demands {
		p.solver.SetCoefficient(entry, oneIf(r.covers(p.d.c.Demands[i].LostLoad)))
	}
}

func oneIf(condition bool) float64 {
	if condition {
		return 1
	}
	return 0
}

func (d *Dispatcher) shedBeforeDearSupply(shape form) {
	if !d.best.lawful || d.passive {
		return
	}
	inputs, r := d.Request.Inputs, &d.relief
	*r = relief{lowestLoss: unlimited}
	for i, served := range d.result.Served {
		if loss := d.c.Demands[i].LostLoad; served > 0 && loss < r.lowestLoss {
			r.lowestLoss = loss
		}
	}
	for i, price := range inputs.SupplyPrice {
		if price <= r.lowestLoss {
			continue
		}
		if chosen := d.result.Supplied[i] - d.programs[shape].supplies[i].base; chosen > sameFlow*d.grid.FlowScale {
			r.active, r.highestPrice, r.budget = true, max(r.highestPrice, price), r.budget+chosen
		}
	}
	if !r.active {
		return
	}
	for i, served := range d.result.Served {
		if r.covers(d.c.Demands[i].LostLoad) {
			r.budget += inputs.Demand[i] - served
		}
	}
	// Scores under the two objectives do not compare: any lawful answer replaces the first.
	d.best.objective = unlimited
	if p := d.attempt(shape|detailed, &d.result.Point); p.holdsBest {
		d.improve(p)
	}
}
