// Package sizing states a design problem as a program for package minlp, and solves it by the three methods.
//
// One formulation serves them all: a plant (pipes, stations, storage) that is paid for once, and any number of
// steady states that it must carry. The deterministic method has one state, the stochastic method one for each
// scenario, and the dynamic method one for each period, tied together by starts, stops and the stock.
package sizing

import (
	"cmp"

	"gonum.org/v1/gonum/floats"

	"h2flow/design/internal/spec"
)

// Plant is what gets built. Slices follow the problem's nodes; a pipe is at the node that it leads to.
type Plant struct {
	Length, Diameter []float64 // m
	Built            []bool
	Installed        []float64 // W
	Capacity         float64   // kg of storage
	InjectionPower   float64   // W installed at the storage
}

// Operation is one steady state of a plant.
type Operation struct {
	// Problem and Period are what it answers.
	Problem *spec.Problem
	Period  spec.Period

	Suction   []float64 // Pa
	Ratio     []float64
	Running   []bool
	Power     []float64 // W
	Inflow    []float64 // kg/s through the node's inlet, or from the source
	Delivered []float64 // kg/s
	Injection float64   // kg/s into the storage; negative out of it
	Level     float64   // kg in the storage at the end
}

// Part is a part of the yearly cost (Eq 31, 32).
type Part int

// The parts of the cost.
const (
	PipeCost Part = iota
	CapitalCost
	OperationCost
	StationCost
	SwitchingCost
	LostGasCost
	StorageCost
	partCount
)

func (p Part) String() string {
	return [...]string{"pipes", "compressor capital", "compressor operation", "stations", "starts and running", "lost gas", "storage"}[p]
}

// Design is a plant, how it is run and what it costs.
type Design struct {
	Problem *spec.Problem
	Plant
	Operations []Operation
	Parts      [partCount]float64
	Effort
}

// Effort is the work that a search took.
type Effort struct {
	Nodes, Iterations int
	// Gap is the relative saving that the branches left unopened might hold.
	Gap float64
}

// Cost is the yearly cost.
func (d *Design) Cost() (cost float64) {
	for _, part := range d.Parts {
		cost += part
	}
	return cost
}

func newPlant(nodes int) Plant {
	return Plant{
		Length: make([]float64, nodes), Diameter: make([]float64, nodes),
		Built: make([]bool, nodes), Installed: make([]float64, nodes),
	}
}

func newOperation(nodes int) Operation {
	return Operation{
		Suction: make([]float64, nodes), Ratio: make([]float64, nodes), Running: make([]bool, nodes),
		Power: make([]float64, nodes), Inflow: make([]float64, nodes), Delivered: make([]float64, nodes),
	}
}

// Peak is the index of the operation that draws most power or, of those that draw alike, carries most gas.
func (d *Design) Peak() (peak int) {
	for k, o := range d.Operations {
		best := &d.Operations[peak]
		if cmp.Or(cmp.Compare(floats.Sum(o.Power), floats.Sum(best.Power)), cmp.Compare(o.Inflow[0], best.Inflow[0])) > 0 {
			peak = k
		}
	}
	return peak
}
