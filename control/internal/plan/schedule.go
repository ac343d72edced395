package plan

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"h2flow/control"
	"h2flow/internal/model"
	"h2flow/scenario"
	"h2flow/storage"
)

// Schedule is the part of a plan that is carried out before the next plan is made.
type Schedule struct {
	c          *scenario.Case
	real, grid *model.Grid
	// An island is a part of the network that gas cannot leave.
	islandOf   []int
	storagesOn [][]int
	out        []bool
	// gauge is the node that holds most of each zone's gas. Its pressure is named for the zone.
	gauge []int

	until  int
	orders []orders
	// unsettled is the residual of a plan that did not converge, until a decision has reported it.
	unsettled float64
	// initial is the pressures before the first period.
	initial []float64
	// surprised says that some inputs since the plan was made were not those expected.
	surprised bool
	// reacts lets the supplies follow prices and offers that are not those expected. price is a typical one.
	reacts bool
	price  float64

	// rise is how far each zone's fill is to rise in the step that is being named.
	rise []float64

	fills, before, surplus []float64 // by zone, zone and island
	shares                 []storage.Share
	bids                   []bid
}

func newSchedule(real *model.Grid) Schedule { return Schedule{c: real.Case, real: real} }

// setIslands parts the network at the links that are out at any time while the plan is held.
func (s *Schedule) setIslands(out []bool) {
	if s.islandOf != nil && slices.Equal(out, s.out) {
		return
	}
	s.out, s.islandOf = out, islandsOf(s.real.Network, out)
	s.storagesOn = make([][]int, slices.Max(s.islandOf)+1)
	for i := range s.c.Storages {
		island := s.islandOf[s.c.Storages[i].Node]
		s.storagesOn[island] = append(s.storagesOn[island], i)
	}
}

func (s *Schedule) begin(until int, state *control.State) {
	s.until, s.orders, s.initial = until, s.orders[:0], append(s.initial[:0], state.Pressure...)
}

func (s *Schedule) setGrid(grid *model.Grid) {
	if grid != s.grid {
		s.grid, s.gauge = grid, slices.Repeat([]int{-1}, len(grid.Capacity))
		for node, zone := range grid.NodeOf {
			if gauge := s.gauge[zone]; gauge < 0 || s.real.Capacity[node] > s.real.Capacity[gauge] {
				s.gauge[zone] = node
			}
		}
	}
	s.before = s.zoneFills(s.before, s.initial)
}

// zoneFills is the mean fill of each zone that holds gas.
func (s *Schedule) zoneFills(into, pressures []float64) []float64 {
	into = resized(into, len(s.gauge))
	clear(into)
	for node, zone := range s.grid.NodeOf {
		if capacity := s.real.Capacity[node]; capacity > 0 {
			into[zone] += capacity / s.grid.Capacity[zone] * s.real.Fill(pressures[node])
		}
	}
	return into
}

// Over says whether a step is past the time for which the plan is held.
func (s *Schedule) Over(step int) bool { return step >= s.until }

// periodOf finds the orders for a step, or -1.
func (s *Schedule) periodOf(step int) int {
	return slices.IndexFunc(s.orders, func(o orders) bool { return step < o.end() })
}

// shocked says whether something has failed or is back, or the inputs are far from those expected.
func (s *Schedule) shocked(o *orders, in *scenario.Inputs) bool {
	_, shock := o.supplyError(s.c, in)
	shock += math.Abs(floats.Sum(in.Demand) - floats.Sum(o.Demand))
	return shock > shockShare*s.real.FlowScale || !o.hasEquipment(in)
}

