package model

import (
	"math"

	"h2flow/internal/solver/nlp"
)

// Storage is a stock of gas over one period (Eq 19-21). Its Level is that at the period's end.
type Storage struct {
	Inject, Withdraw, Level nlp.Var
	// Stock is Eq 19.
	Stock nlp.Row

	// entries is the first of Stock's: the injection, the withdrawal and the level before.
	entries nlp.Entry
	cavern
}

func (p *Period) addStorages() {
	m, g := p.m, p.Grid
	p.Storages = make([]Storage, len(g.Case.Storages))
	for i := range p.Storages {
		store, s := &g.Case.Storages[i], &p.Storages[i]
		s.Inject, s.Withdraw = p.addFlow(store.Node, -1), p.addFlow(store.Node, 1)
		s.Level, s.Stock = m.AddVar(store.Capacity/p.stepSeconds()+g.FlowScale), m.AddRow(g.FlowScale)
		m.AddEntry(s.Stock, s.Level, 1)
		s.entries = m.AddEntry(s.Stock, s.Inject, 0)
		m.AddEntry(s.Stock, s.Withdraw, 0)
		if p.before != nil {
			m.AddEntry(s.Stock, p.before.Storages[i].Level, 0)
		}
		if p.isStep() {
			m.Define(s.Stock, s.Level)
		}
		if store.HasFlowFixed {
			p.fixedFlows = append(p.fixedFlows, s.Inject, s.Withdraw)
		}
		if store.IsCavern() {
			p.addCavern(i)
		}
	}
}

func (p *Period) poseStorages(start *Start) {
	m, dt, steps := p.m, p.stepSeconds(), float64(p.Steps)
	for i := range p.Storages {
		store, s := &p.Grid.Case.Storages[i], &p.Storages[i]
		kept := store.Kept(1, dt)
		if p.Steps > 1 {
			kept = math.Pow(kept, steps)
		}
		m.Slope[s.entries], m.Slope[s.entries+1] = -steps, steps
		// Losses may take a level under its minimum, and it may begin outside its limits.
		var least, most float64
		if p.before == nil {
			level := start.StorageLevel[i] / dt
			m.BoundRow(s.Stock, kept*level, kept*level)
			least, most, m.Origin[s.Level] = level, level, kept*level
		} else {
			m.Slope[s.entries+2] = -kept
			before := p.before.Storages[i].Level
			least, most = m.Lower[before], m.Upper[before]
		}
		m.Bound(s.Level, min(store.Min/dt, kept*least), max(store.Capacity/dt, kept*most))
		inject, withdraw := store.Rates()
		if p.isStep() { // the level's limits, as rates (Eq 20)
			inject, withdraw = store.Limits(start.StorageLevel[i], p.Seconds())
		}
		m.Bound(s.Inject, 0, inject*p.StorageUptime[i])
		m.Bound(s.Withdraw, 0, withdraw*p.StorageUptime[i])
		m.Cost[s.Inject] = p.Weight * (store.CostPerKg + store.InjectEnergy*p.ElectricityPrice)
		m.Cost[s.Withdraw] = p.Weight * store.CostPerKg
		if store.IsCavern() {
			p.Disjunctions[s.delivery].most = m.Upper[s.Withdraw]
			m.Cost[s.Power] = p.Weight * p.ElectricityPrice * Megawatt
		}
	}
}

// PaysToCycle says whether injecting and withdrawing at once could earn money, as it can at a negative price. Eq 21
// forbids it, and the model's owner must then close one of the two.
func (p *Period) PaysToCycle(i int) bool {
	s := &p.Storages[i]
	return p.m.Cost[s.Inject]+p.m.Cost[s.Withdraw] < 0 || p.Grid.Case.Storages[i].IsCavern() && p.ElectricityPrice < 0
}

// CycleCost is what a storage costs for each kg/s that it injects and withdraws at once, near a point. It follows Pose.
func (p *Period) CycleCost(i int, at *Point) float64 {
	m, store, s := p.m, &p.Grid.Case.Storages[i], &p.Storages[i]
	cost := m.Cost[s.Inject] + m.Cost[s.Withdraw]
	if store.IsCavern() && m.Cost[s.Power] < 0 {
		energy := store.InjectionEnergy(&p.Grid.Network.Gas, m.RowLower[s.Stock]*p.stepSeconds(), at.Pressure[p.Grid.NodeOf[store.Node]])
		cost += m.Cost[s.Power] * (energy - store.InjectEnergy) / Megawatt
	}
	return cost
}
