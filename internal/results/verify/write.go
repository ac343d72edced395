package verify

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/dustin/go-humanize"
	"github.com/dustin/go-humanize/english"
)

// What came of a law.
const (
	holds     = "ok"
	broken    = "BROKEN"
	unchecked = "unchecked"
	// unused is for a law of elements that the case does not have.
	unused = "unused"
)

func (v *Verdict) status(f *Finding) string {
	switch {
	case f.Breaches > 0:
		return broken
	case f.Checks > 0:
		return holds
	case len(v.lacking(f.Law)) > 0 || v.Results == 0:
		return unchecked
	}
	return unused
}

func (v *Verdict) notes() []string {
	return slices.DeleteFunc([]string{v.Incomplete, v.Mixed}, func(note string) bool { return note == "" })
}

// WriteText writes a line for each law, and where the broken ones are worst.
func (v *Verdict) WriteText(w io.Writer) error {
	var text, details strings.Builder
	table, counts := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0), map[string]int{}
	fmt.Fprintln(table, "\tlaw\tchecks\tworst error\ttolerance\tmeasure")
	for i := range v.Findings {
		f := &v.Findings[i]
		status := v.status(f)
		counts[status]++
		if lacking := v.lacking(f.Law); len(lacking) > 0 {
			fmt.Fprintf(table, "%s\t%s\t\t\t\tneeds %s\n", status, f.Law, strings.Join(lacking, ", "))
		} else if f.Checks > 0 {
			fmt.Fprintf(table, "%s\t%s\t%s\t%.2g\t%g\t%s\n", status, f.Law, humanize.Comma(int64(f.Checks)), f.Worst, f.Law.Tolerance(), f.Law.Measure())
		}
		if status == broken {
			fmt.Fprintf(&details, "%s: %s, the worst in %s %s\n", f.Law, english.Plural(f.Breaches, "breach", ""), f.Key, f.Place())
		}
	}
	if err := table.Flush(); err != nil {
		return err
	}
	text.WriteString("\n" + details.String())
	for _, fault := range v.Faults {
		fmt.Fprintln(&text, "Damaged:", fault)
	}
	for _, note := range v.notes() {
		fmt.Fprintln(&text, note)
	}
	fmt.Fprintf(&text, "Checked %s of %s: %s kept, %d broken", english.Plural(v.Results, "result", ""),
		english.Plural(v.Steps, "step", ""), english.Plural(counts[holds], "law", ""), counts[broken])
	if counts[unchecked] > 0 {
		fmt.Fprintf(&text, ", %d unchecked", counts[unchecked])
	}
	_, err := fmt.Fprintln(w, text.String()+".")
	return err
}

// WriteJSON writes the same as WriteText, for a program.
func (v *Verdict) WriteJSON(w io.Writer) error {
	type object = map[string]any
	var findings []object
	for i := range v.Findings {
		f := &v.Findings[i]
		finding := object{
			"law": f.Law.String(), "status": strings.ToLower(v.status(f)), "checks": f.Checks, "breaches": f.Breaches,
			"worst": min(f.Worst, math.MaxFloat64), "tolerance": f.Law.Tolerance(), "measure": f.Law.Measure(),
		}
		if f.Breaches > 0 {
			finding["where"] = object{"policy": f.Key.Policy, "scenario": f.Key.Scenario, "step": f.Step, "element": f.Element, "what": f.What}
		}
		findings = append(findings, finding)
	}
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(object{
		"ok": v.Err() == nil, "complete": v.Incomplete == "", "results": v.Results, "steps": v.Steps,
		"laws": findings, "faults": append([]string{}, v.Faults...), "notes": v.notes(),
	})
}
