package scenario

import (
	"math"
	"slices"
	"sync"

	"h2flow/internal/input/schema"
	"h2flow/internal/input/units"
	"h2flow/physics"
)

// hydrogenHHV is in J/kg: 285.83 kJ/mol, the enthalpy of formation of liquid water.
const hydrogenHHV = 141.79e6

// isHydrogen says whether the gas has hydrogen's molar mass, however it was rounded.
func (d *definition) isHydrogen() bool {
	return !(math.Abs(d.gas.MolarMass-2e-3) > 0.05e-3)
}

// readGas settles what volumes and energies of the gas weigh, and refuses what cannot be settled.
func (l *loader) readGas() {
	written := l.root.Group("gas")
	hydrogen := physics.Hydrogen(written.SI("temperature", l.gas))
	given := func(stem string, otherwise float64) float64 {
		if written.Has(stem) {
			return written.SI(stem, l.gas)
		}
		return otherwise
	}
	l.gas.MolarMass = given("molar_mass", hydrogen.MolarMass)
	if l.isHydrogen() {
		l.gas.Z = normalHydrogenZ()
	}
	l.gas.LHV, l.gas.HHV = given("lhv", hydrogen.LHV), given("hhv", hydrogenHHV)

	if written.Has("z_slope") && written.Number("z_slope") != 0 && !written.Has("z") {
		l.Refuse(written.Place("z_slope"), "gas: %s needs z, the compressibility at zero pressure", written.Written("z_slope"))
	}
	if l.isHydrogen() {
		return
	}
	if !written.Has("z") {
		l.Refuse(written.Place("molar_mass"), "gas: a gas other than hydrogen needs its compressibility z; 1 is an ideal gas")
	}
	needs := map[units.Basis]string{units.ByLHV: "lhv", units.ByHHV: "hhv"}
	for record, key := range l.root.Leaves() {
		if need := needs[record.Basis(key.Stem)]; need != "" && !written.Has(need) {
			l.Refuse(record.Place(key.Stem), "%s is by energy, so gas needs %s", qualified(record, key.Stem), written.Written(need))
		}
	}
	l.warnOfDefaultProperties(written)
}

// normalHydrogenZ is Z at one atmosphere. It remembers the few reference temperatures that it is asked for.
func normalHydrogenZ() func(temperature float64) float64 {
	var known sync.Map
	return func(temperature float64) float64 {
		z, ok := known.Load(temperature)
		if !ok {
			gas := physics.Hydrogen(temperature)
			z, _ = gas.Z(units.Atmosphere)
			known.Store(temperature, z)
		}
		return z.(float64)
	}
}

func (l *loader) warnOfDefaultProperties(gas *schema.Record) {
	compressors, friction := l.root.List("compressors"), l.root.Group("physics").Text("friction")
	for _, property := range []struct {
		stem string
		used bool
	}{
		{"heat_capacity_ratio", len(compressors) > 0 || slices.ContainsFunc(l.root.List("storages"), func(s *schema.Record) bool { return s.Has("volume") })},
		{"lhv", slices.ContainsFunc(compressors, func(c *schema.Record) bool { return c.Text("drive") == "gas" })},
		{"viscosity", friction != "nikuradse" && friction != "weymouth" && friction != "power"},
	} {
		if property.used && !gas.Has(property.stem) {
			l.warn(gas.Place("molar_mass"), "gas: this is not hydrogen, but without %s it has hydrogen's", gas.Written(property.stem))
		}
	}
}

func (b *assembler) assembleGas() physics.Gas {
	written := b.root.Group("gas")
	gas := physics.Hydrogen(b.number(written, "temperature"))
	if written.Has("z") {
		gas = physics.LinearGas(gas.Temperature(), b.number(written, "z"), b.number(written, "z_slope"))
	}
	gas.MolarMass = b.numberOr(written, "molar_mass", gas.MolarMass)
	gas.HeatCapacityRatio = b.numberOr(written, "heat_capacity_ratio", gas.HeatCapacityRatio)
	gas.LHV = b.numberOr(written, "lhv", gas.LHV)
	gas.Viscosity = b.numberOr(written, "viscosity", gas.Viscosity)
	return gas
}
