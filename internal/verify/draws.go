package verify

import (
	"fmt"
	"math"
	"slices"

	"h2flow/internal/outputs/columnar"
	"h2flow/internal/outputs/runfolder"
	"h2flow/scenario"
)

// Another kind of processor may round a drawn factor differently.
const factorTolerance = 1e-12

// checkDraws checks that the draws table has the factors that the seed gives, which the laws were checked with.
func checkDraws(run *runfolder.Run, c *scenario.Case, wanted func(runfolder.Key) bool) error {
	drawnFor, factors := -1, map[string][]float64{}
	return run.Scan(runfolder.Draws, nil, func(batch *columnar.Batch) error {
		scenarios, targets, recorded := batch.Ints("scenario"), batch.Texts("target"), batch.Floats("factor")
		for i, policy := range batch.Texts("policy") {
			key := runfolder.Key{Policy: policy, Scenario: scenarios[i]}
			if !wanted(key) {
				continue
			}
			if key.Scenario != drawnFor {
				future, err := c.Future(run.Manifest.Seed, key.Scenario)
				if err != nil {
					return err
				}
				drawnFor, factors = key.Scenario, map[string][]float64{}
				for _, draw := range future.Draws {
					factors[draw.Target] = append(factors[draw.Target], draw.Factor)
				}
			}
			if !slices.ContainsFunc(factors[targets[i]], func(factor float64) bool { return math.Abs(factor-recorded[i]) <= factorTolerance }) {
				return fmt.Errorf("draws: %s has the factor %v for %q, and the seed gives %v", key, recorded[i], targets[i], factors[targets[i]])
			}
		}
		return nil
	})
}
