// Package compare ranks the policies of a run, and says which differences between them are more than chance.
//
// Every figure is taken over the same scenarios, those that all the policies finished, so that a policy cannot
// gain by failing in the dear ones.
package compare

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"h2flow/internal/results/runfolder"
)

// Comparison is the ranking of a run's policies. Its JSON form is that of `h2flow compare --json`.
type Comparison struct {
	Case      string `json:"case"`
	Currency  string `json:"currency"`
	Steps     int    `json:"steps"`
	Scenarios int    `json:"scenarios"`
	Complete  bool   `json:"complete"`
	// Notes are sentences that a reader must see before trusting the figures.
	Notes []string `json:"notes"`
	// LowerBound is the mean bound, or nil unless every scenario has one.
	LowerBound *float64 `json:"lower_bound"`
	// Policies has the cheapest first.
	Policies []Policy `json:"policies"`
	// Differences has every pair, in the order of Policies.
	Differences []Difference `json:"differences"`
}

// Policy is one policy's means over the scenarios. A figure whose baseline the run lacks is nil.
type Policy struct {
	Name      string  `json:"policy"`
	TotalCost float64 `json:"mean_total_cost"`
	// The five parts add up to TotalCost. Inventory is the value of the gas that the run used up.
	Supply      float64 `json:"mean_cost_supply"`
	Compression float64 `json:"mean_cost_compression"`
	Storage     float64 `json:"mean_cost_storage"`
	LostLoad    float64 `json:"mean_cost_unserved"`
	Inventory   float64 `json:"mean_cost_inventory"`

	WorstCost     float64 `json:"worst_5pct_total_cost"`
	UnservedKg    float64 `json:"mean_unserved_kg"`
	UnservedShare float64 `json:"unserved_share"`
	BarHours      float64 `json:"mean_violation_bar_h"`
	Starts        float64 `json:"mean_starts"`

	Regret      *float64 `json:"regret"`
	SavingShare *float64 `json:"saving_share"`
	Gap         *float64 `json:"gap_to_bound"`
	GapShare    *float64 `json:"gap_to_bound_share"`

	SecondsPerStep float64 `json:"seconds_per_step"`
	// PivotsPerStep counts those of the step's programs and those of the policy's own.
	PivotsPerStep float64 `json:"lp_pivots_per_step"`

	// These two are nil for a folder that does not record them. UnsettledPlans is a total, not a mean.
	SupplyCutKg    *float64 `json:"mean_supply_cut_kg"`
	UnsettledPlans *int     `json:"unsettled_plans"`

	// LossOfLoadH is the mean of the hours in which some demand was short, or nil for a folder that does not record
	// them. The other four are 95% intervals, for it and for UnservedShare, and are nil with one scenario.
	LossOfLoadH       *float64 `json:"mean_loss_of_load_h"`
	LossOfLoadLow     *float64 `json:"loss_of_load_h_low"`
	LossOfLoadHigh    *float64 `json:"loss_of_load_h_high"`
	UnservedShareLow  *float64 `json:"unserved_share_low"`
	UnservedShareHigh *float64 `json:"unserved_share_high"`
	// FixedCost is the annuities and fixed costs, which are no part of TotalCost.
	FixedCost float64 `json:"mean_cost_fixed"`
	CO2Kg     float64 `json:"mean_co2_kg"`
	// The figures for each kg served are nil if none is. LevelisedCost is the sum of the five after it: all of
	// TotalCost but lost load, and FixedCost.
	CO2PerKg             *float64 `json:"co2_kg_kg"`
	LevelisedCost        *float64 `json:"levelised_cost_per_kg"`
	LevelisedSupply      *float64 `json:"levelised_supply_per_kg"`
	LevelisedCompression *float64 `json:"levelised_compression_per_kg"`
	LevelisedStorage     *float64 `json:"levelised_storage_per_kg"`
	LevelisedInventory   *float64 `json:"levelised_inventory_per_kg"`
	LevelisedFixed       *float64 `json:"levelised_fixed_per_kg"`

	// Costs has the total cost of each scenario, in the same order for every policy.
	Costs []float64 `json:"-"`
}

// input is what a comparison is made from.
type input struct {
	results []runfolder.Result
	bounds  map[int]float64
	// policies lists those that were to run; rule and oracle name the baselines among them, or are empty.
	policies     []string
	rule, oracle string
}

