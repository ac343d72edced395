package report

import (
	"fmt"
	"math"
	"slices"

	"h2flow/internal/report/chart"
	"h2flow/internal/report/survey"
)

// mostStrips bounds the rows of the timeline.
const mostStrips = 32

func (r *runReport) stripChart() *chart.Chart {
	return &chart.Chart{X: chart.Axis{Time: true}, Gutter: timeGutter}
}

// addStrip gives a chart a row with a name, and a faint ground for what is drawn in it.
func (r *runReport) addStrip(c *chart.Chart, name string) (y float64) {
	y = float64(len(c.Y.Names))
	ground := chart.Series{Shape: chart.Bars, Colour: chart.Faint(chart.Grey, 0.18)}
	ground.Span(r.edge(r.Whole, 0), y-stripHalf, r.edge(r.Whole, r.Whole.Len()), y+stripHalf)
	c.Add(ground)
	c.Y.Names, c.Height = append(c.Y.Names, name), 50+max(22*(y+1), min(32*(y+1), 200))
	return y
}

const stripHalf = 0.38

// markWindows fills a strip wherever a window has a count.
func (r *runReport) markWindows(marks *chart.Series, y float64, counts []int32) {
	for first := 0; first < len(counts); first++ {
		end := first
		for end < len(counts) && counts[end] > 0 {
			end++
		}
		if end > first {
			marks.Span(r.edge(r.Whole, first), y-stripHalf, r.edge(r.Whole, end), y+stripHalf)
			first = end
		}
	}
}

func (r *runReport) drawCompressors(s *section) {
	if r.Compressors == nil {
		return
	}
	read, units := r.Compressors, r.Case.Network.Compressors
	busiest := top(len(units), mostStrips, func(i int) float64 {
		return read.Started[i].Sum + float64(read.Available[i].Count) - read.Available[i].Sum + read.Running[i].Mean()
	})
	policies := r.Policies[:min(len(r.Policies), mostStrips/len(busiest))]
	c := r.stripChart()
	outages := chart.Series{Shape: chart.Bars, Name: "out of service", Colour: chart.Ink}
	for i, unit := range slices.Sorted(slices.Values(busiest)) {
		for policy, name := range policies {
			label, running := units[unit].ID, chart.Series{Shape: chart.Band}
			colour, _ := style(policy)
			if running.Colour = chart.Faint(colour, 0.6); i == 0 {
				running.Name = "running"
			}
			if len(policies) > 1 {
				if label += " · " + name; i == 0 {
					running.Name += " under " + name
				}
			}
			y := r.addStrip(c, label)
			ground, level := make([]float64, r.Whole.Len()), make([]float64, r.Whole.Len())
			for window, steps := range read.Runs[policy][unit] {
				share := float64(steps) / float64(r.Whole.Edge(window+1)-r.Whole.Edge(window))
				if steps > 0 {
					share = max(share, 0.1) // a single step stays in sight
				}
				ground[window], level[window] = y+stripHalf, y+stripHalf*(1-2*share)
			}
			c.Add(r.stairs(r.Whole, running, ground, level))
			r.markWindows(&outages, y, read.Outages[policy][unit])
		}
	}
	c.Add(outages)
	caption := fmt.Sprintf("Scenario %d.", r.Scenario)
	if len(policies) == 1 {
		caption = r.shown()
	}
	if r.Whole.Window > 1 {
		caption += " The height is the share of each " + r.window(r.Whole) + " for which a unit ran. Any outage, however short, is marked."
	}
	if len(busiest) < len(units) {
		caption += fmt.Sprintf(" Of %s, these %d started or failed most.", counted(len(units), "unit"), len(busiest))
	}
	s.draw(block{ID: "compressor-timeline", Title: "When the compressors ran", Caption: caption}, c)
	r.listCompressors(s, busiest[:min(len(busiest), mostRows)])
}

func (r *runReport) listCompressors(s *section, listed []int) {
	read, units := r.Compressors, r.Case.Network.Compressors
	against := func(seen survey.Spread, limit float64) string {
		if math.IsInf(limit, 0) {
			return number(seen.Max)
		}
		return number(seen.Max) + " of " + number(limit)
	}
	t := &table{Head: []string{"Compressor", "Running", "Out of service", "Starts a scenario", "Highest ratio", "Peak power (MW)"}}
	for _, i := range listed {
		t.add("", units[i].ID, percent(read.Running[i].Mean()), percent(1-read.Available[i].Mean()),
			chart.Fixed(read.Started[i].Sum/float64(len(r.results)), min(1, len(r.results)-1)),
			against(read.Ratio[i], units[i].RatioMax), against(read.Power[i], units[i].PowerMax/1e6))
	}
	s.add(block{ID: "compressors", Title: "How hard they worked", Table: t,
		Caption: sentences("Taken "+r.over()+r.under()+".", firstOf(len(listed), len(units), "unit"))})
}
