package model

import "h2flow/physics"

// A unit is an element that is on or off by Eq 7. The compressors come first, and then the supplies that are switched.

// Mode is what a unit does over a period.
type Mode uint8

// The modes.
const (
	Off Mode = iota
	On
	// Either allows what Off or On would. Only a relaxed model has it.
	Either
)

// Units is the number of units.
func (g *Grid) Units() int { return len(g.Network.Compressors) + len(g.switched) }

// SupplyOf is the supply that a unit is, or negative for a compressor.
func (g *Grid) SupplyOf(unit int) int {
	if k := unit - len(g.Network.Compressors); k >= 0 {
		return g.switched[k]
	}
	return none
}

// Commitment is a unit's costs and minimum times.
func (g *Grid) Commitment(unit int) physics.Commitment {
	if i := g.SupplyOf(unit); i != none {
		return g.Case.Supplies[i].Commitment
	}
	return g.Network.Compressors[unit].Commitment()
}

// Units is the number of units.
func (p *Period) Units() int { return p.Grid.Units() }

// Mode is what a unit does.
func (p *Period) Mode(unit int) Mode {
	if unit < len(p.Compressors) {
		return p.Compressors[unit].Mode
	}
	return p.Supplies[p.Grid.SupplyOf(unit)].Mode
}

// SetMode sets the limits of a unit. Its running, start and stop costs (Eq 7) are its owner's to count. It follows
// Pose, and the same call for the period before.
func (p *Period) SetMode(unit int, mode Mode) {
	if i := p.Grid.SupplyOf(unit); i != none {
		p.setSupplyMode(i, mode)
	} else {
		p.setCompressorMode(unit, mode)
	}
}

// CommitmentCost is the running, start and stop cost of a unit in a mode (Eq 7), for each second of one step.
func (p *Period) CommitmentCost(unit int, wasOn bool, mode Mode) float64 {
	return p.Grid.Commitment(unit).Cost(wasOn, mode == On, p.stepSeconds()) / p.stepSeconds()
}

// Duty is what a running compressor does at a point.
type Duty struct {
	// Lift is in Pa, Flow in kg/s, and Cost in the objective's unit.
	Lift, Flow, Cost float64
	// Idle says that it does no work. Loaded says that it pays for so much that its duty shows whether it is needed.
	Idle, Loaded bool
	// Needless says that the point would meet every law with the unit off.
	Needless bool
}

// Duty is that of a compressor that runs at a point of the period.
func (p *Period) Duty(unit int, at *Point) Duty { return p.compressorDuty(unit, at) }

// StartGain bounds, by a solution's duals, how far starting a compressor that is off could lower the objective.
func (p *Period) StartGain(unit int, solution Solution) float64 {
	return p.compressorStartGain(unit, solution)
}

// Bypassed says whether a compressor that is off lets gas pass forwards at a point, and so ties two pressures together.
func (p *Period) Bypassed(unit int, at *Point) bool {
	return !p.Grid.Network.Compressors[unit].ClosedWhenOff && at.X[p.Compressors[unit].Flow] >= 0
}
