package report

import (
	"fmt"
	"image/color"
	"math"
	"slices"

	"h2flow/internal/report/chart"
	"h2flow/internal/report/survey"
)

// timeGutter lines up the charts that share the time axis.
const timeGutter = 70

func (r *runReport) timeSection() *section {
	s := &section{ID: "time", Tab: "Through time", Title: "What happened when"}
	s.Lead = "Supply, demand and compressors are those of one scenario. " + r.shown()
	if !r.many() {
		s.Lead = r.shown()
	}
	if r.Supplies != nil || r.Demands != nil {
		c := r.balanceChart(r.Whole, func(c survey.Course) []survey.Spread { return c.Whole })
		s.draw(block{ID: "supply-and-demand", Title: "Supply by source against demand", Caption: sentences(r.shown(), r.thinning(),
			"Supply above demand goes into storage and linepack; below it, they make up the difference.")}, c)
	}
	if r.Demands != nil && fellShort(r.results[0]) {
		c := r.timeChart("Unserved", "kg/s", 150)
		c.Y.Zero = true
		peaks := values(r.Demands.Unserved.Whole, func(s survey.Spread) float64 { return s.Max })
		c.Add(r.stairs(r.Whole, chart.Series{Shape: chart.Band, Colour: chart.Vermillion}, make([]float64, len(peaks)), peaks))
		s.draw(block{ID: "unserved", Title: "Unserved demand", Caption: r.shown() + " The largest shortfall of each " + r.window(r.Whole) + "."}, c)
	}
	if r.Steps != nil && slices.ContainsFunc(r.Steps.Price, func(s survey.Spread) bool { return s.Peak() > 0 }) {
		c := r.timeChart("Price", r.Case.Currency+"/MWh", 190)
		c.Add(r.meanAndRange(r.Whole, r.Steps.Price, 1, chart.Series{Colour: chart.Slate, Size: 1.3}, 0.2)...)
		s.draw(block{ID: "electricity-price", Title: "Electricity price", Caption: sentences(fmt.Sprintf("Scenario %d.", r.Scenario), r.thinning())}, c)
	}
	r.drawStocks(s)
	r.drawCompressors(s)
	return s
}

func (r *runReport) thinning() string {
	if r.Whole.Window == 1 {
		return ""
	}
	return "Each " + r.window(r.Whole) + " is drawn as its mean, with shading from its lowest step to its highest."
}

func (r *runReport) timeChart(label, unit string, height float64) *chart.Chart {
	return &chart.Chart{X: chart.Axis{Time: true}, Y: chart.Axis{Label: label, Unit: unit}, Height: height, Gutter: timeGutter}
}

// edge is when a window begins, on a time axis.
func (r *runReport) edge(t survey.Timeline, window int) float64 {
	return float64(r.Case.TimeAt(t.Edge(window)).UnixMilli()) / 1000
}

func values(spreads []survey.Spread, of func(survey.Spread) float64) []float64 {
	all := make([]float64, len(spreads))
	for i, spread := range spreads {
		all[i] = of(spread)
	}
	return all
}

// stairs gives a series a level for each window: y, and for a band y2.
func (r *runReport) stairs(t survey.Timeline, s chart.Series, y, y2 []float64) chart.Series {
	for window := range t.Len() {
		s.Between(r.edge(t, window), y[window], y2[window])
		s.Between(r.edge(t, window+1), y[window], y2[window])
	}
	return s
}

// mostStairs is the number of windows above which stairs are too fine to see, and a line through their middles
// does as well with half the points.
const mostStairs = 130

func (r *runReport) course(t survey.Timeline, s chart.Series, y, y2 []float64) chart.Series {
	if t.Len() <= mostStairs {
		return r.stairs(t, s, y, y2)
	}
	s.Between(r.edge(t, 0), y[0], y2[0])
	for window := range t.Len() {
		s.Between((r.edge(t, window)+r.edge(t, window+1))/2, y[window], y2[window])
	}
	s.Between(r.edge(t, t.Len()), y[t.Len()-1], y2[t.Len()-1])
	return s
}

// meanAndRange is a band of the extremes, where there is a spread, and a line of the means.
func (r *runReport) meanAndRange(t survey.Timeline, spreads []survey.Spread, unit float64, line chart.Series, opacity float64) []chart.Series {
	means := values(spreads, func(s survey.Spread) float64 { return s.Mean() / unit })
	drawn := []chart.Series{r.course(t, line, means, means)}
	if spreads[0].Count > 1 {
		drawn = slices.Insert(drawn, 0, r.course(t, chart.Series{Shape: chart.Band, Colour: chart.Faint(line.Colour, opacity)},
			values(spreads, func(s survey.Spread) float64 { return s.Min / unit }), values(spreads, func(s survey.Spread) float64 { return s.Max / unit })))
	}
	return drawn
}

