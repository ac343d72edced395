package report

import (
	"cmp"
	"context"
	"fmt"
	"image/color"
	"slices"
	"strings"
	"time"

	"github.com/dustin/go-humanize/english"

	"h2flow/internal/report/chart"
	"h2flow/internal/report/survey"
	"h2flow/internal/results/compare"
	"h2flow/internal/results/runfolder"
)

// runReport is all that is known of a run. Its details are those of the cheapest policy, and where one
// scenario must stand for all, of that policy's costliest.
type runReport struct {
	*survey.Survey
	run        *runfolder.Run
	comparison *compare.Comparison
	// results are the cheapest policy's in the scenarios compared, costliest first.
	results []runfolder.Result
	// limits has the costliest first, and tightest is the nodes in the order of rankNodes.
	limits   []limit
	tightest []int
	// lostAt is each node's lost load in a mean scenario.
	lostAt []float64
}

// OfRun makes the report of a run.
func OfRun(ctx context.Context, run *runfolder.Run) (*Page, error) {
	comparison, err := compare.Of(run)
	if err != nil {
		return nil, err
	}
	c, err := run.Case()
	if err != nil {
		return nil, err
	}
	r := &runReport{run: run, comparison: comparison}
	r.putOraclesLast()
	scope, err := r.chooseScope()
	if err != nil {
		return nil, err
	}
	if r.Survey, err = survey.Of(ctx, run, c, scope); err != nil {
		return nil, err
	}
	r.rankLimits()
	r.rankNodes()
	network, err := r.mapSection()
	if err != nil {
		return nil, err
	}
	page := &Page{
		Kind: "Run report", Title: c.Name, Facts: r.facts(), Warnings: r.warnings(), Aside: r.lacks(),
		Answer: r.answer(), Cards: r.cards(),
		Footnote: fmt.Sprintf("Case %.12s, seed %d, run by h2flow %s. Pressures are absolute, times are UTC.", run.Manifest.CaseHash, run.Manifest.Seed, run.Manifest.Version),
	}
	page.addSections(network, r.demandSection(), r.costSection(), r.pressureSection(), r.timeSection(), r.worstSection(), r.eventSection())
	return page, ctx.Err()
}

func (r *runReport) isOracle(policy compare.Policy) bool {
	kind, _, _ := strings.Cut(r.run.Manifest.Planned(policy.Name).Definition, ":")
	return kind == "oracle"
}

// putOraclesLast keeps the details for a policy that could be used: an oracle sees the future.
func (r *runReport) putOraclesLast() {
	policies := r.comparison.Policies
	r.comparison.Policies = append(slices.DeleteFunc(slices.Clone(policies), r.isOracle),
		slices.DeleteFunc(policies, func(p compare.Policy) bool { return !r.isOracle(p) })...)
}

// differencesOf gives the differences that a policy has a part in.
func differencesOf(name string, all []compare.Difference) []compare.Difference {
	return slices.DeleteFunc(slices.Clone(all), func(d compare.Difference) bool { return d.Cheaper != name && d.Dearer != name })
}

// leadingDifference is the difference between the first two policies.
func (r *runReport) leadingDifference() compare.Difference {
	return differencesOf(r.Policies[1], differencesOf(r.Policies[0], r.comparison.Differences))[0]
}

func (r *runReport) chooseScope() (scope survey.Scope, err error) {
	results, err := r.run.Results()
	if err != nil {
		return scope, err
	}
	var compared []string
	for _, policy := range r.comparison.Policies {
		compared = append(compared, policy.Name)
	}
	finished := map[int]int{}
	for _, result := range results {
		if slices.Contains(compared, result.Policy) {
			finished[result.Scenario]++
		}
	}
	for _, result := range results {
		if result.Policy == compared[0] && finished[result.Scenario] == len(compared) {
			r.results = append(r.results, result)
			scope.Scenarios.Add(result.Scenario)
		}
	}
	slices.SortStableFunc(r.results, func(a, b runfolder.Result) int { return cmp.Compare(b.TotalCost, a.TotalCost) })
	scope.Policies, scope.Scenario = compared[:min(len(compared), len(chart.Lines))], r.results[0].Scenario
	return scope, nil
}

