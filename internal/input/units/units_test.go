package units

import (
	"math"
	"testing"
)

var idealHydrogen = Gas{MolarMass: 2.01588e-3, LHV: 119.96e6, HHV: 141.79e6}

// The factors are those of NIST Special Publication 811, and the molar volumes those of an ideal gas.
func TestUnitsHaveTheirPublishedSizes(t *testing.T) {
	const normal, standard = 2.01588 / 22.41397, 2.01588 / 23.64483 // kg/m³
	for _, test := range []struct {
		kind        *Kind
		suffix      string
		value, want float64
	}{
		{Pressure, "bar", 50, 5e6}, {Pressure, "barg", 50, 5101325}, {Pressure, "psi", 1, 6894.757}, {Pressure, "psig", 0, 101325},
		{Pressure, "mbarg", 20, 103325}, {Pressure, "mpa", 7, 7e6}, {PressureDifference, "psi", 2, 13789.514}, {PerPressure, "per_bar", 1, 1e-5},
		{Length, "mi", 1, 1609.344}, {Length, "in", 36, 0.9144}, {Volume, "ft3", 1, 0.02831685}, {Volume, "bbl", 1, 0.1589873},
		{Temperature, "c", 10, 283.15}, {Temperature, "f", 50, 283.15}, {Temperature, "r", 520, 288.8889},
		{Power, "hp", 1, 745.6999}, {PerEnergy, "per_mwh", 36, 1e-8}, {Duration, "min", 90, 5400}, {PerTime, "per_day", 86400, 1},
		{Mass, "t", 2, 2000}, {Mass, "lb", 1, 0.4535924}, {Mass, "nm3", 1, normal}, {Mass, "sm3", 1, standard},
		{Mass, "scf", 379.484, 2.01588 * 0.4535924}, // a pound-mole
		{Mass, "gwh", 1, 30010.00}, {Mass, "gwh_lhv", 1, 30010.00}, {Mass, "gwh_hhv", 1, 25389.66}, {Mass, "mmbtu", 1, 1055.056 / 119.96},
		{Flow, "t_h", 3.6, 1}, {Flow, "nm3_h", 3600, normal}, {Flow, "mw", 119.96, 1}, {Flow, "mw_hhv", 141.79, 1},
		{Flow, "mmcfd", 1, 1e6 / 379.484 * 2.01588 * 0.4535924 / 86400}, {Flow, "gwh_d", 24, 1000 / 119.96},
		{Ramp, "kg_s_h", 36, 0.01}, {Ramp, "mw_min", 119.96, 1.0 / 60},
		{PerMass, "per_t", 4000, 4}, {PerMass, "per_mwh", 100, 3.332222}, {PerMass, "per_nm3", 1, 1 / normal},
		{EnergyPerMass, "kwh_kg", 50, 1.8e8}, {EnergyPerMass, "kwh_nm3", 4.5, 1.62e7 / normal}, {EnergyPerMass, "btu_lb", 1, 2326},
		{MolarMass, "g_mol", 16, 0.016}, {Viscosity, "cp", 0.01, 1e-5},
	} {
		unit := test.kind.Unit(test.suffix)
		got := unit.ToSI(test.value, idealHydrogen)
		if math.Abs(got/test.want-1) > 5e-6 {
			t.Errorf("%v %s is %v in SI, want %v", test.value, test.suffix, got, test.want)
		}
		if back := unit.FromSI(got, idealHydrogen); math.Abs(back-test.value) > 1e-12*test.value {
			t.Errorf("%v %s comes back as %v", test.value, test.suffix, back)
		}
	}
}

func TestOfferedUnitsExist(t *testing.T) {
	for _, kind := range []*Kind{Pressure, Temperature, Power, Mass, Flow, Ramp, PerMass, EnergyPerMass} {
		for _, suffix := range kind.Usual {
			if kind.Unit(suffix) == nil {
				t.Errorf("%s offers %s, which it lacks", kind.Name, suffix)
			}
		}
	}
}

func TestVolumeWithoutReferenceStateIsNoAmount(t *testing.T) {
	if Flow.Unit("m3_h") != nil || Mass.Unit("m3") != nil || PressureDifference.Unit("barg") != nil {
		t.Error("a unit that can be read in two ways is accepted")
	}
}
