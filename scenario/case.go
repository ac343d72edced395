package scenario

import (
	"time"

	"h2flow/physics"
	"h2flow/storage"
)

// Case is a network with everything that acts on it through time, in SI, with long pipes already cut.
// Workers share it, so do not edit it: the package comment says how to change one.
type Case struct {
	Name, Currency string
	Start          time.Time // UTC
	Step           time.Duration
	Steps          int

	Network  physics.Network
	Supplies []Supply
	Demands  []Demand
	Storages []storage.Storage

	ElectricityPrice Profile // per J
	ElectricityCO2   Profile // kg/J
	CO2Price         Profile // per kg
	// CompressorAvailable has one profile per compressor: zero while the unit is out.
	CompressorAvailable []Profile
	// PipeAvailable and ValveAvailable are the same for the other links, or nil where none is ever zero.
	PipeAvailable, ValveAvailable []Profile
	Outages                       []Outage
	GasValue                      float64 // per kg
	// FixedCost is the annuities and fixed costs of all elements, per second.
	FixedCost float64

	// source is the case as it was written; nil for a struct literal.
	source *definition
	// fingerprint is that of the fields as they were assembled, and drawn says that a scenario's factors are in them.
	fingerprint uint64
	drawn       bool
}

// TimeAt is the start of a step.
func (c *Case) TimeAt(step int) time.Time { return c.Start.Add(time.Duration(step) * c.Step) }

// Demand is an offtake that asks for a flow.
type Demand struct {
	ID       string
	Node     int
	Flow     Profile // kg/s
	LostLoad float64 // per kg not served
}

// Profile is a quantity that may change from step to step: Scale times Series, or Scale alone without one.
type Profile struct {
	Scale  float64
	Series []float64
}

// At is the value over a step.
func (p Profile) At(step int) float64 {
	if p.Series == nil {
		return p.Scale
	}
	return p.Scale * p.Series[step]
}
