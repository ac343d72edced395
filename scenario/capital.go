package scenario

import (
	"math"
	"slices"

	"h2flow/internal/input/casefile"
	"h2flow/internal/input/schema"
)

// year is that of the unit yr, 8,760 hours, in seconds.
const year = 365 * 86400

// annuityFactor is the share of a capital that repays it, with interest, in equal yearly payments.
func annuityFactor(rate, years float64) float64 {
	if rate == 0 {
		return 1 / years
	}
	return rate / -math.Expm1(-years*math.Log1p(rate))
}

// fixedCost is the annuities and fixed costs of all elements, per second.
func (b *assembler) fixedCost() (total float64) {
	rate := b.number(b.root, "discount_rate")
	for _, section := range casefile.Sections {
		for _, r := range b.root.List(section) {
			if r.Has("fixed_cost") {
				total += b.number(r, "fixed_cost")
			}
			if r.Has("lifetime") {
				total += b.capital(section, r) * annuityFactor(rate, b.number(r, "lifetime")/year) / year
			}
		}
	}
	return total
}

func (b *assembler) capital(section string, r *schema.Record) float64 {
	if !r.Has("capital_cost_per") {
		return b.number(r, "capital_cost")
	}
	var size float64
	switch {
	case section == "pipes":
		size = b.number(r, "length")
	case section == "compressors":
		size = b.number(r, "power_max")
	case section == "storages":
		size = b.number(r, "capacity")
	case r.Has("electric_power_max"):
		size = b.nameplate(r, "electric_power_max")
	default:
		size = b.nameplate(r, "flow_max") * b.number(r, "electricity")
	}
	return size * b.number(r, "capital_cost_per")
}

// nameplate is a capacity's peak. A scaled series that stays within 1 is a capacity factor, whose scale is the
// nameplate whether the run reaches it or not.
func (b *assembler) nameplate(r *schema.Record, stem string) float64 {
	p := b.profile(r, stem)
	if p.Series == nil {
		return p.Scale
	}
	if r.Number(stem) == 1 {
		return p.Scale * slices.Max(p.Series)
	}
	return p.Scale * max(1, slices.Max(p.Series))
}

func (l *loader) checkCapital(section string, r *schema.Record) {
	stem := "capital_cost"
	if r.Has("capital_cost_per") {
		stem = "capital_cost_per"
	}
	switch perUnit := r.Has("capital_cost_per"); {
	case r.Number(stem) > 0 && !r.Has("lifetime"):
		l.Refuse(r.Place(stem), "%s: %s needs lifetime_yr, over which it is repaid", r.Label(), r.Written(stem))
	case perUnit && section == "compressors" && !r.Has("power_max"):
		l.Refuse(r.Place(stem), "%s: %s needs power_max_mw; or give capital_cost", r.Label(), r.Written(stem))
	case perUnit && section == "supplies" && r.Number("electricity") == 0:
		l.Refuse(r.Place(stem), "%s: %s is per unit of electric power, and needs electricity_kwh_kg; or give capital_cost", r.Label(), r.Written(stem))
	}
}
