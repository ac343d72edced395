package report

import (
	"fmt"
	"slices"
	"strings"

	"h2flow/design"
	"h2flow/internal/input/units"
	"h2flow/internal/report/chart"
)

// designReport is a solved problem. Its headlines are those of the first method.
type designReport struct {
	*design.Result
	designs []design.Design
	// The problem's own units.
	length, diameter, pressure, flow, power string
}

func ofDesign(result *design.Result) (*Page, error) {
	r := &designReport{result, result.Designs(), "km", "mm", "bar", "kg/s", "MW"}
	if result.FieldUnits {
		r.length, r.diameter, r.pressure, r.flow, r.power = "mi", "in", "psi", "MMSCFD", "hp"
	}
	var methods []string
	for _, d := range r.designs {
		methods = append(methods, string(d.Method))
	}
	route, err := r.routeSection()
	if err != nil {
		return nil, err
	}
	page := &Page{
		Kind: "Design report", Title: r.Name, Warnings: r.Warnings, Cards: r.cards(),
		Facts:    []string{strings.Join(methods, ", "), counted(len(r.Nodes), "node") + ", " + counted(len(r.Pipes), "pipe")},
		Footnote: fmt.Sprintf("Seed %d. Pressures are absolute. Each design is the best that its search found, which is no proof that none is better.", r.Seed),
	}
	page.addSections(route, r.pressureSection(), r.costSection(), r.spreadSection(), r.partsSection())
	return page, nil
}

// either picks a figure in the problem's own units.
func (r *designReport) either(metric, field float64) float64 {
	if r.FieldUnits {
		return field
	}
	return metric
}

func (r *designReport) inPressure(bar float64) float64 {
	return units.Pressure.Unit(r.pressure).FromSI(bar*1e5, units.Gas{})
}

func (r *designReport) inLength(km float64) float64 {
	return units.Length.Unit(r.length).FromSI(km*1000, units.Gas{})
}

func (r *designReport) installed(d *design.Design) (power float64) {
	for _, station := range d.Stations {
		power += r.either(station.PowerMW, station.PowerHP)
	}
	return power
}

func (r *designReport) yearly(label string) chart.Axis {
	return chart.Axis{Label: label, Unit: r.Currency + " a year"}
}

func (r *designReport) cards() []card {
	cost := card{ID: "cost", Question: "What does it cost?", Detail: "By the " + string(r.Method) + " method."}
	cost.Answer, cost.Unit = compact(r.AnnualCost, r.Currency+" a year")
	stations := card{ID: "stations", Question: "How many stations?", Answer: "None", Detail: "The source's pressure is enough."}
	if len(r.Stations) > 0 {
		stations.Answer = fmt.Sprint(len(r.Stations))
		stations.Detail = "With " + number(r.installed(&r.Design)) + " " + r.power + " in all."
	}
	cards := []card{cost, stations}
	var length float64
	var diameters []float64
	for _, pipe := range r.Pipes {
		if !pipe.Existing {
			length, diameters = length+r.either(pipe.LengthKm, pipe.LengthMi), append(diameters, r.either(pipe.DiameterMm, pipe.DiameterIn))
		}
	}
	if len(diameters) > 0 {
		widths := slices.Compact([]string{number(slices.Min(diameters)), number(slices.Max(diameters))})
		cards = append(cards, card{ID: "pipe", Question: "How much new pipe?", Answer: number(length), Unit: r.length,
			Detail: "Diameter: " + strings.Join(widths, " to ") + " " + r.diameter + "."})
	}
	if held := r.Reliability; held != nil {
		cards = append(cards, card{ID: "reliability", Question: "Does it hold?", Answer: percent(held.Share), Unit: "of scenarios",
			Detail: fmt.Sprintf("It meets %d of %s that it was not made for.", held.Held, counted(held.Scenarios, "scenario"))})
	} else if store := r.Storage; store != nil {
		cards = append(cards, card{ID: "storage", Question: "How much storage?", Answer: number(store.CapacityKg / 1000), Unit: "t", Detail: "At " + short(store.Node) + "."})
	}
	return cards
}

// compared is a table with a column for each method. It leaves out a row that no method has a figure for.
type compared struct {
	table
	designs []design.Design
}

func (r *designReport) compare(corner string) *compared {
	t := &compared{table{Head: []string{corner}}, r.designs}
	for _, d := range r.designs {
		t.Head = append(t.Head, string(d.Method))
	}
	return t
}

func (t *compared) row(class, label string, figure func(*design.Design) string) {
	cells, known := []string{label}, false
	for i := range t.designs {
		cell := figure(&t.designs[i])
		if known = known || cell != ""; cell == "" {
			cell = "–"
		}
		cells = append(cells, cell)
	}
	if known {
		t.add(class, cells...)
	}
}

func costOf(d *design.Design, part string) float64 {
	if at := slices.IndexFunc(d.Costs, func(c design.CostPart) bool { return c.Part == part }); at >= 0 {
		return d.Costs[at].Cost
	}
	return 0
}

