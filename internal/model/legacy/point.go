package model

// Mode is what a compressor does over a period.
type Mode uint8

// The modes.
const (
	Off Mode = iota
	On
	// Either allows what Off or On would, and what lies between: for plans that relax Eq 7.
	Either
)

// Point is an operating point. Period.Evaluate must follow any change to its numbers.
type Point struct {
	Fill     []float64 // bar
	Pressure []float64 // Pa; agrees with Fill
	// LossCut is the part of each node's loss that is not lost, in kg/s.
	LossCut []float64
	// Flow has the pipes, then the valves, in kg/s.
	Flow []float64

	Mode           []Mode
	CompressorFlow []float64 // kg/s
	Power          []float64 // W, as the program estimated it

	// Regime has one entry for each element whose law is a choice: check valves, regulators and the like.
	Regime []Regime
}

func (g *Grid) newPoint() Point {
	nodes, compressors := len(g.Network.Nodes), len(g.Network.Compressors)
	return Point{
		Fill: make([]float64, nodes), Pressure: make([]float64, nodes), LossCut: make([]float64, nodes),
		Flow: make([]float64, len(g.Network.Pipes)+len(g.Network.Valves)),
		Mode: make([]Mode, compressors), CompressorFlow: make([]float64, compressors), Power: make([]float64, compressors),
	}
}

// CopyFrom makes p equal to other. It allocates only the first time.
func (p *Point) CopyFrom(other *Point) {
	p.Fill = append(p.Fill[:0], other.Fill...)
	p.Pressure = append(p.Pressure[:0], other.Pressure...)
	p.LossCut = append(p.LossCut[:0], other.LossCut...)
	p.Flow = append(p.Flow[:0], other.Flow...)
	p.Mode = append(p.Mode[:0], other.Mode...)
	p.CompressorFlow = append(p.CompressorFlow[:0], other.CompressorFlow...)
	p.Power = append(p.Power[:0], other.Power...)
	p.Regime = append(p.Regime[:0], other.Regime...)
}

// SetPressures moves the point to pressures in Pa.
func (p *Point) SetPressures(g *Grid, pressures []float64) {
	for i, pressure := range pressures {
		p.Pressure[i], p.Fill[i] = pressure, g.Fill(pressure)
	}
}

// Fits says whether two points have the same shape.
func (p *Point) Fits(other *Point) bool {
	sizes := func(p *Point) [8]int {
		return [8]int{
			len(p.Fill), len(p.Pressure), len(p.LossCut), len(p.Flow),
			len(p.Mode), len(p.CompressorFlow), len(p.Power), len(p.Regime),
		}
	}
	return sizes(p) == sizes(other)
}
