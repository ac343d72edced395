package compare

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"
)

// Row is one figure for every policy, ready to be read.
type Row struct {
	Label string
	// Part marks a figure that details the last one without the mark.
	Part  bool
	Cells []string
}

// Rows gives the figures that the run has baselines for, with the cells in the order of Policies.
func (c *Comparison) Rows() []Row {
	var rows []Row
	add := func(label string, part bool, format func(float64) string, figure func(*Policy) *float64) {
		row := Row{Label: label, Part: part}
		for i := range c.Policies {
			value := figure(&c.Policies[i])
			if value == nil {
				return
			}
			row.Cells = append(row.Cells, format(*value))
		}
		rows = append(rows, row)
	}
	money := " (" + c.Currency + ")"
	add("Total cost"+money, false, Amount, func(p *Policy) *float64 { return &p.TotalCost })
	add("supply", true, Amount, func(p *Policy) *float64 { return &p.Supply })
	add("compression", true, Amount, func(p *Policy) *float64 { return &p.Compression })
	add("storage", true, Amount, func(p *Policy) *float64 { return &p.Storage })
	add("lost load", true, Amount, func(p *Policy) *float64 { return &p.LostLoad })
	add("inventory used up", true, Amount, func(p *Policy) *float64 { return &p.Inventory })
	if c.Scenarios > 1 {
		add("Worst 5% of scenarios"+money, false, Amount, func(p *Policy) *float64 { return &p.WorstCost })
	}
	add("Regret against the oracle"+money, false, Amount, func(p *Policy) *float64 { return p.Regret })
	add("Rule-to-oracle saving taken", false, percent(1), func(p *Policy) *float64 { return p.SavingShare })
	add("Gap to the lower bound"+money, false, Amount, func(p *Policy) *float64 { return p.Gap })
	add("share of the bound", true, percent(3), func(p *Policy) *float64 { return p.GapShare })
	add("Levelised cost ("+c.Currency+"/kg served)", false, perKg, func(p *Policy) *float64 { return p.LevelisedCost })
	add("supply", true, perKg, func(p *Policy) *float64 { return p.LevelisedSupply })
	add("compression", true, perKg, func(p *Policy) *float64 { return p.LevelisedCompression })
	add("storage", true, perKg, func(p *Policy) *float64 { return p.LevelisedStorage })
	add("inventory used up", true, perKg, func(p *Policy) *float64 { return p.LevelisedInventory })
	add("capital and fixed", true, perKg, func(p *Policy) *float64 { return p.LevelisedFixed })
	if slices.ContainsFunc(c.Policies, func(p Policy) bool { return p.CO2Kg != 0 }) {
		add("CO2 (kg/kg served)", false, perKg, func(p *Policy) *float64 { return p.CO2PerKg })
	}
	add("Unserved demand (kg)", false, Amount, func(p *Policy) *float64 { return &p.UnservedKg })
	add("share of demand", true, percent(3), func(p *Policy) *float64 { return &p.UnservedShare })
	add("95% interval, from", true, percent(3), func(p *Policy) *float64 { return p.UnservedShareLow })
	add("to", true, percent(3), func(p *Policy) *float64 { return p.UnservedShareHigh })
	add("Loss of load (h)", false, Amount, func(p *Policy) *float64 { return p.LossOfLoadH })
	add("95% interval, from", true, Amount, func(p *Policy) *float64 { return p.LossOfLoadLow })
	add("to", true, Amount, func(p *Policy) *float64 { return p.LossOfLoadHigh })
	add("Bar-hours out of bounds", false, Amount, func(p *Policy) *float64 { return &p.BarHours })
	add("Supply cut (kg)", false, Amount, func(p *Policy) *float64 { return p.SupplyCutKg })
	add("Compressor starts", false, Amount, func(p *Policy) *float64 { return &p.Starts })
	add("Unsettled plans, in all", false, Amount, func(p *Policy) *float64 {
		if p.UnsettledPlans == nil {
			return nil
		}
		return new(float64(*p.UnsettledPlans))
	})
	add("Time per step (ms)", false, func(s float64) string { return fmt.Sprintf("%.3f", s*1e3) }, func(p *Policy) *float64 { return &p.SecondsPerStep })
	add("LP pivots per step", false, Amount, func(p *Policy) *float64 { return &p.PivotsPerStep })
	return rows
}

