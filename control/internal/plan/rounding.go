package plan

import (
	"slices"
	"time"

	"h2flow/control"
	"h2flow/internal/model"
	"h2flow/internal/solver/nlp"
	"h2flow/physics"
)

// A compressor is in use from this share of its outlet's pressure, or for a closed one of its flowSize.
const usedShare = 2e-3

// roundingShare is the share of the near periods' gas that rounding may cost before another schedule is tried.
const roundingShare = 0.01

// commitment is the compressors' schedule over the near periods, which all futures share.
type commitment struct {
	scheduler
	// slots and running are by compressor and period, and cost by compressor.
	slots   [][]slot
	running [][]bool
	cost    []float64
}

// findBypassed marks the closed units that have a check valve beside them. Gas that such a unit passes without a lift
// could take the valve, and so is no use of the unit.
func findBypassed(n *physics.Network) []bool {
	bypassed := make([]bool, len(n.Compressors))
	for i := range n.Compressors {
		c := &n.Compressors[i]
		bypassed[i] = c.ClosedWhenOff && slices.ContainsFunc(n.Valves, func(v physics.Valve) bool {
			return v.Kind == physics.CheckValve && v.From == c.From && v.To == c.To
		})
	}
	return bypassed
}

// useOf is the variable that is positive only while a unit runs.
func (p *program) useOf(t *period, i int) nlp.Var {
	switch u := &t.Compressors[i]; {
	case p.bypassed[i]:
		return u.Power
	case t.Grid.Network.Compressors[i].ClosedWhenOff:
		return u.Flow
	default:
		return u.Lift
	}
}

func netFlow(m *model.Model, u *model.Compressor) float64 {
	if u.Back < 0 {
		return m.X[u.Flow]
	}
	return m.X[u.Flow] + m.X[u.Onward] - m.X[u.Back]
}

// hold takes the choice from the units whose minimum times keep them as they are.
func (p *Planner) hold(units []control.Unit) {
	for _, block := range p.blocks {
		for _, t := range block {
			for i, unit := range units {
				if time.Duration(t.end()-block[0].first)*p.c.Step > unit.Held || !t.CompressorAvailable[i] {
					continue
				}
				if unit.Running {
					t.SetMode(i, model.On)
				} else {
					t.SetMode(i, model.Off)
				}
			}
		}
	}
}

// stopIdle stops the units that a settled plan leaves idle.
func (p *Planner) stopIdle(units []control.Unit) {
	for i, slots := range p.commitment.slots {
		for k := range slots {
			if !slots[k].needed {
				slots[k] = p.slotOf(i, k)
			}
		}
		p.reschedule(i, units[i])
	}
}

// commit settles Eq 7 from the relaxed solution: each unit gets the cheapest allowed schedule that covers its use.
func (p *Planner) commit(units []control.Unit) {
	cm := &p.commitment
	cm.slots, cm.running, cm.cost = resized(cm.slots, len(units)), resized(cm.running, len(units)), resized(cm.cost, len(units))
	for i := range units {
		cm.slots[i], cm.running[i] = resized(cm.slots[i], p.near), resized(cm.running[i], p.near)
		for k := range p.near {
			cm.slots[i][k] = p.slotOf(i, k)
		}
		p.reschedule(i, units[i])
	}
}

// flowSize is a flow that is large for a unit. In a large network each station carries only a part of the whole.
func (p *Planner) flowSize(i int) float64 {
	const nodesServed, overMost = 100, 3
	part := min(1, nodesServed/float64(len(p.c.Network.Nodes)))
	return max(flowNoise*p.real.FlowScale, min(part*p.real.FlowScale, overMost*p.c.Network.Compressors[i].FlowMax))
}

// useSize is what a unit's use is measured against.
func (p *Planner) useSize(t *period, i int) float64 {
	if t.Grid.Network.Compressors[i].ClosedWhenOff {
		return p.flowSize(i)
	}
	return p.m.Scale[t.Compressors[i].Lift]
}

// usage is a unit's use as a share of its scale, and its flow, in a period: the mean over the futures.
func (p *Planner) usage(i, k int) (use, flow float64) {
	m := p.m
	for _, block := range p.blocks {
		u, share := &block[k].Compressors[i], 1/float64(len(p.blocks))
		if p.bypassed[i] {
			use += share * min(m.X[u.Flow]/p.flowSize(i), m.X[u.Lift]/m.Scale[u.Lift])
		} else {
			use += share * m.X[p.useOf(block[k], i)] / p.useSize(block[k], i)
		}
		flow += share * netFlow(m, u)
	}
	return use, flow
}

func (p *Planner) slotOf(i, k int) slot {
	c := &p.c.Network.Compressors[i]
	s := slot{length: time.Duration(p.spans[k].steps) * p.c.Step, out: true}
	for _, block := range p.blocks {
		s.out = s.out && !block[k].CompressorAvailable[i]
	}
	use, flow := p.usage(i, k)
	s.use = use
	switch noise := usedShare * p.flowSize(i); {
	case use > usedShare:
		s.wish = control.Run
	case flow < -noise || flow > c.FlowMax+noise:
		s.wish = control.Stop
	case flow < c.FlowMin:
		s.wish, s.idle = control.Stop, true
	}
	return s
}

func (p *Planner) reschedule(i int, unit control.Unit) {
	cm := &p.commitment
	cm.cost[i] = cm.schedule(p.real.Commitment(i), unit, cm.slots[i], cm.running[i])
	for _, block := range p.blocks {
		for k, running := range cm.running[i] {
			t, mode := block[k], model.Off
			if running && t.CompressorAvailable[i] {
				mode = model.On
			}
			if u := &t.Compressors[i]; u.Mode == model.Either {
				p.m.X[u.Flow] = netFlow(p.m, u)
				c := &t.Grid.Network.Compressors[i]
				p.m.X[u.Lift] = p.m.X[t.Nodes[c.To].Fill] - p.m.X[t.Nodes[c.From].Fill]
			}
			t.SetMode(i, mode)
			p.m.Cost[p.useOf(t, i)] = 0
		}
	}
}

// recommit asks for the stopped units whose use, though too small to tell from noise, turns out to be worth a start:
// the booster of one small town, say. The worth is that use at its reduced cost. It says whether it found any.
func (p *Planner) recommit(units []control.Unit) (found bool) {
	cm := &p.commitment
	for i := range units {
		c, asked := &p.c.Network.Compressors[i], false
		for k := range cm.slots[i] {
			s, worth := &cm.slots[i][k], 0.0
			if cm.running[i][k] || s.out || s.wish == control.Run || p.bypassed[i] {
				continue
			}
			for _, block := range p.blocks {
				worth -= p.solver.ReducedCost(p.useOf(block[k], i)) * s.use * p.useSize(block[k], i) * p.c.Step.Seconds()
			}
			if noise := usedShare * p.price * p.flowSize(i) * s.length.Seconds(); worth > c.StartCost+c.RunningCost*s.length.Seconds()+noise/10 {
				s.wish, s.idle, s.needed, asked = control.Run, false, true, true
			}
		}
		if asked {
			before := slices.Clone(cm.running[i])
			p.reschedule(i, units[i])
			found = found || !slices.Equal(before, cm.running[i])
		}
	}
	return found
}