func (c *Comparison) compute(e input) {
	byPolicy := map[string]map[int]*runfolder.Result{}
	for i := range e.results {
		result := &e.results[i]
		if byPolicy[result.Policy] == nil {
			byPolicy[result.Policy] = map[int]*runfolder.Result{}
		}
		byPolicy[result.Policy][result.Scenario] = result
	}
	names, scenarios := c.commonScenarios(e.policies, byPolicy)
	c.Scenarios = len(scenarios)
	for _, name := range names {
		c.Policies = append(c.Policies, average(name, scenarios, byPolicy[name]))
	}
	slices.SortStableFunc(c.Policies, func(a, b Policy) int { return cmp.Compare(a.TotalCost, b.TotalCost) })
	c.measureAgainstOracle(c.find(e.rule), c.find(e.oracle))
	c.measureAgainstBound(scenarios, e.bounds)
	for i := range c.Policies {
		for j := i + 1; j < len(c.Policies); j++ {
			c.Differences = append(c.Differences, differ(&c.Policies[i], &c.Policies[j]))
		}
	}
	c.noteUnpriced()
}

func (c *Comparison) note(format string, args ...any) {
	c.Notes = append(c.Notes, fmt.Sprintf(format, args...))
}

// commonScenarios finds the scenarios that all policies finished. It leaves out a policy that would empty them.
func (c *Comparison) commonScenarios(policies []string, byPolicy map[string]map[int]*runfolder.Result) (names []string, scenarios []int) {
	fullestFirst := slices.Clone(policies)
	slices.SortStableFunc(fullestFirst, func(a, b string) int { return len(byPolicy[b]) - len(byPolicy[a]) })
	for scenario := range byPolicy[fullestFirst[0]] {
		scenarios = append(scenarios, scenario)
	}
	slices.Sort(scenarios)
	names, finished := slices.Clone(policies), map[int]bool{}
	for _, name := range fullestFirst {
		shared := slices.DeleteFunc(slices.Clone(scenarios), func(k int) bool { return byPolicy[name][k] == nil })
		if len(shared) == 0 {
			c.note("%s is left out: it finished none of the scenarios compared.", name)
			names = slices.DeleteFunc(names, func(other string) bool { return other == name })
			continue
		}
		scenarios = shared
		for scenario := range byPolicy[name] {
			finished[scenario] = true
		}
	}
	if len(finished) > len(scenarios) {
		c.note("Only the scenarios that every policy finished are compared: %d of %d.", len(scenarios), len(finished))
	}
	return names, scenarios
}

func average(name string, scenarios []int, results map[int]*runfolder.Result) Policy {
	const pascalSecondsPerBarHour = 1e5 * 3600
	mean := func(of func(*runfolder.Result) float64) float64 {
		sum := 0.0
		for _, scenario := range scenarios {
			sum += of(results[scenario])
		}
		return sum / float64(len(scenarios))
	}
	type result = runfolder.Result
	steps := max(1, mean(func(r *result) float64 { return float64(r.Steps) }))
	p := Policy{
		Name:           name,
		TotalCost:      mean(func(r *result) float64 { return r.TotalCost }),
		Supply:         mean(func(r *result) float64 { return r.Costs.Supply }),
		Compression:    mean(func(r *result) float64 { return r.Costs.Compression }),
		Storage:        mean(func(r *result) float64 { return r.Costs.Storage }),
		LostLoad:       mean(func(r *result) float64 { return r.Costs.Unserved }),
		Inventory:      mean(func(r *result) float64 { return r.TotalCost - r.Costs.Sum() }),
		UnservedKg:     mean(func(r *result) float64 { return r.Unserved }),
		BarHours:       mean(func(r *result) float64 { return r.Violation / pascalSecondsPerBarHour }),
		Starts:         mean(func(r *result) float64 { return float64(r.Starts) }),
		FixedCost:      mean(func(r *result) float64 { return r.FixedCost }),
		CO2Kg:          mean(func(r *result) float64 { return r.CO2 }),
		SecondsPerStep: mean(func(r *result) float64 { return r.Seconds }) / steps,
		PivotsPerStep:  mean(func(r *result) float64 { return float64(r.Pivots + r.PolicyPivots) }) / steps,
	}
	if demand := mean(func(r *result) float64 { return r.Demand }); demand > 0 {
		p.UnservedShare = p.UnservedKg / demand
		p.levelise(demand - p.UnservedKg)
	}
	unsettled := 0
	for _, scenario := range scenarios {
		p.Costs, unsettled = append(p.Costs, results[scenario].TotalCost), unsettled+results[scenario].UnsettledPlans
	}
	if cut := mean(func(r *result) float64 { return r.SupplyCut }); !math.IsNaN(cut) {
		p.SupplyCutKg, p.UnsettledPlans = &cut, &unsettled
	}
	p.measureAdequacy(scenarios, results)
	p.WorstCost = meanOfWorst(p.Costs)
	return p
}

