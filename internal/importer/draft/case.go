// Package draft holds a case on its way from another tool's format to ours: what was read, in SI, and the notes on what
// was assumed or left behind. The readers of all formats fill it in the same way.
package draft

import (
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"h2flow/internal/results/statistics"
)

// Constants that the formats share.
const (
	Bar         = 1e5      // Pa
	Atmosphere  = 101325.0 // Pa
	ZeroCelsius = 273.15   // K
	GasConstant = 8.314472 // J/(mol K)

	// NormalMolarVolume is that of an ideal gas at 0 °C and one atmosphere, in m³/mol.
	NormalMolarVolume = GasConstant * ZeroCelsius / Atmosphere
)

// Typical values for natural gas, where a source gives none.
const (
	NaturalGasHeatCapacityRatio = 1.3
	NaturalGasViscosity         = 1.1e-5 // Pa s
	NaturalGasLHV               = 47e6   // J/kg
	// NaturalGasLHVPerHHV is the lower heating value over the higher. Methane has 0.901, and ethane 0.915.
	NaturalGasLHVPerHHV = 0.902
)

// The kinds of valve.
const (
	Open        = "open"
	Closed      = "closed"
	Check       = "check"
	Regulator   = "regulator"
	Resistor    = "resistor"
	FlowControl = "flow_control"
)

// Case is a network and its flows. In all of its parts, zero leaves an optional value to the case's default.
type Case struct {
	Name, Format string
	Start        time.Time
	Step         time.Duration
	Steps        int
	// Interval is the time between the values of a series.
	Interval time.Duration

	Temperature      float64
	Gas              *Gas // nil for hydrogen
	Friction         string
	ElectricityPrice float64 // per MWh
	// Unbounded marks a source without pressure bounds. Its nodes have very wide ones until its steady state is known.
	Unbounded bool

	Nodes       []*Node
	Pipes       []*Pipe
	Compressors []*Compressor
	Valves      []*Valve
	Supplies    []*Supply
	Demands     []*Demand
	Storages    []*Storage

	Assumed, Dropped Notes
}

// New is an empty case of one day in hourly steps.
func New(name, format string) *Case {
	return &Case{Name: name, Format: format, Start: time.Date(2024, time.January, 1, 0, 0, 0, 0, time.UTC), Step: time.Hour, Steps: 24}
}

// Gas is a gas other than hydrogen.
type Gas struct {
	MolarMass, Z, ZSlope, HeatCapacityRatio, LHV, HHV, Viscosity float64
	// NormalDensity is the mass of a normal cubic metre as the source reckons it.
	NormalDensity float64
	// Compressibility is the source's Z at a pressure, where that is no straight line.
	Compressibility func(pressure float64) float64
}

// FitZ makes Z the least-squares line of Compressibility between two pressures, and gives its worst relative error there.
func (g *Gas) FitZ(low, high float64) (worst float64) {
	pressures := floats.Span(make([]float64, 21), low, max(high, low+Bar))
	values := make([]float64, len(pressures))
	for i, pressure := range pressures {
		values[i] = g.Compressibility(pressure)
	}
	g.Z, g.ZSlope = statistics.Line(pressures, values)
	for i, pressure := range pressures {
		worst = max(worst, math.Abs((g.Z+g.ZSlope*pressure)/values[i]-1))
	}
	return worst
}

// AirPressure is that of the standard atmosphere at a height, against which gauge pressures are measured.
func AirPressure(height float64) float64 { return Atmosphere * math.Pow(1-0.0065*height/288.15, 5.255) }

// Node is a junction.
type Node struct {
	ID                    string
	PMin, PMax, Elevation float64
	Lat, Lon              float64
	// Isolated marks a node to which the source gives no pressure.
	Isolated bool
}

// Link is what pipes, compressors and valves have in common.
type Link struct {
	ID       string
	From, To *Node
}

// Pipe is a pipe.
type Pipe struct {
	Link
	Length, Diameter, Roughness, FrictionFactor, LossCoefficient float64
	OneWay                                                       bool
}

// Compressor is a station.
type Compressor struct {
	Link
	RatioMax, PowerMax, FlowMin, FlowMax, Efficiency float64
	ClosedWhenOff, InitiallyOn                       bool
	// FixedRatio marks a unit that always works at RatioMax.
	FixedRatio  bool
	Unavailable bool
}

// Valve is a link that holds no gas.
type Valve struct {
	Link
	Kind                                   string
	DropMin, DropMax, Drag, Diameter, Flow float64
	// AlternativeKind is the other kind that the source allows, where it leaves the position open.
	AlternativeKind string
}

// Value is one number, or one for each Interval.
type Value []float64

// Peak is the largest of the numbers, or zero.
func (v Value) Peak() float64 {
	if len(v) == 0 {
		return 0
	}
	return slices.Max(v)
}

// Times is a copy with every number multiplied.
func (v Value) Times(factor float64) Value {
	scaled := make(Value, len(v))
	for i, number := range v {
		scaled[i] = number * factor
	}
	return scaled
}

// Supply is an entry.
type Supply struct {
	ID                      string
	Node                    *Node
	FlowMax, FlowMin, Price Value
	// MustFlow marks a supply that gives all of FlowMax.
	MustFlow bool
	// Balancing marks a supply that in the source gives or takes whatever holds its node's pressure.
	Balancing bool
}

// Demand is an exit.
type Demand struct {
	ID       string
	Node     *Node
	Flow     Value
	LostLoad float64
}

// Storage is a store of gas.
type Storage struct {
	ID                                       string
	Node                                     *Node
	Capacity, Min, Initial, Inject, Withdraw float64
	// FlowFixed is into the storage, and counts with HasFlowFixed.
	FlowFixed    float64
	HasFlowFixed bool
}
