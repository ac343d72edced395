package physics

import (
	"math"
	"time"
)

// Network is the graph that carries the gas. Links name their ends by index into Nodes.
type Network struct {
	Gas      Gas
	Friction FrictionLaw
	// Linepack says whether pipes hold gas. Without it a run is a series of steady states.
	Linepack    bool
	Nodes       []Node
	Pipes       []Pipe
	Compressors []Compressor
	Valves      []Valve
}

// Node is a junction. It has a fixed pressure when PMin equals PMax.
type Node struct {
	ID         string
	PMin, PMax float64 // Pa
	PInitial   float64 // Pa; zero when the case gives none
	Elevation  float64 // m
	Loss       float64 // kg/s, alpha in Eq 6
	Lat, Lon   float64 // degrees, meaningful when Located
	Located    bool
}

// Pipe is a pipe, or one segment of a pipe that was cut.
type Pipe struct {
	ID string
	// Parent is the id of the pipe as the case wrote it: ID, unless the pipe was cut.
	Parent                      string
	From, To                    int
	Length, Diameter, Roughness float64 // m
	FrictionFactor              float64 // Darcy; zero leaves it to the network's law
	Exponent                    float64 // of the Power law; zero means 2
	LossCoefficient             float64
	OneWay                      bool
}

// Area is the pipe's cross-section in m².
func (p *Pipe) Area() float64 { return circleArea(p.Diameter) }

// Volume is the space inside the pipe in m³.
func (p *Pipe) Volume() float64 { return p.Area() * p.Length }

func circleArea(diameter float64) float64 { return math.Pi * diameter * diameter / 4 }

// Compressor is a unit that lifts gas from From to To. A limit that it does not have is +Inf.
type Compressor struct {
	ID               string
	From, To         int
	RatioMax         float64
	PowerMax         float64 // W at the shaft
	FlowMin, FlowMax float64 // kg/s
	Efficiency       float64
	// GasDriven units burn gas from From; the others buy electricity.
	GasDriven           bool
	DriveEfficiency     float64
	LossFraction        float64
	HeadCurve           *HeadCurve // nil for none
	StartCost, StopCost float64
	RunningCost         float64 // per second
	MinUp, MinDown      time.Duration
	// ClosedWhenOff units pass nothing while off; the others are bypassed.
	ClosedWhenOff bool
	InitiallyOn   bool
	// RatioFixed is the ratio at which the unit runs whenever it is available, or zero for none.
	RatioFixed float64
}

// ValveKind says which law a valve obeys (Eq 18).
type ValveKind uint8

// The kinds of valve.
const (
	OpenValve ValveKind = iota
	ClosedValve
	CheckValve
	Regulator
	Resistor
	FlowControl
)

// String is the kind's name in a case file.
func (k ValveKind) String() string {
	return [...]string{"open", "closed", "check", "regulator", "resistor", "flow_control"}[k]
}

// Valve is a link that holds no gas.
type Valve struct {
	ID       string
	From, To int
	Kind     ValveKind
	// DropMin and DropMax bound a regulator's drop, in Pa; 0 and +Inf when not given.
	// A resistor without Drag loses DropMin in the direction of flow.
	DropMin, DropMax float64
	Drag             float64
	Diameter         float64 // m
	// Flow is what a flow control passes at any difference of pressure, in kg/s.
	Flow float64
}

// NodeVolumes gives each node half the volume of every pipe that touches it, in m³ (Eq 5).
// All are zero without linepack.
func (n *Network) NodeVolumes() []float64 {
	volumes := make([]float64, len(n.Nodes))
	if !n.Linepack {
		return volumes
	}
	for i := range n.Pipes {
		pipe := &n.Pipes[i]
		volumes[pipe.From] += pipe.Volume() / 2
		volumes[pipe.To] += pipe.Volume() / 2
	}
	return volumes
}
