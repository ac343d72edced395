package report

import (
	"fmt"
	"image/color"
	"slices"

	"h2flow/internal/report/chart"
	"h2flow/internal/report/survey"
)

// timeGutter lines up the charts that share the time axis.
const timeGutter = 70

func (r *runReport) timeSection() *section {
	s := &section{ID: "time", Tab: "Through time", Title: "What happened when"}
	if r.severalScenarios() {
		s.Lead = fmt.Sprintf("Supply, prices and compressors follow scenario %d, the costliest. Storage and linepack cover all scenarios.", r.Scenario)
	}
	if r.Supplies != nil || r.Demands != nil {
		c := r.balanceChart(r.Whole, func(c survey.TimeSeries) []survey.Spread { return c.Whole })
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
		c.Add(meanAndRange(r.polyline, r.Whole, r.Steps.Price, 1, chart.Series{Colour: chart.Slate, Size: 1.3}, 0.2)...)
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

// tracer gives a series a value for each window: y, and for a band y2.
type tracer func(t survey.Timeline, s chart.Series, y, y2 []float64) chart.Series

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

// stairs traces a quantity that holds over each window.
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

func (r *runReport) polyline(t survey.Timeline, s chart.Series, y, y2 []float64) chart.Series {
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
func meanAndRange(trace tracer, t survey.Timeline, spreads []survey.Spread, unit float64, line chart.Series, opacity float64) []chart.Series {
	means := values(spreads, func(s survey.Spread) float64 { return s.Mean() / unit })
	drawn := []chart.Series{trace(t, line, means, means)}
	if spreads[0].Count > 1 {
		drawn = slices.Insert(drawn, 0, trace(t, chart.Series{Shape: chart.Band, Colour: chart.Faint(line.Colour, opacity)},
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

func (r *runReport) balanceChart(t survey.Timeline, during func(survey.TimeSeries) []survey.Spread) *chart.Chart {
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
		c.Add(r.polyline(t, chart.Series{Shape: chart.Band, Name: source.name, Colour: chart.Faint(source.colour, 0.85)}, below, above))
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
		c.Add(r.polyline(t, chart.Series{Shape: chart.Band, Name: "unserved", Colour: chart.Vermillion}, served, values(asked, survey.Spread.Mean)))
	}
	c.Add(meanAndRange(r.polyline, t, asked, 1, chart.Series{Name: "demand", Colour: chart.Ink, Size: 1.3}, 0.13)...)
	return c
}
