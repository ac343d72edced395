// Package spec holds a design problem in SI: how it is read from a file, checked and drawn at random.
package spec

import (
	"slices"

	"h2flow/physics"
)

// Year is the time that yearly costs are paid for, in seconds.
const Year = 8760 * 3600

// Problem is a tree of pipes to be sized. A limit that is not given is zero or +Inf.
type Problem struct {
	Name, Currency string
	Gas            physics.Gas
	// OtherGas says that the gas is not real hydrogen.
	OtherGas bool
	Friction physics.FrictionLaw
	// Field replaces the laws of package physics with the paper's two formulas.
	Field *FieldUnits

	Costs   Costs
	Station Station
	// SourceFlow is what enters the network when some delivery takes whatever arrives. When every delivery
	// has a flow of its own, it is the most that can enter.
	SourceFlow     float64 // kg/s
	SourcePressure float64 // Pa
	// Nodes are in depth-first order from the source, so each comes after its parent.
	Nodes []Node
	// Periods make a cycle that repeats all year.
	Periods []Period
	Storage *Storage

	mmscfd float64
}

// FieldUnits are the constants of the paper's pipe and power formulas.
type FieldUnits struct {
	Weymouth, Work float64
	Z              float64
}

// Costs are prices for a year, but for the last four.
type Costs struct {
	Pipe               float64 // per m of diameter and m of length
	Capital, Operation float64 // per W installed, and per W drawn all year
	Station            float64
	Start, Stop        float64 // each time
	Running            float64 // per second
	LostGas            float64 // per kg
}

// Station describes every station that may be built.
type Station struct {
	RatioMax, LossFraction, Efficiency float64
	PowerMax                           float64 // W
}

// Node is a point of the tree with the pipe that leads to it. Gas is delivered and stored on the suction side
// of its station, and all the pipes that leave it start on the discharge side.
type Node struct {
	ID         string
	Parent     int // -1 at the source, which has no Inlet
	Inlet      Pipe
	PMin, PMax float64 // Pa
	Elevation  float64 // m
	Lat, Lon   float64
	Located    bool
	// MayCompress says that a station may be built here.
	MayCompress bool
	// Spur says that no delivery lies at or beyond the node, so that its inlet serves the storage alone.
	Spur     bool
	Delivery Delivery
}

// Delivery is what a node must be given.
type Delivery struct {
	Exists bool
	// Free says that it takes whatever arrives, in place of Flow.
	Free     bool
	Flow     float64 // kg/s
	Pressure float64 // Pa, at least
	Distance float64 // m from the source; zero if any will do
}

// Pipe is the room that there is for one pipe. Equal bounds fix a value.
type Pipe struct {
	ID                       string
	LengthMin, LengthMax     float64 // m
	DiameterMin, DiameterMax float64 // m
	FlowMin, FlowMax         float64 // kg/s
	VelocityMax              float64 // m/s
	Roughness                float64 // m
	FrictionFactor           float64
	// Sizes are the diameters to choose from, in rising order; without any, the diameter is continuous.
	Sizes    []Size
	Existing bool
}

// Size is an entry of the catalogue.
type Size struct {
	Diameter float64 // m
	// Price is per m and year. Zero leaves it to Costs.Pipe.
	Price float64
}

// Period is a stretch of steady demand.
type Period struct {
	ID       string
	Duration float64 // s
	// Demand multiplies every flow that is delivered, and Price the cost of operation.
	Demand, Price float64
}

// Storage is a stock of gas at a node (Eq 19-22).
type Storage struct {
	Node int
	// Capacity in kg, or Share of what a cycle delivers, fixes its size. With neither it is sized.
	Capacity, Share float64
	// MinShare is the part of the capacity that must stay in it.
	MinShare   float64
	LossPerDay float64
	// FullPressure makes it a cavern, whose pressure follows its stock.
	FullPressure float64 // Pa
	// CapacityPrice is per kg and year, ThroughputPrice per kg in and per kg out.
	CapacityPrice, ThroughputPrice float64
}

// Clone is a copy whose numbers can be changed, but for those of the catalogue and the periods.
func (p *Problem) Clone() *Problem {
	clone := *p
	clone.Nodes = slices.Clone(p.Nodes)
	if p.Storage != nil {
		storage := *p.Storage
		clone.Storage = &storage
	}
	return &clone
}

// WithoutStorage is the problem with neither the storage nor the pipes that lead only to it.
func (p *Problem) WithoutStorage() *Problem {
	bare := *p
	bare.Storage, bare.Nodes = nil, nil
	index := make([]int, len(p.Nodes))
	for i, node := range p.Nodes {
		if node.Spur {
			continue
		}
		if i > 0 {
			node.Parent = index[node.Parent]
		}
		index[i] = len(bare.Nodes)
		bare.Nodes = append(bare.Nodes, node)
	}
	return &bare
}

// Steady is the problem at its design load: one period, and no storage.
func (p *Problem) Steady() *Problem {
	steady := p.WithoutStorage()
	steady.Periods = []Period{{ID: "design", Duration: Year, Demand: 1, Price: 1}}
	return steady
}

// FreeSplit says whether some delivery takes whatever arrives.
func (p *Problem) FreeSplit() bool {
	return slices.ContainsFunc(p.Nodes, func(n Node) bool { return n.Delivery.Free })
}

// Load is the flow that the network is designed for, in kg/s.
func (p *Problem) Load() (load float64) {
	if p.FreeSplit() {
		return p.SourceFlow
	}
	for i := range p.Nodes {
		load += p.Nodes[i].Delivery.Flow
	}
	return load
}

// Cycle gives the length of the cycle of periods in seconds, and its mean demand as a share of the load.
func (p *Problem) Cycle() (duration, meanDemand float64) {
	for _, period := range p.Periods {
		duration += period.Duration
		meanDemand += period.Duration * period.Demand
	}
	return duration, meanDemand / duration
}

// Children lists the nodes that each node's pipes lead to.
func (p *Problem) Children() [][]int {
	children := make([][]int, len(p.Nodes))
	for i := 1; i < len(p.Nodes); i++ {
		children[p.Nodes[i].Parent] = append(children[p.Nodes[i].Parent], i)
	}
	return children
}

// PipePrice is the yearly cost of a metre of a node's inlet at a diameter (Eq 31).
func (p *Problem) PipePrice(node int, diameter float64) float64 {
	pipe := &p.Nodes[node].Inlet
	if pipe.Existing {
		return 0
	}
	for _, size := range pipe.Sizes {
		if size.Price > 0 && size.Diameter == diameter {
			return size.Price
		}
	}
	return p.Costs.Pipe * diameter
}
