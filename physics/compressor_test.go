package physics_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"

	"h2flow/physics"
)

func TestWorkIsTheIntegralAlongTheIsentrope(t *testing.T) {
	for _, gas := range someGases() {
		pa, pb := 30*bar, 75*bar
		rho, _ := gas.Density(pa)
		volume := func(p float64) float64 { return math.Pow(pa/p, 1/gas.HeatCapacityRatio) / rho }
		work, byFrom, byTo := gas.Work(pa, pb)
		agree(t, "the work", work, quad.Fixed(volume, pa, pb, 30, nil, 0), 1e-12)
		agree(t, "its slope in pa", byFrom, slopeOf(func(p float64) float64 { w, _, _ := gas.Work(p, pb); return w }, pa), 1e-6)
		agree(t, "its slope in pb", byTo, volume(pb), 1e-12)
	}
}

func TestPowerAndFuelByHand(t *testing.T) {
	gas, unit := roundGas(), physics.Compressor{Efficiency: 0.7, DriveEfficiency: 0.25}
	// A ratio of 2^3.5 doubles the temperature: 2 kg/s × 3.5 MJ/kg / 0.7.
	agree(t, "the power", unit.Power(&gas, 2, bar, math.Pow(2, 3.5)*bar), 10e6, 1e-12)
	agree(t, "the power at a ratio of 1", unit.Power(&gas, 2, bar, bar), 0, 0)
	agree(t, "an electric drive's fuel", unit.FuelPerEnergy(&gas), 0, 0)
	unit.GasDriven = true
	agree(t, "the fuel for 30 MJ", 30e6*unit.FuelPerEnergy(&gas), 1, 1e-12)
}

func TestHeadCurveByHand(t *testing.T) {
	boost, slope := (&physics.HeadCurve{A: -2, B: 3, C: 500}).Boost(10)
	agree(t, "the boost", boost, 330, 0)
	agree(t, "its slope", slope, -37, 0)
}
