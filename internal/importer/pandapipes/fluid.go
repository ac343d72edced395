package pandapipes

import (
	"cmp"
	"math"
	"regexp"
	"sort"
	"strconv"
	"strings"

	"h2flow/internal/importer/draft"
	"h2flow/internal/input/diag"
)

// readFluid takes the molar mass from the normal density, since that is what pandapipes computes with.
func (n *network) readFluid(stored any) error {
	fluid := unwrap(stored)
	name := text(field(fluid, "name"))
	if fluid == nil {
		return diag.At(n.file, 0, "the network has no fluid; give it one with pandapipes.create_fluid_from_lib")
	}
	if text(field(fluid, "is_gas")) != "true" && text(field(fluid, "fluid_type")) != "gas" {
		return diag.At(n.file, 0, "the fluid %q is not a gas; only gas networks can be imported", name)
	}
	if strings.EqualFold(name, "hydrogen") {
		n.Assumed.Add("The gas is h2flow's real hydrogen, 1.3%% denser than that of pandapipes, so pressure drops are that much smaller")
		return nil
	}
	properties := field(fluid, "all_properties")
	property := func(name string, at float64) float64 { return evaluate(field(properties, name), at) }
	gas := &draft.Gas{
		NormalDensity: property("density", draft.ZeroCelsius),
		Viscosity:     property("viscosity", n.Temperature),
		LHV:           property("lhv", n.Temperature) * 3.6e6,
		HHV:           property("hhv", n.Temperature) * 3.6e6,
		Z:             property("compressibility", 0),
	}
	if !(gas.NormalDensity > 0) {
		return diag.At(n.file, 0, "the fluid %q has no density that can be read; give it a constant or a table", name)
	}
	gas.MolarMass = gas.NormalDensity * draft.NormalMolarVolume
	n.Assumed.Add("The molar mass of %s is that of an ideal gas with its normal density, as pandapipes computes", name)
	switch z := field(properties, "compressibility"); {
	case gas.Z > 0 && field(z, "value") == nil && field(z, "slope") == nil:
		gas.Compressibility = func(pressure float64) float64 { return evaluate(z, pressure/draft.Bar) }
		gas.FitZ(n.HighestPressure()/2, n.HighestPressure())
	case gas.Z > 0:
		slope, _ := number(field(z, "slope"))
		gas.ZSlope = slope / draft.Bar
	case z != nil:
		gas.Z = 1
		n.Dropped.Add("The fluid's compressibility, whose form is unknown; Z is 1, unless gas.z and gas.z_slope_per_bar are set")
	default:
		gas.Z = 1
		n.Assumed.Add("The fluid has no compressibility, so Z is 1")
	}
	if !(gas.Viscosity > 0) {
		gas.Viscosity = draft.NaturalGasViscosity
		n.Assumed.Add("The fluid has no viscosity, so it is %v Pa s", gas.Viscosity)
	}
	if molarHeat := property("heat_capacity", n.Temperature) * gas.MolarMass; molarHeat > 2*draft.GasConstant {
		gas.HeatCapacityRatio = molarHeat / (molarHeat - draft.GasConstant)
	} else {
		gas.HeatCapacityRatio = draft.NaturalGasHeatCapacityRatio
		n.Assumed.Add("The fluid has no heat capacity in J/(kg K), so its heat capacity ratio is %v", gas.HeatCapacityRatio)
	}
	n.Gas = gas
	return nil
}

// evaluate gives a property at a temperature or, for compressibility, a pressure. It is zero if the form is unknown.
func evaluate(property any, at float64) float64 {
	member := func(name string) float64 {
		value, _ := number(field(property, name))
		return value
	}
	if member("eta0") > 0 { // Sutherland's law
		reference, constant := member("t0"), member("t_sutherland")
		return member("eta0") * (reference + constant) / (at + constant) * math.Pow(at/reference, 1.5)
	}
	if printed, ok := field(property, "prop_getter").(string); ok {
		return evaluatePolynomial(printed, at)
	}
	// Early versions keep a table inside their interpolator.
	for _, table := range []any{property, field(property, "prop_getter")} {
		x, y := numbers(field(table, "x")), numbers(field(table, "y"))
		if len(x) > 1 && len(x) == len(y) {
			i := min(max(sort.SearchFloat64s(x, at), 1), len(x)-1)
			return y[i-1] + (y[i]-y[i-1])*(at-x[i-1])/cmp.Or(x[i]-x[i-1], 1)
		}
	}
	return member("value") + member("offset") + member("slope")*at
}

var polynomialTerm = regexp.MustCompile(`([-+]?)\s*(\d[\d.]*(?:e[-+]?\d+)?)( x)?`)

// evaluatePolynomial reads NumPy's print of a poly1d, which is all that pandapipes saves of one. Lines of exponents
// alternate with lines of terms, and the exponent 1 is left out.
func evaluatePolynomial(printed string, at float64) (value float64) {
	var exponents []string
	terms := ""
	for i, line := range strings.Split(printed, "\n") {
		if i%2 == 0 {
			exponents = append(exponents, strings.Fields(line)...)
		} else {
			terms += " " + line
		}
	}
	for i, term := range polynomialTerm.FindAllStringSubmatch(terms, -1) {
		coefficient, err := strconv.ParseFloat(term[1]+term[2], 64)
		power := 0.0
		if term[3] != "" {
			if power = 1; i < len(exponents) && err == nil {
				power, err = strconv.ParseFloat(exponents[i], 64)
			}
		}
		if err != nil {
			return 0
		}
		value += coefficient * math.Pow(at, power)
	}
	return value
}
