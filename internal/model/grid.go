package model

import (
	"math"

	"h2flow/physics"
	"h2flow/scenario"
)

// Grid is what does not change about a network from period to period.
type Grid struct {
	Case *scenario.Case
	// Network is the case's, or a coarser one whose nodes stand for several of the case's.
	Network *physics.Network
	// NodeOf is the grid's node for each node of the case.
	NodeOf []int
	// Capacity is the gas that each node holds per bar of fill, in kg. It is zero without linepack.
	Capacity []float64
	// FillMin and FillMax are the pressure bounds, as fills.
	FillMin, FillMax []float64
	// FlowScale is a typical total flow in kg/s, and PressureScale the highest pressure in bar.
	FlowScale, PressureScale float64

	// caseCapacity is Capacity by the nodes of the case.
	caseCapacity []float64
	conduits     []conduit
	// switched lists the supplies that are units.
	switched []int
}

// NewGrid prepares a case's own network, whose total flow is of the order of flowScale, in kg/s.
func NewGrid(c *scenario.Case, flowScale float64) *Grid {
	nodeOf := make([]int, len(c.Network.Nodes))
	for i := range nodeOf {
		nodeOf[i] = i
	}
	return NewCoarseGrid(c, &c.Network, nodeOf, flowScale)
}

// NewCoarseGrid prepares a network in which some of the case's nodes are one. It must have all the case's
// compressors, in order.
func NewCoarseGrid(c *scenario.Case, network *physics.Network, nodeOf []int, flowScale float64) *Grid {
	g := &Grid{Case: c, Network: network, NodeOf: nodeOf, Capacity: make([]float64, len(network.Nodes)), FlowScale: flowScale}
	for i, volume := range c.Network.NodeVolumes() {
		g.caseCapacity = append(g.caseCapacity, volume*Bar/network.Gas.RT())
		g.Capacity[nodeOf[i]] += g.caseCapacity[i]
	}
	for i := range network.Nodes {
		node := &network.Nodes[i]
		g.FillMin, g.FillMax = append(g.FillMin, g.Fill(node.PMin)), append(g.FillMax, g.Fill(node.PMax))
		g.PressureScale = max(g.PressureScale, node.PMax/Bar, node.PInitial/Bar)
	}
	for i := range c.Supplies {
		if c.Supplies[i].Switched {
			g.switched = append(g.switched, i)
		}
	}
	g.findConduits()
	return g
}

// Fill is p / Z(p) in bar for a pressure in Pa.
func (g *Grid) Fill(pressure float64) float64 {
	z, _ := g.Network.Gas.Z(pressure)
	return pressure / (z * Bar)
}

// pressureAt inverts Fill by Newton's method from a pressure that is near. It also gives dp / d(fill).
func (g *Grid) pressureAt(fill, near float64) (pressure, slope float64) {
	gas, ideal := &g.Network.Gas, fill*Bar
	for range 3 {
		z, zSlope := gas.Z(near)
		step := (ideal*z - near) / (1 - ideal*zSlope)
		// Z is so nearly straight that what is left is below step² / (100 p).
		if near += step; math.Abs(step) < 1e-6*near {
			return near, z / (1 - ideal*zSlope)
		}
	}
	pressure = gas.Pressure(ideal / gas.RT())
	z, zSlope := gas.Z(pressure)
	return pressure, z / (1 - ideal*zSlope)
}

// Linepack is the gas in the pipes at some fills, in kg.
func (g *Grid) Linepack(fills []float64) float64 {
	total := 0.0
	for i, fill := range fills {
		total += g.Capacity[i] * fill
	}
	return total
}