// source is a layer of the supply chart.
type source struct {
	name     string
	colour   color.NRGBA
	supplies []int
}

// sources has the largest supplies, and the others as one.
func (r *runReport) sources() (sources []source) {
	if r.Supplies == nil {
		return nil
	}
	total := r.Supplies.Total
	ranked := top(len(total), len(total), func(i int) float64 { return total[i].Sum })
	for rank, at := range ranked {
		if rank == len(chart.Areas)-1 && len(ranked) > len(chart.Areas) {
			return append(sources, source{counted(len(ranked)-rank, "other"), chart.Areas[rank], ranked[rank:]})
		}
		sources = append(sources, source{r.Case.Supplies[at].ID, chart.Areas[rank], []int{at}})
	}
	return sources
}

func (r *runReport) balanceChart(t survey.Timeline, during func(survey.Course) []survey.Spread) *chart.Chart {
	c := r.timeChart("Flow", "kg/s", 300)
	c.Y.Zero = true
	below := make([]float64, t.Len())
	for _, source := range r.sources() {
		above := slices.Clone(below)
		for _, at := range source.supplies {
			for window, flow := range during(r.Supplies.Flow[at]) {
				above[window] += flow.Mean()
			}
		}
		c.Add(r.course(t, chart.Series{Shape: chart.Band, Name: source.name, Colour: chart.Faint(source.colour, 0.85)}, below, above))
		below = above
	}
	if r.Demands == nil {
		return c
	}
	asked, short := during(r.Demands.Requested), during(r.Demands.Unserved)
	if slices.ContainsFunc(short, func(s survey.Spread) bool { return s.Max > 1e-6 }) {
		served := values(asked, survey.Spread.Mean)
		for window := range served {
			served[window] -= short[window].Mean()
		}
		c.Add(r.course(t, chart.Series{Shape: chart.Band, Name: "unserved", Colour: chart.Vermillion}, served, values(asked, survey.Spread.Mean)))
	}
	c.Add(r.meanAndRange(t, asked, 1, chart.Series{Name: "demand", Colour: chart.Ink, Size: 1.5}, 0.16)...)
	return c
}

func (r *runReport) drawStocks(s *section) {
	reading := ""
	switch {
	case r.many():
		reading = "The line is the mean of " + counted(len(r.results), "scenario") + "; the band reaches from the lowest to the highest in each " + r.window(r.Whole) + "."
	case r.Whole.Window > 1:
		reading = r.thinning()
	}
	draw := func(id, title string, byPolicy func(int) []survey.Spread, limits ...float64) {
		c := r.timeChart("Gas held", "t", 220)
		var lines []chart.Series
		for policy, name := range r.Policies {
			colour, dash := style(policy)
			drawn := r.meanAndRange(r.Whole, byPolicy(policy), 1000, chart.Series{Name: name, Colour: colour, Dash: dash}, 0.22/math.Sqrt(float64(len(r.Policies))))
			c.Add(drawn[:len(drawn)-1]...)
			lines = append(lines, drawn[len(drawn)-1])
		}
		c.Add(lines...)
		for i, limit := range limits {
			c.Add(chart.Level([]string{"limits", ""}[i], limit/1000, chart.Vermillion, chart.Solid))
		}
		s.draw(block{ID: id, Title: title, Caption: reading + r.cheapestOnly()}, c)
	}
	if storages := r.Case.Storages; r.Steps != nil && len(storages) > len(r.Largest) {
		var least, capacity float64
		for _, storage := range storages {
			least, capacity = least+storage.Min, capacity+storage.Capacity
		}
		draw("storage", "All storage together", func(policy int) []survey.Spread { return r.Steps.Stored[policy] }, least, capacity)
	}
	for i, at := range r.Largest {
		storage := r.Case.Storages[at]
		draw(numbered("storage", i), "Storage: "+short(storage.ID), func(policy int) []survey.Spread { return r.Levels[policy][i] }, storage.Min, storage.Capacity)
	}
	if r.Steps != nil && r.Steps.Linepack[0][0].Max > 0 {
		draw("linepack", "Linepack: the gas in the pipes", func(policy int) []survey.Spread { return r.Steps.Linepack[policy] })
	}
}
