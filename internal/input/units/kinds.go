package units

const (
	inch       = 0.0254 // m
	foot       = 12 * inch
	cubicFoot  = foot * foot * foot
	pound      = 0.45359237 // kg
	poundForce = pound * 9.80665
	psi        = poundForce / (inch * inch)
	btu        = 1055.05585262 // J, International Table
	hour       = 3600          // s
	day        = 24 * hour
	year       = 365 * day
)

var (
	pressures = map[string]float64{"pa": 1, "hpa": 100, "kpa": 1e3, "mpa": 1e6, "mbar": 100, "bar": 1e5, "psi": psi, "atm": Atmosphere}
	times     = map[string]float64{"s": 1, "min": 60, "h": hour, "d": day, "day": day, "yr": year}
	powers    = map[string]float64{"w": 1, "kw": 1e3, "mw": 1e6, "gw": 1e9}
	co2Masses = map[string]float64{"g": 1e-3, "kg": 1, "t": 1e3}
	energies  = map[string]float64{
		"kj": 1e3, "mj": 1e6, "gj": 1e9, "tj": 1e12, "pj": 1e15, "mmbtu": 1e6 * btu,
		"kwh": 1e3 * hour, "mwh": 1e6 * hour, "gwh": 1e9 * hour, "twh": 1e12 * hour,
	}
)

// The kinds of quantity.
var (
	Pressure           = pressure().usually("bar", "barg", "pa", "kpa", "mpa", "psi", "psig")
	PressureDifference = NewKind("pressure difference", pressures)
	PerPressure        = reciprocal("rate per pressure", pressures)
	Length             = NewKind("length", map[string]float64{
		"um": 1e-6, "mm": 1e-3, "cm": 1e-2, "m": 1, "km": 1e3, "in": inch, "ft": foot, "mi": 5280 * foot,
	})
	Volume = NewKind("volume", map[string]float64{
		"l": 1e-3, "m3": 1, "ft3": cubicFoot, "bbl": 42 * 231 * inch * inch * inch,
	})
	Temperature = NewKind("temperature", map[string]float64{"k": 1, "r": 5.0 / 9}).add(
		Unit{Suffix: "c", scale: 1, offset: zeroCelsius},
		Unit{Suffix: "f", scale: 5.0 / 9, offset: zeroCelsius - 32*5.0/9},
	).usually("c", "k", "f", "r")
	Duration = NewKind("duration", times)
	PerTime  = reciprocal("rate per time", times)
	Power    = NewKind("power", powers).add(Unit{Suffix: "hp", scale: 550 * foot * poundForce}).
			usually("w", "kw", "mw", "gw", "hp")
	PerEnergy = reciprocal("price of energy", energies)
	// CO2 is counted by its own mass, whatever the case's gas.
	CO2PerEnergy = co2PerEnergy().usually("kg_mwh", "g_kwh", "t_mwh")
	CO2PerMass   = co2PerMass().usually("kg_kg", "t_t", "g_mj", "kg_mwh")
	PerCO2       = reciprocal("price of CO2", co2Masses)
	MolarMass    = NewKind("molar mass", map[string]float64{"g_mol": 1e-3, "kg_kmol": 1e-3, "kg_mol": 1})
	Viscosity    = NewKind("viscosity", map[string]float64{"pa_s": 1, "mpa_s": 1e-3, "upa_s": 1e-6, "cp": 1e-3})

	Mass          = NewKind("amount of gas", nil).add(amounts()...).add(megatonne).usually("kg", "t", "nm3", "sm3", "mmscf", "mwh", "gwh", "gwh_hhv")
	Flow          = flow().usually("kg_s", "kg_h", "t_h", "t_d", "nm3_h", "sm3_h", "mmcfd", "mw", "mw_hhv")
	Ramp          = ramp().usually("kg_s_h", "kg_s_min", "t_h_h", "mw_h", "mw_min")
	PerMass       = perMass().usually("per_kg", "per_t", "per_nm3", "per_mwh", "per_mwh_hhv", "per_mmbtu")
	EnergyPerMass = energyPerMass().usually("kwh_kg", "mj_kg", "mwh_t", "kwh_nm3")
)

func pressure() *Kind {
	kind := NewKind("pressure", pressures)
	for _, suffix := range []string{"kpa", "mpa", "mbar", "bar", "psi"} {
		size := pressures[suffix]
		for _, joint := range []string{"", "_"} { // bar_g is how the header "bar(g)" reads
			kind.add(Unit{Suffix: suffix + joint + "a", scale: size}, Unit{Suffix: suffix + joint + "g", scale: size, offset: Atmosphere})
		}
	}
	return kind
}

func reciprocal(name string, sizes map[string]float64) *Kind {
	inverse := map[string]float64{}
	for suffix, size := range sizes {
		inverse["per_"+suffix] = 1 / size
	}
	return NewKind(name, inverse)
}

