package report

import (
	"cmp"
	"fmt"
	"slices"

	"h2flow/internal/results/compare"
	"h2flow/internal/results/runfolder"
)

// roundingShare is the part of a demand that may be missed by rounding alone.
const roundingShare = 1e-9

func fellShort(result runfolder.Result) bool { return result.Unserved > roundingShare*result.Demand }

func (r *runReport) shortScenarios() (count int) {
	for _, result := range r.results {
		if fellShort(result) {
			count++
		}
	}
	return count
}

func (r *runReport) cards() []card {
	cards := []card{r.demandCard(), r.levelisedCard(), r.costCard()}
	if r.severalPolicies() {
		return append(cards, r.winnerCard())
	}
	return append(cards, r.pressureCard())
}

func (r *runReport) demandCard() card {
	best := &r.comparison.Policies[0]
	c := card{ID: "served", Question: "Demand served", Answer: percent(1 - best.UnservedShare), Tone: "bad"}
	switch short := r.shortScenarios(); {
	case short == 0:
		c.Answer, c.Tone, c.Detail = percent(1), "good", "At every step."
	case best.UnservedShareLow != nil:
		c.Detail = fmt.Sprintf("95%% interval: %s to %s. Short in %d of %s.",
			percent(1-*best.UnservedShareHigh), percent(1-*best.UnservedShareLow), short, counted(len(r.results), "scenario"))
	default:
		c.Detail = mass(best.UnservedKg) + " went unserved."
	}
	return c
}

func (r *runReport) levelisedCard() card {
	best := &r.comparison.Policies[0]
	c := card{ID: "levelised", Question: "Levelised cost", Answer: "–", Detail: "No gas was served."}
	if best.LevelisedCost == nil {
		return c
	}
	c.Answer, c.Unit, c.Detail = number(*best.LevelisedCost), r.Case.Currency+"/kg", "Of running alone: the case has no capital costs."
	if best.FixedCost != 0 {
		c.Detail = "Capital and fixed costs are " + number(*best.LevelisedFixed) + " of it."
	}
	if best.CO2Kg != 0 && best.CO2PerKg != nil {
		c.Detail += " Each kg emits " + number(*best.CO2PerKg) + " kg of CO₂."
	}
	return c
}

func (r *runReport) costCard() card {
	best := &r.comparison.Policies[0]
	c := card{ID: "cost", Question: "Total cost", Detail: "No load was lost."}
	if c.Answer, c.Unit = compact(best.TotalCost, r.Case.Currency); r.severalScenarios() {
		c.Question = "Mean total cost"
	}
	if r.shortScenarios() > 0 {
		c.Detail = "The penalty for lost load is " + amount(best.LostLoad, r.Case.Currency) + " of it."
	}
	return c
}

func (r *runReport) winnerCard() card {
	d := r.leadingDifference()
	c := card{ID: "winner", Question: "Cheapest policy", Answer: short(d.Cheaper), Detail: "One scenario gives no interval."}
	if d.Low != nil {
		c.Detail = fmt.Sprintf("95%% interval of its saving: %s to %s.", amount(*d.Low, r.Case.Currency), amount(*d.High, r.Case.Currency))
	}
	switch d.Verdict {
	case compare.Indistinct:
		c.Answer = "Too close"
	case compare.Identical:
		c.Answer, c.Detail = "A tie", "In every scenario."
	}
	if all := r.comparison.Policies; r.isOracle(all[len(all)-1]) && !r.isOracle(all[1]) {
		c.Detail += " The oracle sees the future and does not count."
	}
	return c
}

func (r *runReport) pressureCard() card {
	c := card{ID: "tightest", Question: "Pressure limits", Answer: "Held", Tone: "good", Detail: "No node left its limits."}
	if outside := r.comparison.Policies[0].BarHours; outside > pressureRounding {
		c.Answer, c.Unit, c.Tone, c.Detail = number(outside), "bar-hours outside", "bad", ""
	}
	if len(r.tightest) == 0 || c.Tone == "good" || r.margin(r.tightest[0]) >= 0 {
		return c
	}
	at := r.tightest[0]
	node, pressure := r.Case.Network.Nodes[at], r.Nodes.Pressure[0][at]
	c.Detail = fmt.Sprintf("Node %s fell to %s bar, under its limit of %s.", short(node.ID), pressureText(pressure.Min), pressureText(bar(node.PMin)))
	if r.margin(at) < pressure.Min-bar(node.PMin) {
		c.Detail = fmt.Sprintf("Node %s rose to %s bar, over its limit of %s.", short(node.ID), pressureText(pressure.Max), pressureText(bar(node.PMax)))
	}
	return c
}

const mostRows = 8

// top lists the indices of the few elements with the highest scores, highest first.
func top(count, few int, score func(int) float64) []int {
	order := make([]int, count)
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(score(b), score(a)) })
	return order[:min(count, few)]
}

// firstOf says that a table has only the first of its rows, where that is so.
func firstOf(listed, all int, noun string) string {
	if listed >= all {
		return ""
	}
	return fmt.Sprintf("The first %d of %s.", listed, counted(all, noun))
}
