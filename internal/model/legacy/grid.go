package model

import (
	"math"

	"h2flow/physics"
)

// Grid is what does not change about a network from period to period.
type Grid struct {
	Network *physics.Network
	// Capacity is the gas that each node holds per bar of fill, in kg. It is zero without linepack.
	Capacity []float64
	// FillMin and FillMax are the pressure bounds, as fills.
	FillMin, FillMax []float64
	// FlowScale is a typical total flow in kg/s, and PressureScale the highest pressure in bar.
	FlowScale, PressureScale float64

	links []link
}

// link is a pipe, or a valve that can pass gas.
type link struct {
	from, to int
	// flow is its place in Point.Flow.
	flow int
	// law is nil for a valve without drag.
	law *physics.Conduit
	// quietFlow is where the law turns linear, per Pa of pressure.
	quietFlow float64
	stiff     bool
	bands     []band
}

// NewGrid prepares a network whose total flow is of the order of flowScale, in kg/s.
func NewGrid(network *physics.Network, flowScale float64) *Grid {
	g := &Grid{Network: network, Capacity: network.NodeVolumes(), FlowScale: flowScale}
	for i := range network.Nodes {
		node := &network.Nodes[i]
		g.Capacity[i] *= Bar / network.Gas.RT()
		g.FillMin = append(g.FillMin, g.Fill(node.PMin))
		g.FillMax = append(g.FillMax, g.Fill(node.PMax))
		g.PressureScale = max(g.PressureScale, node.PMax/Bar, node.PInitial/Bar)
	}
	for i := range network.Pipes {
		pipe := &network.Pipes[i]
		bands := twoWayBands
		if pipe.OneWay {
			bands = checkBands
		}
		g.addConduit(link{from: pipe.From, to: pipe.To, flow: i, bands: bands}, network.PipeLaw(pipe))
	}
	for i := range network.Valves {
		valve := &network.Valves[i]
		l := link{from: valve.From, to: valve.To, flow: len(network.Pipes) + i, bands: valveBands(valve)}
		switch {
		case valve.Kind == physics.Resistor && valve.Drag > 0:
			g.addConduit(l, network.ResistorLaw(valve))
		case valve.Kind != physics.ClosedValve:
			g.links = append(g.links, l)
		}
	}
	return g
}

func (g *Grid) addConduit(l link, law physics.Conduit) {
	pressure := max(g.Network.Nodes[l.from].PMax, g.Network.Nodes[l.to].PMax)
	_, byFrom, byTo := law.Drive(pressure, pressure)
	quiet := law.Flow((byFrom - byTo) / 2 * quietDrop * pressure)
	l.law, l.quietFlow = &law, quiet/pressure
	l.stiff = quiet/quietDrop > stiffness*g.FlowScale
	g.links = append(g.links, l)
}

// Fill is p / Z(p) in bar for a pressure in Pa.
func (g *Grid) Fill(pressure float64) float64 {
	z, _ := g.Network.Gas.Z(pressure)
	return pressure / (z * Bar)
}

// pressureAt inverts Fill by Newton's method from a pressure that is near.
func (g *Grid) pressureAt(fill, near float64) float64 {
	gas, ideal := &g.Network.Gas, fill*Bar
	for range 3 {
		z, zSlope := gas.Z(near)
		step := (ideal*z - near) / (1 - ideal*zSlope)
		// Z is so nearly straight that what is left is below step² / (100 p).
		if near += step; math.Abs(step) < 1e-6*near {
			return near
		}
	}
	return gas.Pressure(ideal / gas.RT())
}

// Linepack is the gas in the pipes at some fills, in kg.
func (g *Grid) Linepack(fills []float64) float64 {
	total := 0.0
	for i, fill := range fills {
		total += g.Capacity[i] * fill
	}
	return total
}
