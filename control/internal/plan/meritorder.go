package plan

import (
	"cmp"
	"math"
	"slices"

	"h2flow/internal/model"
	"h2flow/internal/solver/nlp"
)

// Schedules are told apart by their stock in this many bands.
const stockBands = 12

// meritOrder is one period of an island with the network left out: all that can change its flow into the island,
// by price. Each price is the plan's reduced cost plus the island's price, so that it includes the way there.
type meritOrder struct {
	offers []offer
	// need is what the offers give in the plan, and cost what that costs at their prices, both for each second.
	need, cost float64
	seconds    float64
	// The storages and the linepack are one stock. Its net release in the plan is in kg/s, and its value per kg. After
	// the period it holds stock kilograms, and has room for more.
	release, value, stock, room float64
	// dear is the price of gas that is left over or lacking, up to a flow that may be noise.
	dear, noise float64
}

// offer is a flow from least to most, in kg/s.
type offer struct {
	price, least, most float64
	// mode is that of a switched supply, and nil for any other flow.
	mode    *model.Mode
	isStock bool
}

// meritOrderOf reads a period of the solution, as the mean of the futures, for the island of some switched supplies.
func (p *Planner) meritOrderOf(k int, islandOf []int, group []switched, usableLinepack float64) meritOrder {
	m, first, home := p.m, p.blocks[0][k], p.c.Supplies[group[0].supply].Node
	o := meritOrder{seconds: first.Seconds(), dear: p.dear, noise: usedShare * p.real.FlowScale}
	mean := func(of func(t *period) float64) (sum float64) {
		for _, block := range p.blocks {
			sum += of(block[k]) / float64(len(p.blocks))
		}
		return sum
	}
	priceAt := func(node int) float64 {
		return mean(func(t *period) float64 { return m.Dual[t.Nodes[t.Grid.NodeOf[node]].Balance] / t.Weight })
	}
	price := priceAt(home)
	read := func(sign float64, variable func(*period) nlp.Var) (_ offer, flow float64) {
		a, b := sign*mean(func(t *period) float64 { return m.Lower[variable(t)] }), sign*mean(func(t *period) float64 { return m.Upper[variable(t)] })
		margin := mean(func(t *period) float64 { return p.solver.ReducedCost(variable(t)) / t.Weight })
		return offer{price: price + sign*margin, least: min(a, b), most: max(a, b)}, sign * p.mean(k, variable)
	}

	for i := range p.c.Supplies {
		if node := p.c.Supplies[i].Node; islandOf[node] == islandOf[home] {
			supply, flow := read(1, func(t *period) nlp.Var { return t.Supplies[i].Flow })
			if n := slices.IndexFunc(group, func(s switched) bool { return s.supply == i }); n >= 0 {
				supply.mode = &group[n].modes[k]
				supply.least, supply.most = p.runningRange(i, k)
				if first.Supplies[i].Left < 0 { // the duals of its ramp and of other futures hold for one schedule only
					supply.price = price - priceAt(node) + mean(func(t *period) float64 { return t.SupplyPrice[i] })
				}
			}
			cut := p.mean(k, func(t *period) nlp.Var { return t.Supplies[i].Cut })
			o.add(supply, flow)
			o.need, o.cost = o.need-cut, o.cost+o.penalty(cut)
		}
	}
	for i := range p.c.Demands {
		if islandOf[p.c.Demands[i].Node] == islandOf[home] {
			o.add(read(1, func(t *period) nlp.Var { return t.Demands[i].Shed }))
		}
	}

	in, out := offer{price: price, isStock: true}, offer{price: price, isStock: true}
	addStock := func(inject, withdraw offer, level func(*period) nlp.Var, kilograms float64) {
		in.merge(inject)
		out.merge(withdraw)
		o.stock += kilograms * max(0, mean(func(t *period) float64 { return m.X[level(t)] - m.Lower[level(t)] }))
		o.room += kilograms * max(0, mean(func(t *period) float64 { return m.Upper[level(t)] - m.X[level(t)] }))
	}
	for i := range p.c.Storages {
		if islandOf[p.c.Storages[i].Node] == islandOf[home] {
			inject, injected := read(-1, func(t *period) nlp.Var { return t.Storages[i].Inject })
			withdraw, withdrawn := read(1, func(t *period) nlp.Var { return t.Storages[i].Withdraw })
			addStock(inject, withdraw, func(t *period) nlp.Var { return t.Storages[i].Level }, p.c.Step.Seconds())
			o.release += injected + withdrawn
		}
	}
	for node, capacity := range p.real.Capacity {
		if zone := first.Grid.NodeOf[node]; capacity > 0 && islandOf[node] == islandOf[home] {
			rate := usableLinepack * capacity * (first.Grid.FillMax[zone] - first.Grid.FillMin[zone]) / o.seconds
			addStock(offer{price: price, least: -rate}, offer{price: price, most: rate}, func(t *period) nlp.Var { return t.Nodes[zone].Fill }, usableLinepack*capacity)
		}
	}
	out.price = max(in.price, out.price)
	o.value = (in.price + out.price) / 2
	o.add(in, min(0, o.release))
	o.add(out, max(0, o.release))
	slices.SortStableFunc(o.offers, func(a, b offer) int { return cmp.Compare(a.price, b.price) })
	return o
}

