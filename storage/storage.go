// Package storage holds stocks of gas, tanks and caverns, and Algorithm 1, the rule that charges and
// discharges them. Everything is SI.
package storage

import "h2flow/physics"

const (
	secondsPerDay = 86400

	// InjectionEfficiency is that of a cavern's injection compressor. A case gives none, so it is a compressor's default.
	InjectionEfficiency = 0.8
)

// Storage is a stock of gas at a node (Eq 19-21), or with a Volume a cavern (Eq 22).
type Storage struct {
	ID                     string
	Node                   int
	Capacity, Min, Initial float64 // kg
	InjectMax, WithdrawMax float64 // kg/s
	InjectEnergy           float64 // J of electricity per kg injected
	CostPerKg              float64 // on gas in and on gas out
	LossPerDay             float64 // share of the stock
	Volume                 float64 // m³; zero unless it is a cavern
	// With HasFlowFixed the storage takes FlowFixed, in kg/s and negative to withdraw, until it is full or empty.
	FlowFixed    float64
	HasFlowFixed bool
}

// Kept is what is left of a level after dt seconds of losses.
func (s *Storage) Kept(level, dt float64) float64 {
	return level * max(0, 1-s.LossPerDay*dt/secondsPerDay)
}

// Next is the level after a step with a net injection, negative to withdraw (Eq 19).
func (s *Storage) Next(level, net, dt float64) float64 {
	kept := s.Kept(level, dt)
	next, low, high := kept+net*dt, min(s.Min, kept), max(s.Capacity, kept)
	// A flow that fills or empties the storage on paper must do so in floating point too.
	switch rounding := 1e-12 * high; {
	case net > 0 && next >= high-rounding:
		return high
	case net < 0 && next <= low+rounding:
		return low
	}
	return next
}

// Rates gives the highest rates of injection and withdrawal, in kg/s. A fixed flow leaves only its own.
func (s *Storage) Rates() (inject, withdraw float64) {
	if s.HasFlowFixed {
		return min(s.InjectMax, max(0, s.FlowFixed)), min(s.WithdrawMax, max(0, -s.FlowFixed))
	}
	return s.InjectMax, s.WithdrawMax
}

// Limits gives the most that can be injected and withdrawn over a step, in kg/s (Eq 20).
func (s *Storage) Limits(level, dt float64) (inject, withdraw float64) {
	kept := s.Kept(level, dt)
	inject, withdraw = s.Rates()
	return max(0, min(inject, (s.Capacity-kept)/dt)), max(0, min(withdraw, (kept-s.Min)/dt))
}

// IsCavern says whether the storage has a pressure of its own.
func (s *Storage) IsCavern() bool { return s.Volume > 0 }

// Pressure is a cavern's pressure at a level (Eq 22).
func (s *Storage) Pressure(gas *physics.Gas, level float64) float64 {
	return gas.Pressure(level / s.Volume)
}

// Deliverable is the flow that brings a cavern down to its node's pressure by the end of the step.
// It is negative when the cavern is already below it (Eq 22).
func (s *Storage) Deliverable(gas *physics.Gas, level, nodePressure, dt float64) (flow float64) {
	rho, _ := gas.Density(nodePressure)
	return (s.Kept(level, dt) - s.Volume*rho) / dt
}

// InjectionEnergy is the electricity in J/kg to inject from a node into a storage that ends the step at a
// level: InjectEnergy, and for a cavern above its node's pressure the work of Eq 23.
func (s *Storage) InjectionEnergy(gas *physics.Gas, level, nodePressure float64) float64 {
	if !s.IsCavern() {
		return s.InjectEnergy
	}
	work, _, _ := gas.Work(nodePressure, max(nodePressure, s.Pressure(gas, level)))
	return s.InjectEnergy + work/InjectionEfficiency
}