// megatonne serves only for stocks and yearly flows. In a price or a daily flow, mt stands for the metric ton.
var megatonne = Unit{Suffix: "mt", scale: 1e9}

func massesAndVolumes() []Unit {
	list := []Unit{
		{Suffix: "g", scale: 1e-3}, {Suffix: "kg", scale: 1}, {Suffix: "t", scale: 1e3}, {Suffix: "kt", scale: 1e6},
		{Suffix: "lb", scale: pound},
		{Suffix: "nm3", scale: 1, Basis: ByNormalVolume}, {Suffix: "knm3", scale: 1e3, Basis: ByNormalVolume},
		{Suffix: "sm3", scale: 1, Basis: ByStandardVolume}, {Suffix: "ksm3", scale: 1e3, Basis: ByStandardVolume},
	}
	for suffix, feet := range map[string]float64{"scf": 1, "mscf": 1e3, "mmscf": 1e6, "mmcf": 1e6, "bcf": 1e9} {
		list = append(list, Unit{Suffix: suffix, scale: feet * cubicFoot, Basis: ByFieldVolume})
	}
	return list
}

// heatingValues writes a unit of heat in its three ways. Unmarked, it is by the lower heating value.
func heatingValues(suffix string, size float64) []Unit {
	return []Unit{
		{Suffix: suffix, scale: size, Basis: ByLHV},
		{Suffix: suffix + "_lhv", scale: size, Basis: ByLHV},
		{Suffix: suffix + "_hhv", scale: size, Basis: ByHHV},
	}
}

func amounts() []Unit {
	list := massesAndVolumes()
	for suffix, size := range energies {
		list = append(list, heatingValues(suffix, size)...)
	}
	return list
}

func flow() *Kind {
	kind := NewKind("flow", nil)
	for per, seconds := range times {
		for _, amount := range massesAndVolumes() {
			kind.add(Unit{Suffix: amount.Suffix + "_" + per, scale: amount.scale / seconds, Basis: amount.Basis})
			if amount.Basis == ByFieldVolume && (per == "h" || per == "d") { // scfh, mmcfd
				kind.add(Unit{Suffix: amount.Suffix + per, scale: amount.scale / seconds, Basis: amount.Basis})
			}
		}
		for suffix, size := range energies {
			kind.add(heatingValues(suffix+"_"+per, size/seconds)...)
		}
	}
	kind.add(Unit{Suffix: "mt_yr", scale: megatonne.scale / year})
	for suffix, size := range powers {
		kind.add(heatingValues(suffix, size)...)
	}
	return kind
}

func ramp() *Kind {
	kind := NewKind("change of flow", nil)
	for _, unit := range Flow.units {
		for _, per := range []string{"s", "min", "h"} {
			kind.add(Unit{Suffix: unit.Suffix + "_" + per, scale: unit.scale / times[per], Basis: unit.Basis})
		}
	}
	return kind
}

func perMass() *Kind {
	kind := NewKind("price of gas", nil)
	for _, amount := range amounts() {
		kind.add(Unit{Suffix: "per_" + amount.Suffix, scale: 1 / amount.scale, Basis: amount.Basis, perAmount: true})
	}
	return kind
}

func energyPerMass() *Kind {
	kind := NewKind("energy per amount of gas", map[string]float64{"j_kg": 1, "btu_lb": btu / pound})
	kind.add(Unit{Suffix: "btu_scf", scale: btu / cubicFoot, Basis: ByFieldVolume, perAmount: true})
	for suffix, size := range energies {
		for _, amount := range massesAndVolumes() {
			kind.add(Unit{Suffix: suffix + "_" + amount.Suffix, scale: size / amount.scale, Basis: amount.Basis, perAmount: true})
		}
	}
	return kind
}

func co2PerEnergy() *Kind {
	kind := NewKind("CO2 per energy", nil)
	for mass, kilograms := range co2Masses {
		for energy, joules := range energies {
			kind.add(Unit{Suffix: mass + "_" + energy, scale: kilograms / joules})
		}
	}
	return kind
}

func co2PerMass() *Kind {
	kind := NewKind("CO2 per amount of gas", nil)
	for mass, kilograms := range co2Masses {
		for _, amount := range amounts() {
			kind.add(Unit{Suffix: mass + "_" + amount.Suffix, scale: kilograms / amount.scale, Basis: amount.Basis, perAmount: true})
		}
	}
	return kind
}

// Per is the kind of a price for each unit of a size, for a key whose stem ends in _per.
func Per(size *Kind) *Kind {
	kind := &Kind{Name: "price by " + size.Name, Usual: size.Usual, units: map[string]*Unit{}}
	for _, unit := range size.units {
		kind.add(Unit{Suffix: unit.Suffix, scale: 1 / unit.scale, Basis: unit.Basis, perAmount: true})
	}
	return kind
}
