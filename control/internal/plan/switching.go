package plan

import (
	"cmp"
	"slices"
	"time"

	"h2flow/control"
	"h2flow/internal/model"
	"h2flow/internal/solver/ipm"
	"h2flow/scenario"
)

// A relaxed flow says little of when a supply should run: a third of its minimum may be one hour in three, or a load
// that it cannot serve. So each supply in turn gets its cheapest schedule against the merit orders of a solution, with
// those before it fixed and those after it free. The plan is settled with these, and gives the next merit orders.
const (
	// Up to this many supplies of an island each get a turn at going first.
	mostLeaders = 3
	// A stock bids leanShare of a typical price above its value, and as much below.
	leanShare = 0.02
	// Another round must promise worthwhileShare of what the gas in the near periods is worth.
	worthwhileShare = 2e-4
)

// Flows need differences of pressure, so an unknown share of the linepack's range is room. Each round assumes another.
var usableLinepack = [...]float64{0.5, 1, 0.5, 0.2}

// switched is the schedule of a supply that is on or off.
type switched struct {
	unit, supply int
	state        control.Unit
	stock        float64 // kg
	// slots and modes are by near period.
	slots []slot
	modes []model.Mode
	// restart is what being off after them costs: a start, or doing without the supply from then on.
	restart float64
}

func (p *Planner) beginSwitching(state *control.State) {
	p.switched = p.switched[:0]
	for unit := len(state.Units); unit < p.real.Units(); unit++ {
		i := p.real.SupplyOf(unit)
		p.switched = append(p.switched, switched{unit: unit, supply: i, state: state.SupplyUnits[i], stock: state.SupplyStock[i]})
	}
}

// usable is what a supply can deliver of what is available: nothing under its running minimum.
func usable(supply *scenario.Supply, available float64) float64 {
	if supply.Switched && !supply.CanRun(available) {
		return 0
	}
	return available
}

// holdSupplies fixes the modes that minimum times and flows leave no choice in.
func (p *Planner) holdSupplies() {
	for _, s := range p.switched {
		for _, block := range p.blocks {
			for _, t := range block {
				held := time.Duration(t.end()-block[0].first-1)*p.c.Step < s.state.Held
				if held && !s.state.Running {
					t.SetMode(s.unit, model.Off)
				} else if (held || t.SupplyMin[s.supply] > 0) && t.Supplies[s.supply].Left < 0 {
					t.SetMode(s.unit, model.On)
				}
			}
		}
	}
}

// runningRange is that of a supply in a period, as the mean of the futures.
func (p *Planner) runningRange(i, k int) (least, most float64) {
	for _, block := range p.blocks {
		if low, high := block[k].Supplies[i].RunningRange(); block[k].steps > 1 || usable(&p.c.Supplies[i], high) > 0 {
			least, most = least+low/float64(len(p.blocks)), most+high/float64(len(p.blocks))
		}
	}
	return least, most
}

// roundSupplies gives the supplies their first schedules, from the relaxed solution.
func (p *Planner) roundSupplies() {
	for n := range p.switched {
		s := &p.switched[n]
		s.slots, s.modes, s.restart = make([]slot, p.near), make([]model.Mode, p.near), 0
		for k := range s.slots {
			_, most := p.runningRange(s.supply, k)
			s.slots[k] = slot{length: time.Duration(p.spans[k].steps) * p.c.Step, out: most == 0}
			if p.blocks[0][k].SupplyMin[s.supply] > 0 {
				s.slots[k].wish = control.Run
			}
		}
		for _, t := range p.blocks[0][p.near:] {
			s.restart += p.m.X[t.Supplies[s.supply].Flow] * t.Seconds() * max(0, p.price-t.SupplyPrice[s.supply])
		}
		s.restart = min(s.restart, p.real.Commitment(s.unit).StartCost)
	}
	if len(p.switched) > 0 {
		p.scheduleSupplies(usableLinepack[0])
		p.setSupplyModes()
	}
}

// scheduleSupplies gives what the new schedules are expected to cost beyond the present solution, Eq 7 included.
func (p *Planner) scheduleSupplies(usableLinepack float64) (cost float64) {
	islandOf := islandsOf(p.real.Network, linksOut(p.c, p.expected.periods[:p.near]))
	island := func(s switched) int { return islandOf[p.c.Supplies[s.supply].Node] }
	slices.SortStableFunc(p.switched, func(a, b switched) int { return cmp.Compare(island(a), island(b)) })
	for rest := p.switched; len(rest) > 0; {
		size := 1
		for size < len(rest) && island(rest[size]) == island(rest[0]) {
			size++
		}
		orders := make([]meritOrder, p.near)
		for k := range orders {
			orders[k] = p.meritOrderOf(k, islandOf, rest[:size], usableLinepack)
		}
		cost, rest = cost+p.scheduleIsland(rest[:size], orders), rest[size:]
	}
	return cost
}

func (p *Planner) scheduleIsland(group []switched, orders []meritOrder) (least float64) {
	var best [][]model.Mode
	for leader := range min(len(group), mostLeaders) {
		for _, s := range group {
			for k, slot := range s.slots {
				if s.modes[k] = model.Either; slot.out {
					s.modes[k] = model.Off
				}
			}
		}
		// All but the last then get a second turn, with the others fixed.
		cost := 0.0
		for turn := range 2*len(group) - 1 {
			cost = p.scheduleSupply(&group[(leader+turn)%len(group)], orders)
		}
		if cost += p.switchingCost(group); leader == 0 || cost < least {
			best, least = modesOf(group), cost
		}
	}
	takeModes(group, best)
	return least
}

