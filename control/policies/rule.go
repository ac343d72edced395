package policies

import (
	"errors"
	"math"
	"strings"

	"h2flow/control"
)

// fillingRule is the rule with a price of its own under which it stores gas.
type fillingRule struct {
	control.Rule
	below float64
}

func (f fillingRule) Decide(_ *control.Observation, decision *control.Decision) error {
	decision.FillBelow = control.At(f.below)
	return nil
}

var fillBelowOption = option[fillingRule]{"fill_below_per_kg", anyPrice, func(f *fillingRule, price float64) { f.below = price }}

func anyPrice(price float64) error {
	if math.IsNaN(price) || math.IsInf(price, 0) {
		return errors.New("must be a price")
	}
	return nil
}

func parseRule(r request) (Spec, error) {
	if !r.hasRest {
		return Spec{Definition: ruleKind, New: func() control.Policy { return control.Rule{} }}, nil
	}
	var rule fillingRule
	given, err := applyOptions(strings.Split(r.rest, ":"), []option[fillingRule]{fillBelowOption}, &rule)
	return Spec{Definition: ruleKind + ":" + strings.Join(given, ":"), New: func() control.Policy { return rule }}, err
}
