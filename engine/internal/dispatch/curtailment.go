package dispatch

import (
	"cmp"
	"slices"
)

// curtailment is the exception in "serve demand, unless supply costs more than its lost load". A weight cannot state
// it: demand that is cheap to shed would then be shed to follow set points too. So the step is first settled with
// all demand served. Then, from the lowest lost load up, as much demand is let go as there is dearer supply in use,
// and stays so if that saves money; it does not where the gas comes from elsewhere.
type curtailment struct {
	// swap is what is being tried, and kept is that of the best answer.
	swap, kept swap
	order      []int
	before     answer
}

// swap is the least that is shed of each demand and the most that should be bought of each supply, in kg/s. curbed
// is what that takes off each supply.
type swap struct{ forgone, ceiling, curbed []float64 }

func (s *swap) copyFrom(other *swap) {
	s.forgone, s.ceiling = append(s.forgone[:0], other.forgone...), append(s.ceiling[:0], other.ceiling...)
	s.curbed = append(s.curbed[:0], other.curbed...)
}

func (s *swap) reset() {
	clear(s.forgone)
	clear(s.curbed)
	for i := range s.ceiling {
		s.ceiling[i] = unlimited
	}
}

// curtailmentRounds bounds the tries at one lost load.
const curtailmentRounds = 4

func (d *Dispatcher) shedBeforeDearSupply(p *program) {
	if !d.best.feasible || d.passive {
		return
	}
	curtailed := false
	for loss := d.nextLostLoad(-unlimited); d.dearSupply(loss) > sameFlow*d.grid.FlowScale; loss = d.nextLostLoad(loss) {
		curtailed = d.curtail(p, loss) || curtailed
	}
	if curtailed {
		p.pose()
		d.improve(p)
		for i, flow := range d.curtailment.swap.forgone {
			if demand := &d.c.Demands[i]; flow > 0 {
				d.result.MarginalCost[demand.Node] = min(d.result.MarginalCost[demand.Node], demand.LostLoad)
			}
		}
	}
}

// nextLostLoad is the lowest lost load above a floor among the demands that are served.
func (d *Dispatcher) nextLostLoad(floor float64) float64 {
	lowest := unlimited
	for i, served := range d.result.Served {
		if loss := d.c.Demands[i].LostLoad; served > 0 && loss > floor && loss < lowest {
			lowest = loss
		}
	}
	return lowest
}

// dearSupply is what the dispatch has chosen to buy at more than a price, in kg/s.
func (d *Dispatcher) dearSupply(price float64) (flow float64) {
	for i, offer := range d.Request.Supplies {
		if d.Request.Inputs.SupplyPrice[i] > price {
			flow += max(0, d.result.Supplied[i]-max(offer.Least, offer.Target.Value))
		}
	}
	return flow
}

// curtail swaps dear supply for the demands with one lost load, and says whether any of that paid.
func (d *Dispatcher) curtail(p *program, loss float64) (paid bool) {
	r, amount := &d.curtailment, d.dearSupply(loss)
	for round := 0; round < curtailmentRounds && amount > sameFlow*d.grid.FlowScale; round++ {
		r.kept.copyFrom(&r.swap)
		d.setAside(&r.before)
		before, dear := &r.before, d.dearSupply(loss)
		if amount = d.forgo(loss, amount); amount == 0 {
			r.swap.copyFrom(&r.kept)
			break
		}
		d.curb(loss, amount)
		// Scores do not compare once demand is forgone; money does.
		if d.retry(p, &before.point); d.stopsCurbed() {
			d.improve(p)
		}
		// Out of the demand's reach, the supply has stayed or the stocks have taken its place.
		left, intakeBefore, intake := d.dearSupply(loss), d.intake(&before.Result), d.intake(&d.result)
		saved := dear - left - max(0, intakeBefore-intake)
		harmless := d.best.feasible && (before.violates || !d.best.violates) && !d.cutsMore(&before.Result)
		if harmless && d.result.money < before.money && saved > 0 && intake > intakeBefore-amount/10 {
			// Linepack takes up part of the change, so the supply may fall by less than is shed.
			paid, amount = true, amount*left/saved
			continue
		}
		r.swap.copyFrom(&r.kept)
		d.returnTo(p, before)
		if saved > 0.9*amount {
			break
		}
		amount = saved
	}
	return paid
}

// intake is the linepack and the gas that goes into storage, in kg/s over the step.
func (d *Dispatcher) intake(result *Result) float64 {
	flow := d.grid.Linepack(result.Fill) / d.seconds
	for _, stored := range result.Stored {
		flow += stored
	}
	return flow
}

// curb lowers the supplies that cost more than a price by an amount in all, the dearest first. Otherwise the gas
// that is freed would go to set points that are not met.
func (d *Dispatcher) curb(price, amount float64) {
	r, prices := &d.curtailment, d.Request.Inputs.SupplyPrice
	r.order = r.order[:0]
	for i := range prices {
		if prices[i] > price {
			r.order = append(r.order, i)
		}
	}
	slices.SortStableFunc(r.order, func(a, b int) int { return cmp.Compare(prices[b], prices[a]) })
	for _, i := range r.order {
		offer := &d.Request.Supplies[i]
		r.swap.ceiling[i] = max(offer.Least, offer.Target.Value, d.result.Supplied[i]-amount)
		cut := max(0, d.result.Supplied[i]-r.swap.ceiling[i])
		amount, r.swap.curbed[i] = amount-cut, r.swap.curbed[i]+cut
	}
}

// forgo lets go of up to an amount of the demands with a lost load, where gas is dearest first, and gives how much.
func (d *Dispatcher) forgo(loss, amount float64) (total float64) {
	r, demands := &d.curtailment, d.c.Demands
	r.order = r.order[:0]
	for i := range demands {
		if demands[i].LostLoad == loss {
			r.order = append(r.order, i)
		}
		// The gas that is freed must not go to demand that is worth no more.
		if demands[i].LostLoad <= loss {
			r.swap.forgone[i] = d.Request.Demand[i] - d.result.Served[i]
		}
	}
	slices.SortStableFunc(r.order, func(a, b int) int {
		return cmp.Compare(d.result.MarginalCost[demands[b].Node], d.result.MarginalCost[demands[a].Node])
	})
	for _, i := range r.order {
		if part := min(amount-total, d.result.Served[i]); part > 0 {
			r.swap.forgone[i] = d.Request.Demand[i] - (d.result.Served[i] - part)
			total += part
		}
	}
	return total
}

func (d *Dispatcher) cutsMore(before *Result) bool {
	for i, offer := range d.Request.Supplies {
		if d.result.Supplied[i] < min(offer.Least, before.Supplied[i])-sameFlow*d.grid.FlowScale {
			return true
		}
	}
	return false
}