// scheduleSupply gives a supply its cheapest schedule, and says what the island's gas then costs.
func (p *Planner) scheduleSupply(s *switched, orders []meritOrder) float64 {
	running := make([]bool, len(orders))
	cost := p.commitment.scheduleWith(p.real.Commitment(s.unit), s.state, s.slots, running, func(k int, next path, keep func(path)) {
		o, ahead := &orders[k], next.stock
		s.modes[k] = modeOf(next.unit.Running)
		if k > 0 {
			next.cost += (orders[k-1].value - o.value) * ahead
		}
		if k == len(orders)-1 && !next.unit.Running {
			next.cost += s.restart
		}
		for _, lean := range [2]float64{-leanShare, leanShare} {
			leaning := next
			cost, after := o.dispatch(ahead, lean*p.price)
			leaning.cost, leaning.stock, leaning.band = next.cost+cost, after, o.band(after)
			keep(leaning)
		}
	})
	for k, on := range running {
		s.modes[k] = modeOf(on)
	}
	return cost - p.switchingCost([]switched{*s})
}

func modeOf(running bool) model.Mode {
	if running {
		return model.On
	}
	return model.Off
}

func modesOf(supplies []switched) (modes [][]model.Mode) {
	for _, s := range supplies {
		modes = append(modes, slices.Clone(s.modes))
	}
	return modes
}

func takeModes(supplies []switched, modes [][]model.Mode) {
	for n, s := range supplies {
		copy(s.modes, modes[n])
	}
}

// switchingCost is the cost of Eq 7 for some supplies' schedules.
func (p *Planner) switchingCost(supplies []switched) (cost float64) {
	for _, s := range supplies {
		wasOn := s.state.Running
		for k, mode := range s.modes {
			cost, wasOn = cost+p.real.Commitment(s.unit).Cost(wasOn, mode == model.On, s.slots[k].length.Seconds()), mode == model.On
		}
		if !wasOn {
			cost += s.restart
		}
	}
	return cost
}

// setSupplyModes hands the schedules to the model, as far as a finite stock lasts at the minimum flow.
func (p *Planner) setSupplyModes() {
	for _, s := range p.switched {
		for k, mode := range s.modes {
			if least, _ := p.runningRange(s.supply, k); mode == model.On {
				s.stock -= least * s.slots[k].length.Seconds()
				s.modes[k] = modeOf(s.stock >= 0)
			}
		}
		for _, block := range p.blocks {
			for k, mode := range s.modes {
				block[k].SetMode(s.unit, modeOf(mode == model.On && block[k].SupplyMax[s.supply] > 0))
			}
		}
	}
}

// reviseSupplies tries the schedules that a settled plan speaks for, and keeps those that make it cheaper.
func (p *Planner) reviseSupplies(result ipm.Result) ipm.Result {
	if len(p.switched) == 0 {
		return result
	}
	worthwhile := worthwhileShare * p.price * p.real.FlowScale * float64(p.spans[p.near-1].end()-p.spans[0].first) * p.c.Step.Seconds()
	tried := [][][]model.Mode{modesOf(p.switched)}
	for _, usable := range usableLinepack[1:] {
		if !result.Converged {
			break
		}
		best, x, dual := modesOf(p.switched), slices.Clone(p.m.X), slices.Clone(p.m.Dual)
		switching, cost := p.switchingCost(p.switched), p.totalCost()
		promise := switching - p.scheduleSupplies(usable)
		modes := modesOf(p.switched)
		if promise <= worthwhile || slices.ContainsFunc(tried, func(old [][]model.Mode) bool { return slices.EqualFunc(old, modes, slices.Equal) }) {
			takeModes(p.switched, best)
			continue
		}
		tried = append(tried, modes)
		p.setSupplyModes()
		if result = p.settle(); !result.Converged || p.totalCost()+p.switchingCost(p.switched) >= cost+switching {
			takeModes(p.switched, best)
			p.setSupplyModes()
			copy(p.m.X, x)
			copy(p.m.Dual, dual)
			result = p.settle()
		}
	}
	return result
}

// writeSwitching marks the supplies that a period has off.
func (p *Planner) writeSwitching(o *orders, k int) {
	o.supplyOff = make([]bool, len(p.c.Supplies))
	for _, s := range p.switched {
		o.supplyOff[s.supply] = s.modes[k] == model.Off
	}
}

// supplyCommand is what a switched supply should do in a step, as far as Eq 7 allows.
func (s *Schedule) supplyCommand(o *orders, i int, seen *control.Observation) control.Command {
	available := min(seen.Inputs.SupplyMax[i], seen.State.SupplyStock[i]/s.c.Step.Seconds())
	return seen.State.SupplyUnits[i].Allowed(command(!o.supplyOff[i] || seen.Inputs.SupplyMin[i] > 0), s.c.Supplies[i].CanRun(available))
}

// nameSwitching leaves a switch to the set point where it can, so that the step may still stop a supply whose gas has
// nowhere to go, or start one to serve demand. It commands those that cost more than a step's gas.
func (s *Schedule) nameSwitching(o *orders, seen *control.Observation, decision *control.Decision) {
	for i := range decision.SupplyRunning {
		if supply := &s.c.Supplies[i]; supply.Switched {
			order, wasOn, dt := s.supplyCommand(o, i, seen), seen.State.SupplyUnits[i].Running, s.c.Step.Seconds()
			on := order == control.Run
			if supply.Commitment.Cost(wasOn, on, dt)-supply.Commitment.Cost(wasOn, !on, dt) > s.price*decision.Supply[i].Value*dt {
				decision.SupplyRunning[i] = order
			}
		}
	}
}
