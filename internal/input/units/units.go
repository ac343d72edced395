// Package units converts the units that end a key, such as the psi of p_min_psi, to SI and back.
//
// An amount of gas is a mass. Given as a volume at a reference state or as an energy, it depends on the gas.
package units

import (
	"maps"
	"slices"
)

// Gas is what it takes to turn volumes and energies into masses.
type Gas struct {
	MolarMass float64 // kg/mol
	LHV, HHV  float64 // J/kg
	// Z is the compressibility at one atmosphere and a temperature in K. Nil stands for an ideal gas.
	Z func(temperature float64) float64
}

// Basis is what a unit measures an amount of gas by.
type Basis uint8

// The bases. All three volumes are at one atmosphere.
const (
	ByMass           Basis = iota // or not an amount of gas at all
	ByNormalVolume                // 0 °C
	ByStandardVolume              // 15 °C
	ByFieldVolume                 // 60 °F
	ByLHV
	ByHHV
)

// Atmosphere is the standard atmosphere in Pa: the zero of gauge pressures, and that of reference states.
const Atmosphere = 101325

const (
	gasConstant = 8.314472 // J/(mol K)
	zeroCelsius = 273.15   // K
)

// kilograms is the mass of a cubic metre or of a joule of the gas.
func (g Gas) kilograms(basis Basis) float64 {
	switch basis {
	case ByNormalVolume:
		return g.density(zeroCelsius)
	case ByStandardVolume:
		return g.density(zeroCelsius + 15)
	case ByFieldVolume:
		return g.density(zeroCelsius + (60.0-32)*5/9)
	case ByLHV:
		return 1 / g.LHV
	case ByHHV:
		return 1 / g.HHV
	}
	return 1
}

func (g Gas) density(temperature float64) float64 {
	ideal := Atmosphere * g.MolarMass / (gasConstant * temperature)
	if g.Z == nil {
		return ideal
	}
	return ideal / g.Z(temperature)
}

// Unit is one way to write a quantity.
type Unit struct {
	Suffix string
	Basis  Basis

	scale, offset float64
	perAmount     bool
}

// ToSI converts a value in this unit. The gas matters only where Basis is not ByMass.
func (u *Unit) ToSI(value float64, gas Gas) float64 {
	return float64(value*u.size(gas)) + u.offset // not fused, so that every processor reads a file alike
}

// FromSI is the inverse of ToSI.
func (u *Unit) FromSI(value float64, gas Gas) float64 { return (value - u.offset) / u.size(gas) }

func (u *Unit) size(gas Gas) float64 {
	if u.perAmount {
		return u.scale / gas.kilograms(u.Basis)
	}
	return u.scale * gas.kilograms(u.Basis)
}

// Kind is a set of units that measure the same thing.
type Kind struct {
	Name string
	// Usual lists the suffixes that a message offers.
	Usual []string

	units map[string]*Unit
}

// NewKind makes a kind from the size of each unit in SI.
func NewKind(name string, sizes map[string]float64) *Kind {
	kind := &Kind{Name: name, Usual: slices.Sorted(maps.Keys(sizes)), units: map[string]*Unit{}}
	for suffix, size := range sizes {
		kind.add(Unit{Suffix: suffix, scale: size})
	}
	return kind
}

func (k *Kind) add(units ...Unit) *Kind {
	for _, unit := range units {
		k.units[unit.Suffix] = &unit
	}
	return k
}

func (k *Kind) usually(suffixes ...string) *Kind {
	k.Usual = suffixes
	return k
}

// Unit is the unit with a suffix, or nil.
func (k *Kind) Unit(suffix string) *Unit { return k.units[suffix] }

// Suffixes lists every unit of the kind, in alphabetical order.
func (k *Kind) Suffixes() []string { return slices.Sorted(maps.Keys(k.units)) }
