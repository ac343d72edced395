package plan

import (
	"h2flow/control"
	"h2flow/internal/solver/nlp"
)

// Flows below this share of the network's are noise.
const flowNoise = 1e-5

// orders is what a plan wants of one period. Of several futures it has the mean.
type orders struct {
	// outlook is what the plan expected.
	*outlook
	supply, storage, shed []float64 // kg/s
	// supplyShare, where it is positive, takes the place of a supply's flow.
	supplyShare []float64
	// The margins are the reduced costs for each kg, of supplies, injections and withdrawals.
	supplyMargin, injectMargin, withdrawMargin []float64
	// shortage is each island's expected demand less its planned supply, in kg/s.
	shortage []float64
	// fill and level are those of each zone and storage at the period's end, in bar and kg.
	fill, level []float64
	running     []control.Command
	supplyOff   []bool
}

// writeOrders takes the held periods from the solution.
func (p *Planner) writeOrders() {
	s := &p.schedule
	s.setGrid(p.nearGrid)
	s.setIslands(linksOut(p.c, p.expected.periods[:p.held]))
	// One period more shows whether the world still goes as expected when the plan is over.
	s.orders = resized(s.orders, min(p.held+1, p.near))
	for k := range s.orders {
		o := &s.orders[k]
		*o = orders{
			outlook: p.expected.periods[k], supply: o.supply[:0], storage: o.storage[:0], shed: o.shed[:0],
			supplyShare: o.supplyShare[:0], supplyMargin: o.supplyMargin[:0], injectMargin: o.injectMargin[:0], withdrawMargin: o.withdrawMargin[:0],
			shortage: resized(o.shortage, len(s.storagesOn)), fill: o.fill[:0], level: o.level[:0], running: o.running[:0],
		}
		p.writeInjections(o, k)
		p.writeSwitching(o, k)
		for zone := range p.nearGrid.Capacity {
			o.fill = append(o.fill, p.mean(k, func(t *period) nlp.Var { return t.Nodes[zone].Fill }))
		}
		for i, running := range p.commitment.running {
			// A unit that was expected to be out may be back, and the step may find a use for it.
			slot, order := p.commitment.slots[i][k], command(running[k])
			if order == control.Stop && slot.out {
				order = control.Open
			}
			o.running = append(o.running, order)
		}
	}
}

// writeInjections takes the supplies, demands and storages.
func (p *Planner) writeInjections(o *orders, k int) {
	islandOf := p.schedule.islandOf
	clear(o.shortage)
	first := p.blocks[0][k]
	margin := func(v nlp.Var) float64 { return p.solver.ReducedCost(v) / first.Weight }
	for i := range p.c.Supplies {
		flow := p.mean(k, func(t *period) nlp.Var { return t.Supplies[i].Flow }) -
			p.mean(k, func(t *period) nlp.Var { return t.Supplies[i].Cut })
		o.shortage[islandOf[p.c.Supplies[i].Node]] -= flow
		o.supply, o.supplyShare = append(o.supply, flow), append(o.supplyShare, p.shareOf(k, i, flow))
		o.supplyMargin = append(o.supplyMargin, margin(first.Supplies[i].Flow))
	}
	for i := range p.c.Demands {
		// Only what every future sheds is shed on purpose.
		least := o.Demand[i]
		for _, block := range p.blocks {
			shed := p.m.X[block[k].Demands[i].Shed]
			least = min(least, shed)
			o.shortage[islandOf[p.c.Demands[i].Node]] += (block[k].Demand[i] - shed) / float64(len(p.blocks))
		}
		if least <= flowNoise*p.real.FlowScale {
			least = 0
		}
		o.shed = append(o.shed, least)
	}
	for i := range p.c.Storages {
		o.storage = append(o.storage, p.mean(k, func(t *period) nlp.Var { return t.Storages[i].Inject })-
			p.mean(k, func(t *period) nlp.Var { return t.Storages[i].Withdraw }))
		o.injectMargin = append(o.injectMargin, margin(first.Storages[i].Inject))
		o.withdrawMargin = append(o.withdrawMargin, margin(first.Storages[i].Withdraw))
		o.level = append(o.level, p.mean(k, func(t *period) nlp.Var { return t.Storages[i].Level })*p.c.Step.Seconds())
	}
}
