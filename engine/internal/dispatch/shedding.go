package dispatch

import (
	"math"
	"slices"

	"h2flow/scenario"
)

// shedding weighs each demand by what is lost when it is shed: its lost load, less the price of the gas that is
// saved. That matters where a kilogram for one demand costs more or less than a kilogram of another's.
type shedding struct {
	// losses are the distinct lost loads in rising order, and rank is each demand's place among them.
	losses []float64
	rank   []int
	// byDemand are the weights at the price of saved gas that they were last worked out for.
	savedPrice       float64
	byDemand, byRank []float64
	before           answer
}

// A demand that is worth less than its gas keeps leastNetShare of its lost load, and so its place in the order.
const leastNetShare = 0.01

func newShedding(demands []scenario.Demand) shedding {
	s := shedding{savedPrice: math.NaN(), byDemand: make([]float64, len(demands))}
	for i := range demands {
		s.losses = append(s.losses, demands[i].LostLoad)
	}
	slices.Sort(s.losses)
	s.losses = slices.Compact(s.losses)
	s.byRank = make([]float64, len(s.losses))
	for i := range demands {
		rank, _ := slices.BinarySearch(s.losses, demands[i].LostLoad)
		s.rank = append(s.rank, rank)
	}
	return s
}

// weights are in proportion to the net losses. Where those span more than the weights may, the widest gaps between
// neighbours are narrowed, so that a huge lost load leaves the others their proportions.
func (s *shedding) weights(savedPrice float64) []float64 {
	if savedPrice == s.savedPrice || len(s.losses) == 0 {
		return s.byDemand
	}
	s.savedPrice = savedPrice
	logNet := func(rank int) float64 {
		return math.Log(max(s.losses[rank]-savedPrice, leastNetShare*s.losses[rank], math.SmallestNonzeroFloat64))
	}
	gaps := s.byRank
	for rank := range gaps {
		gaps[rank] = logNet(rank) - logNet(max(rank-1, 0))
	}
	widest, height := widestGap(gaps, math.Log(mostShedWeight/leastShedWeight)), 0.0
	for rank, gap := range gaps {
		height += min(gap, widest)
		s.byRank[rank] = height
	}
	top := max(shedWeight, leastShedWeight*math.Exp(height))
	for i, rank := range s.rank {
		s.byDemand[i] = top * math.Exp(s.byRank[rank]-height)
	}
	return s.byDemand
}

// widestGap is the cap on each gap that keeps their sum within a room.
func widestGap(gaps []float64, room float64) float64 {
	for widest := 0.0; ; {
		left, capped := room, 0
		for _, gap := range gaps {
			if gap > widest {
				capped++
			} else {
				left -= gap
			}
		}
		if capped == 0 || left/float64(capped) <= widest {
			return widest
		}
		widest = left / float64(capped)
	}
}

// shedAtTruePrice solves the step again if demand is shed, and the gas that this saves has another price than the
// weights assumed.
func (d *Dispatcher) shedAtTruePrice(p *program) {
	if !d.best.feasible || d.passive || len(d.shedding.losses) < 2 || !d.sheds() {
		return
	}
	assumed, price := d.memory.SavedPrice, d.savedPrice()
	if price == assumed {
		return
	}
	before := &d.shedding.before
	d.setAside(before)
	d.memory.SavedPrice = price
	d.retry(p, &before.point)
	if d.improve(p); !d.best.feasible {
		d.memory.SavedPrice = assumed
		p.pose()
		d.returnTo(p, before)
	}
}

func (d *Dispatcher) sheds() bool {
	for i, most := range d.Request.Demand {
		if d.result.Served[i] < most-sameFlow*d.grid.FlowScale {
			return true
		}
	}
	return false
}

// savedPrice is that of the dearest supply that is free to move either way. Without one, gas that is saved stays in
// stock at its value.
func (d *Dispatcher) savedPrice() float64 {
	price, noise := -unlimited, sameFlow*d.grid.FlowScale
	for i, offer := range d.Request.Supplies {
		flow := d.result.Supplied[i]
		if flow > offer.Least+noise && flow < offer.Most-noise && (!offer.Target.Named || math.Abs(flow-offer.Target.Value) > noise) {
			price = max(price, d.Request.Inputs.SupplyPrice[i])
		}
	}
	if price == -unlimited {
		return d.c.GasValue
	}
	return price
}
