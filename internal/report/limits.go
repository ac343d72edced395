package report

import (
	"cmp"
	"fmt"
	"image/color"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"h2flow/internal/report/chart"
	"h2flow/internal/report/survey"
)

// A congestion rent under this share of the run's cost is not listed.
const leastRentShare = 1e-5

// limit is a reason for shortfalls, or a congested pipe, with what it cost in a mean scenario.
type limit struct {
	survey.Limit
	rent float64
}

func (l *limit) cost() float64 { return l.LostLoad + l.rent }

// demands lists the few that a limit left shortest.
func (l *limit) demands(few int) []int {
	order := slices.SortedFunc(maps.Keys(l.ByDemand), func(a, b int) int { return cmp.Or(cmp.Compare(l.ByDemand[b], l.ByDemand[a]), a-b) })
	return order[:min(few, len(order))]
}

// rankLimits orders them by lost load plus congestion rent.
func (r *runReport) rankLimits() {
	if r.Shortfalls == nil {
		return
	}
	count := float64(len(r.results))
	for _, l := range r.Shortfalls.Limits {
		r.limits = append(r.limits, limit{Limit: survey.Limit{Reason: l.Reason, Kg: l.Kg / count, LostLoad: l.LostLoad / count, ByDemand: l.ByDemand}})
	}
	rents := map[string]float64{}
	for i := 0; r.Pipes != nil && i < len(r.Pipes.Rent); i++ {
		rents[r.Case.Network.Pipes[i].Parent] += r.Pipes.Rent[i]
	}
	least := leastRentShare * math.Abs(r.results[0].TotalCost)
	for _, id := range slices.Sorted(maps.Keys(rents)) {
		if !(rents[id] > least) {
			continue
		}
		reason := survey.Reason{Cause: "pipe", Section: "pipes", Element: id, Binding: "friction"}
		if at := slices.IndexFunc(r.limits, func(l limit) bool { return l.Reason == reason }); at >= 0 {
			r.limits[at].rent = rents[id]
		} else {
			r.limits = append(r.limits, limit{survey.Limit{Reason: reason}, rents[id]})
		}
	}
	slices.SortStableFunc(r.limits, func(a, b limit) int { return cmp.Compare(b.cost(), a.cost()) })
}

// nouns has the word for an element of each section of a case.
var nouns = map[string]string{
	"pipes": "pipe", "valves": "valve", "compressors": "compressor", "supplies": "supply", "storages": "storage", "demands": "demand", "nodes": "node",
}

// clauses words each cause and what binds, with @ for the element.
var clauses = map[string]string{
	"supply none":      "no supply was within reach",
	"supply flow_max":  "all supplies within reach were at their limit, the largest being @",
	"supply ramp":      "@ could not ramp up faster",
	"supply stock":     "@ had run out of stock",
	"supply off":       "@ was off",
	"storage empty":    "@ was empty",
	"storage rate":     "@ was at its highest rate",
	"storage pressure": "@ had too little pressure to deliver",
	"storage fixed":    "@ had to take in its fixed flow",
	"compressor ratio": "@ was at its highest ratio",
	"compressor head":  "@ was on its head curve",
	"compressor power": "@ was at its highest power",
	"compressor flow":  "@ was at its highest flow",
	"compressor off":   "@ was off",
	"valve closed":     "@ was closed",
	"outage out":       "@ was out of service",
	"price price":      "gas from @ cost more than the lost load",
	"policy withheld":  "the policy withheld gas from @",
	"policy off":       "the policy kept @ off",
	"pressure p_min":   "@ could not be held at its lowest pressure",
	"solver ":          "the solver had to fall back",
}

func (r *runReport) describe(reason survey.Reason) string {
	clause := cmp.Or(clauses[reason.Cause+" "+reason.Binding], "@ could carry no more")
	return strings.Replace(clause, "@", nouns[reason.Section]+" “"+short(reason.Element)+"”", 1)
}

func capitalised(clause string) string { return strings.ToUpper(clause[:1]) + clause[1:] }

func (r *runReport) listLimits(s *section) {
	if len(r.limits) == 0 {
		return
	}
	money := " (" + r.Case.Currency + ")"
	t := &table{Head: []string{"Limit", "Unserved (t)", "Lost load" + money, "Congestion rent" + money, "Mostly at"}, Text: map[int]bool{4: true}}
	for rank, l := range r.limits[:min(len(r.limits), mostRows)] {
		rent, where, clause := "–", "–", r.describe(l.Reason)
		if l.rent > 0 {
			rent = number(l.rent)
		}
		if l.Kg == 0 {
			clause = "pipe “" + short(l.Element) + "” made gas dearer beyond it"
		}
		for _, i := range l.demands(1) {
			where = r.Case.Demands[i].ID
		}
		t.add("", strconv.Itoa(rank+1)+". "+capitalised(clause), number(l.Kg/1000), number(l.LostLoad), rent, where)
	}
	caption := "A pipe's congestion rent is its flow times the rise of the marginal cost along it, in the steps without a shortfall."
	if r.severalScenarios() {
		caption += fmt.Sprintf(" It is that of scenario %d; the other figures are means.", r.Scenario)
	}
	s.add(block{ID: "limits", Title: "Limits, by what they cost" + r.under(), Table: t, Caption: sentences(caption, firstOf(len(t.Rows), len(r.limits), "limit"))})
}