// Overtaken says whether the world has left the plan: there is a shock, the inputs have been off for some steps, or
// the gas is not where the plan would have it.
func (s *Schedule) Overtaken(seen *control.Observation) bool {
	k := s.periodOf(seen.Step)
	if k <= 0 {
		return false
	}
	o, in := &s.orders[k], seen.Inputs
	s.surprised = s.surprised || !o.foresaw(s.c, in)
	if s.shocked(o, in) || s.surprised && k >= holdUnderSurprise(s.c) {
		return true
	}
	last := &s.orders[k-1]
	astray := floats.Distance(seen.State.StorageLevel, last.level, 1)
	s.fills = s.zoneFills(s.fills, seen.State.Pressure)
	for zone, capacity := range s.grid.Capacity {
		astray += capacity * math.Abs(s.fills[zone]-last.fill[zone])
	}
	return astray > s.real.FlowScale*s.c.Step.Seconds()
}

// Name fills in a step's decision, within what its inputs and Eq 7 allow. The schedule of a plan that did not
// converge names nothing, which leaves the network to the rule.
func (s *Schedule) Name(seen *control.Observation, decision *control.Decision) {
	decision.Unsettled, s.unsettled = s.unsettled, 0
	k := s.periodOf(seen.Step)
	if k < 0 {
		return
	}
	o, before := &s.orders[k], s.before
	if k > 0 {
		before = s.orders[k-1].fill
	}
	s.surplus = append(s.surplus[:0], o.shortage...)
	s.nameSupplies(o, seen, decision)
	s.nameDemands(o, seen, decision)
	s.namePressures(o, before, seen, decision)
	if s.reacts && s.surprised {
		s.clearMarkets(o, seen, decision)
	} else {
		s.nameStorages(o, seen, decision)
	}
	s.nameSwitching(o, seen, decision)
	s.nameCompressors(o, seen, decision)
}

// nameCompressors leaves to the step the units that it may need and the plan did not: all after a shock, and those at
// rest after a surprise. With zones it would start the latter only to meet a pressure.
func (s *Schedule) nameCompressors(o *orders, seen *control.Observation, decision *control.Decision) {
	in, single := seen.Inputs, o.steps == 1 // a longer period's means are not those of its steps
	shocked := !o.hasEquipment(in) || single && s.shocked(o, in)
	mayStart := s.grid == s.real && (s.surprised || single && !o.foresaw(s.c, in))
	for i, order := range o.running {
		if order == control.Stop && (shocked || mayStart && !seen.State.Units[i].Running) {
			order = control.Open
		}
		decision.Running[i] = seen.State.Units[i].Allowed(order, in.CompressorAvailable[i])
	}
}

func (s *Schedule) nameSupplies(o *orders, seen *control.Observation, decision *control.Decision) {
	for i, flow := range o.supply {
		least, most := s.supplyLimits(o, i, seen)
		if share := o.supplyShare[i]; share > 0 {
			flow = seen.Inputs.SupplyMin[i] + share*(seen.Inputs.SupplyMax[i]-seen.Inputs.SupplyMin[i])
		}
		decision.Supply[i] = control.At(min(max(flow, least), most))
		s.surplus[s.islandOf[s.c.Supplies[i].Node]] += decision.Supply[i].Value
	}
}

func (s *Schedule) supplyLimits(o *orders, i int, seen *control.Observation) (least, most float64) {
	if s.c.Supplies[i].Switched && s.supplyCommand(o, i, seen) == control.Stop {
		return 0, 0
	}
	dt := s.c.Step.Seconds()
	most = min(seen.Inputs.SupplyMax[i], seen.State.SupplyStock[i]/dt)
	least = min(max(seen.Inputs.SupplyMin[i], s.c.Supplies[i].FlowMinRunning), most)
	if before := seen.State.SupplyFlow[i]; seen.Step > 0 {
		return model.SupplyRange(least, most, before, before, s.c.Supplies[i].Ramp*dt)
	}
	return least, most
}

