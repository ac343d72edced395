package plan

import (
	"slices"

	"h2flow/control"
)

// orders is what a plan wants of one period. Of several futures it has the mean.
type orders struct {
	span
	supply, storage []float64 // kg/s
	// shortage is each island's expected demand less its planned supply, in kg/s.
	shortage []float64
	// A far period has no pressures and no commands.
	pressure []float64 // Pa, at the period's end
	running  []control.Command
}

// writeOrders takes the held periods from the solution.
func (p *Planner) writeOrders() {
	p.schedule.orders = resized(p.schedule.orders, p.shape.held)
	for k := range p.schedule.orders {
		o := &p.schedule.orders[k]
		*o = orders{
			span: p.spans[k], supply: o.supply[:0], storage: o.storage[:0], shortage: resized(o.shortage, p.islands),
			pressure: o.pressure[:0], running: o.running[:0],
		}
		p.writeTrade(o, k)
		if k < p.shape.near {
			p.writeNetwork(o, k)
		}
	}
}

func (p *Planner) mean(value func(*chain) float64) float64 {
	sum := 0.0
	for _, ch := range p.chains {
		sum += value(ch)
	}
	return sum / float64(len(p.chains))
}

func (p *Planner) writeTrade(o *orders, k int) {
	clear(o.shortage)
	for i := range p.c.Supplies {
		flow := p.mean(func(ch *chain) float64 { return p.solver.Value(ch.periods[k].supply[i]) })
		o.shortage[p.islandOf[p.c.Supplies[i].Node]] -= flow
		if p.shares != nil {
			flow = p.sharedOrder(k, i)
		}
		o.supply = append(o.supply, flow)
	}
	for i := range p.c.Demands {
		o.shortage[p.islandOf[p.c.Demands[i].Node]] += p.mean(func(ch *chain) float64 { return ch.periods[k].demand[i] })
	}
	for i := range p.c.Storages {
		o.storage = append(o.storage, p.mean(func(ch *chain) float64 {
			s := ch.periods[k].storages[i]
			return p.solver.Value(s.inject) - p.solver.Value(s.withdraw)
		}))
	}
}

// sharedOrder turns a share into a flow. A supply that gives all it has in every future is asked for the most
// that it has in any, so that a windier day than the mean is not wasted. Any other gets its mean.
func (p *Planner) sharedOrder(k, i int) float64 {
	share, most := p.solver.Value(p.shares[k][i]), 0.0
	sum, offering := 0.0, 0
	for _, ch := range p.chains {
		if period := ch.periods[k]; period.supplyMax[i] > 0 {
			most = max(most, period.supplyMax[i])
			sum, offering = sum+period.supplyMin[i]+share*(period.supplyMax[i]-period.supplyMin[i]), offering+1
		}
	}
	if share >= 1-flowNoise || offering == 0 {
		return most
	}
	return sum / float64(offering)
}

func (p *Planner) writeNetwork(o *orders, k int) {
	for node := range p.volumes {
		o.pressure = append(o.pressure, p.mean(func(ch *chain) float64 { return ch.near[k].network.Pressure[node] }))
	}
	strained := !slices.ContainsFunc(p.chains, func(ch *chain) bool {
		return !ch.near[k].strained(p.solver, flowNoise*p.grid.FlowScale)
	})
	for _, unit := range p.rounding.units {
		order, slot := command(unit.running[k]), unit.slots[k]
		// Where the plan had no choice, or could not cope, the step may still find a use for a unit.
		if order == control.Stop && (slot.out || strained && !slot.spared) {
			order = control.Open
		}
		o.running = append(o.running, order)
	}
}