// levelise divides the means by the mean gas served, so that every kilogram of every scenario weighs the same.
func (p *Policy) levelise(served float64) {
	const rounding = 1e-9
	if !(served > rounding*p.UnservedKg) {
		return
	}
	perKg := func(total float64) *float64 { return new(total / served) }
	p.CO2PerKg, p.LevelisedCost = perKg(p.CO2Kg), perKg(p.Supply+p.Compression+p.Storage+p.Inventory+p.FixedCost)
	p.LevelisedSupply, p.LevelisedCompression, p.LevelisedStorage = perKg(p.Supply), perKg(p.Compression), perKg(p.Storage)
	p.LevelisedInventory, p.LevelisedFixed = perKg(p.Inventory), perKg(p.FixedCost)
}

func (c *Comparison) find(name string) *Policy {
	if at := slices.IndexFunc(c.Policies, func(p Policy) bool { return p.Name == name }); at >= 0 {
		return &c.Policies[at]
	}
	return nil
}

func (c *Comparison) measureAgainstOracle(rule, oracle *Policy) {
	if oracle == nil {
		return
	}
	for i := range c.Policies {
		p := &c.Policies[i]
		p.Regret = new(p.TotalCost - oracle.TotalCost)
		if rule != nil && exceeds(rule.TotalCost, oracle.TotalCost) {
			p.SavingShare = new((rule.TotalCost - p.TotalCost) / (rule.TotalCost - oracle.TotalCost))
		}
	}
	for i := range c.Policies {
		switch p := &c.Policies[i]; {
		case !exceeds(oracle.TotalCost, p.TotalCost):
		case breaksBounds(p) && p.BarHours > oracle.BarHours || cutsSupply(p) && oracle.SupplyCutKg != nil && *p.SupplyCutKg > *oracle.SupplyCutKg:
			c.note("%s costs less than %s, but breaks limits that %[2]s keeps better, so its negative regret is no saving.", p.Name, oracle.Name)
		default:
			c.note("%s costs less than %s, which knows the future but is not proven optimal, so its regret is negative.", p.Name, oracle.Name)
			return
		}
	}
}

func (c *Comparison) measureAgainstBound(scenarios []int, bounds map[int]float64) {
	sum := 0.0
	for _, scenario := range scenarios {
		bound, known := bounds[scenario]
		if !known || math.IsInf(bound, 0) || math.IsNaN(bound) {
			if len(bounds) > 0 {
				c.note("There is no gap to show: scenario %d has no lower bound.", scenario)
			}
			return
		}
		sum += bound
	}
	mean := sum / float64(len(scenarios))
	c.LowerBound = &mean
	for i := range c.Policies {
		p := &c.Policies[i]
		if p.Gap = new(p.TotalCost - mean); mean != 0 {
			p.GapShare = new(*p.Gap / math.Abs(mean))
		}
	}
}

// leastShown is what rounds to nothing in the table.
const leastShown = 0.005

func breaksBounds(p *Policy) bool { return p.BarHours >= leastShown }
func cutsSupply(p *Policy) bool   { return p.SupplyCutKg != nil && *p.SupplyCutKg >= leastShown }

// noteUnpriced warns of what the ranking cannot see.
func (c *Comparison) noteUnpriced() {
	var broken, cut, unsettled []string
	for i := range c.Policies {
		p := &c.Policies[i]
		if breaksBounds(p) {
			broken = append(broken, p.Name)
		}
		if cutsSupply(p) {
			cut = append(cut, p.Name)
		}
		if p.UnsettledPlans != nil && *p.UnsettledPlans > 0 {
			unsettled = append(unsettled, fmt.Sprintf("%d of %s", *p.UnsettledPlans, p.Name))
		}
	}
	const unpriced = "These costs include no penalty for that, and the lower bound does not apply to such a run."
	if len(broken) > 0 {
		c.note("Pressure bounds are broken under %s. %s", strings.Join(broken, ", "), unpriced)
	}
	if len(cut) > 0 {
		c.note("Supplies are cut below their minimum or against their ramp under %s. %s", strings.Join(cut, ", "), unpriced)
	}
	if len(unsettled) > 0 {
		c.note("Some plans did not converge: %s. The plan_unsettled events say when.", strings.Join(unsettled, ", "))
	}
}
