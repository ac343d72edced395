package design_test

import (
	"context"
	"errors"
	"strings"
	"testing"

	"h2flow/design"
	"h2flow/internal/input/diag"
)

func TestMistakesAreNamed(t *testing.T) {
	const pipe = "{from: a, to: b, length_km: 1}"
	for override, want := range map[string]string{
		"limits.p_max=3":       "needs a unit",
		"limits.p_min_bar=101": "p_min_bar 101 is above p_max_bar 100",
		"source.node=A":        `did you mean "a"?`,
		"pipes=[" + pipe + ", {from: b, to: a, length_km: 2}]": "closes a loop",
		"pipes=[" + pipe + ", {from: x, to: y, length_km: 2}]": "not connected to the source",
		"pipes=[" + pipe + ", {from: b, to: c, length_km: 2}]": "leads to no delivery",
		"pipes.a-b.length_km=null":                             "has no length",
		"pipes.a-b.existing=true":                              "needs its length_km and diameter_mm",
		"deliveries.b.flow_kg_s=null":                          "source: flow_kg_s is missing",
		"deliveries.b.flow_kg_s=0":                             "nothing is delivered",
		"deliveries=[{node: b}, {node: b}]":                    `names "b" twice`,
		"deliveries=[]":                                        "no delivery",
		"costs.pipe_per_mm_km_yr=null":                         "has no price",
		"costs.operation_per_kw_yr=null":                       "power has no price",
		"field_units={work_constant: 0.08}":                    "friction that the formulas of field_units cannot use",
		"gas={molar_mass_g_mol: 16}":                           "needs its compressibility",
		"storage={node: b, capital_per_kg_yr: 1}":              "needs two or more periods",
		"uncertainty=[{target: costs.*}]":                      "give either normal",
		"uncertainty=[{target: cost.*, normal: 0.1}]":          `did you mean "costs"?`,
		"nodes=[{id: b, lat: 3}]":                              "both lat and lon",
	} {
		_, err := design.Load(write(t, line), override)
		if !diag.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", override, err, want)
		}
	}
}

func TestNoDesignNamesTheRequirement(t *testing.T) {
	for _, c := range []struct{ example, overrides, want string }{
		{"paper", "deliveries.Luxembourg.pressure_psi=1200", "the pressure at Luxembourg is 1200 psi, and would have to be 98"},
		{"paper", "deliveries.Blaregnies.distance_mi=15", "the distance to Blaregnies is 15 mi, but the nearest that the lengths of its pipes can add up to is 21 mi"},
		{"paper", "source.flow_mmcfd=300", "flow_min is 200 MMSCFD, and would have to be 149"},
		{"paper", "station.ratio_max=1", "ratio_max is 1,"},
		{"hydrogen", "limits.velocity_max_m_s=10", "velocity_max is 10 m/s"},
		{"hydrogen", "source.flow_kg_s=20", "the source's flow is 20 kg/s, and would have to be 34.4"},
		{"hydrogen", "deliveries.Mons.pressure_bar=70 source.flow_kg_s=20", "must be relaxed together: the source's flow (20 kg/s), p_max (66.2 bar)"},
	} {
		loaded, err := design.Example(c.example, strings.Fields(c.overrides)...)
		if err != nil {
			t.Fatal(err)
		}
		_, err = loaded.Solve(t.Context(), design.Options{})
		if !errors.Is(err, design.ErrNoDesign) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", c.overrides, err, c.want)
		}
	}
}

func TestSampleWithoutADesignNamesTheScenario(t *testing.T) {
	loaded, err := design.Load(write(t, line+"uncertainty: [{target: deliveries.*.pressure_bar, uniform: 0.9}]"), "station.ratio_max=1")
	if err != nil {
		t.Fatal(err)
	}
	_, err = loaded.Solve(t.Context(), design.Options{Methods: stochastic})
	if !errors.Is(err, design.ErrNoDesign) || !strings.Contains(err.Error(), "of the sample: ") || !strings.Contains(err.Error(), "the pressure at b") {
		t.Error(err)
	}
}

func TestSolveStopsWhenCancelled(t *testing.T) {
	loaded, err := design.Example("paper")
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, method := range []design.Method{design.Deterministic, design.Stochastic} {
		if _, err := loaded.Solve(ctx, design.Options{Methods: []design.Method{method}, Scenarios: 1000}); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: %v", method, err)
		}
	}
}
