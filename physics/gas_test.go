package physics_test

import (
	"math"
	"testing"

	"h2flow/physics"
)

const bar = 1e5

// agree fails unless got is within a share of want.
func agree(t *testing.T, what string, got, want, share float64) {
	t.Helper()
	if !(math.Abs(got-want) <= share*math.Abs(want)) {
		t.Errorf("%s is %.12g, want %.12g within %g of it", what, got, want, share)
	}
}

// slopeOf is a central difference.
func slopeOf(f func(float64) float64, x float64) float64 {
	h := 1e-6 * math.Abs(x)
	return (f(x+h) - f(x-h)) / (2 * h)
}

// roundGas is ideal, with Rs T = 1e6 J/kg, so that its density is a tenth of its pressure in bar.
func roundGas() physics.Gas {
	gas := physics.LinearGas(300, 1, 0)
	gas.MolarMass, gas.HeatCapacityRatio, gas.LHV, gas.Viscosity = 2.4943416e-3, 1.4, 120e6, 1e-5
	return gas
}

func someGases() []physics.Gas {
	return []physics.Gas{physics.Hydrogen(283.15), roundGas(), physics.LinearGas(283.15, 0.99, -2e-3/bar), physics.LinearGas(300, 1, 6e-4/bar)}
}

// The test points of Lemmon, Huber and Leachman, J. Res. NIST 113(6), 2008.
func TestHydrogenMeetsTheNISTPoints(t *testing.T) {
	worst := 0.0
	for _, point := range []struct{ kelvin, megapascals, z float64 }{
		{200, 1, 1.00675450}, {300, 10, 1.05985282}, {400, 50, 1.24304763}, {500, 200, 1.74461629}, {200, 200, 2.85953449},
	} {
		gas := physics.Hydrogen(point.kelvin)
		z, _ := gas.Z(point.megapascals * 1e6)
		agree(t, "Z", z, point.z, 1e-8)
		worst = max(worst, math.Abs(z/point.z-1))
	}
	t.Logf("worst share: %.2g", worst)
}

// The densities are CoolProp 8.1's PropsSI("D", "T", kelvin, "P", pascals, "Hydrogen").
func TestHydrogenDensityAgreesWithCoolProp(t *testing.T) {
	pressures, worst := []float64{1, 2, 5, 10, 20, 35, 50, 70, 100, 150, 200}, 0.0
	for kelvin, densities := range map[float64][]float64{
		263.15: {0.09207769, 0.18404, 0.4592356, 0.9155963, 1.819737, 3.154641, 4.464184, 6.171191, 8.64929, 12.56629, 16.23035},
		283.15: {0.08557583, 0.1710483, 0.4268469, 0.8511214, 1.692003, 2.934331, 4.154121, 5.745927, 8.060934, 11.73187, 15.18066},
		313.15: {0.0773803, 0.1546726, 0.3860224, 0.769855, 1.531002, 2.656608, 3.763148, 5.20938, 7.317653, 10.67452, 13.8455},
	} {
		gas := physics.Hydrogen(kelvin)
		for i, want := range densities {
			rho, _ := gas.Density(pressures[i] * bar)
			agree(t, "the density", rho, want, 5e-4)
			worst = max(worst, math.Abs(rho/want-1))
		}
	}
	t.Logf("worst share: %.2g", worst)
}

func TestHydrogenViscosityAgreesWithCoolProp(t *testing.T) {
	for kelvin, want := range map[float64]float64{263.15: 8.16351e-6, 283.15: 8.58804e-6, 313.15: 9.20773e-6} {
		agree(t, "the viscosity at 1 bar", physics.Hydrogen(kelvin).Viscosity, want, 0.01)
	}
}

func TestLinearGasByHand(t *testing.T) {
	gas := physics.LinearGas(300, 1, -2e-3/bar)
	gas.MolarMass = 10 * roundGas().MolarMass
	rho, _ := gas.Density(100 * bar)
	agree(t, "the density at Z = 0.8", rho, 125, 1e-12)
	if z, _ := gas.Z(1000 * bar); z <= 0 {
		t.Errorf("Z falls to %g", z)
	}
}

func TestDensityHasItsSlopeAndItsInverse(t *testing.T) {
	for _, gas := range someGases() {
		density := func(p float64) float64 { rho, _ := gas.Density(p); return rho }
		for p := 0.013 * bar; p < 900*bar; p *= 1.37 {
			rho, slope := gas.Density(p)
			agree(t, "the slope", slope, slopeOf(density, p), 1e-6)
			agree(t, "the inverse", gas.Pressure(rho), p, 1e-12)
		}
	}
}
