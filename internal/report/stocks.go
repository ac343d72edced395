package report

import (
	"fmt"
	"math"

	"h2flow/internal/report/chart"
	"h2flow/internal/report/survey"
)

// fewestForInnerBand is how many scenarios it takes for the middle 80% to mean something.
const fewestForInnerBand = 10

func (r *runReport) drawStocks(s *section) {
	if storages := r.Case.Storages; r.Steps != nil && len(storages) > len(r.Largest) {
		var least, capacity float64
		for _, storage := range storages {
			least, capacity = least+storage.Min, capacity+storage.Capacity
		}
		r.drawStock(s, "storage", "All storage together", r.Steps.Stored, least, capacity)
	}
	for i, at := range r.Largest {
		storage := r.Case.Storages[at]
		r.drawStock(s, numbered("storage", i), "Storage: "+short(storage.ID), r.Levels[i], storage.Min, storage.Capacity)
	}
	if r.Steps != nil && r.Steps.Linepack[0].Windows[0].Max > 0 {
		r.drawStock(s, "linepack", "Linepack: the gas in the pipes", r.Steps.Linepack)
	}
}

// levels traces a stock, which the tables give at the end of each step.
func (r *runReport) levels(t survey.Timeline, s chart.Series, y, y2 []float64) chart.Series {
	if t.Window > 1 || t.Len() == 1 {
		return r.polyline(t, s, y, y2)
	}
	s.Between(r.edge(t, 0), math.NaN(), math.NaN()) // the axis begins with the run
	for step := range t.Len() {
		s.Between(r.edge(t, step+1), y[step], y2[step])
	}
	return s
}

func (r *runReport) drawStock(s *section, id, title string, byPolicy []survey.Stock, limits ...float64) {
	const tonne = 1000
	c, inner := r.timeChart("Gas held", "t", 230), len(r.results) >= fewestForInnerBand
	opacity := 0.2 / math.Sqrt(float64(len(r.Policies)))
	var lines []chart.Series
	for policy, name := range r.Policies {
		colour, dash := style(policy)
		stock, outerOpacity := &byPolicy[policy], opacity
		if inner {
			outerOpacity = 0.12 / float64(len(r.Policies))
			c.Add(r.levels(r.Whole, chart.Series{Shape: chart.Band, Colour: chart.Faint(colour, 1.3*opacity)}, stock.Quantile(0.1, tonne), stock.Quantile(0.9, tonne)))
		}
		drawn := meanAndRange(r.levels, r.Whole, stock.Windows, tonne, chart.Series{Name: name, Colour: colour, Dash: dash, Size: 1.5}, outerOpacity)
		c.Add(drawn[:len(drawn)-1]...)
		lines = append(lines, drawn[len(drawn)-1])
	}
	c.Add(lines...)
	for i, limit := range limits {
		c.Add(chart.Level([]string{"limits", ""}[i], limit/tonne, chart.Vermillion, chart.Solid))
	}
	caption := r.thinning()
	if r.severalScenarios() {
		caption = "The line is the mean of " + counted(len(r.results), "scenario") + ", and the shading reaches from the lowest to the highest in each " + r.window(r.Whole) + "."
	}
	if inner && len(r.results) > survey.MostSampled {
		caption += fmt.Sprintf(" The darker band holds the middle 80%% of the first %d.", survey.MostSampled)
	} else if inner {
		caption += " The darker band holds the middle 80% of the scenarios."
	}
	s.draw(block{ID: id, Title: title, Caption: caption + r.cheapestOnly()}, c)
}
