package policies_test

import (
	"slices"
	"strings"
	"testing"

	"h2flow/control/policies"
	"h2flow/internal/input/diag"
)

func written(specs []policies.Spec) (texts []string) {
	for _, spec := range specs {
		texts = append(texts, spec.Name+"="+spec.Definition)
	}
	return texts
}

func TestParse(t *testing.T) {
	for value, want := range map[string][]string{
		"deterministic:lookahead_h=6": {"deterministic=deterministic:lookahead_h=6"},
		"rule, dynamic":               {"rule=rule", "dynamic=dynamic"},
		"far=dynamic:lookahead_h=3.36e2,near=dynamic:lookahead_h=24": {"far=dynamic:lookahead_h=336", "near=dynamic:lookahead_h=24"},
		"stochastic:samples=4,replan_h=0.5,oracle":                   {"stochastic=stochastic:replan_h=0.5:samples=4", "oracle=oracle"},
		"rule,mine=exec:python p.py --gains=1,2":                     {"rule=rule", "mine=exec:python p.py --gains=1,2"},
	} {
		specs, err := policies.Parse([]string{value})
		if got := written(specs); err != nil || !slices.Equal(got, want) {
			t.Errorf("%q gives %q and %v, want %q", value, got, err, want)
		}
	}
}

func TestParseRefuses(t *testing.T) {
	for value, want := range map[string]string{
		"dynamc":                         `did you mean "dynamic"`,
		"dynamic:lookahead=3":            `did you mean "lookahead_h"`,
		"dynamic:samples=3":              `no option "samples"`,
		"dynamic:lookahead_h=0":          "above 0",
		"dynamic:lookahead_h=nan":        "above 0",
		"dynamic:lookahead_h=2d":         `not "2d"`,
		"dynamic:network_h=-1":           "from 0",
		"stochastic:samples=2.5":         "whole number",
		"dynamic:replan_h=2:replan_h=3":  "twice",
		"dynamic:":                       "OPTION=VALUE",
		"dynamic,lookahead_h=3":          "follows its policy and a colon",
		"dynamic,dynamic:lookahead_h=48": "name of its own",
		"rule:x=1":                       `no option "x"`,
		"rule,":                          "names no policy",
		"exec:":                          "needs a command",
		"../up=rule":                     "a name starts with",

		"dynamic:replan_h=9:lookahead_h=6": "replan_h",
	} {
		if _, err := policies.Parse([]string{value}); !diag.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want a problem that says %q", value, err, want)
		}
	}
}

// What Parse accepts it writes in a form that it reads back unchanged, as resuming a run needs.
func FuzzParse(f *testing.F) {
	f.Add("far=dynamic:lookahead_h=336,replan_h=2,rule,x=exec:a,b")
	f.Fuzz(func(t *testing.T, value string) {
		specs, err := policies.Parse([]string{value})
		if err != nil {
			if !diag.Is(err) {
				t.Fatalf("%v is not a problem", err)
			}
			return
		}
		again, err := policies.Parse(written(specs))
		if err != nil || !slices.Equal(written(again), written(specs)) {
			t.Fatalf("%q reads back as %q and %v", written(specs), written(again), err)
		}
	})
}
