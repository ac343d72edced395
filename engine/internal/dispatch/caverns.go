package dispatch

import (
	model "h2flow/internal/model/legacy"
	"h2flow/internal/solver/lp"
)

// cavern holds Eq 22: a cavern delivers only down to its node's pressure. A column stands for what it may deliver.
type cavern struct {
	storage, choice int
	// covered keeps the withdrawal within that column.
	covered lp.Row
	// perFlow is the fall of the cavern's fill over the step for each kg/s delivered.
	perFlow float64
}

func (p *program) addCaverns(matrix *lp.Model) {
	c := p.d.c
	for i := range c.Storages {
		store := &c.Storages[i]
		if !store.IsCavern() {
			continue
		}
		cave := cavern{storage: i, covered: matrix.AddRow(0, 0)}
		cave.perFlow = p.d.seconds * c.Network.Gas.RT() / (store.Volume * model.Bar)
		delivery, above := matrix.AddColumn(0, 0, 0), matrix.AddRow(0, 0)
		matrix.AddEntry(cave.covered, delivery, 1)
		for _, column := range p.storages[i].columns {
			matrix.AddEntry(cave.covered, column, 1)
		}
		matrix.AddEntry(above, delivery, -cave.perFlow)
		matrix.AddEntry(above, p.period.FillColumns[store.Node], -1)
		cave.choice = p.period.AddDelivery(matrix, delivery, above)
		p.caverns = append(p.caverns, cave)
	}
}

func (p *program) lineariseCaverns() {
	for _, cave := range p.caverns {
		store := &p.d.c.Storages[cave.storage]
		kept := store.Kept(p.d.Request.Storages[cave.storage].Level, p.d.seconds)
		p.solver.SetRowBounds(cave.covered, -p.storages[cave.storage].base, unlimited)
		p.period.SetDeliveryOffset(cave.choice, kept/p.d.seconds*cave.perFlow-p.period.Fill[store.Node])
	}
}

// openCaverns lets those caverns deliver that begin the step above their node's pressure and are asked to.
func (d *Dispatcher) openCaverns() {
	for _, cave := range d.programs[tight].caverns {
		store, stock := &d.c.Storages[cave.storage], d.Request.Storages[cave.storage]
		d.start.Regime[cave.choice] = model.Shut
		if stock.Target < 0 && store.Kept(stock.Level, d.seconds)/d.seconds*cave.perFlow > d.start.Fill[store.Node] {
			d.start.Regime[cave.choice] = model.Forward
		}
	}
}

// breaksCavern says whether the solution has a cavern deliver from below its node's pressure.
func (p *program) breaksCavern() bool {
	for _, cave := range p.caverns {
		if p.period.DeliveryBroken(p.solver, cave.choice) {
			return true
		}
	}
	return false
}
