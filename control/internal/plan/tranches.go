package plan

import (
	"cmp"
	"slices"
	"time"

	"h2flow/scenario"
)

// Over a long period a supply does not cost its mean price: with a store behind it, it runs in its cheapest hours.
// Its price-duration curve is therefore cut into tranches of equal volume, which makes its cost convex.
const (
	shortestTranched = 12 * time.Hour
	// A supply has up to mostTranches, and a period up to trancheBudget. Many supplies make a merit order by themselves.
	mostTranches, trancheBudget = 12, 32
)

// reading is a supply's price in one step, and what it has then, as its part of the period's mean.
type reading struct{ price, flow float64 }

// durationCurves has the tranches of each supply over a period, cheapest first, or none where the price is constant.
type durationCurves struct{ readings, tranches [][]reading }

func (d *durationCurves) reset(c *scenario.Case, over span) {
	supplies := len(c.Supplies)
	if over.steps == 1 || time.Duration(over.steps)*c.Step < shortestTranched || 2*supplies > trancheBudget {
		supplies = 0
	}
	d.readings, d.tranches = resized(d.readings, supplies), resized(d.tranches, supplies)
	for i := range supplies {
		d.readings[i], d.tranches[i] = d.readings[i][:0], d.tranches[i][:0]
	}
}

func (d *durationCurves) add(inputs *scenario.Inputs, share float64) {
	for i := range d.readings {
		if most := inputs.SupplyMax[i]; most > 0 {
			d.readings[i] = append(d.readings[i], reading{inputs.SupplyPrice[i], share * most})
		}
	}
}

func (d *durationCurves) cut() {
	for i, readings := range d.readings {
		count := min(mostTranches, trancheBudget/len(d.readings))
		if !slices.ContainsFunc(readings, func(r reading) bool { return r.price != readings[0].price }) {
			continue
		}
		slices.SortFunc(readings, func(a, b reading) int { return cmp.Compare(a.price, b.price) })
		total, before := 0.0, 0.0
		for _, r := range readings {
			total += r.flow
		}
		var open reading
		for _, r := range readings {
			open.flow, before = open.flow+r.flow, before+r.flow
			open.price += (r.price - open.price) * r.flow / open.flow
			if before*float64(count) >= total*float64(len(d.tranches[i])+1)*(1-1e-9) {
				d.tranches[i], open = append(d.tranches[i], open), reading{}
			}
		}
	}
}

// addTranches makes each long period's flows the sum of their tranches, which bear the difference from the mean price.
func (p *program) addTranches(block []*period, outlooks []*outlook) {
	m := p.m
	for k, t := range block {
		for i, tranches := range outlooks[k].curves.tranches {
			if len(tranches) < 2 {
				continue
			}
			flow, sum := t.Supplies[i].Flow, m.AddRow(t.Grid.FlowScale)
			m.AddEntry(sum, flow, -1)
			for _, tranche := range tranches {
				part := m.AddVar(t.Grid.FlowScale)
				m.AddEntry(sum, part, 1)
				m.Bound(part, 0, tranche.flow)
				m.X[part], m.Cost[part] = tranche.flow/2, t.Weight*(tranche.price-t.SupplyPrice[i])
			}
			m.Penalty[sum] = t.Weight * p.dear
		}
		p.weigh(p.weightOf(t))
	}
}
