package report

import (
	"fmt"
	"image/color"
	"math"
	"slices"

	"h2flow/internal/report/chart"
	"h2flow/internal/results/compare"
	"h2flow/internal/results/statistics"
)

func (r *runReport) costSection() *section {
	s := &section{ID: "costs", Tab: "Cost", Title: "What it cost"}
	comparison := r.comparison
	s.Lead = "Total cost includes lost load and the value of any gas taken out of storage and linepack."
	if r.severalPolicies() {
		s.Tab, s.Title = "Policies", "What it cost, and which policy won"
		s.Lead = comparison.Sentence(r.leadingDifference()) + " " + s.Lead
	}
	r.drawLevelised(s)
	if r.severalScenarios() {
		r.drawDistribution(s)
	}
	if r.severalPolicies() {
		r.drawDifferences(s)
	}
	r.drawParts(s)
	if r.severalScenarios() {
		r.drawConvergence(s)
	}
	t := &table{Head: []string{""}}
	if r.severalScenarios() {
		t.Head[0] = "Mean of " + counted(len(r.results), "scenario")
	}
	for _, policy := range comparison.Policies {
		t.Head = append(t.Head, policy.Name)
	}
	for _, figure := range comparison.Rows() {
		t.add(map[bool]string{true: "part"}[figure.Part], append([]string{figure.Label}, figure.Cells...)...)
	}
	b := block{ID: "comparison", Title: "The figures", Table: t, Half: !r.severalPolicies()}
	if comparison.LowerBound != nil {
		b.Caption = fmt.Sprintf("The lower bound, which no policy can beat, is %s %s.", number(*comparison.LowerBound), r.Case.Currency)
	}
	s.add(b)
	return s
}

// drawLevelised keeps the penalty for lost load in a row of its own: it is no cost of the gas that was served.
func (r *runReport) drawLevelised(s *section) {
	kinds := []string{"supply", "compression", "storage", "inventory used up", "capital and fixed", "penalty for lost load"}
	colours := []color.NRGBA{chart.Sky, chart.Blue, chart.Yellow, chart.Grey, chart.Green, chart.Vermillion}
	var names []string
	var values [][]float64
	for i := range r.comparison.Policies {
		p := &r.comparison.Policies[i]
		if p.LevelisedCost == nil {
			continue
		}
		names = append(names, p.Name+" · "+number(*p.LevelisedCost))
		values = append(values, []float64{*p.LevelisedSupply, *p.LevelisedCompression, *p.LevelisedStorage, *p.LevelisedInventory, *p.LevelisedFixed, 0})
		if penalty := p.LostLoad / (r.meanDemand() - p.UnservedKg); p.UnservedShare > roundingShare {
			names, values = append(names, "its penalty · "+number(penalty)), append(values, []float64{0, 0, 0, 0, 0, penalty})
		}
	}
	if names == nil {
		return
	}
	c := stacked(chart.Axis{Label: "Cost", Unit: r.Case.Currency + "/kg served"}, names, kinds, colours, values)
	c.Series = slices.DeleteFunc(c.Series, func(part chart.Series) bool { return slices.Equal(part.X, part.X2) })
	c.Height = 70 + 34*float64(len(names))
	s.draw(block{ID: "levelised-cost", Title: "Levelised cost by kind",
		Caption: "All that was spent, over the gas that was served. The penalty for lost load stands apart."}, c)
}

func (r *runReport) meanDemand() (kg float64) {
	for _, result := range r.results {
		kg += result.Demand / float64(len(r.results))
	}
	return kg
}

// besideTable is the height of a chart that stands beside the figures of a lone policy.
const besideTable = 350

func (r *runReport) money(label string) chart.Axis {
	return chart.Axis{Label: label, Unit: r.Case.Currency}
}

func (r *runReport) drawDistribution(s *section) {
	var samples []sample
	for _, policy := range r.comparison.Policies {
		samples = append(samples, sample{policy.Name, policy.Costs})
	}
	c, caption := distribution(r.money("Total cost"), samples)
	if bound := r.comparison.LowerBound; bound != nil {
		c.Add(chart.Upright("mean lower bound", *bound, chart.Slate, chart.Dashed))
	}
	s.draw(block{ID: "cost-distribution", Title: "Cost over the scenarios", Caption: caption, Half: true}, c)
}

// sample is the costs of one policy or method, by scenario.
type sample struct {
	name  string
	costs []float64
}