func (r *designReport) costSection() *section {
	s := &section{ID: "costs", Tab: "Cost", Title: "What it costs"}
	if len(r.designs) > 1 {
		s.Lead = "Each method sizes for something else, so the cheapest is not simply the best: deterministic for the design load, " +
			"stochastic for every sampled scenario, dynamic for the cycle of periods."
	}
	var methods, parts, labels []string
	for _, d := range r.designs {
		methods = append(methods, string(d.Method))
		for _, cost := range d.Costs {
			if cost.Cost != 0 && !slices.Contains(parts, cost.Part) {
				parts, labels = append(parts, cost.Part), append(labels, strings.ReplaceAll(cost.Part, "_", " "))
			}
		}
	}
	costs := make([][]float64, len(methods))
	t := r.compare("")
	t.row("", "Cost ("+r.Currency+" a year)", func(d *design.Design) string { return number(d.AnnualCost) })
	for at, part := range parts {
		for i := range r.designs {
			costs[i] = append(costs[i], costOf(&r.designs[i], part))
		}
		t.row("part", labels[at], func(d *design.Design) string { return number(costOf(d, part)) })
	}
	t.row("", "Stations", func(d *design.Design) string { return fmt.Sprint(len(d.Stations)) })
	t.row("", "Installed power ("+r.power+")", func(d *design.Design) string { return number(r.installed(d)) })
	t.row("", "Storage (t)", func(d *design.Design) string {
		if d.Storage == nil {
			return ""
		}
		return number(d.Storage.CapacityKg / 1000)
	})
	t.row("", "Saved by storage ("+r.Currency+" a year)", func(d *design.Design) string {
		if d.Storage == nil || d.Storage.Saving == nil {
			return ""
		}
		return number(*d.Storage.Saving)
	})
	t.row("", "Fresh scenarios met", func(d *design.Design) string {
		if d.Reliability == nil {
			return ""
		}
		return fmt.Sprintf("%d of %d", d.Reliability.Held, d.Reliability.Scenarios)
	})
	s.draw(block{ID: "cost-parts", Title: "Cost by part and method", Half: len(methods) == 1}, stacked(r.yearly("Cost"), methods, labels, append(slices.Clone(chart.Areas), chart.Orange, chart.Vermillion), costs))
	s.add(block{ID: "comparison", Title: "The figures", Table: &t.table, Half: len(methods) == 1})
	return s
}

func (r *designReport) spreadSection() *section {
	s := &section{ID: "spread", Tab: "Monte Carlo", Title: "How far the cost may stray",
		Lead: "Each scenario draws the uncertain data anew and gets its own best design. The stochastic method keeps one design for all."}
	var samples []sample
	t := r.compare("")
	for _, d := range r.designs {
		if d.MonteCarlo == nil {
			continue
		}
		drawn := sample{name: string(d.Method)}
		for _, draw := range d.MonteCarlo.Draws {
			if draw.Feasible {
				drawn.costs = append(drawn.costs, draw.AnnualCost)
			}
		}
		if len(drawn.costs) > 0 {
			samples = append(samples, drawn)
		}
	}
	if len(samples) > 0 {
		c, caption := distribution(r.yearly("Cost"), samples)
		s.draw(block{ID: "cost-distribution", Title: "Cost over the scenarios", Caption: caption, Half: true}, c)
		r.drawBuilt(s)
	}
	figure := func(label string, of func(*design.MonteCarlo) float64, isCount bool) {
		t.row("", label, func(d *design.Design) string {
			if m := d.MonteCarlo; m == nil || !isCount && m.Infeasible == m.Scenarios {
				return ""
			}
			return chart.Fixed(of(d.MonteCarlo), 0)
		})
	}
	money := " (" + r.Currency + " a year)"
	figure("Scenarios", func(m *design.MonteCarlo) float64 { return float64(m.Scenarios) }, true)
	figure("Without a design", func(m *design.MonteCarlo) float64 { return float64(m.Infeasible) }, true)
	figure("Mean"+money, func(m *design.MonteCarlo) float64 { return m.Mean }, false)
	figure("Standard deviation"+money, func(m *design.MonteCarlo) float64 { return m.Std }, false)
	figure("Lowest"+money, func(m *design.MonteCarlo) float64 { return m.Min }, false)
	figure("Highest"+money, func(m *design.MonteCarlo) float64 { return m.Max }, false)
	if len(t.Rows) > 0 {
		s.add(block{ID: "monte-carlo", Title: "The figures", Table: &t.table})
	}
	return s
}

func (r *designReport) drawBuilt(s *section) {
	at := slices.IndexFunc(r.designs, func(d design.Design) bool { return d.MonteCarlo != nil && d.Method != design.Stochastic })
	if at < 0 {
		return
	}
	built := r.designs[at].MonteCarlo.Built
	c := &chart.Chart{X: chart.Axis{Label: "Designs with a station", Unit: "%", Zero: true}}
	bars := chart.Series{Shape: chart.Bars}
	bars.Colour, _ = style(at)
	for _, i := range top(len(built), mostStrips, func(i int) float64 { return built[i].Share }) {
		if y := float64(len(c.Y.Names)); built[i].Share > 0 {
			bars.Span(0, y-0.3, 100*built[i].Share, y+0.3)
			c.Y.Names, c.Height = append(c.Y.Names, built[i].Node), max(230, 80+24*y)
		}
	}
	if c.Add(bars); c.Y.Names != nil {
		s.draw(block{ID: "stations-built", Title: "Where stations are built", Half: true,
			Caption: "A station that every " + string(r.designs[at].Method) + " design has is a safe choice."}, c)
	}
}
