// Package overview sums up a run's results in a few lines, for a person to read.
package overview

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"text/tabwriter"
	"unicode/utf8"

	"h2flow/internal/results/compare"
	"h2flow/internal/results/runfolder"
	"h2flow/internal/results/statistics"
)

// line is one figure of a result.
type line struct {
	label  string
	value  func(*runfolder.Result) float64
	format func(float64) string
}

func lines(currency string) []line {
	type result = runfolder.Result
	amount := compare.Amount
	return []line{
		{"Total cost (" + currency + ")", func(r *result) float64 { return r.TotalCost }, amount},
		{"  supply", func(r *result) float64 { return r.Costs.Supply }, amount},
		{"  compression", func(r *result) float64 { return r.Costs.Compression }, amount},
		{"  storage", func(r *result) float64 { return r.Costs.Storage }, amount},
		{"  unserved demand", func(r *result) float64 { return r.Costs.Unserved }, amount},
		{"  inventory used up", func(r *result) float64 { return r.TotalCost - r.Costs.Sum() }, amount},
		{"Demand served", served, percent},
		{"Demand unserved (t)", func(r *result) float64 { return r.Unserved / 1e3 }, amount},
		{"Out of bounds (bar h)", func(r *result) float64 { return r.Violation / (1e5 * 3600) }, amount},
		{"Compressor starts", func(r *result) float64 { return float64(r.Starts) }, amount},
		{"Compressor work (MWh)", func(r *result) float64 { return r.CompressorEnergy / 3.6e9 }, amount},
		{"Into storage (t)", func(r *result) float64 { return r.Injected / 1e3 }, amount},
		{"Out of storage (t)", func(r *result) float64 { return r.Withdrawn / 1e3 }, amount},
	}
}

func served(r *runfolder.Result) float64 {
	if r.Demand <= 0 {
		return 1
	}
	return 1 - r.Unserved/r.Demand
}

// percent never rounds a shortfall up to 100%.
func percent(share float64) string {
	const rounding = 1e-9
	return fmt.Sprintf("%.3f%%", math.Floor((share+rounding)*1e5)/1e3)
}

// column is one statistic of the results.
type column struct {
	title string
	of    func(sorted []float64) float64
}

var spread = []column{
	{"mean", func(sorted []float64) float64 { return statistics.Mean(sorted) }},
	{"lowest", func(sorted []float64) float64 { return sorted[0] }},
	{"median", func(sorted []float64) float64 { return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2 }},
	{"highest", func(sorted []float64) float64 { return sorted[len(sorted)-1] }},
}

// Write prints the figures of some results of one policy and, if there are several, their spread.
func Write(w io.Writer, currency string, results []runfolder.Result) error {
	const gap = 3
	columns := spread
	if len(results) == 1 {
		columns = spread[:1]
	}
	figures := lines(currency)
	// These are shown only where there are some.
	for _, rare := range []line{
		{"Loss of load (h)", func(r *runfolder.Result) float64 { return r.LossOfLoad / 3600 }, compare.Amount},
		{"Supply cut (t)", func(r *runfolder.Result) float64 { return r.SupplyCut / 1e3 }, compare.Amount},
		{"Unsettled plans", func(r *runfolder.Result) float64 { return float64(r.UnsettledPlans) }, compare.Amount},
	} {
		if slices.ContainsFunc(results, func(r runfolder.Result) bool { return rare.value(&r) > 0 }) {
			figures = append(figures, rare)
		}
	}
	width := 0
	for _, figure := range figures {
		width = max(width, utf8.RuneCountInString(figure.label))
	}
	table := tabwriter.NewWriter(w, 0, 0, 0, ' ', tabwriter.AlignRight)
	row := func(label string, cell func(column) string) {
		fmt.Fprintf(table, "%-*s\t", width, label)
		for _, c := range columns {
			fmt.Fprintf(table, "%*s%s\t", gap, "", cell(c))
		}
		fmt.Fprintln(table)
	}
	if len(results) > 1 {
		row("", func(c column) string { return c.title })
	}
	values := make([]float64, len(results))
	for _, figure := range figures {
		for i := range results {
			values[i] = figure.value(&results[i])
		}
		slices.Sort(values)
		row(figure.label, func(c column) string { return figure.format(c.of(values)) })
	}
	if len(results) > 1 {
		fmt.Fprintf(table, "The costliest is scenario %d.\n", Costliest(results).Scenario)
	}
	return table.Flush()
}

// Costliest is the result with the highest total cost. There must be one.
func Costliest(results []runfolder.Result) runfolder.Result {
	return slices.MaxFunc(results, func(a, b runfolder.Result) int { return cmp.Compare(a.TotalCost, b.TotalCost) })
}
