package designtext

import (
	"fmt"
	"slices"

	"h2flow/design"
)

// methods sets the designs side by side. A row that none of them has is left out.
func (p *page) methods() {
	designs := p.Designs()
	var rows [][]string
	add := func(label string, cell func(d *design.Design) string) {
		row := []string{label}
		for i := range designs {
			row = append(row, cell(&designs[i]))
		}
		if slices.ContainsFunc(row[1:], func(cell string) bool { return cell != "" }) {
			rows = append(rows, row)
		}
	}
	add(p.Currency+" a year", func(d *design.Design) string { return string(d.Method) })
	for _, part := range parts(designs) {
		add(part, func(d *design.Design) string {
			if at := slices.IndexFunc(d.Costs, func(c design.CostPart) bool { return c.Part == part }); at >= 0 {
				return money(d.Costs[at].Cost)
			}
			return ""
		})
	}
	add("total", func(d *design.Design) string { return money(d.AnnualCost) })
	rows = append(rows, []string{""})
	add("stations built", func(d *design.Design) string { return fmt.Sprint(len(d.Stations)) })
	add("power installed, "+p.powerUnit(), func(d *design.Design) string {
		hp, mw := 0.0, 0.0
		for _, s := range d.Stations {
			hp, mw = hp+s.PowerHP, mw+s.PowerMW
		}
		return p.power(hp, mw)
	})
	add("holds in fresh scenarios", func(d *design.Design) string {
		if d.Reliability == nil {
			return ""
		}
		return fmt.Sprintf("%s of %d", percent(d.Reliability.Share), d.Reliability.Scenarios)
	})
	add("branch and bound nodes", func(d *design.Design) string { return fmt.Sprint(d.Search.Nodes) })
	add("LP iterations", func(d *design.Design) string { return fmt.Sprint(d.Search.Iterations) })
	add("unopened branches may save", func(d *design.Design) string {
		if d.Search.Gap == 0 {
			return ""
		}
		return fixed(100*d.Search.Gap, 3) + "%"
	})
	add("seconds", func(d *design.Design) string { return fixed(d.Search.Seconds, 2) })
	for _, row := range spread {
		add(row.label, func(d *design.Design) string {
			if d.MonteCarlo == nil || row.ofCosts && d.MonteCarlo.Infeasible == d.MonteCarlo.Scenarios {
				return ""
			}
			return row.cell(d.MonteCarlo)
		})
	}
	p.table(rows)
}

var spread = []struct {
	label   string
	ofCosts bool
	cell    func(*design.MonteCarlo) string
}{
	{"scenarios", false, func(mc *design.MonteCarlo) string { return fmt.Sprint(mc.Scenarios) }},
	{"  without a design", false, func(mc *design.MonteCarlo) string { return fmt.Sprint(mc.Infeasible) }},
	{"  mean cost", true, func(mc *design.MonteCarlo) string { return money(mc.Mean) }},
	{"  standard deviation", true, func(mc *design.MonteCarlo) string { return money(mc.Std) }},
	{"  least", true, func(mc *design.MonteCarlo) string { return money(mc.Min) }},
	{"  greatest", true, func(mc *design.MonteCarlo) string { return money(mc.Max) }},
	{"  seconds", false, func(mc *design.MonteCarlo) string { return fixed(mc.Seconds, 2) }},
}

func parts(designs []design.Design) (names []string) {
	for _, d := range designs {
		for _, cost := range d.Costs {
			if !slices.Contains(names, cost.Part) {
				names = append(names, cost.Part)
			}
		}
	}
	return names
}
