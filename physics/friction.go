package physics

import "math"

// FrictionLaw says how a pipe without its own friction factor gets one.
type FrictionLaw uint8

// The friction laws.
const (
	Nikuradse FrictionLaw = iota
	Colebrook
	Weymouth
	PanhandleA
	PanhandleB
	Power
	// NikuradseLaminar adds the laminar 64/Re to Nikuradse's factor, as pandapipes and STANET do.
	NikuradseLaminar
	// SwameeJain is Colebrook with Swamee and Jain's explicit formula for turbulent flow.
	SwameeJain
)

// String is the law's name in a case file.
func (l FrictionLaw) String() string {
	return [...]string{"nikuradse", "colebrook", "weymouth", "panhandle-a", "panhandle-b", "power", "nikuradse-laminar", "swamee-jain"}[l]
}

// Flow is laminar up to the first Reynolds number and turbulent from the second.
const (
	laminarReynolds   = 2000
	turbulentReynolds = 2300
)

// friction is the Darcy factor of one pipe as a function of its flow.
type friction struct {
	// The factor is scale |q|^power + viscous / |q|, unless law is Colebrook or SwameeJain.
	scale, power, viscous float64
	law                   FrictionLaw
	reynoldsPerFlow       float64
	relativeRoughness     float64
}

func newFriction(law FrictionLaw, gas *Gas, pipe *Pipe) friction {
	reynoldsPerFlow := pipe.Diameter / (pipe.Area() * gas.Viscosity)
	switch {
	case law == Power && pipe.FrictionFactor > 0 && pipe.Exponent != 0: // Eq 9, 11
		return friction{scale: pipe.FrictionFactor, power: pipe.Exponent - 2}
	case pipe.FrictionFactor > 0:
		return friction{scale: pipe.FrictionFactor}
	case law == Weymouth: // Eq 3
		return friction{scale: 0.094 / math.Cbrt(pipe.Diameter*1e3)}
	case law == PanhandleA: // 1/sqrt(Fanning factor) = 6.872 Re^0.07305
		return reynoldsPower(6.872, 0.07305, reynoldsPerFlow)
	case law == PanhandleB: // 1/sqrt(Fanning factor) = 16.49 Re^0.01961
		return reynoldsPower(16.49, 0.01961, reynoldsPerFlow)
	case law == Colebrook || law == SwameeJain:
		return friction{law: law, reynoldsPerFlow: reynoldsPerFlow, relativeRoughness: pipe.Roughness / pipe.Diameter}
	}
	root := 2 * math.Log10(3.71*pipe.Diameter/pipe.Roughness)
	if law == NikuradseLaminar {
		return friction{scale: 1 / (root * root), viscous: 64 / reynoldsPerFlow}
	}
	return friction{scale: 1 / (root * root)}
}

func (f *friction) isConstant() bool { return !f.hasRegimes() && f.power == 0 && f.viscous == 0 }

// hasRegimes says whether the law tells laminar flow from turbulent.
func (f *friction) hasRegimes() bool { return f.law == Colebrook || f.law == SwameeJain }

func (f *friction) turbulent(reynolds float64) (factor, elasticity float64) {
	if f.law == SwameeJain {
		return swameeJain(reynolds, f.relativeRoughness)
	}
	return colebrookWhite(reynolds, f.relativeRoughness)
}

func reynoldsPower(constant, exponent, reynoldsPerFlow float64) friction {
	return friction{scale: 4 / (constant * constant) * math.Pow(reynoldsPerFlow, -2*exponent), power: -2 * exponent}
}

// at gives the factor at a positive flow, and d ln(factor) / d ln(flow).
func (f *friction) at(flow float64) (factor, elasticity float64) {
	if !f.hasRegimes() {
		if f.power == 0 {
			factor = f.scale + f.viscous/flow
			return factor, -f.viscous / flow / factor
		}
		return f.scale * math.Pow(flow, f.power), f.power
	}
	reynolds := f.reynoldsPerFlow * flow
	switch {
	case reynolds <= laminarReynolds:
		return 64 / reynolds, -1
	case reynolds >= turbulentReynolds:
		return f.turbulent(reynolds)
	}
	const laminar = 64.0 / laminarReynolds
	turbulent, _ := f.turbulent(turbulentReynolds)
	slope := (turbulent - laminar) / (turbulentReynolds - laminarReynolds)
	factor = laminar + slope*(reynolds-laminarReynolds)
	return factor, slope * reynolds / factor
}

// swameeJain is 0.25 / log10(roughness / 3.7 D + 5.74 / Re^0.9)².
func swameeJain(reynolds, relativeRoughness float64) (factor, elasticity float64) {
	viscous := 5.74 * math.Pow(reynolds, -0.9)
	inner := relativeRoughness/3.7 + viscous
	logarithm := math.Log(inner)
	return math.Ln10 * math.Ln10 / (4 * logarithm * logarithm), 1.8 * viscous / (inner * logarithm)
}

// colebrookWhite solves x = -2 log10(2.51 x / Re + roughness / 3.71 D) for x = factor^-1/2 by Newton's method.
func colebrookWhite(reynolds, relativeRoughness float64) (factor, elasticity float64) {
	const twoPerLn10 = 2 / math.Ln10
	viscous, rough := 2.51/reynolds, relativeRoughness/3.71
	x, pull := -twoPerLn10*math.Log(6*viscous+rough), 0.0
	for range 20 {
		inner := viscous*x + rough
		pull = twoPerLn10 * viscous / inner
		step := (x + twoPerLn10*math.Log(inner)) / (1 + pull)
		if x -= step; math.Abs(step) < 1e-6 { // what is left is of the order of step squared
			break
		}
	}
	return 1 / (x * x), -2 * pull / (1 + pull)
}
