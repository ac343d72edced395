package physics

import (
	"math"
	"sync"
)

const (
	gasConstant = 8.314472 // J/(mol K), the value that the hydrogen correlation was fitted with
	gravity     = 9.80665  // m/s²

	// A linear Z that falls with pressure would reach zero; it is held here, far below any real gas.
	leastZ = 0.05
)

// Gas is one gas at one temperature. Make it with Hydrogen or LinearGas.
type Gas struct {
	MolarMass         float64 // kg/mol
	HeatCapacityRatio float64
	LHV               float64 // J/kg
	Viscosity         float64 // Pa s

	temperature float64
	z, zSlope   float64
	hydrogen    *hydrogenZ
}

// Hydrogen is real hydrogen at a temperature in K.
func Hydrogen(temperature float64) Gas {
	return Gas{
		MolarMass:         2.01588e-3,
		HeatCapacityRatio: 1.41,
		LHV:               119.96e6,
		// Sutherland's law; within 1% of reference data from 250 to 350 K at low pressure.
		Viscosity:   8.76e-6 * (293.85 + 72) / (temperature + 72) * math.Pow(temperature/293.85, 1.5),
		temperature: temperature,
		hydrogen:    newHydrogenZ(temperature),
	}
}

// LinearGas is a gas whose compressibility is z + zSlope p, with p in Pa. Its other properties are
// hydrogen's until the caller sets them.
func LinearGas(temperature, z, zSlope float64) Gas {
	gas := Hydrogen(temperature)
	gas.z, gas.zSlope, gas.hydrogen = z, zSlope, nil
	return gas
}

// Temperature is the gas's temperature in K.
func (g *Gas) Temperature() float64 { return g.temperature }

// RT is Rs T in J/kg, so that density is p / (Z RT).
func (g *Gas) RT() float64 { return gasConstant / g.MolarMass * g.temperature }

// Z is the compressibility at pressure p, and its derivative in p.
func (g *Gas) Z(p float64) (z, slope float64) {
	h := g.hydrogen
	if h == nil {
		if z = g.z + g.zSlope*p; z < leastZ {
			return leastZ, 0
		}
		return z, g.zSlope
	}
	x := p * (1 / pieceWidth)
	if !(x >= 0 && x < pieceCount) {
		return h.exact(p)
	}
	h.once.Do(h.tabulate)
	i := int(x)
	c, t := &h.pieces[i], x-float64(i)
	return c[0] + t*(c[1]+t*(c[2]+t*c[3])), (c[1] + t*(2*c[2]+3*t*c[3])) * (1 / pieceWidth)
}

// Density is rho(p) = p / (Z Rs T) in kg/m³, and its derivative in p.
func (g *Gas) Density(p float64) (rho, slope float64) {
	z, zSlope := g.Z(p)
	perPressure := g.MolarMass / (z * gasConstant * g.temperature)
	return p * perPressure, perPressure * (1 - p*zSlope/z)
}

// Pressure is the inverse of Density.
func (g *Gas) Pressure(density float64) float64 {
	ideal := density * g.RT()
	if g.hydrogen == nil && g.zSlope < 0 {
		return math.Max(ideal*g.z/(1-ideal*g.zSlope), ideal*leastZ)
	}
	// Density is concave in p, so Newton's method from zero rises to the root without passing it.
	p := 0.0
	for range 60 {
		rho, slope := g.Density(p)
		step := (density - rho) / slope
		if !(slope > 0) || math.Abs(step) <= 1e-15*p {
			break
		}
		p += step
	}
	return p
}

// hydrogenZ is the correlation of Lemmon, Huber and Leachman (J. Res. NIST 113(6), 2008) at one
// temperature. Its fractional powers are too slow for the step loop, so pipeline pressures are served from
// cubic Hermite pieces, which follow it to 1e-8.
type hydrogenZ struct {
	weights [len(hydrogenTerms)]float64
	once    sync.Once
	pieces  [][4]float64
}

const (
	pieceWidth = 1e5 // Pa
	pieceCount = 400
)

var hydrogenTerms = [...]struct{ a, b, c float64 }{
	{0.05888460, 1.325, 1}, {-0.06136111, 1.87, 1}, {-0.002650473, 2.5, 2},
	{0.002731125, 2.8, 2}, {0.001802374, 2.938, 2.42}, {-0.001150707, 3.14, 2.63},
	{0.9588528e-4, 3.37, 3}, {-0.1109040e-6, 3.75, 4}, {0.1264403e-9, 4, 5},
}

func newHydrogenZ(temperature float64) *hydrogenZ {
	h := &hydrogenZ{}
	for i, term := range hydrogenTerms {
		h.weights[i] = term.a * math.Pow(100/temperature, term.b)
	}
	return h
}

func (h *hydrogenZ) exact(p float64) (z, slope float64) {
	megapascals := math.Max(p, 0) / 1e6
	z = 1
	for i, term := range hydrogenTerms {
		lower := h.weights[i] * math.Pow(megapascals, term.c-1)
		z += lower * megapascals
		slope += lower * term.c / 1e6
	}
	return z, slope
}

func (h *hydrogenZ) tabulate() {
	h.pieces = make([][4]float64, pieceCount)
	z0, s0 := h.exact(0)
	for i := range h.pieces {
		z1, s1 := h.exact(float64(i+1) * pieceWidth)
		d0, d1 := s0*pieceWidth, s1*pieceWidth
		h.pieces[i] = [4]float64{z0, d0, 3*(z1-z0) - 2*d0 - d1, 2*(z0-z1) + d0 + d1}
		z0, s0 = z1, s1
	}
}
