package plan

import (
	"cmp"
	"math"
	"slices"

	"h2flow/internal/solver/nlp"
)

// A future may leave the shared schedule of a supply at this share of the gas's value or price, whichever is higher.
const surcharge = 0.5

// shareSupplies adds non-anticipativity: in each held period, every future takes the same share of a supply's range.
func (p *Planner) shareSupplies() {
	m := p.m
	p.shares = slices.Repeat([]nlp.Var{-1}, p.held*len(p.c.Supplies))
	for k := range p.held {
		for _, i := range p.largestSupplies(k) {
			share := m.AddVar(1)
			m.Bound(share, 0, 1)
			m.X[share], p.shares[k*len(p.c.Supplies)+i] = 0.5, share
			for _, block := range p.blocks {
				t := block[k]
				row := m.AddRow(p.real.FlowScale)
				m.AddEntry(row, t.Supplies[i].Flow, 1)
				m.AddEntry(row, share, t.SupplyMin[i]-t.SupplyMax[i])
				m.BoundRow(row, t.SupplyMin[i], t.SupplyMin[i])
				m.Penalty[row] = t.Weight * surcharge * max(math.Abs(p.c.GasValue), math.Abs(t.SupplyPrice[i]), p.price/100)
				if k == 0 { // the present is the same in all futures, so leaving the schedule now would be foresight
					m.Penalty[row] = t.Weight * p.dear
				}
			}
		}
		p.weigh(p.weightOf(p.blocks[0][k]))
	}
}

// largestSupplies are those with the widest range in a period. Each shared variable ties all futures together in the
// factorisation, so a plan has at most mostShares of them. A smaller supply is asked for its mean over the futures.
func (p *Planner) largestSupplies(k int) []int {
	const mostShares = 200
	o, order := p.expected.periods[k], make([]int, len(p.c.Supplies))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(o.SupplyMax[b]-o.SupplyMin[b], o.SupplyMax[a]-o.SupplyMin[a]) })
	return order[:min(len(order), max(1, mostShares/p.held))]
}

// shareOf is the share of its range that a supply is to deliver, however that range turns out, or zero if it is to
// deliver its planned flow. One that the plan takes whole follows its limit, or only its lulls would count.
func (p *Planner) shareOf(k, i int, flow float64) float64 {
	if len(p.blocks) > 1 && k < p.held && p.shares[k*len(p.c.Supplies)+i] >= 0 {
		return p.m.X[p.shares[k*len(p.c.Supplies)+i]]
	}
	most := 0.0
	for _, block := range p.blocks {
		most += block[k].SupplyMax[i] / float64(len(p.blocks))
	}
	if noise := flowNoise * p.real.FlowScale; flow > noise && flow >= most-noise {
		return 1
	}
	return 0
}

// mean is a variable of a period, over all futures.
func (p *program) mean(k int, variable func(*period) nlp.Var) (mean float64) {
	for _, block := range p.blocks {
		if v := variable(block[k]); v >= 0 {
			mean += p.m.X[v] / float64(len(p.blocks))
		}
	}
	return mean
}
