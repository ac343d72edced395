package importer

import (
	"h2flow/internal/importer/draft"
	"h2flow/physics"
)

// What --hydrogen keeps.
const (
	keepVolume = "volume"
	keepEnergy = "energy"
)

// convertToHydrogen changes the gas, and scales every mass so that it keeps its normal volume or its lower heating value.
func convertToHydrogen(c *draft.Case, keep string) {
	if c.Gas == nil {
		c.Assumed.Add("The gas is hydrogen already, so --hydrogen changed nothing")
		return
	}
	hydrogen := physics.Hydrogen(draft.ZeroCelsius)
	normalDensity, _ := hydrogen.Density(draft.Atmosphere)
	heatingValue := c.Gas.LHV
	if !(heatingValue > 0) {
		heatingValue = draft.NaturalGasLHV
		c.Assumed.Add("The source gives no heating value, so that of its gas is %v MJ/kg", heatingValue/1e6)
	}
	byVolume, byEnergy := normalDensity/c.Gas.NormalDensity, heatingValue/hydrogen.LHV
	factor := byVolume
	if keep == keepEnergy {
		factor = byEnergy
	}
	c.Gas = nil
	c.Assumed.Add("Hydrogen replaces the gas described here, keeping %s: each kilogram became %.6g kg, with %.3g times the normal "+
		"volume and %.3g times the energy. Pipes, pressure bounds, compressor ratios and power, and prices per kg are unchanged",
		keep, factor, factor/byVolume, factor/byEnergy)
	for _, unit := range c.Compressors {
		unit.FlowMin, unit.FlowMax = unit.FlowMin*factor, unit.FlowMax*factor
	}
	for _, valve := range c.Valves {
		valve.Flow *= factor
	}
	for _, supply := range c.Supplies {
		supply.FlowMin, supply.FlowMax = supply.FlowMin.Times(factor), supply.FlowMax.Times(factor)
	}
	for _, demand := range c.Demands {
		demand.Flow = demand.Flow.Times(factor)
	}
	for _, store := range c.Storages {
		store.Inject, store.Withdraw, store.FlowFixed = store.Inject*factor, store.Withdraw*factor, store.FlowFixed*factor
		store.Capacity, store.Min, store.Initial = store.Capacity*byVolume, store.Min*byVolume, store.Initial*byVolume
		c.Assumed.Add("Storages hold the same normal volume as before")
	}
}
