package verify

import (
	"fmt"
	"math"
	"slices"

	"h2flow/internal/results/columnar"
	"h2flow/internal/results/runfolder"
	"h2flow/scenario"
)

// roundingShare allows for another kind of processor, or another order of adding.
const roundingShare = 1e-12

// checkColumns checks the columns that no record carries, and so no law sees.
func checkColumns(run *runfolder.Run, c *scenario.Case, wanted func(runfolder.Key) bool) error {
	err := checkCostSums(run, runfolder.Summary, wanted)
	if err == nil && run.Has(runfolder.Steps) {
		err = checkCostSums(run, runfolder.Steps, wanted)
	}
	if err == nil && run.Has(runfolder.Draws) {
		err = checkDraws(run, c, wanted)
	}
	if err == nil && run.Has(runfolder.Shortfalls) {
		err = checkShortfalls(run, wanted)
	}
	return err
}

// checkShortfalls checks that each result's rows add up to what it left unserved.
func checkShortfalls(run *runfolder.Run, wanted func(runfolder.Key) bool) error {
	// A demand that misses less than a millionth has no row.
	const unlistedShare, unlistedKg = 2e-6, 1.0
	sums := map[runfolder.Key]float64{}
	err := run.Scan(runfolder.Shortfalls, wanted, []string{"policy", "scenario", "unserved_kg"}, func(batch *columnar.Batch) error {
		keys := runfolder.Keys(batch)
		for i, kg := range batch.Floats("unserved_kg") {
			sums[keys[i]] += kg
		}
		return nil
	})
	if err != nil {
		return err
	}
	results, err := run.Results()
	for _, r := range results {
		if wanted(r.Key) && !(math.Abs(sums[r.Key]-r.Unserved) <= unlistedShare*r.Demand+unlistedKg) {
			return fmt.Errorf("shortfalls: the rows of %s add up to %v kg, and the summary has %v", r.Key, sums[r.Key], r.Unserved)
		}
	}
	return err
}

func checkCostSums(run *runfolder.Run, table string, wanted func(runfolder.Key) bool) error {
	parts := []string{"cost_supply", "cost_compression", "cost_storage", "cost_unserved"}
	return run.Scan(table, wanted, append([]string{"policy", "scenario", "cost"}, parts...), func(batch *columnar.Batch) error {
		sums, sizes := make([]float64, batch.Len), make([]float64, batch.Len)
		for _, part := range parts {
			for i, cost := range batch.Floats(part) {
				sums[i], sizes[i] = sums[i]+cost, sizes[i]+math.Abs(cost)
			}
		}
		policies, scenarios := batch.Texts("policy"), batch.Ints("scenario")
		for i, cost := range batch.Floats("cost") {
			key := runfolder.Key{Policy: policies[i], Scenario: scenarios[i]}
			if !(math.Abs(cost-sums[i]) <= roundingShare*sizes[i]) && wanted(key) {
				return fmt.Errorf("%s: %s has a cost of %v whose parts add up to %v", table, key, cost, sums[i])
			}
		}
		return nil
	})
}

// checkDraws checks that the draws table has the factors that the seed gives, which the laws were checked with.
func checkDraws(run *runfolder.Run, c *scenario.Case, wanted func(runfolder.Key) bool) error {
	drawnFor, factors := -1, map[string][]float64{}
	return run.Scan(runfolder.Draws, wanted, nil, func(batch *columnar.Batch) error {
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
			if !slices.ContainsFunc(factors[targets[i]], func(factor float64) bool { return math.Abs(factor-recorded[i]) <= roundingShare }) {
				return fmt.Errorf("draws: %s has the factor %v for %q, and the seed gives %v", key, recorded[i], targets[i], factors[targets[i]])
			}
		}
		return nil
	})
}
