package report

import (
	"cmp"
	"fmt"
	"html/template"
	"math"
	"slices"
	"strconv"
	"strings"

	"h2flow/internal/report/chart"
	"h2flow/internal/report/netmap"
	"h2flow/internal/results/studyfolder"
	"h2flow/scenario"
)

const (
	mostBars, mostListed = 15, 100
	// An outage sheds demand if it adds more than this share of all of it.
	shedShare = 1e-6
)

// contingencyReport is a ranking of outages.
type contingencyReport struct {
	studyfolder.Ranking
	c *scenario.Case
	// shedding counts the leading rows, which shed demand.
	shedding int
}

func ofContingencies(folder *studyfolder.Folder) (page *Page, err error) {
	r := &contingencyReport{}
	if err := folder.ReadAnswer(&r.Ranking); err != nil {
		return nil, err
	}
	if r.c, err = folder.Case(); err != nil {
		return nil, err
	}
	page = questionPage("Contingency report", folder, &r.Heading)
	page.Facts = append(page.Facts, fmt.Sprintf("each out for %s h from hour %s", studyfolder.Hours(&r.DurationH), studyfolder.Hours(&r.StartH)))
	for _, intact := range r.Intact {
		page.Facts = append(page.Facts, "policy "+short(intact.Policy))
	}
	if len(r.Contingencies) == 0 {
		page.Answer = []string{"No contingency was finished."}
		return page, nil
	}
	for r.shedding < len(r.Contingencies) && r.Contingencies[r.shedding].ExtraUnservedKg > shedShare*r.Contingencies[r.shedding].DemandKg {
		r.shedding++
	}
	page.Answer = r.answer()
	ranking, err := r.rankingSection()
	page.addSections(ranking, r.listSection())
	return page, err
}

// name is a row's element in words, with its policy if there are several.
func (r *contingencyReport) name(l *studyfolder.Loss) string {
	section, id, _ := strings.Cut(l.Target, ".")
	name := nouns[section] + " “" + short(id) + "”"
	if len(r.Intact) > 1 {
		name += " under " + short(l.Policy)
	}
	return name
}

func (r *contingencyReport) byCost() []studyfolder.Loss {
	return slices.SortedStableFunc(slices.Values(r.Contingencies), func(a, b studyfolder.Loss) int { return cmp.Compare(b.ExtraCost, a.ExtraCost) })
}

func (r *contingencyReport) answer() (answer []string) {
	worst, dearest := &r.Contingencies[0], &r.byCost()[0]
	if r.shedding == 0 {
		answer = append(answer, fmt.Sprintf("None of the %s leaves more demand unserved than the intact case.", counted(len(r.Contingencies), "outage")))
	} else {
		sentence := fmt.Sprintf("The worst failure is that of %s: %s more go unserved, %s of all demand", r.name(worst), mass(worst.ExtraUnservedKg), percent(worst.ExtraUnservedKg/worst.DemandKg))
		if first := worst.FirstShortfallH; first != nil && *first == 0 {
			sentence += ", and demand is short at once"
		} else if first != nil {
			sentence += ", and the first shortfall comes after " + studyfolder.Hours(first) + "\u00a0h"
		}
		answer = append(answer, sentence+".", fmt.Sprintf("Demand suffers in %d of the %s.", r.shedding, counted(len(r.Contingencies), "outage")))
	}
	if dearest.ExtraCost > 0 {
		answer = append(answer, fmt.Sprintf("The dearest is that of %s, which adds %s, lost load included.", r.name(dearest), amount(dearest.ExtraCost, r.Currency)))
	}
	var intact []string
	for _, service := range r.Intact {
		if service.DemandKg > 0 {
			intact = append(intact, percent(1-service.UnservedKg/service.DemandKg)+" of demand under "+short(service.Policy))
		}
	}
	if intact != nil {
		answer = append(answer, "Intact, the network serves "+strings.Join(intact, ", and ")+".")
	}
	return answer
}

// measure is one way to rank the outages.
type measure struct {
	chart.Axis
	id    string
	rows  []studyfolder.Loss
	value func(studyfolder.Loss) float64
}

