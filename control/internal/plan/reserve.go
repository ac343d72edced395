package plan

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"h2flow/scenario"
)

// swing is what the storages must give within a span even if every supply gives all it has, as in a calm fortnight
// of a windy month. It is in kg/s over one step of the case, like the model's stocks.
type swing struct {
	// deepest is the most by which the stock falls under that of the span's start, and last by how much it ends under
	// its highest.
	deepest, last float64
	drawn         float64
}

func (s *swing) add(c *scenario.Case, inputs *scenario.Inputs, steps float64) {
	var inject, withdraw float64
	for i, inService := range inputs.StorageInService {
		if inService {
			in, out := c.Storages[i].Rates()
			inject, withdraw = inject+in, withdraw+out
		}
	}
	deficit := steps * min(max(floats.Sum(inputs.Demand)-floats.Sum(inputs.SupplyMax), -inject), withdraw)
	s.drawn += deficit
	s.deepest, s.last = max(s.deepest, s.drawn), max(0, s.last+deficit)
}

// addReserves makes the storages' limits hold inside the long periods too, and not only at their ends. Each begins
// with the stock for its deepest fall, and ends no fuller than its last fall leaves it, unless it sheds that much.
func (p *program) addReserves(block []*period, outlooks []*outlook) {
	if !slices.ContainsFunc(outlooks[1:], func(o *outlook) bool { return o.steps > 1 && o.deepest+o.last > 0 }) {
		return
	}
	m := p.m
	for k := 1; k < len(block); k++ {
		t, o := block[k], outlooks[k]
		if o.steps == 1 {
			continue
		}
		stock, room := m.AddRow(t.Grid.FlowScale*float64(o.steps)), m.AddRow(t.Grid.FlowScale*float64(o.steps))
		var empty, full float64
		for i := range t.Storages {
			before, after := block[k-1].Storages[i].Level, t.Storages[i].Level
			m.AddEntry(stock, before, 1)
			m.AddEntry(room, after, -1)
			empty, full = empty+m.Lower[before], full+m.Upper[after]
		}
		for _, demand := range t.Demands {
			m.AddEntry(stock, demand.Shed, float64(o.steps))
			m.AddEntry(room, demand.Shed, float64(o.steps))
		}
		m.BoundRow(stock, empty+o.deepest, math.Inf(1))
		m.BoundRow(room, o.last-full, math.Inf(1))
		m.Penalty[stock], m.Penalty[room] = p.dear*t.Weight/float64(o.steps), p.dear*t.Weight/float64(o.steps)
		p.weigh(p.weightOf(t))
	}
}