func (o *meritOrder) add(next offer, flow float64) {
	o.offers, o.need, o.cost = append(o.offers, next), o.need+flow, o.cost+next.price*flow
}

// penalty is so steep that no saving pays for a schedule under which a supply is cut.
func (o *meritOrder) penalty(flow float64) float64 { return o.dear * (flow + 100*max(0, flow-o.noise)) }

// merge adds another offer's range, at the mean of the two prices.
func (o *offer) merge(other offer) {
	if size := other.most - other.least; size > 0 {
		o.price += (other.price - o.price) * size / (size + o.most - o.least)
	}
	o.least, o.most = o.least+other.least, o.most+other.most
}

// dispatch meets the need in the supplies' modes, from a stock that is ahead of the plan's by some kilograms. The
// stock bids lean above its price, which decides ties. It gives the cost beyond the plan's, and the new lead.
func (o *meritOrder) dispatch(ahead, lean float64) (cost, after float64) {
	mostRelease, leastRelease := o.release+(o.stock+ahead)/o.seconds, o.release-(o.room-ahead)/o.seconds
	limits := func(of *offer) (least, most float64) {
		switch {
		case of.isStock:
			return min(max(leastRelease, of.least), of.most), min(max(mostRelease, of.least), of.most)
		case of.mode == nil || *of.mode == model.On:
			return of.least, of.most
		case *of.mode == model.Either:
			return 0, of.most
		}
		return 0, 0
	}
	rest, release := o.need, 0.0
	take := func(of *offer, flow float64) {
		if rest, cost = rest-flow, cost+of.price*flow; of.isStock {
			release += flow
		}
	}
	for i := range o.offers {
		least, _ := limits(&o.offers[i])
		take(&o.offers[i], least)
	}
	next := func(from int, isStock bool) int {
		for from < len(o.offers) && o.offers[from].isStock != isStock {
			from++
		}
		return from
	}
	for flow, stock := next(0, false), next(0, true); rest > 0 && min(flow, stock) < len(o.offers); {
		at := &flow
		if stock < len(o.offers) && (flow == len(o.offers) || o.offers[stock].price+lean < o.offers[flow].price) {
			at = &stock
		}
		least, most := limits(&o.offers[*at])
		take(&o.offers[*at], min(rest, most-least))
		*at = next(*at+1, at == &stock)
	}
	return (cost + o.penalty(math.Abs(rest)) - o.cost) * o.seconds, min(max(ahead+(o.release-release)*o.seconds, -o.stock), o.room)
}

// band is the part of its range in which a lead puts the stock.
func (o *meritOrder) band(ahead float64) int {
	if o.stock+o.room == 0 {
		return 0
	}
	return int(stockBands * (o.stock + ahead) / (o.stock + o.room))
}
