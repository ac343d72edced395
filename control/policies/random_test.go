package policies_test

import (
	"flag"
	"fmt"
	"math"
	"testing"

	"h2flow/engine"
	"h2flow/internal/randomnet"
)

var networks = flag.Uint64("networks", 50, "how many random networks to plan on")

// On any network the plans keep the laws, and cost no less than the bound while they keep its conditions.
func TestRandomNetworks(t *testing.T) {
	for seed := range *networks {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			f := future(t, randomnet.Hostile(seed), 0)
			least := bound(t, f)
			for _, definition := range append([]string{"rule"}, planners...) {
				o := run(t, f, policy(t, definition))
				kept := o.Violation == 0 && o.events[engine.SupplyCut] == 0
				rounding := 1e-6*(math.Abs(o.Costs.Sum())+math.Abs(f.Case.GasValue)*o.InventoryInitial) + 1e-3
				if kept && !(o.TotalCost >= least-rounding) {
					t.Errorf("%s costs %.9g, under the bound of %.9g", definition, o.TotalCost, least)
				}
			}
		})
	}
}

// A network of thousands of nodes is planned for in zones.
func TestLargeNetwork(t *testing.T) {
	c := randomnet.Realistic(2000, 6, 1)
	o := runAs(t, c, "dynamic")
	if rule := runAs(t, c, "rule"); o.Unserved > rule.Unserved+1e-6*rule.Demand || o.asked[0] == rule.asked[0] {
		t.Errorf("dynamic leaves %g kg unserved and rule %g, or it names nothing", o.Unserved, rule.Unserved)
	}
}