func (r *runReport) demandSection() *section {
	s := &section{ID: "demand", Tab: "Shortfalls", Title: "Who went short, and why"}
	if r.shortScenarios() == 0 {
		return s
	}
	r.listShortDemands(s)
	r.listCauses(s)
	r.drawCauses(s)
	return s
}

func (r *runReport) listCauses(s *section) {
	t, count := &table{Head: []string{"Because", "Cause", "Unserved (t)", "Share of the shortfall", "Demands hit"}, Text: map[int]bool{1: true}}, 0
	for _, i := range top(len(r.limits), len(r.limits), func(i int) float64 { return r.limits[i].Kg }) {
		l := &r.limits[i]
		if l.Kg == 0 {
			break
		}
		if count++; count <= mostRows {
			t.add("", capitalised(r.describe(l.Reason)), l.Cause, number(l.Kg/1000), percent(l.Kg/r.explainedKg()), strconv.Itoa(len(l.ByDemand)))
		}
	}
	if count > 0 {
		s.add(block{ID: "reasons", Title: "Why", Table: t, Caption: firstOf(len(t.Rows), count, "reason")})
	}
}

// explainedKg is the mean shortfall as its table has it, without the rounding that the summary counts.
func (r *runReport) explainedKg() (kg float64) {
	for i := range r.limits {
		kg += r.limits[i].Kg
	}
	return kg
}

func (r *runReport) listShortDemands(s *section) {
	if r.Demands == nil {
		return
	}
	t := &table{Head: []string{"Demand", "Node", "Unserved (t)", "Share of its demand", "Largest shortfall (kg/s)"}, Text: map[int]bool{1: true, 5: true}}
	if r.Shortfalls != nil {
		t.Head = append(t.Head, "Mainly because")
	}
	asked, short, affected := r.Demands.Asked, r.Demands.Short, 0
	for _, i := range top(len(short), len(short), func(i int) float64 { return short[i].Sum }) {
		if short[i].Sum <= roundingShare*asked[i].Sum {
			continue
		}
		if demand := r.Case.Demands[i]; affected < mostRows {
			tonnes := short[i].Sum * r.Case.Step.Seconds() / 1000 / float64(len(r.results))
			cells := []string{demand.ID, r.Case.Network.Nodes[demand.Node].ID, number(tonnes), percent(short[i].Sum / asked[i].Sum), number(short[i].Max), "–"}
			for _, main := range top(len(r.limits), 1, func(k int) float64 { return r.limits[k].ByDemand[i] }) {
				if r.limits[main].ByDemand[i] > 0 {
					cells[5] = r.describe(r.limits[main].Reason)
				}
			}
			t.add("", cells[:len(t.Head)]...)
		}
		affected++
	}
	s.Lead = fmt.Sprintf("%d of %s went short%s.", affected, counted(len(short), "demand"), r.under())
	if r.severalScenarios() {
		s.Lead += " Tonnes are means over the scenarios."
	}
	s.add(block{ID: "shortfalls", Table: t, Caption: firstOf(len(t.Rows), affected, "demand")})
}

var causeColours = map[string]color.NRGBA{
	"supply": chart.Sky, "storage": chart.Orange, "pipe": chart.Blue, "compressor": chart.Green, "outage": chart.Vermillion,
	"price": chart.Yellow, "policy": chart.Purple, "valve": chart.Slate, "pressure": chart.Grey,
}

func (r *runReport) drawCauses(s *section) {
	if r.Shortfalls == nil || len(r.Shortfalls.ByCause) == 0 {
		return
	}
	c := r.timeChart("Unserved", "t", 230)
	c.Y.Zero = true
	below := make([]float64, r.Whole.Len())
	for _, cause := range slices.Sorted(maps.Keys(r.Shortfalls.ByCause)) {
		above := slices.Clone(below)
		for window, kg := range r.Shortfalls.ByCause[cause] {
			above[window] += kg / 1000
		}
		c.Add(r.stairs(r.Whole, chart.Series{Shape: chart.Band, Name: cause, Colour: cmp.Or(causeColours[cause], chart.Ink)}, below, above))
		below = above
	}
	s.draw(block{ID: "causes", Title: "Unserved demand by cause", Caption: r.shown() + " The sum of each " + r.window(r.Whole) + "."}, c)
}
