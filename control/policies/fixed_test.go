package policies_test

import (
	"math"
	"strings"
	"testing"

	"h2flow/engine"
)

// What a case fixes holds under a plan too, and the plan makes the best of the rest.
func TestPlansKeepFixedRatiosAndFlows(t *testing.T) {
	series := map[string][]float64{}
	for hour := range 36 {
		series["price"] = append(series["price"], math.Round(50+70*math.Sin(float64(hour)/3.8)))
		series["demand"] = append(series["demand"], 8)
	}
	for name, edit := range map[string]*strings.Replacer{
		"ratio":     strings.NewReplacer("ratio_max: 1.9", "ratio_fixed: 1.6"),
		"valve":     strings.NewReplacer("kind: regulator", "kind: flow_control, flow_kg_s: 8"),
		"must flow": strings.NewReplacer("flow_max_kg_s: 9,", "flow_max_kg_s: 3, must_flow: true,"),
		"storage":   strings.NewReplacer("inject_kwh_kg: 1,", "inject_kwh_kg: 1, flow_fixed_kg_s: 2,"),
	} {
		t.Run(name, func(t *testing.T) {
			c := load(t, edit.Replace(station), series)
			rule := runAs(t, c, "rule")
			for _, definition := range []string{"dynamic", "oracle"} {
				o := runAs(t, c, definition)
				if o.TotalCost >= rule.TotalCost || o.Unserved > 1 {
					t.Errorf("%s costs %.0f and sheds %.0f kg; rule costs %.0f", definition, o.TotalCost, o.Unserved, rule.TotalCost)
				}
				for _, kind := range []engine.EventKind{
					engine.SupplyCut, engine.ValveLowFlow, engine.StorageLowFlow, engine.CompressorTrip, engine.PlanUnsettled,
				} {
					if o.events[kind] > 0 {
						t.Errorf("%s has %d of %s", definition, o.events[kind], kind)
					}
				}
			}
		})
	}
}
