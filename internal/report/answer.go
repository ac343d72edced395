package report

import (
	"fmt"
	"slices"

	"github.com/dustin/go-humanize/english"

	"h2flow/internal/results/compare"
)

// answer is what was served, why not all, what it cost and which policy won.
func (r *runReport) answer() []string {
	return slices.DeleteFunc([]string{r.servedSentence(), r.causeSentence(), r.costSentence(), r.winnerSentence()},
		func(sentence string) bool { return sentence == "" })
}

func (r *runReport) servedSentence() string {
	best, policy := &r.comparison.Policies[0], "Under "+short(r.Policies[0])+", "
	switch short := r.shortScenarios(); {
	case r.meanDemand() == 0:
		return "The case has no demand."
	case short == 0 && r.severalScenarios():
		return fmt.Sprintf("%sall demand was served in all %s: %s on average.", policy, counted(len(r.results), "scenario"), mass(r.meanDemand()))
	case short == 0:
		return fmt.Sprintf("%sall %s of demand were served.", policy, mass(r.meanDemand()))
	}
	sentence := fmt.Sprintf("%s%s of demand was served: %s went short", policy, percent(1-best.UnservedShare), mass(best.UnservedKg))
	if best.LossOfLoadH != nil && *best.LossOfLoadH > 0 {
		sentence += fmt.Sprintf(" in %s of %s hours", compare.Amount(*best.LossOfLoadH), compare.Amount(float64(r.Case.Steps)*r.Case.Step.Hours()))
	}
	if r.severalScenarios() {
		sentence += ", on average"
	}
	return sentence + "."
}

func (r *runReport) causeSentence() string {
	if r.shortScenarios() > 0 && r.Shortfalls == nil {
		return "This folder has no table of shortfalls to say why; replay a scenario to see the causes."
	}
	var main *limit
	total := r.explainedKg()
	for i := range r.limits {
		if main == nil || r.limits[i].Kg > main.Kg {
			main = &r.limits[i]
		}
	}
	switch {
	case main == nil && r.Shortfalls != nil:
		return "No limit cost any demand."
	case main == nil:
		return ""
	case total == 0:
		return fmt.Sprintf("No limit cost any demand; the dearest was pipe %s, with a congestion rent of %s.", short(main.Element), amount(main.rent, r.Case.Currency))
	}
	share := "The main cause, with " + percent(main.Kg/total) + " of the shortfall,"
	if main.Kg > (1-roundingShare)*total {
		share = "The cause"
	}
	return fmt.Sprintf("%s was that %s; %s.", share, r.describe(main.Reason), r.sufferers(main))
}

// sufferers says where a limit was felt.
func (r *runReport) sufferers(l *limit) string {
	const mostNamed = 2
	var names []string
	for _, i := range l.demands(mostNamed) {
		names = append(names, short(r.Case.Demands[i].ID))
	}
	if others := len(l.ByDemand) - len(names); others > 0 {
		names = append(names, counted(others, "other"))
	}
	return "it left " + english.WordSeries(names, "and") + " short"
}

func (r *runReport) costSentence() string {
	best := &r.comparison.Policies[0]
	if best.LevelisedCost == nil {
		return "The run cost " + amount(best.TotalCost, r.Case.Currency) + "."
	}
	sentence := fmt.Sprintf("Each kg served cost %s %s", number(*best.LevelisedCost), r.Case.Currency)
	if best.CO2Kg != 0 && best.CO2PerKg != nil {
		sentence += " and emitted " + number(*best.CO2PerKg) + " kg of CO₂"
	}
	if r.shortScenarios() > 0 {
		sentence += "; apart from that, lost load carries a penalty of " + amount(best.LostLoad, r.Case.Currency)
	}
	return sentence + "."
}

func (r *runReport) winnerSentence() string {
	if !r.severalPolicies() {
		return ""
	}
	d := r.leadingDifference()
	cheaper, dearer, saving := short(d.Cheaper), short(d.Dearer), amount(d.Saving, r.Case.Currency)
	if base := r.comparison.Policies[slices.Index(r.Policies, d.Dearer)].TotalCost; base > 0 {
		saving += " (" + percent(d.Saving/base) + ")"
	}
	switch d.Verdict {
	case compare.Identical:
		return fmt.Sprintf("No policy wins: %s and %s cost the same.", cheaper, dearer)
	case compare.Indistinct:
		return fmt.Sprintf("No policy wins clearly: %s saves %s against %s, which may be chance.", cheaper, saving, dearer)
	case compare.Untested:
		return fmt.Sprintf("Policy %s wins in this one scenario: it saves %s against %s, the next best.", cheaper, saving, dearer)
	}
	return fmt.Sprintf("Policy %s wins: it saves %s against %s, the next best, and that is more than chance.", cheaper, saving, dearer)
}