func (r *contingencyReport) rankingSection() (*section, error) {
	s := &section{ID: "ranking", Tab: "Ranking and map", Title: "What if one element fails"}
	if r.Scenarios > 1 {
		s.Lead = "Figures are means over the scenarios, against the intact case on the same futures."
	}
	measures := []measure{
		{chart.Axis{Label: "Extra unserved", Unit: "t"}, "extra-unserved", r.Contingencies[:r.shedding], func(l studyfolder.Loss) float64 { return l.ExtraUnservedKg / 1000 }},
		{chart.Axis{Label: "Extra cost", Unit: r.Currency}, "extra-cost", r.byCost(), func(l studyfolder.Loss) float64 { return l.ExtraCost }},
	}
	if r.shedding == 0 {
		measures = measures[1:]
	}
	for _, by := range measures {
		by.Zero = true
		c, bars := &chart.Chart{X: by.Axis}, chart.Series{Shape: chart.Bars, Colour: chart.Blue}
		for i, l := range by.rows[:min(len(by.rows), mostBars)] {
			if bars.Span(0, float64(i)-0.36, by.value(l), float64(i)+0.36); len(r.Intact) > 1 {
				l.Target += " · " + l.Policy
			}
			c.Y.Names = append(c.Y.Names, l.Target)
		}
		c.Add(bars)
		c.Height = 70 + 22*float64(len(c.Y.Names))
		s.draw(block{ID: by.id, Title: by.Label, Half: len(measures) > 1, Caption: firstOf(len(c.Y.Names), len(by.rows), "outage")}, c)
	}
	return s, r.drawMap(s, measures[0])
}

// drawMap shows each element by the harm of its own outage.
func (r *contingencyReport) drawMap(s *section, by measure) error {
	m := mapOf(r.c)
	onLinks, onNodes := make([]float64, len(m.Links)), make([]float64, len(m.Nodes))
	seen := map[string]bool{}
	for rank, l := range by.rows {
		if seen[l.Target] || by.value(l) <= 0 {
			continue
		}
		section, id, _ := strings.Cut(l.Target, ".")
		flag, found := locate(r.c, section, id)
		if seen[l.Target] = true; !found {
			continue
		}
		for _, i := range flag.Links {
			onLinks[i] = by.value(l)
		}
		if flag.Links == nil {
			onNodes[flag.Node] = max(onNodes[flag.Node], by.value(l))
		}
		if flag.Label = strconv.Itoa(rank+1) + ". " + id; len(m.Flags) < mostLabelled {
			m.Flags = append(m.Flags, flag)
		}
	}
	for i := range m.Links {
		m.Links[i].Limits = [2]float64{max(0, by.value(by.rows[0]))}
	}
	m.Colour.Frames = [][]float64{slices.Repeat([]float64{math.NaN()}, len(m.Nodes))}
	m.Width = netmap.Quantity{Name: by.Label, Unit: by.Unit, Frames: [][]float64{onLinks}}
	m.Disc = netmap.Quantity{Name: by.Label + " if its source is out", Unit: by.Unit, Frames: [][]float64{onNodes}}
	m.Loading, m.FlagName, m.Undirected = "Share of the worst", "worst outages", true
	drawn, err := m.Draw()
	s.add(block{ID: m.ID, Title: "Where a failure hurts", Map: &drawnMap{template.HTML(drawn.SVG), mapData{Data: drawn.Data}},
		Caption: sentences("Each link is drawn by the harm of its own outage, and each disc by that of the node's worst supply or storage.", layoutNote(m, &drawn))})
	return err
}

func (r *contingencyReport) listSection() *section {
	s := &section{ID: "list", Tab: "Table", Title: "The outages, worst first"}
	t := &table{Text: map[int]bool{1: true}, Head: []string{
		"Out", "Policy", "Extra unserved (t)", "Extra cost (" + r.Currency + ")", "First shortfall (h)", "Loss of load (h)", "Out of bounds (bar h)",
	}}
	for _, l := range r.Contingencies[:min(len(r.Contingencies), mostListed)] {
		t.add("", l.Target, l.Policy, number(l.ExtraUnservedKg/1000), number(l.ExtraCost), studyfolder.Hours(l.FirstShortfallH), number(l.LossOfLoadH), number(l.ViolationBarH))
	}
	s.add(block{ID: "contingencies", Table: t, Caption: firstOf(len(t.Rows), len(r.Contingencies), "outage")})
	return s
}
