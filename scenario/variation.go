package scenario

import (
	"slices"

	"h2flow/internal/input/schema"
)

// field is a key that may change from step to step.
type field uint8

const (
	electricityPrice field = iota
	electricityCO2
	co2Price
	supplyMax
	supplyMin
	supplyPrice
	supplyPower
	supplyElectricityPrice
	supplyElectricityCO2
	demandFlow
	fieldCount
)

// fields finds a field by its section and stem. It lacks available, which no positive factor changes.
var fields = map[[2]string]field{
	{"", "electricity_price"}: electricityPrice, {"", "electricity_co2"}: electricityCO2, {"", "co2_price"}: co2Price,
	{"supplies", "flow_max"}: supplyMax, {"supplies", "flow_min"}: supplyMin, {"supplies", "price"}: supplyPrice,
	{"supplies", "electric_power_max"}: supplyPower, {"supplies", "electricity_price"}: supplyElectricityPrice,
	{"supplies", "electricity_co2"}: supplyElectricityCO2, {"demands", "flow"}: demandFlow,
}

// variation is what uncertainty does to one element's field at every step.
type variation struct {
	processes []int
	// With withinRange the value is kept from low to high, the range of its series as written.
	withinRange bool
	low, high   float64
}

// stepValues reads the profiles of one step with their factors.
type stepValues struct {
	*uncertainty
	step   int
	factor func(process int) float64
	// latest is the factor of process latestOf-1, which the targets of a rule may share.
	latest   float64
	latestOf int
}

func (v *stepValues) of(p *Profile, f field, element int) float64 {
	x := p.At(v.step)
	if element >= len(v.variations[f]) {
		return x
	}
	varied := &v.variations[f][element]
	for _, process := range varied.processes {
		if v.latestOf != process+1 {
			v.latest, v.latestOf = v.factor(process), process+1
		}
		x *= v.latest
	}
	if varied.withinRange {
		return min(max(x, varied.low), varied.high)
	}
	return x
}

// variationOf is nil for a target that is no field.
func (r *ruleReader) variationOf(target schema.Target) *variation {
	at := r.spans[target.Record]
	f, ok := fields[[2]string{at.section, target.Key.Stem}]
	if !ok {
		return nil
	}
	all := &r.uncertainty.variations[f]
	if *all == nil {
		count := 1
		if at.section != "" {
			count = len(r.root.List(at.section))
		}
		*all = make([]variation, count)
	}
	return &(*all)[at.first]
}

// keepWithinRange limits the targets of a rule to the ranges of their own series.
func (r *ruleReader) keepWithinRange(rule *schema.Record, targets []schema.Target) {
	warned := false
	for _, target := range targets {
		varied, stem := r.variationOf(target), target.Key.Stem
		if varied == nil {
			r.Refuse(rule.Place("within_range"), "%s: within_range needs a key that takes a series, which %s does not", rule.Label(), target.Key.Name)
			return
		}
		name, scale := target.Record.Text(stem), target.Record.SI(stem, r.gas)
		if _, known := r.ranges[name]; !known {
			if r.ranges[name] = [2]float64{1, 1}; len(r.columns[name]) > 0 {
				r.ranges[name] = [2]float64{slices.Min(r.columns[name]), slices.Max(r.columns[name])}
			}
		}
		a, b := scale*r.ranges[name][0], scale*r.ranges[name][1]
		varied.withinRange, varied.low, varied.high = true, min(a, b), max(a, b)
		if name == "" && !warned {
			warned = true
			r.warn(rule.Place("within_range"), "%s: %s is a constant, so with within_range it never varies", rule.Label(), target.Name)
		}
	}
}

// warnOfDrawsAbovePeak finds a capacity that follows a series, and that a rule would take past its nameplate. A rule
// that says within_range: false means that.
func (r *ruleReader) warnOfDrawsAbovePeak(rule *schema.Record, targets []schema.Target) {
	if rule.Has("within_range") || !(rule.Number("normal")+rule.Number("uniform") > 0) {
		return
	}
	for _, target := range targets {
		if stem := target.Key.Stem; (stem == "flow_max" || stem == "electric_power_max") && target.Record.Text(stem) != "" {
			r.warn(rule.Place("target"), "%s draws %s above the peak of its own series; add within_range: true to keep it below, or false to allow that",
				rule.Label(), target.Name)
			return
		}
	}
}