// Amount writes every digit, so that a small part of a large bill stays in sight.
func Amount(value float64) string {
	if math.Abs(value) >= 100 {
		return humanize.Commaf(math.Round(value))
	}
	return humanize.Ftoa(roundedTo(value, 2))
}

func perKg(value float64) string { return fmt.Sprintf("%.3f", roundedTo(value, 3)) }

func percent(decimals int) func(float64) string {
	return func(share float64) string { return fmt.Sprintf("%.*f%%", decimals, roundedTo(100*share, decimals)) }
}

func roundedTo(value float64, decimals int) float64 {
	scale := math.Pow10(decimals)
	if rounded := math.Round(value*scale) / scale; rounded != 0 {
		return rounded
	}
	return 0
}

// Sentence says in words what a difference shows.
func (c *Comparison) Sentence(d Difference) string {
	saving := Amount(d.Saving) + " " + c.Currency
	switch d.Verdict {
	case Identical:
		return fmt.Sprintf("%s and %s cannot be told apart: they cost the same in every scenario.", d.Cheaper, d.Dearer)
	case Untested:
		return fmt.Sprintf("%s costs %s less than %s in this one scenario.", d.Cheaper, saving, d.Dearer)
	}
	support := fmt.Sprintf("(95%% interval %s to %s; cheaper in %d of %d)", Amount(*d.Low), Amount(*d.High), d.Wins, c.Scenarios)
	if d.Verdict == Distinct {
		return fmt.Sprintf("%s beats %s by %s %s.", d.Cheaper, d.Dearer, saving, support)
	}
	return fmt.Sprintf("%s and %s cannot be told apart: %s saves %s %s.", d.Cheaper, d.Dearer, d.Cheaper, saving, support)
}

// WriteText writes the comparison for a person to read.
func (c *Comparison) WriteText(w io.Writer) error {
	var text strings.Builder
	over := "one scenario"
	if c.Scenarios > 1 {
		over = fmt.Sprintf("means over %s scenarios", humanize.Comma(int64(c.Scenarios)))
	}
	fmt.Fprintf(&text, "%s: %s of %s\n", c.Case, over, english.Plural(c.Steps, "step", ""))
	for _, note := range c.Notes {
		fmt.Fprintln(&text, note)
	}
	text.WriteString("\n")
	c.writeTable(&text)
	if c.LowerBound != nil {
		fmt.Fprintf(&text, "\nLower bound: %s %s.\n", Amount(*c.LowerBound), c.Currency)
	}
	if len(c.Differences) > 0 {
		text.WriteString("\nDifferences, paired by scenario:\n")
		for _, d := range c.Differences {
			fmt.Fprintf(&text, "  %s\n", c.Sentence(d))
		}
		if c.Scenarios == 1 {
			text.WriteString("One scenario gives no interval; run with --scenarios 30 to tell skill from chance.\n")
		}
	}
	_, err := io.WriteString(w, text.String())
	return err
}

func (c *Comparison) writeTable(text *strings.Builder) {
	lines := [][]string{{""}}
	for _, p := range c.Policies {
		lines[0] = append(lines[0], p.Name)
	}
	for _, row := range c.Rows() {
		if row.Part {
			row.Label = "  " + row.Label
		}
		lines = append(lines, append([]string{row.Label}, row.Cells...))
	}
	widths := make([]int, len(lines[0]))
	for _, line := range lines {
		for i, cell := range line {
			widths[i] = max(widths[i], utf8.RuneCountInString(cell))
		}
	}
	for _, line := range lines {
		fmt.Fprintf(text, "%-*s", widths[0], line[0])
		for i, cell := range line[1:] {
			fmt.Fprintf(text, "  %*s", widths[i+1], cell)
		}
		text.WriteString("\n")
	}
}
