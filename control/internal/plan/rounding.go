package plan

import (
	"time"

	"h2flow/control"
	"h2flow/internal/model"
	"h2flow/internal/solver/nlp"
	"h2flow/physics"
)

// A compressor is in use from this share of its outlet's pressure, or for a closed one of the network's flow.
const usedShare = 2e-3

// commitment is the compressors' schedule over the near periods, which all futures share.
type commitment struct {
	scheduler
	// slots and running are by compressor and period, and cost by compressor.
	slots   [][]slot
	running [][]bool
	cost    []float64
}

// useOf is the variable that is positive only while a unit runs.
func useOf(c *physics.Compressor, u *model.Compressor) nlp.Var {
	if c.ClosedWhenOff {
		return u.Flow
	}
	return u.Lift
}

func netFlow(m *model.Model, u *model.Compressor) float64 {
	if u.Back < 0 {
		return m.X[u.Flow]
	}
	return m.X[u.Flow] + m.X[u.Onward] - m.X[u.Back]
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

// usage is a unit's use as a share of its scale, and its flow, in a period: the mean over the futures.
func (p *Planner) usage(i, k int) (use, flow float64) {
	m, c := p.m, &p.c.Network.Compressors[i]
	for _, block := range p.blocks {
		u, share := &block[k].Compressors[i], 1/float64(len(p.blocks))
		use += share * m.X[useOf(c, u)] / m.Scale[useOf(c, u)]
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
	switch noise := usedShare * p.real.FlowScale; {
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
	cm.cost[i] = cm.schedule(&p.c.Network.Compressors[i], unit, cm.slots[i], cm.running[i])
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
			p.m.Cost[useOf(&p.c.Network.Compressors[i], &t.Compressors[i])] = 0
		}
	}
}
