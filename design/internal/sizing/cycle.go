package sizing

import (
	"math"

	"h2flow/design/internal/minlp"
	"h2flow/design/internal/spec"
	"h2flow/storage"
)

// store holds the variables of the storage. Slices follow the periods.
type store struct {
	capacity, installed scaledVar
	inject, withdraw    []scaledVar
	// fill is the share of the capacity that is held at the end of the period.
	fill []minlp.Var
}

// net is the flow into the storage in a period, times a weight.
func (s *store) net(period int, weight float64) []minlp.Term {
	return []minlp.Term{s.inject[period].times(weight), s.withdraw[period].times(-weight)}
}

// addStartsAndStops pays for on[t] = on[t-1] + start[t] - stop[t] (Eq 7). The periods are a cycle, so every
// start has its stop, and one variable carries the price of both.
func (m *model) addStartsAndStops() {
	duration, _ := m.problem.Cycle()
	price := (m.problem.Costs.Start + m.problem.Costs.Stop) * spec.Year / duration
	if price == 0 {
		return
	}
	before := m.states[len(m.states)-1]
	for _, now := range m.states {
		for node := range m.problem.Nodes {
			if m.mayCompress(node) {
				start := m.variable(0, 1, linearStep)
				m.atMost(0, minlp.Times(1, now.running[node]), minlp.Times(-1, before.running[node]), minlp.Times(-1, start))
				m.addCost(SwitchingCost, minlp.Times(price, start))
			}
		}
		before = now
	}
}

// addStorage keeps a stock that integrates its flows (Eq 19), stays within its capacity (Eq 20) and ends the
// cycle as it began (Eq 21).
func (m *model) addStorage() {
	p, given := m.problem, m.problem.Storage
	duration, meanDemand := p.Cycle()
	perCycle, rate := p.Load()*meanDemand*duration, p.Load()/4
	least, most := 0.0, unbounded*perCycle
	if fixed := given.Capacity + given.Share*perCycle; fixed > 0 {
		least, most = fixed, fixed
	}
	s := &store{capacity: m.scaledVar(least, most, max(least, perCycle/10), amountStep)}
	m.store = s
	m.addCost(StorageCost, s.capacity.times(given.CapacityPrice))
	for range m.loadCases {
		s.inject = append(s.inject, m.scaledVar(0, storageRates*rate, rate, amountStep))
		s.withdraw = append(s.withdraw, m.scaledVar(0, storageRates*rate, rate, amountStep))
		s.fill = append(s.fill, m.variable(given.MinShare, 1, amountStep))
	}
	leaky := storage.Storage{LossPerDay: given.LossPerDay}
	for t, in := range m.loadCases {
		before, kept := s.fill[(t+len(s.fill)-1)%len(s.fill)], leaky.Kept(1, in.period.Duration)
		m.program.AddConstraint(0, 0, append(s.net(t, in.period.Duration/s.capacity.unit),
			product(kept, s.capacity.Var, before), product(-1, s.capacity.Var, s.fill[t]))...)
		throughput := given.ThroughputPrice * in.weight * spec.Year
		m.addCost(StorageCost, s.inject[t].times(throughput))
		m.addCost(StorageCost, s.withdraw[t].times(throughput))
		m.addCost(LostGasCost, product(p.Costs.LostGas*(1-kept)*s.capacity.unit*spec.Year/duration, s.capacity.Var, before))
	}
}

// storageRates is the most that a storage moves, in quarters of the design load.
const storageRates = 16

// addCavern gives the stock a pressure (Eq 22). It delivers only while that is above its node's, and
// injecting against it takes the work of Eq 23.
func (m *model) addCavern() {
	p, s := m.problem, m.store
	if p.Storage.FullPressure == 0 {
		return
	}
	full, _ := p.Gas.Density(p.Storage.FullPressure)
	densest, _ := p.Gas.Density(p.Nodes[p.Storage.Node].PMax)
	unit := m.typicalPower(s.inject[0].unit)
	s.installed = m.scaledVar(0, unbounded*unit, unit, linearStep)
	m.addCost(StorageCost, s.installed.times(p.Costs.Capital))
	for t, in := range m.states {
		pressure, fill := in.suction[p.Storage.Node], s.fill[t]
		delivering := m.program.AddChoice(1, sizePriority, p.Storage.Node)[0]
		m.atMost(0, minlp.Times(1, s.withdraw[t].Var), minlp.Times(-storageRates, delivering))
		m.atMost(densest/full, minlp.Times(-1, fill), minlp.Times(densest/full, delivering), numeric(func(x []float64) float64 {
			density, _ := p.Gas.Density(math.Exp(x[pressure]))
			return density / full
		}, pressure))

		power := m.scaledVar(0, unbounded*unit, unit, linearStep)
		m.atMost(0, minlp.Times(-1, power.Var), numeric(func(x []float64) float64 {
			const emptiest = 1e-3 // keeps the ratio away from zero, where the work has no slope to follow
			work, _, _ := in.laws.Work(math.Exp(x[pressure]), p.Gas.Pressure(max(x[fill], emptiest)*full))
			return s.inject[t].at(x) * work / unit
		}, pressure, fill, s.inject[t].Var))
		m.atMost(0, minlp.Times(1, power.Var), minlp.Times(-1, s.installed.Var))
		m.addCost(StorageCost, power.times(in.weight*in.period.Price*p.Costs.Operation))
	}
}
