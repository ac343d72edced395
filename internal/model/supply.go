package model

import (
	"math"

	"h2flow/internal/solver/nlp"
	"h2flow/scenario"
)

// Supply is a source over one period (Eq 15, 16).
type Supply struct {
	// Flow keeps the supply's minimum and its ramp. Cut is what is taken off it again because the network has no
	// room; the model's owner prices that. It is none where the supply has neither.
	Flow, Cut nlp.Var
	// Left is what remains of a finite stock, or none.
	Left nlp.Var
	// Mode is that of a supply that is switched.
	Mode Mode

	// least and most bound the flow, and fall and rise its change, while the supply runs.
	least, most, fall, rise float64
	ramp, stock             nlp.Row
	drawn                   nlp.Entry
	// sure is what is left of the stock after it has given all that it could.
	sure float64
}

func (p *Period) addSupplies() {
	m, c := p.m, p.Grid.Case
	p.Supplies = make([]Supply, len(c.Supplies))
	for i := range p.Supplies {
		supply, s := &c.Supplies[i], &p.Supplies[i]
		s.Flow, s.Cut, s.Left, s.ramp = p.addFlow(supply.Node, 1), none, none, none
		ramped := !math.IsInf(supply.Ramp, 1)
		if ramped || supply.FlowMin.Scale != 0 || supply.MustFlow || supply.Switched {
			s.Cut = p.addFlow(supply.Node, -1)
		}
		if ramped && p.before == nil && m.Relaxed { // all periods of a plan then have one layout
			m.BoundRow(m.AddRow(p.Grid.FlowScale), -unlimited, unlimited)
		}
		if ramped && p.before != nil {
			s.ramp = m.AddRow(p.Grid.FlowScale)
			m.AddEntry(s.ramp, s.Flow, 1)
			m.AddEntry(s.ramp, p.before.Supplies[i].Flow, -1)
		}
		if !math.IsInf(supply.Stock, 1) {
			s.Left, s.stock = m.AddVar(supply.Stock/p.stepSeconds()+p.Grid.FlowScale), m.AddRow(p.Grid.FlowScale)
			s.drawn = m.AddEntry(s.stock, s.Flow, 1)
			m.AddEntry(s.stock, s.Left, 1)
			if p.isStep() {
				m.Define(s.stock, s.Left)
			}
			if p.before != nil {
				m.AddEntry(s.stock, p.before.Supplies[i].Left, -1)
			}
		}
	}
}

// SupplyRange narrows a supply's limits by a ramp from the range of its flow before. What is available overrides the
// minimum, and the minimum overrides the ramp.
func SupplyRange(least, most, lowBefore, highBefore, change float64) (low, high float64) {
	high = min(most, max(highBefore+change, least))
	return min(max(least, lowBefore-change), high), high
}

// SupplyLimits is a supply's range over the seconds that follow the start, if it runs (Eq 15, 16).
func (s *Start) SupplyLimits(c *scenario.Case, inputs *scenario.Inputs, i int, seconds float64) (least, most float64) {
	least, most = max(inputs.SupplyMin[i], c.Supplies[i].FlowMinRunning), s.Available(inputs, i, seconds)
	if s.SupplyFlow == nil {
		return min(least, most), most
	}
	return SupplyRange(least, most, s.SupplyFlow[i], s.SupplyFlow[i], c.Supplies[i].Ramp*seconds)
}

// Available is the most that a supply has over those seconds, its ramp aside.
func (s *Start) Available(inputs *scenario.Inputs, i int, seconds float64) float64 {
	return min(inputs.SupplyMax[i], s.SupplyStock[i]/seconds)
}

func (p *Period) poseSupplies(start *Start) {
	m, seconds := p.m, p.Seconds()
	for i := range p.Supplies {
		s, supply := &p.Supplies[i], &p.Grid.Case.Supplies[i]
		change := supply.Ramp * seconds
		least, most := max(p.SupplyMin[i], min(supply.FlowMinRunning, p.SupplyMax[i])), p.SupplyMax[i]
		if s.Left != none {
			least, most = p.poseStock(i, start, least, most)
		}
		switch {
		case s.ramp != none:
			low, high := p.before.Supplies[i].RunningRange()
			if supply.Switched {
				low = 0
			}
			// The ramp gives way as far as the supply's own limits could force it to.
			s.fall, s.rise = min(-change, most-high), max(change, least-low)
			if s.sure < 0 { // a tank that runs empty stops at once
				s.fall, low = -unlimited, 0
			}
			least, most = SupplyRange(least, most, low, high, change)
		case p.before == nil:
			least, most = start.SupplyLimits(p.Grid.Case, &p.Inputs, i, seconds)
		}
		s.least, s.most, m.Cost[s.Flow] = min(least, most), most, p.Weight*p.SupplyPrice[i]
		if s.Cut != none {
			m.Cost[s.Cut] = -m.Cost[s.Flow]
		}
		if supply.Switched {
			p.setSupplyMode(i, Either)
		} else {
			p.setSupplyMode(i, On)
		}
	}
}

// RunningRange is the supply's least and greatest flow while it runs.
func (s *Supply) RunningRange() (least, most float64) { return s.least, s.most }

// setSupplyMode lets a stop pass the ramp, and a start go straight to the minimum.
func (p *Period) setSupplyMode(i int, mode Mode) {
	m, s := p.m, &p.Supplies[i]
	least, most, fall, rise := s.least, s.most, s.fall, s.rise
	if s.Mode = mode; mode != On {
		least, fall = 0, -unlimited
	}
	if mode == Off {
		most = 0
	}
	m.Bound(s.Flow, least, most)
	if s.Cut != none {
		m.Bound(s.Cut, 0, least)
	}
	if s.ramp == none {
		return
	}
	if before := &p.before.Supplies[i]; p.Grid.Case.Supplies[i].Switched && mode == On && before.Mode == On {
		rise = max(p.Grid.Case.Supplies[i].Ramp*p.Seconds(), least-before.least)
	}
	m.BoundRow(s.ramp, fall, rise)
	m.Upper[s.Cut] = most
}

// poseStock is Eq 15 and 16. A tank that may be empty has no minimum, unless it can be switched off.
func (p *Period) poseStock(i int, start *Start, least, most float64) (low, high float64) {
	m, s := p.m, &p.Supplies[i]
	m.Slope[s.drawn] = float64(p.Steps)
	m.Bound(s.Left, 0, unlimited)
	if p.before == nil {
		stock := start.SupplyStock[i]
		m.BoundRow(s.stock, stock/p.stepSeconds(), stock/p.stepSeconds())
		s.sure = stock - most*p.Seconds()
		return least, most
	}
	if s.sure = p.before.Supplies[i].sure - most*p.Seconds(); s.sure < 0 && !p.Grid.Case.Supplies[i].Switched {
		least = 0
	}
	return least, most
}
