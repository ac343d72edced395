package plan

import (
	model "h2flow/internal/model/legacy"
	"h2flow/internal/solver/lp"
)

// nearPeriod is a period in which gas obeys the network's laws.
type nearPeriod struct {
	outlook
	trade
	network *model.Period
	reliefs []relief
}

// addNearPeriod follows the given levels and, unless it is the first, another period.
func (l *layout) addNearPeriod(matrix *lp.Model, grid *model.Grid, elastic bool, levels []lp.Column, after *nearPeriod) *nearPeriod {
	options := model.Options{Elastic: elastic}
	var before *trade
	if after != nil {
		options.After, before = after.network, &after.trade
	}
	p := &nearPeriod{outlook: newOutlook(l.c), network: grid.AddPeriod(matrix, options)}
	p.trade = l.addTrade(matrix, func(node int) lp.Row { return p.network.MassRows[node] }, levels, before)
	return p
}

// loadNearPeriod sets a period's limits and prices. Its laws are set by linearising.
func (l *layout) loadNearPeriod(solver *lp.Solver, p *nearPeriod, grid *model.Grid, r *reach, weight float64) {
	l.loadTrade(solver, &p.trade, &p.outlook, r, weight)
	p.network.Seconds = p.seconds
	hours := weight * p.seconds / hour
	for _, relief := range p.reliefs {
		relief.price(solver, hours*l.dear)
	}
	// A tenth of the network's pressure is priced as relief for all of its flow.
	perBar := hours * l.dear * grid.FlowScale * 10 / grid.PressureScale
	p.network.SetPrices(solver, model.Prices{
		model.LawSlack: 10 * perBar, model.BoundSlack: perBar, model.LowFlowSlack: hours * l.dear,
	})
	for i := range l.c.Network.Compressors {
		if !l.c.Network.Compressors[i].GasDriven {
			_, power := p.network.CompressorColumns(i)
			solver.SetCost(power, hours*p.electricityPrice*model.Megawatt)
		}
	}
}

// strained says whether the solution breaks a rule in this period, or sheds demand.
func (p *nearPeriod) strained(solver *lp.Solver, noise float64) bool {
	for _, relief := range p.reliefs {
		if relief.used(solver) > noise {
			return true
		}
	}
	for _, group := range p.served {
		if solver.Value(group.column) < group.demand-noise {
			return true
		}
	}
	for _, slack := range p.network.Slack(solver) {
		if slack > noise {
			return true
		}
	}
	return false
}

// handover sums the last near period's linepack by island, for the far periods to start from.
type handover struct {
	rows   []lp.Row
	packed []lp.Column
}

func (l *layout) addHandover(matrix *lp.Model, grid *model.Grid, last *nearPeriod) handover {
	var h handover
	for range l.islands {
		row, packed := matrix.AddRow(0, 0), matrix.AddColumn(anyFlow.lo, anyFlow.hi, 0)
		matrix.AddEntry(row, packed, 1)
		h.rows, h.packed = append(h.rows, row), append(h.packed, packed)
	}
	for node, capacity := range grid.Capacity {
		if capacity > 0 {
			matrix.AddEntry(h.rows[l.islandOf[node]], last.network.FillColumns[node], -capacity/hour)
		}
	}
	return h
}

// linearise follows the last period's operating point, from which its columns measure the fills.
func (h handover) linearise(solver *lp.Solver, l *layout, last *nearPeriod) {
	for island, packed := range l.linepack(func(node int) float64 { return last.network.Pressure[node] }) {
		solver.SetRowBounds(h.rows[island], packed/hour, packed/hour)
	}
}