// distribution is a histogram of one sample, or the box plots of several.
func distribution(axis chart.Axis, samples []sample) (c *chart.Chart, caption string) {
	if len(samples) == 1 {
		return histogram(axis, samples[0].costs), "Each bar counts the scenarios in a range of cost."
	}
	c = &chart.Chart{X: axis, Height: max(230, 60+44*float64(len(samples)))}
	means := chart.Series{Shape: chart.Strokes, Name: "mean", Colour: chart.Ink, Size: 2.2}
	for i, sample := range samples {
		c.Y.Names = append(c.Y.Names, sample.name)
		colour, _ := style(i)
		sorted, y := slices.Sorted(slices.Values(sample.costs)), float64(i)
		box := chart.Series{Shape: chart.Bars, Colour: chart.Faint(colour, 0.22)}
		box.Span(statistics.Quantile(0.25, sorted), y-0.3, statistics.Quantile(0.75, sorted), y+0.3)
		whisker := chart.Series{Shape: chart.Strokes, Colour: colour, Size: 1}
		whisker.Span(sorted[0], y, sorted[len(sorted)-1], y)
		dots := chart.Series{Shape: chart.Dots, Colour: chart.Faint(colour, 0.85), Size: max(1.3, 3-float64(len(sorted))/100)}
		for k, cost := range sample.costs {
			_, scatter := math.Modf(float64(k) * math.Phi)
			dots.Point(cost, y+0.44*(scatter-0.5))
		}
		mean := statistics.Mean(sorted)
		means.Span(mean, y-0.36, mean, y+0.36)
		c.Add(box, whisker, dots)
	}
	c.Add(means)
	return c, "Each dot is a scenario, and the box holds the middle half of them."
}

func histogram(axis chart.Axis, costs []float64) *chart.Chart {
	low, high := slices.Min(costs), slices.Max(costs)
	width := chart.RoundStep(max((high-low)/min(40, 3*math.Sqrt(float64(len(costs)))), math.Abs(high)*1e-6, 1e-6))
	first := math.Floor(low / width)
	counts := make([]float64, int(math.Floor(high/width)-first)+1)
	for _, cost := range costs {
		counts[int(math.Floor(cost/width)-first)]++
	}
	bars := chart.Series{Shape: chart.Bars, Colour: chart.Faint(chart.Blue, 0.8)}
	for i, count := range counts {
		bars.Span((first+float64(i)+0.04)*width, 0, (first+float64(i)+0.96)*width, count)
	}
	return &chart.Chart{X: axis, Y: chart.Axis{Label: "Scenarios", Zero: true, Whole: true},
		Series: []chart.Series{bars, chart.Upright("mean", statistics.Mean(costs), chart.Ink, chart.Solid)}}
}

// mostPairs is how many differences are drawn before only those of the cheapest policy are.
const mostPairs = 6

func (r *runReport) drawDifferences(s *section) {
	differences := r.comparison.Differences
	if len(differences) > mostPairs {
		differences = differencesOf(r.Policies[0], differences)
	}
	c := &chart.Chart{X: r.money("Saving of the first"), Height: max(230, 60+34*float64(len(differences)))}
	c.X.Zero = true
	distinct := chart.Series{Shape: chart.Dots, Colour: chart.Blue, Size: 5}
	indistinct := chart.Series{Shape: chart.Dots, Colour: chart.Grey, Size: 5}
	intervals := chart.Series{Shape: chart.Strokes, Colour: chart.Ink}
	for i, d := range differences {
		y := float64(i)
		c.Y.Names = append(c.Y.Names, d.Cheaper+" vs "+d.Dearer)
		switch d.Verdict {
		case compare.Untested:
			distinct.Point(d.Saving, y)
		case compare.Distinct:
			distinct.Name = "more than chance"
			distinct.Point(d.Saving, y)
		default:
			indistinct.Name = "cannot be told apart"
			indistinct.Point(d.Saving, y)
		}
		if d.Low != nil {
			intervals.Name = "95% interval"
			intervals.Span(*d.Low, y, *d.High, y)
			intervals.Span(*d.Low, y-0.1, *d.Low, y+0.1)
			intervals.Span(*d.High, y-0.1, *d.High, y+0.1)
		}
	}
	c.Add(chart.Upright("", 0, chart.Slate, chart.Solid), intervals, distinct, indistinct)
	caption := "Policies meet the same scenarios, so the luck of the draw cancels. An interval clear of zero is a real difference."
	if !r.severalScenarios() {
		caption = "One scenario gives no interval. Run with --scenarios 30 to tell skill from chance."
	}
	s.draw(block{ID: "paired-differences", Title: "Paired differences", Caption: caption, Half: true}, c)
}

