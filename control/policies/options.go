package policies

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"h2flow/control/internal/plan"
	"h2flow/internal/input/diag"
)

const (
	mostHours   = 1e6
	mostSamples = 200
)

// option is one setting of a policy whose settings are an S.
type option[S any] struct {
	name  string
	check func(value float64) error
	set   func(settings *S, value float64)
}

type planOption = option[plan.Settings]

var (
	lookaheadOption = planOption{"lookahead_h", positiveHours, func(s *plan.Settings, h float64) { s.Lookahead = hours(h) }}
	networkOption   = planOption{"network_h", anyHours, func(s *plan.Settings, h float64) { s.Network = hours(h) }}
	replanOption    = planOption{"replan_h", positiveHours, func(s *plan.Settings, h float64) { s.Replan = hours(h) }}
	samplesOption   = planOption{"samples", sampleCount, func(s *plan.Settings, n float64) { s.Samples = int(n) }}
)

// hours rounds to milliseconds, but never down to zero, which means something else.
func hours(h float64) time.Duration {
	return time.Duration(max(math.Round(h*3600e3), min(math.Ceil(h), 1))) * time.Millisecond
}

func positiveHours(h float64) error {
	if !(h > 0 && h <= mostHours) {
		return fmt.Errorf("must be a number of hours above 0 and at most %.0f", mostHours)
	}
	return nil
}

func anyHours(h float64) error {
	if !(h >= 0 && h <= mostHours) {
		return fmt.Errorf("must be a number of hours from 0 to %.0f", mostHours)
	}
	return nil
}

func sampleCount(n float64) error {
	if !(n >= 1 && n <= mostSamples) || n != math.Trunc(n) {
		return fmt.Errorf("must be a whole number from 1 to %d", mostSamples)
	}
	return nil
}

// applyOptions reads OPTION=VALUE pairs into the settings, and returns them in the order of the options.
func applyOptions[S any](pairs []string, options []option[S], settings *S) ([]string, error) {
	names := make([]string, len(options))
	for i, o := range options {
		names[i] = o.name
	}
	given := make([]string, len(options))
	for _, pair := range pairs {
		name, text, _ := strings.Cut(pair, "=")
		name = strings.TrimSpace(name)
		at := slices.Index(names, name)
		switch {
		case name == "":
			return nil, fmt.Errorf("a colon must be followed by OPTION=VALUE; the options are %s", strings.Join(names, ", "))
		case at < 0:
			return nil, fmt.Errorf("there is no option %q (there are %s)%s", name, strings.Join(names, ", "), diag.Suggest(name, names))
		case given[at] != "":
			return nil, fmt.Errorf("%s is given twice; keep one", name)
		}
		value, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
		if err != nil {
			value = math.NaN()
		}
		if err := options[at].check(value); err != nil {
			return nil, fmt.Errorf("%s %w, not %q", name, err, text)
		}
		options[at].set(settings, value)
		given[at] = name + "=" + strconv.FormatFloat(value, 'f', -1, 64)
	}
	return slices.DeleteFunc(given, func(pair string) bool { return pair == "" }), nil
}
