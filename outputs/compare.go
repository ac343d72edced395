package outputs

import (
	"io"

	"h2flow/internal/results/compare"
)

// Comparison ranks a run's policies, over the scenarios that all of them finished.
type Comparison struct {
	// Scenarios counts those that are compared.
	Scenarios int
	// Notes are sentences that a reader must see before trusting the figures.
	Notes []string
	// LowerBound is the mean bound, or nil unless every scenario has one.
	LowerBound *float64
	// Policies has the cheapest first, and Differences every pair in that order.
	Policies    []PolicyMeans
	Differences []Difference

	whole *compare.Comparison
}

// PolicyMeans is one policy's means over the scenarios, with money in the case's currency. A figure is nil if the
// run lacks what it is measured against.
type PolicyMeans struct {
	Name      string
	TotalCost float64
	// These five add up to TotalCost. Inventory is the value of the gas that the run used up.
	Supply, Compression, Storage, LostLoad, Inventory float64
	// WorstCost is the mean total cost of the dearest 5% of the scenarios.
	WorstCost                 float64
	UnservedKg, UnservedShare float64
	BarHours, Starts          float64
	// Regret is the cost above the oracle's, and SavingShare is 0 for the rule and 1 for the oracle.
	Regret, SavingShare *float64
	// Gap is the cost above the lower bound, and GapShare that as a share of the bound.
	Gap, GapShare                 *float64
	SecondsPerStep, PivotsPerStep float64
	// SupplyCutKg is the gas by which supplies were cut below their minimum or against their ramp. UnsettledPlans
	// counts the plans of all scenarios that did not converge. Both are nil for a folder begun by version 0.1.0.
	SupplyCutKg    *float64
	UnsettledPlans *int
	// LossOfLoadH is the hours in which some demand was short, or nil for a folder begun by version 0.1.0. The other
	// four are 95% intervals, for it and for UnservedShare, and are nil with one scenario.
	LossOfLoadH, LossOfLoadLow, LossOfLoadHigh, UnservedShareLow, UnservedShareHigh *float64
	// FixedCost is the annuities and fixed costs, which are no part of TotalCost.
	FixedCost float64
	CO2Kg     float64
	// The figures for each kg served are nil if none is. LevelisedCost is the sum of the five after it: all of
	// TotalCost but lost load, and FixedCost.
	CO2PerKg             *float64
	LevelisedCost        *float64
	LevelisedSupply      *float64
	LevelisedCompression *float64
	LevelisedStorage     *float64
	LevelisedInventory   *float64
	LevelisedFixed       *float64
	// Costs has the total cost of each scenario, in the same order for every policy.
	Costs []float64
}

// Difference is what one policy saves against another, paired by scenario.
type Difference struct {
	Cheaper, Dearer string
	Saving          float64
	// Low and High are Student's 95% interval for the mean saving; nil with one scenario.
	Low, High *float64
	// Wins counts the scenarios in which Cheaper costs less.
	Wins int
	// Verdict is "distinct" or "indistinct" from zero, "identical" or, with one scenario, "untested".
	Verdict string
}

// Compare ranks the policies. It fails if no scenario is finished.
func (r *Run) Compare() (*Comparison, error) {
	whole, err := compare.Of(r.folder)
	if err != nil {
		return nil, err
	}
	c := &Comparison{Scenarios: whole.Scenarios, Notes: whole.Notes, LowerBound: whole.LowerBound, whole: whole}
	for _, p := range whole.Policies {
		c.Policies = append(c.Policies, PolicyMeans(p))
	}
	for _, d := range whole.Differences {
		c.Differences = append(c.Differences, Difference(d))
	}
	return c, nil
}

// WriteText writes what "h2flow compare" prints.
func (c *Comparison) WriteText(w io.Writer) error { return c.whole.WriteText(w) }

// WriteJSON writes the whole comparison.
func (c *Comparison) WriteJSON(w io.Writer) error { return c.whole.WriteJSON(w) }

// WriteCSV writes a row for each policy.
func (c *Comparison) WriteCSV(w io.Writer) error { return c.whole.WriteCSV(w) }

// WritePairsCSV writes a row for each difference.
func (c *Comparison) WritePairsCSV(w io.Writer) error { return c.whole.WritePairsCSV(w) }
