package report

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/kballard/go-shellquote"

	"h2flow/internal/report/chart"
	"h2flow/internal/report/survey"
	"h2flow/internal/results/runfolder"
	"h2flow/internal/version"
)

const worstListed = 5

func (r *runReport) worstSection() *section {
	s := &section{ID: "worst", Tab: "Replay", Title: "A closer look"}
	if r.severalScenarios() {
		worst, mean := r.results[0], r.comparison.Policies[0].TotalCost
		s.Tab, s.Title = "Worst scenario", "The worst scenario"
		s.Lead = fmt.Sprintf("Scenario %d cost most%s: %s, which is %s above the mean.", worst.Scenario, r.under(),
			amount(worst.TotalCost, r.Case.Currency), amount(worst.TotalCost-mean, r.Case.Currency))
		if fellShort(worst) {
			s.Lead += " It left " + mass(worst.Unserved) + " unserved."
		}
	}
	s.add(r.replay())
	if r.severalScenarios() {
		s.add(r.worstTable())
	}
	if r.CloseUp.Len() > 0 && (r.Supplies != nil || r.Demands != nil) {
		s.draw(block{ID: "close-up", Title: "Around its costliest step", Caption: fmt.Sprintf("%s Every step is drawn, around %s.", r.shown(), stamp(r.Case.TimeAt(r.Steps.Costliest)))},
			r.balanceChart(r.CloseUp, func(c survey.TimeSeries) []survey.Spread { return c.CloseUp }))
	}
	return s
}

// replay leaves an outside program's command for the reader to fill in, since a folder may come from anyone.
func (r *runReport) replay() block {
	dir := r.run.Dir
	if strings.HasPrefix(dir, "-") {
		dir = "./" + dir
	}
	words := []string{"h2flow", "run", dir, "--only", strconv.Itoa(r.Scenario)}
	caption := "It comes out the same, bit for bit, in a new run folder with every table."
	if r.run.Manifest.Version != version.Number {
		caption = fmt.Sprintf("It makes a new run folder with every table. This run was begun by h2flow %s, so the results may differ.", r.run.Manifest.Version)
	}
	isCommand := func(p runfolder.Planned) bool { return strings.HasPrefix(p.Definition, "exec:") }
	if slices.ContainsFunc(r.run.Manifest.Plan, isCommand) {
		for _, policy := range r.comparison.Policies {
			if isCommand(*r.run.Manifest.Planned(policy.Name)) {
				policy.Name += "=exec:COMMAND"
			}
			words = append(words, "--policy", policy.Name)
		}
		caption += " Put an outside policy's program in the place of COMMAND; manifest.json says what it was."
	}
	return block{ID: "replay", Title: fmt.Sprint("Replay scenario ", r.Scenario), Command: shellquote.Join(words...), Caption: caption}
}

func (r *runReport) worstTable() block {
	money := " (" + r.Case.Currency + ")"
	t := &table{Head: []string{"Scenario", "Total cost" + money, "Above the mean" + money, "Unserved (t)", "Bar-hours out of bounds", "Compressor starts"}}
	listed, caption := slices.Clone(r.results[:min(len(r.results), worstListed)]), ""
	shortest := slices.MaxFunc(r.results, func(a, b runfolder.Result) int { return cmp.Compare(a.Unserved, b.Unserved) })
	if fellShort(shortest) && !slices.Contains(listed, shortest) {
		listed, caption = append(listed, shortest), "The last is the scenario that left most unserved."
	}
	for _, result := range listed {
		t.add("", strconv.Itoa(result.Scenario), number(result.TotalCost), number(result.TotalCost-r.comparison.Policies[0].TotalCost),
			number(result.Unserved/1000), number(bar(result.Violation)/3600), chart.Fixed(float64(result.Starts), 0))
	}
	return block{ID: "costliest", Title: "The costliest scenarios" + r.under(), Table: t, Caption: caption}
}
