package spec

import (
	"math"

	"h2flow/physics"
)

// The field units in SI.
const (
	Inch       = 0.0254
	Mile       = 1609.344
	PSI        = 6894.757293168361
	Horsepower = 745.6998715822702

	rankinePerKelvin = 1.8
)

// Laws are the pipe and station laws of a problem. A pipe obeys Drive = length * Loss, and is named by the
// node that it leads to.
type Laws interface {
	// Drive gives the pressure side of the pipe law, and its derivatives in pa and pb.
	Drive(node int, pa, pb float64) (drive, byFrom, byTo float64)
	// Loss gives the flow side for a metre of pipe, and its local exponents in the flow and the diameter.
	Loss(node int, flow, diameter float64) (loss, flowExponent, diameterExponent float64)
	// Work gives the shaft energy in J per kg that leaves a station, and its derivatives in pa and pb (Eq 23).
	Work(pa, pb float64) (work, byFrom, byTo float64)
	// LossFraction is what a running station loses per kg that leaves it.
	LossFraction() float64
}

// Laws are the paper's formulas when the problem has field units, and otherwise the simulator's.
func (p *Problem) Laws() Laws {
	if p.Field != nil {
		return &fieldLaws{Problem: p, flowUnit: p.MMSCFD()}
	}
	laws := &simulatorLaws{Problem: p, network: physics.Network{Gas: p.Gas, Friction: p.Friction}}
	for i := range p.Nodes {
		laws.network.Nodes = append(laws.network.Nodes, physics.Node{Elevation: p.Nodes[i].Elevation})
	}
	laws.drives = make([]physics.Conduit, len(p.Nodes))
	for i := 1; i < len(p.Nodes); i++ {
		laws.drives[i] = laws.metre(i, 1)
	}
	return laws
}

type fieldLaws struct {
	*Problem
	flowUnit float64
}

func (*fieldLaws) Drive(_ int, pa, pb float64) (drive, byFrom, byTo float64) {
	return (pa - pb) * (pa + pb), 2 * pa, -2 * pb
}

// Loss is Q = C D^(8/3) sqrt((pa² - pb²) / L), solved for the pressures.
func (l *fieldLaws) Loss(_ int, flow, diameter float64) (loss, flowExponent, diameterExponent float64) {
	inches := diameter / Inch
	root := flow / l.flowUnit * math.Cbrt(inches) / (l.Field.Weymouth * inches * inches * inches)
	return root * math.Abs(root) * (PSI * PSI / Mile), 2, -16.0 / 3
}

// Work is Eq 23 as the paper has it, with z in the exponent.
func (l *fieldLaws) Work(pa, pb float64) (work, byFrom, byTo float64) {
	k := l.Gas.HeatCapacityRatio
	exponent := l.Field.Z * (k - 1) / k
	scale := l.Field.Work * k / (k - 1) * l.Gas.Temperature() * rankinePerKelvin * Horsepower / l.flowUnit
	heating := math.Exp(exponent * math.Log(pb/pa))
	slope := scale * exponent * heating
	return scale * (heating - 1), -slope / pa, slope / pb
}

// LossFraction follows the paper, whose fraction is of the gas that enters.
func (l *fieldLaws) LossFraction() float64 {
	return l.Station.LossFraction / (1 - l.Station.LossFraction)
}

type simulatorLaws struct {
	*Problem
	network physics.Network
	drives  []physics.Conduit
}

func (l *simulatorLaws) metre(node int, diameter float64) physics.Conduit {
	inlet := &l.Nodes[node].Inlet
	return l.network.PipeLaw(&physics.Pipe{
		From: l.Nodes[node].Parent, To: node, Length: 1, Diameter: diameter,
		Roughness: inlet.Roughness, FrictionFactor: inlet.FrictionFactor,
	})
}

func (l *simulatorLaws) Drive(node int, pa, pb float64) (drive, byFrom, byTo float64) {
	return l.drives[node].Drive(pa, pb)
}

func (l *simulatorLaws) Loss(node int, flow, diameter float64) (loss, flowExponent, diameterExponent float64) {
	law := l.metre(node, diameter)
	loss, flowExponent = law.Loss(flow)
	if loss == 0 || len(l.Nodes[node].Inlet.Sizes) > 0 {
		return loss, flowExponent, 0
	}
	// The loss is so nearly a power of the diameter that a secant on logarithms is as good as the tangent.
	const logStep = 1e-5
	wider := l.metre(node, diameter*math.Exp(logStep))
	less, _ := wider.Loss(flow)
	return loss, flowExponent, math.Log(less/loss) / logStep
}

func (l *simulatorLaws) Work(pa, pb float64) (work, byFrom, byTo float64) {
	work, byFrom, byTo = l.Gas.Work(pa, pb)
	efficiency := l.Station.Efficiency
	return work / efficiency, byFrom / efficiency, byTo / efficiency
}

func (l *simulatorLaws) LossFraction() float64 { return l.Station.LossFraction }