func (r *runReport) facts() []string {
	c, n := r.Case, &r.Case.Network
	scenarios := counted(len(r.results), "scenario")
	if !r.severalScenarios() {
		scenarios = fmt.Sprint("scenario ", r.Scenario)
	}
	policies := counted(len(r.comparison.Policies), "policy")
	if !r.severalPolicies() {
		policies = "policy " + short(r.Policies[0])
	}
	return []string{
		fmt.Sprintf("%s of %s from %s", counted(c.Steps, "step"), duration(c.Step), stamp(c.Start)), scenarios, policies,
		counted(len(n.Nodes), "node") + ", " + counted(len(n.Pipes), "pipe") + ", " + counted(len(n.Compressors), "compressor"),
	}
}

func (r *runReport) warnings() []string {
	const mostFailures = 3
	warnings := slices.Clone(r.comparison.Notes)
	for _, failure := range r.run.Failures[:min(len(r.run.Failures), mostFailures)] {
		warnings = append(warnings, fmt.Sprintf("Failed: %.300s", failure))
	}
	for _, err := range r.Unreadable {
		warnings = append(warnings, fmt.Sprintf("A table is left out: %v.", err))
	}
	return warnings
}

// severalScenarios says whether there are scenarios to spread over, and severalPolicies whether there are policies to compare.
func (r *runReport) severalScenarios() bool { return len(r.results) > 1 }
func (r *runReport) severalPolicies() bool  { return len(r.comparison.Policies) > 1 }

// style gives a policy, by its rank, the same look in every chart.
func style(rank int) (color.NRGBA, chart.Dash) {
	if rank >= len(chart.Lines) {
		return chart.Grey, chart.Solid
	}
	return chart.Lines[rank], chart.Dash(rank)
}

// under names the shown policy where there are others.
func (r *runReport) under() string {
	if !r.severalPolicies() {
		return ""
	}
	return " under " + short(r.Policies[0])
}

// shown names the policy and scenario that are shown in detail, as a sentence.
func (r *runReport) shown() string {
	if r.severalScenarios() {
		return fmt.Sprintf("Scenario %d, the costliest%s.", r.Scenario, r.under())
	}
	return fmt.Sprintf("Scenario %d%s.", r.Scenario, r.under())
}

// over says what a figure of all scenarios covers.
func (r *runReport) over() string {
	if r.severalScenarios() {
		return "over all steps of " + counted(len(r.results), "scenario")
	}
	return "over all steps"
}

// cheapestOnly says, where it is so, that a chart leaves policies out.
func (r *runReport) cheapestOnly() string {
	if len(r.Policies) == len(r.comparison.Policies) {
		return ""
	}
	return fmt.Sprintf(" The first %d policies of the ranking are drawn.", len(r.Policies))
}

func (r *runReport) window(t survey.Timeline) string {
	return each(time.Duration(t.Window) * r.Case.Step)
}

// lacks says which tables the run did not keep, if any.
func (r *runReport) lacks() string {
	missing := slices.DeleteFunc([]string{
		runfolder.Steps, runfolder.Nodes, runfolder.Pipes, runfolder.Compressors, runfolder.Valves, runfolder.Supplies,
		runfolder.Demands, runfolder.Storages, runfolder.Events, runfolder.Shortfalls,
	}, r.run.Has)
	if len(missing) == 0 {
		return ""
	}
	return "This run keeps no " + english.WordSeries(missing, "or") + " table, so the report leaves out what " +
		english.PluralWord(len(missing), "it", "they") + " would show. Replay a scenario to see it all."
}

func sentences(parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), " ")
}
