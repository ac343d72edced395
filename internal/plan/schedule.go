package plan

import (
	"h2flow/control"
	"h2flow/scenario"
)

// Schedule is the part of a plan that is carried out before the next plan is made.
type Schedule struct {
	c      *scenario.Case
	until  int
	orders []orders
	// pressure is that before the first period.
	pressure []float64
}

// orders is what a plan wants of one period. Of several futures it has the mean.
type orders struct {
	span
	supply, storage []float64 // kg/s
	// A far period has no pressures and no commands. The others have a pressure for each node that holds gas.
	pressure []float64 // Pa, at the period's end
	running  []control.Command
}

func (p *Planner) writeSchedule() {
	s := &p.schedule
	s.orders = resized(s.orders, p.shape.held)
	for k := range s.orders {
		o := &s.orders[k]
		*o = orders{span: p.spans[k], supply: o.supply[:0], storage: o.storage[:0], pressure: o.pressure[:0], running: o.running[:0]}
		for i := range p.c.Supplies {
			o.supply = append(o.supply, p.supplyOrder(k, i))
		}
		for i := range p.c.Storages {
			o.storage = append(o.storage, p.mean(func(ch *chain) float64 {
				s := ch.periods[k].storages[i]
				return p.solver.Value(s.inject) - p.solver.Value(s.withdraw)
			}))
		}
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

// supplyOrder turns a share into a flow. A supply that gives all it has in every future is asked for the most
// that it has in any, so that a windier day than the mean is not wasted.
func (p *Planner) supplyOrder(k, i int) float64 {
	if p.shares == nil {
		return p.solver.Value(p.chains[0].periods[k].supply[i])
	}
	least, most := 0.0, 0.0
	for _, ch := range p.chains {
		least, most = max(least, ch.periods[k].supplyMin[i]), max(most, ch.periods[k].supplyMax[i])
	}
	return least + p.solver.Value(p.shares[k][i])*(most-least)
}

func (p *Planner) writeNetwork(o *orders, k int) {
	for node, volume := range p.volumes {
		pressure := 0.0
		if volume > 0 {
			pressure = p.mean(func(ch *chain) float64 { return ch.near[k].network.Pressure[node] })
		}
		o.pressure = append(o.pressure, pressure)
	}
	strained := false
	for _, ch := range p.chains {
		strained = strained || ch.near[k].strained(p.solver, flowNoise*p.grid.FlowScale)
	}
	for _, unit := range p.rounding.units {
		order := command(unit.running[k])
		// Where the plan had no choice, or could not cope, the step may still find a use for the unit.
		if order == control.Stop && (unit.slots[k].out || strained && len(p.chains) == 1) {
			order = control.Open
		}
		o.running = append(o.running, order)
	}
}

// Over says whether a step needs a new plan.
func (s *Schedule) Over(step int) bool { return step >= s.until }

// at finds a step's orders and the pressures before them. It gives nil for an empty schedule.
func (s *Schedule) at(step int) (*orders, []float64) {
	before := s.pressure
	for k := range s.orders {
		if step < s.orders[k].end() {
			return &s.orders[k], before
		}
		before = s.orders[k].pressure
	}
	return nil, nil
}

// Name names the supplies, the compressors and the pressures, as far as the step's inputs and Eq 7 allow them.
func (s *Schedule) Name(seen *control.Observation, decision *control.Decision) {
	o, before := s.at(seen.Step)
	if o == nil {
		return
	}
	for i, flow := range o.supply {
		decision.Supply[i] = control.At(min(max(flow, seen.Inputs.SupplyMin[i]), seen.Inputs.SupplyMax[i]))
	}
	for i, order := range o.running {
		decision.Running[i] = seen.State.Units[i].Allowed(order, seen.Inputs.CompressorAvailable[i])
	}
	stillToGo := float64(o.end()-1-seen.Step) / float64(o.steps)
	for i, end := range o.pressure {
		if node := &s.c.Network.Nodes[i]; end > 0 {
			decision.Pressure[i] = control.At(min(max(end-(end-before[i])*stillToGo, node.PMin), node.PMax))
		}
	}
}

// NameStorages names the storages' flows, which Algorithm 1 would otherwise set.
func (s *Schedule) NameStorages(seen *control.Observation, decision *control.Decision) {
	o, _ := s.at(seen.Step)
	if o == nil {
		return
	}
	for i, net := range o.storage {
		if seen.Inputs.StorageInService[i] {
			inject, withdraw := s.c.Storages[i].Limits(seen.State.StorageLevel[i], s.c.Step.Seconds())
			decision.Storage[i] = control.At(min(max(net, -withdraw), inject))
		}
	}
}
