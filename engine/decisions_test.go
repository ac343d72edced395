package engine_test

import (
	"path/filepath"
	"testing"

	"h2flow/control"
	"h2flow/internal/randomnet"
)

func runPlansCase(t *testing.T, name string, policy control.Policy, overrides ...string) *outcome {
	t.Helper()
	return runCase(t, loadFile(t, filepath.Join("..", "testdata", "plans", name, "case.yaml"), overrides...), policy)
}

// The import covers the town alone, and the tank covers its later peak only if the plant gets none of it.
func TestGasThatIsKeptFromADemandStaysInStore(t *testing.T) {
	result := runPlansCase(t, "keep-stock-for-the-town", decide(func(_ int, d *control.Decision) { d.Demand[0] = control.At(0) }))
	allNear(t, "the plant's gas", result.served(0), 0, 0)
	allNear(t, "the town's gas", result.served(1), 1e-9, 10, 10, 10, 10, 15, 15, 15, 15)
	near(t, "the total cost", result.summary.TotalCost, 2_160_000, 1e-3)
}

// A kilogram for the town takes the room of nearly three for the plant. That pays only once the gas saved is counted.
func TestSheddingCountsTheGasThatItSaves(t *testing.T) {
	// Gas is saved at the import's price, whatever a stock is booked at.
	for _, value := range []string{"4", "0", "9"} {
		o := runPlansCase(t, "town-before-plant", control.Rule{}, "gas_value_per_kg="+value)
		near(t, "the town's gas", o.served(1)[0], 2.7, flowTolerance)
		near(t, "the plant's gas", o.served(0)[0], 6.72, 0.01)
		near(t, "the total cost", o.summary.TotalCost, 253_821, 2e-4*253_821)
	}
	free := runPlansCase(t, "town-before-plant", control.Rule{}, "supplies.import.price_per_kg=0")
	if town := free.served(1)[0]; town > 2.6 {
		t.Errorf("with free gas the town gets %g kg/s, want some of it shed for the plant", town)
	}
}

func TestNoUnitStartsToLiftNothing(t *testing.T) {
	o := runPlansCase(t, "start-at-ratio-one", control.Rule{})
	near(t, "the total cost", o.summary.TotalCost, 258_944, 2e-4*258_944)
	for seed := range uint64(150) {
		o := must(simulate(randomnet.Hostile(seed), 0, control.Rule{}))
		for step, record := range o.records {
			for i, unit := range record.Compressors {
				if c := &o.c.Network.Compressors[i]; unit.Started && unit.Ratio < 1+1e-9 && !c.ClosedWhenOff && c.LossFraction == 0 {
					t.Errorf("network %d, step %d: %s starts at a ratio of 1", seed, step, c.ID)
				}
			}
		}
	}
}

func TestAHugeLostLoadIsLikeAnyOther(t *testing.T) {
	for _, loss := range []string{"30", "1e9", "1e15"} {
		o := runPlansCase(t, "priceless-demand", control.Rule{}, "demands.d.lost_load_per_kg="+loss)
		near(t, "the bar-hours at a lost load of "+loss, o.summary.Violation/bar/hour, 3, 1e-3)
	}
	// Beside it, the others keep their proportions.
	c := loadFile(t, filepath.Join("..", "testdata", "plans", "town-before-plant", "case.yaml"))
	c.Demands = append(c.Demands, c.Demands[0])
	c.Demands[2].ID, c.Demands[2].Node, c.Demands[2].LostLoad = "hospital", 0, 1e9
	o := runCase(t, c, control.Rule{})
	near(t, "the town's gas", o.served(1)[0], 2.7, flowTolerance)
	near(t, "the hospital's gas", o.served(2)[0], 10, flowTolerance)
}
