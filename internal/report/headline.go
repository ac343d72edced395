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

func (r *runReport) cards() []card {
	cards := []card{r.demandCard(), r.costCard()}
	if r.severalPolicies() {
		cards = append(cards, r.winnerCard())
	}
	return append(cards, r.tightCard())
}

func (r *runReport) demandCard() card {
	best, short := &r.comparison.Policies[0], 0
	for _, result := range r.results {
		if fellShort(result) {
			short++
		}
	}
	c := card{ID: "served", Question: "Was demand met?", Answer: percent(1 - best.UnservedShare), Unit: "served", Tone: "bad"}
	switch {
	case short == 0 && r.severalScenarios():
		c.Answer, c.Tone, c.Detail = percent(1), "good", fmt.Sprintf("Yes, in all %s%s.", counted(len(r.results), "scenario"), r.under())
	case short == 0:
		c.Answer, c.Tone, c.Detail = percent(1), "good", "Yes, at every step"+r.under()+"."
	case r.severalScenarios():
		c.Detail = fmt.Sprintf("Short in %d of %s%s. The mean shortfall is %s.", short, counted(len(r.results), "scenario"), r.under(), mass(best.UnservedKg))
	default:
		c.Detail = fmt.Sprintf("%s went unserved%s.", mass(best.UnservedKg), r.under())
	}
	return c
}

func (r *runReport) costCard() card {
	best, served := &r.comparison.Policies[0], 0.0
	for _, result := range r.results {
		served += (result.Demand - result.Unserved) / float64(len(r.results))
	}
	c := card{ID: "cost", Question: "What did it cost?", Detail: "In all" + r.under()}
	if c.Answer, c.Unit = compact(best.TotalCost, r.Case.Currency); r.severalScenarios() {
		c.Detail = "The mean" + r.under()
	}
	if served > 1e-6 {
		c.Detail += fmt.Sprintf(": %s %s for each kg served", number(best.TotalCost/served), r.Case.Currency)
	}
	c.Detail += "."
	return c
}

func (r *runReport) winnerCard() card {
	d := r.leadingDifference()
	c := card{ID: "winner", Question: "Which policy won?", Answer: short(d.Cheaper)}
	saving := amount(d.Saving, r.Case.Currency)
	switch d.Verdict {
	case compare.Distinct:
		c.Detail = fmt.Sprintf("It saves %s against %s, the next best, and that is more than chance.", saving, short(d.Dearer))
	case compare.Untested:
		c.Detail = fmt.Sprintf("It saves %s against %s, the next best, in this one scenario.", saving, short(d.Dearer))
	case compare.Indistinct:
		c.Answer, c.Detail = "Too close", fmt.Sprintf("%s saves %s against %s, which may be chance.", short(d.Cheaper), saving, short(d.Dearer))
	case compare.Identical:
		c.Answer, c.Detail = "A tie", fmt.Sprintf("%s and %s cost the same.", short(d.Cheaper), short(d.Dearer))
	}
	if all := r.comparison.Policies; r.isOracle(all[len(all)-1]) && !r.isOracle(all[1]) {
		c.Detail += " The oracle sees the future and does not count."
	}
	return c
}

func (r *runReport) tightCard() card {
	c := card{ID: "tightest", Question: "Where was it tight?"}
	outside := r.comparison.Policies[0].BarHours
	if len(r.tightest) == 0 {
		c.Question, c.Answer, c.Tone, c.Detail = "Did pressures hold?", "Yes", "good", "No node left its limits"+r.under()+"."
		if outside > pressureRounding {
			c.Answer, c.Unit, c.Tone, c.Detail = number(outside), "bar-hours", "bad", "No. That is the time and depth outside the limits, for each scenario"+r.under()+"."
		}
		return c
	}
	at := r.tightest[0]
	node, pressure, margin := r.Case.Network.Nodes[at], r.Nodes.Pressure[0][at], r.margin(at)
	switch c.Answer = short(node.ID); {
	case margin < -pressureRounding && margin < pressure.Min-bar(node.PMin):
		c.Tone, c.Detail = "bad", fmt.Sprintf("It rose to %s bar, over its limit of %s bar.", pressureText(pressure.Max), pressureText(bar(node.PMax)))
	case margin < -pressureRounding:
		c.Tone, c.Detail = "bad", fmt.Sprintf("It fell to %s bar, under its limit of %s bar.", pressureText(pressure.Min), pressureText(bar(node.PMin)))
	case r.shareAtFloor(at) > 0:
		c.Detail = fmt.Sprintf("At its lower limit of %s bar for %s of the time.", pressureText(bar(node.PMin)), percent(r.shareAtFloor(at)))
	default:
		c.Detail = fmt.Sprintf("It kept at least %s bar over its lower limit of %s bar.", number(margin), pressureText(bar(node.PMin)))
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

func (r *runReport) demandSection() *section {
	s := &section{ID: "demand", Tab: "Demand", Title: "Who went short"}
	if r.Demands == nil || !slices.ContainsFunc(r.results, fellShort) {
		return s
	}
	t := &table{Head: []string{"Demand", "Node", "Unserved (t)", "Share of its demand", "Largest shortfall (kg/s)"}, Text: map[int]bool{1: true}}
	asked, short, affected := r.Demands.Asked, r.Demands.Short, 0
	for _, i := range top(len(short), len(short), func(i int) float64 { return short[i].Sum }) {
		if short[i].Sum <= roundingShare*asked[i].Sum {
			continue
		}
		if demand := r.Case.Demands[i]; affected < mostRows {
			tonnes := short[i].Sum * r.Case.Step.Seconds() / 1000 / float64(len(r.results))
			t.add("", demand.ID, r.Case.Network.Nodes[demand.Node].ID, number(tonnes), percent(short[i].Sum/asked[i].Sum), number(short[i].Max))
		}
		affected++
	}
	s.Lead = fmt.Sprintf("%d of %s went short%s.", affected, counted(len(short), "demand"), r.under())
	if r.severalScenarios() {
		s.Lead += " Tonnes are means over the scenarios."
	}
	s.add(block{ID: "shortfalls", Table: t, Caption: firstOf(len(t.Rows), affected, "demand")})
	return s
}