// nameDemands sheds what the plan sheds, so that the step does not serve it with gas that is kept for a dearer
// demand. Whatever has turned out better than expected is served first.
func (s *Schedule) nameDemands(o *orders, seen *control.Observation, decision *control.Decision) {
	in := seen.Inputs
	moreSupply, _ := o.supplyError(s.c, in)
	shed, windfall := floats.Sum(o.shed), moreSupply+floats.Sum(o.Demand)-floats.Sum(in.Demand)
	for i, available := range in.CompressorAvailable {
		if available && !o.CompressorAvailable[i] {
			windfall = shed
		}
	}
	for i, out := range in.PipeOut {
		if !out && o.PipeOut[i] {
			windfall = shed
		}
	}
	for i, out := range in.ValveOut {
		if !out && o.ValveOut[i] {
			windfall = shed
		}
	}
	for i, asked := range in.Demand {
		if o.shed[i] > 0 && windfall < shed && decision.Demand != nil {
			asked = max(0, min(asked, o.Demand[i]-o.shed[i]*min(1, 1-windfall/shed)))
			decision.Demand[i] = control.At(asked)
		}
		s.surplus[s.islandOf[s.c.Demands[i].Node]] -= asked
	}
}

// namePressures moves the zones' pressures evenly over a period, from those planned before it.
func (s *Schedule) namePressures(o *orders, before []float64, seen *control.Observation, decision *control.Decision) {
	s.fills, s.rise = s.zoneFills(s.fills, seen.State.Pressure), resized(s.rise, len(o.fill))
	clear(s.rise)
	for zone, end := range o.fill {
		capacity, gauge := s.grid.Capacity[zone], s.gauge[zone]
		if capacity == 0 {
			continue
		}
		perStep := (end - before[zone]) / float64(o.steps)
		target := end - perStep*float64(o.end()-1-seen.Step)
		s.rise[zone] = target - s.fills[zone]
		decision.Pressure[gauge] = control.At(s.pressureAfter(gauge, seen))
		s.surplus[s.islandOf[gauge]] += capacity * (s.fills[zone] - (target - perStep)) / s.c.Step.Seconds()
	}
}

// pressureAfter is a node's pressure at the step's end, if it moves with its zone.
func (s *Schedule) pressureAfter(i int, seen *control.Observation) float64 {
	gas, node := &s.c.Network.Gas, &s.c.Network.Nodes[i]
	fill := s.real.Fill(seen.State.Pressure[i]) + s.rise[s.grid.NodeOf[i]]
	return min(max(gas.Pressure(fill*model.Bar/gas.RT()), node.PMin), node.PMax)
}

// nameStorages starts from the planned flows, and lets Algorithm 1 share out each island's surplus: the gas by
// which supply, demand and linepack have left the plan.
func (s *Schedule) nameStorages(o *orders, seen *control.Observation, decision *control.Decision) {
	for island, stores := range s.storagesOn {
		surplus := s.surplus[island]
		s.shares = s.shares[:0]
		for _, i := range stores {
			inject, withdraw := s.storageLimits(i, seen)
			net := min(max(o.storage[i], -withdraw), inject)
			surplus += o.storage[i] - net
			decision.Storage[i] = control.At(net)
			s.shares = append(s.shares, storage.Share{CanInject: inject - net, CanWithdraw: withdraw + net})
		}
		storage.Algorithm1(max(0, -surplus), max(0, surplus), s.shares)
		for n, i := range stores {
			decision.Storage[i].Value += s.shares[n].Net
		}
	}
}

func (s *Schedule) storageLimits(i int, seen *control.Observation) (inject, withdraw float64) {
	if !seen.Inputs.StorageInService[i] {
		return 0, 0
	}
	store, level, dt := &s.c.Storages[i], seen.State.StorageLevel[i], s.c.Step.Seconds()
	inject, withdraw = store.Limits(level, dt)
	if store.IsCavern() {
		withdraw = min(withdraw, max(0, store.Deliverable(&s.c.Network.Gas, level, s.pressureAfter(store.Node, seen), dt)))
	}
	return inject, withdraw
}
