package model

// A unit is an element that is on or off by Eq 7. Units are numbered as the compressors are. The search for their
// modes knows them only by this file and SetMode.

// Units is the number of units.
func (p *Period) Units() int { return len(p.Compressors) }

// Mode is what a unit does.
func (p *Period) Mode(unit int) Mode { return p.Compressors[unit].Mode }

// CommitmentCost is the running, start and stop cost of a unit in a mode (Eq 7), for each second of one step.
func (p *Period) CommitmentCost(unit int, wasOn bool, mode Mode) float64 {
	c := &p.Grid.Network.Compressors[unit]
	switch {
	case mode == On && wasOn:
		return c.RunningCost
	case mode == On:
		return c.RunningCost + c.StartCost/p.stepSeconds()
	case wasOn:
		return c.StopCost / p.stepSeconds()
	}
	return 0
}

// Duty is what a running unit does at a point.
type Duty struct {
	// Lift is in Pa, Flow in kg/s, and Cost in the objective's unit.
	Lift, Flow, Cost float64
	// Idle says that it does no work. Loaded says that it pays for so much that its duty shows whether it is needed.
	Idle, Loaded bool
	// Needless says that the point would meet every law with the unit off.
	Needless bool
}

// Duty is that of a unit that runs at a point of the period.
func (p *Period) Duty(unit int, at *Point) Duty { return p.compressorDuty(unit, at) }

// StartGain bounds, by a solution's duals, how far starting a unit that is off could lower the objective.
func (p *Period) StartGain(unit int, solution Solution) float64 {
	return p.compressorStartGain(unit, solution)
}

// Bypassed says whether a unit that is off lets gas pass forwards at a point, and so ties two pressures together.
func (p *Period) Bypassed(unit int, at *Point) bool {
	return !p.Grid.Network.Compressors[unit].ClosedWhenOff && at.X[p.Compressors[unit].Flow] >= 0
}
