package studyfolder

import (
	"fmt"
	"io"
	"strconv"
	"text/tabwriter"

	"github.com/dustin/go-humanize/english"

	"h2flow/internal/results/columnar"
	"h2flow/internal/results/compare"
)

// IntactVariant names the trials of the case as it is.
const IntactVariant = "intact"

// rowsInText is how many contingencies a person is shown.
const rowsInText = 20

// Ranking is the answer to a study of contingencies. Its JSON form is that of `h2flow contingency --json`.
type Ranking struct {
	Heading
	// Each outage begins StartH hours into the run, and lasts for DurationH.
	StartH    float64 `json:"start_h"`
	DurationH float64 `json:"duration_h"`
	// Intact has a row for each policy.
	Intact []Service `json:"intact"`
	// Contingencies has a row for each target and policy, worst first.
	Contingencies []Loss `json:"contingencies"`
}

// Service is the mean over the scenarios of a variant under a policy.
type Service struct {
	Policy        string  `json:"policy"`
	DemandKg      float64 `json:"demand_kg"`
	UnservedKg    float64 `json:"unserved_kg"`
	TotalCost     float64 `json:"total_cost"`
	LossOfLoadH   float64 `json:"loss_of_load_h"`
	ViolationBarH float64 `json:"violation_bar_h"`
	// FirstShortfallH counts from the start of the outage, in the scenario that is short soonest. It is nil if none is.
	FirstShortfallH *float64 `json:"first_shortfall_h"`
}

// Loss is what the outage of one element adds to the intact case.
type Loss struct {
	Target          string  `json:"target"`
	ExtraUnservedKg float64 `json:"extra_unserved_kg"`
	ExtraCost       float64 `json:"extra_cost"`
	Service
}

// SaveRanking stores the answer of a study of contingencies.
func (f *Folder) SaveRanking(r *Ranking) error {
	floats := func(name string, value func(Loss) float64) columnar.Filled {
		return columnar.Floats(name, columnar.Pick(r.Contingencies, value))
	}
	return f.saveAnswer(r, "contingencies",
		columnar.Texts("target", columnar.Pick(r.Contingencies, func(l Loss) string { return l.Target })),
		columnar.Texts("policy", columnar.Pick(r.Contingencies, func(l Loss) string { return l.Policy })),
		floats("extra_unserved_kg", func(l Loss) float64 { return l.ExtraUnservedKg }),
		floats("extra_cost", func(l Loss) float64 { return l.ExtraCost }),
		floats("first_shortfall_h", func(l Loss) float64 { return columnar.OrNaN(l.FirstShortfallH) }),
		floats("demand_kg", func(l Loss) float64 { return l.DemandKg }),
		floats("unserved_kg", func(l Loss) float64 { return l.UnservedKg }),
		floats("total_cost", func(l Loss) float64 { return l.TotalCost }),
		floats("loss_of_load_h", func(l Loss) float64 { return l.LossOfLoadH }),
		floats("violation_bar_h", func(l Loss) float64 { return l.ViolationBarH }))
}

// Hours writes a time for a person to read, or "never" for none.
func Hours(hours *float64) string {
	if hours == nil {
		return "never"
	}
	return strconv.FormatFloat(*hours, 'g', 6, 64)
}

// WriteText writes the worst of the ranking for a person to read.
func (r *Ranking) WriteText(w io.Writer) error {
	fmt.Fprintf(w, "%s: %s of %s, seed %d; each element is out for %s h from hour %s\n", r.Case,
		english.Plural(r.Scenarios, "scenario", ""), english.Plural(r.Steps, "step", ""), r.Seed, Hours(&r.DurationH), Hours(&r.StartH))
	for _, intact := range r.Intact {
		fmt.Fprintf(w, "Intact, under %s: %s kg unserved, total cost %s %s\n", intact.Policy, compare.Amount(intact.UnservedKg), compare.Amount(intact.TotalCost), r.Currency)
	}
	table := tabwriter.NewWriter(w, 0, 0, 3, ' ', tabwriter.AlignRight)
	fmt.Fprintf(table, "\nout\tpolicy\textra unserved (kg)\textra cost (%s)\tfirst shortfall (h)\t\n", r.Currency)
	for _, loss := range r.Contingencies[:min(rowsInText, len(r.Contingencies))] {
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%s\t\n", loss.Target, loss.Policy, compare.Amount(loss.ExtraUnservedKg), compare.Amount(loss.ExtraCost), Hours(loss.FirstShortfallH))
	}
	if more := len(r.Contingencies) - rowsInText; more > 0 {
		fmt.Fprintf(table, "The table contingencies, and --json, have %d more.\n", more)
	}
	for _, note := range r.Notes {
		fmt.Fprintln(table, note)
	}
	return table.Flush()
}
