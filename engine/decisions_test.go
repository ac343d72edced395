package engine_test

import (
	"path/filepath"
	"testing"

	"h2flow/control"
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