var (
	partNames   = []string{"supply", "compression", "storage", "lost load", "inventory used up"}
	partColours = []color.NRGBA{chart.Sky, chart.Blue, chart.Yellow, chart.Vermillion, chart.Grey}
)

func partsOf(p *compare.Policy) []float64 {
	return []float64{p.Supply, p.Compression, p.Storage, p.LostLoad, p.Inventory}
}

// stacked has a bar for each name, made of its parts: the positive to the right and the negative to the left.
func stacked(axis chart.Axis, names, parts []string, colours []color.NRGBA, values [][]float64) *chart.Chart {
	axis.Zero = true
	c := &chart.Chart{X: axis, Y: chart.Axis{Names: names}, Height: max(170, 60+40*float64(len(names)))}
	ends := make([][2]float64, len(names))
	for part, name := range parts {
		bars := chart.Series{Shape: chart.Bars, Name: name, Colour: colours[part%len(colours)]}
		for i := range names {
			end := &ends[i][0]
			if values[i][part] < 0 {
				end = &ends[i][1]
			}
			bars.Span(*end, float64(i)-0.3, *end+values[i][part], float64(i)+0.3)
			*end += values[i][part]
		}
		c.Add(bars)
	}
	return c
}

func (r *runReport) drawParts(s *section) {
	policies, best := r.comparison.Policies, partsOf(&r.comparison.Policies[0])
	if !r.severalPolicies() {
		alone := make([][]float64, len(best))
		for i, cost := range best {
			alone[i] = make([]float64, len(best))
			alone[i][i] = cost
		}
		c := stacked(r.money("Cost"), slices.Clone(partNames), make([]string, len(best)), partColours, alone)
		for i, cost := range best {
			if total := policies[0].TotalCost; total > 0 {
				c.Y.Names[i] += " · " + chart.Fixed(100*cost/total, 1) + "%"
			}
		}
		if !r.severalScenarios() {
			c.Height = besideTable
		}
		s.draw(block{ID: "cost-parts", Title: "Cost by part", Half: true, Caption: "Inventory is negative when the run ends with more gas than it began with."}, c)
		return
	}
	var names []string
	var whole, extra [][]float64
	net := chart.Series{Shape: chart.Dots, Name: "net", Colour: chart.Ink, Size: 4}
	for i := range policies {
		parts := partsOf(&policies[i])
		names, whole = append(names, policies[i].Name), append(whole, slices.Clone(parts))
		for part := range parts {
			parts[part] -= best[part]
		}
		if i > 0 {
			extra = append(extra, parts)
			net.Point(policies[i].TotalCost-policies[0].TotalCost, float64(i-1))
		}
	}
	s.draw(block{ID: "cost-parts", Title: "Cost by part", Half: true, Caption: "A part to the left of zero is a gain, such as gas left in store."},
		stacked(r.money("Cost"), names, partNames, partColours, whole))
	c := stacked(r.money("Extra cost"), names[1:], partNames, partColours, extra)
	c.Add(chart.Upright("", 0, chart.Slate, chart.Solid), net)
	s.draw(block{ID: "cost-parts-difference", Title: "Where the difference comes from", Half: true,
		Caption: "What each policy spends more, or to the left less, than " + short(names[0]) + "."}, c)
}

// fewestForInterval keeps the very wide intervals of the first scenarios from flattening the chart.
const fewestForInterval = 5

func (r *runReport) drawConvergence(s *section) {
	c := &chart.Chart{X: chart.Axis{Label: "Scenarios taken", Whole: true}, Y: r.money("Mean cost")}
	if !r.severalPolicies() {
		c.Height = besideTable
	}
	for rank, name := range r.Policies {
		colour, dash := style(rank)
		line := chart.Series{Name: name, Colour: colour, Dash: dash}
		band := chart.Series{Shape: chart.Band, Colour: chart.Faint(colour, 0.16)}
		var mean, squares float64
		for i, cost := range r.comparison.Policies[rank].Costs {
			count, before := float64(i+1), mean
			mean += (cost - mean) / count
			squares += (cost - before) * (cost - mean)
			if line.Point(count, mean); rank == 0 && i+1 >= fewestForInterval {
				margin := statistics.Student(int(count)) * math.Sqrt(squares/(count-1)/count)
				band.Between(count, mean-margin, mean+margin)
			}
		}
		if len(band.X) > 1 {
			band.Name = "its 95% interval"
		}
		c.Add(line, band)
	}
	s.draw(block{ID: "mean-settling", Title: "How the mean settles", Half: !r.severalPolicies(),
		Caption: "The mean total cost as scenarios are added. While it still moves, run more." + r.cheapestOnly()}, c)
}
