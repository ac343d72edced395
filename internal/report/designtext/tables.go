// Package designtext lays a design out for the terminal, in tables like the paper's 3 to 6.
package designtext

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/dustin/go-humanize"

	"h2flow/design"
	"h2flow/internal/input/units"
)

// page is the text so far.
type page struct {
	strings.Builder
	*design.Result
}

// Tables gives each method's pipes and stations, then the methods side by side.
func Tables(result *design.Result) string {
	p := &page{Result: result}
	for _, d := range result.Designs() {
		p.line("%s, %s: best found %s %s a year", result.Name, d.Method, humanize.FormatFloat("#,###.##", d.AnnualCost), result.Currency)
		p.pipes(&d)
		p.stations(&d)
		if d.Method == design.Dynamic {
			p.periods(&d)
			p.storage(d.Storage)
		}
		if d.MonteCarlo != nil && d.Method != design.Stochastic {
			p.draws(d.MonteCarlo)
		}
		p.line("")
	}
	p.methods()
	return p.String()
}

// line adds a line, in which no name can move the cursor.
func (p *page) line(format string, args ...any) {
	p.WriteString(strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return '?'
		}
		return r
	}, fmt.Sprintf(format, args...)) + "\n")
}

// table adds rows with the first column to the left and the others to the right.
func (p *page) table(rows [][]string) {
	widths := make([]int, len(rows[0]))
	for _, row := range rows {
		for i, cell := range row {
			widths[i] = max(widths[i], utf8.RuneCountInString(cell))
		}
	}
	for _, row := range rows {
		text := fmt.Sprintf("  %-*s", widths[0], row[0])
		for i := 1; i < len(row); i++ {
			text += fmt.Sprintf("  %*s", widths[i], row[i])
		}
		p.line("%s", strings.TrimRight(text, " "))
	}
}

func fixed(value float64, decimals int) string {
	text := fmt.Sprintf("%.*f", decimals, value)
	if strings.Trim(text, "-0.") == "" {
		return strings.TrimPrefix(text, "-")
	}
	return text
}

func money(value float64) string { return humanize.FormatFloat("#,###.", value) }

func percent(share float64) string { return fixed(100*share, 1) + "%" }

func (p *page) pipes(d *design.Design) {
	rows := [][]string{{"pipe", "km", "mm", "kg/s", "in bar", "out bar", "m/s", ""}}
	if p.FieldUnits {
		rows = [][]string{{"pipe", "mi", "in", "MMSCFD", "in psi", "out psi", ""}}
	}
	psi := func(bar float64) string { return fixed(units.Pressure.Unit("psi").FromSI(bar*1e5, units.Gas{}), 1) }
	for _, pipe := range d.Pipes {
		row := []string{pipe.ID, fixed(pipe.LengthKm, 2), fixed(pipe.DiameterMm, 1), fixed(pipe.FlowKgS, 3), fixed(pipe.InletBar, 2), fixed(pipe.OutletBar, 2), fixed(pipe.VelocityMS, 1)}
		if p.FieldUnits {
			row = []string{pipe.ID, fixed(pipe.LengthMi, 3), fixed(pipe.DiameterIn, 3), fixed(pipe.FlowMMSCFD, 2), psi(pipe.InletBar), psi(pipe.OutletBar)}
		}
		if pipe.Existing {
			row = append(row, "existing")
		}
		rows = append(rows, row)
	}
	p.line("")
	if len(d.States) > 1 {
		p.line("  Flows and pressures are those of %s, which draws most power.", d.Shown)
	}
	p.table(rows)
}

func (p *page) power(hp, mw float64) string {
	if p.FieldUnits {
		return fixed(hp, 2)
	}
	return fixed(mw, 3)
}

func (p *page) powerUnit() string {
	if p.FieldUnits {
		return "hp"
	}
	return "MW"
}

func (p *page) stations(d *design.Design) {
	p.line("")
	if len(d.Stations) == 0 {
		p.line("  No station is needed.")
		return
	}
	rows := [][]string{{"station", "ratio", p.powerUnit()}}
	if len(d.States) > 1 {
		rows[0][1] = "highest ratio"
	}
	for _, s := range d.Stations {
		rows = append(rows, []string{s.Node, fixed(s.Ratio, 5), p.power(s.PowerHP, s.PowerMW)})
	}
	p.table(rows)
}

func (p *page) periods(d *design.Design) {
	rows := [][]string{{"period", "of the year", "source kg/s"}}
	if d.Storage != nil {
		rows[0] = append(rows[0], "stored kg/s", "level t")
	}
	for _, s := range d.Stations {
		rows[0] = append(rows[0], s.Node+" "+p.powerUnit())
	}
	for _, state := range d.States {
		row := []string{state.ID, percent(state.Weight), fixed(state.SourceKgS, 2)}
		if d.Storage != nil {
			row = append(row, fixed(state.InjectionKgS, 2), fixed(state.LevelKg/1e3, 1))
		}
		for _, built := range d.Stations {
			cell := "off"
			if at := slices.IndexFunc(state.Running, func(s design.Station) bool { return s.Node == built.Node }); at >= 0 {
				cell = p.power(state.Running[at].PowerHP, state.Running[at].PowerMW)
			}
			row = append(row, cell)
		}
		rows = append(rows, row)
	}
	p.line("")
	p.table(rows)
}

func (p *page) storage(s *design.Storage) {
	if s == nil {
		return
	}
	how := "fixed"
	if s.Sized {
		how = "sized"
	}
	p.line("")
	p.line("  The storage at %s is %s at %s t, %s of a cycle's demand.", s.Node, how, fixed(s.CapacityKg/1e3, 1), percent(s.ShareOfDemand))
	if s.Saving == nil {
		p.line("  Without it, no design was found for these periods.")
		return
	}
	verb, amount := "saves", *s.Saving
	if amount < 0 {
		verb, amount = "costs", -amount
	}
	p.line("  It %s %s %s a year (%s) against the same periods without it, %s.", verb, money(amount), p.Currency, percent(amount / *s.CostWithout), money(*s.CostWithout))
}

func (p *page) draws(mc *design.MonteCarlo) {
	p.line("")
	rows := [][]string{{fmt.Sprintf("station, in %d draws solved anew", mc.Scenarios-mc.Infeasible), "built"}}
	for _, built := range mc.Built {
		rows = append(rows, []string{built.Node, percent(built.Share)})
	}
	p.table(rows)
	var others []string
	for _, draw := range mc.Draws {
		if draw.Reason != "" {
			p.line("  Draw %d has no design: %s.", draw.Scenario, draw.Reason)
		} else if !draw.Feasible {
			others = append(others, fmt.Sprint(draw.Scenario))
		}
	}
	if len(others) > 0 {
		p.line("  Other draws without a design: %s.", strings.Join(others, ", "))
	}
}
