package engine

import (
	"time"

	"h2flow/control"
	"h2flow/storage"
)

// Record is everything that happened in one step, in SI and in the order of the case. Flows hold over the
// step; pressures, stocks and linepack are those at its end. The next step overwrites it.
type Record struct {
	Step int
	Time time.Time // the step's start

	Costs            Costs
	ElectricityPrice float64 // per J
	CO2              float64 // kg
	Linepack, Stored float64 // kg
	Branch           storage.Branch
	// Solves and Pivots count the work of the step's own programs, not the policy's.
	Solves, Pivots int

	Nodes       []NodeRecord
	Pipes       []PipeRecord
	Compressors []CompressorRecord
	ValveFlow   []float64
	Supplies    []SupplyRecord
	Demands     []DemandRecord
	Storages    []StorageRecord
	Events      []Event
	// Shortfalls has the demands that were short.
	Shortfalls []Shortfall

	// Asked is the policy's decision as it was given, before any clipping.
	Asked *control.Decision
}

// Costs is money by what it was spent on. Compression includes running, starts and stops.
type Costs struct{ Supply, Compression, Storage, Unserved float64 }

// Sum adds up the parts.
func (c Costs) Sum() float64 { return c.Supply + c.Compression + c.Storage + c.Unserved }

// NodeRecord is a node's part of a Record.
type NodeRecord struct {
	Pressure, Loss float64
	// MarginalCost is what one more kilogram drawn here would add to the total cost.
	MarginalCost float64
}

// PipeRecord is a pipe's part of a Record. Velocity is at the mean pressure and has the sign of the flow.
type PipeRecord struct{ Flow, Linepack, DropPercent, Velocity float64 }

// CompressorRecord is a compressor's part of a Record. Loss is leak and fuel.
type CompressorRecord struct {
	Running, Started, Stopped, Available bool
	Flow, Ratio, Power, Loss             float64
}

// SupplyRecord is a supply's part of a Record. Available is the most that it could give, with outages and
// what is left of its stock counted but not its ramp. Price includes electricity and carbon. A supply that is
// not switched runs while it delivers, and never starts or stops.
type SupplyRecord struct {
	Flow, Available, Price    float64
	Running, Started, Stopped bool
}

// DemandRecord is a demand's part of a Record.
type DemandRecord struct{ Requested, Served float64 }

// StorageRecord is a storage's part of a Record.
type StorageRecord struct{ Inject, Withdraw, Level float64 }

// Summary is the account of one policy in one scenario, so far.
type Summary struct {
	// TotalCost is the sum of Costs, less the value of the change in inventory.
	TotalCost                        float64
	Costs                            Costs
	InventoryInitial, InventoryFinal float64 // kg, storage and linepack
	Demand, Unserved                 float64 // kg
	Injected, Withdrawn              float64 // kg, all storages
	Violation                        float64 // Pa s outside the bounds, summed over the nodes
	Starts                           int
	CompressorEnergy                 float64 // J at the shaft
	Steps, Solves, Pivots            int
	// Fallbacks counts the steps that needed the solver's fallback.
	Fallbacks int
	// SupplyCut is the gas by which supplies were cut below their minimum or against their ramp, in kg.
	SupplyCut float64
	// UnsettledPlans counts the policy's plans that did not converge.
	UnsettledPlans int
	// LossOfLoad is the time in which some demand was short, in seconds.
	LossOfLoad float64
	// FixedCost is the annuities and fixed costs over the steps so far. It is no part of TotalCost.
	FixedCost float64
	CO2       float64 // kg
	// SupplyStarts is to supplies what Starts is to compressors.
	SupplyStarts int
}
