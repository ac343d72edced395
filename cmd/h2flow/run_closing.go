package main

import (
	"encoding/json"
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"time"

	"github.com/dustin/go-humanize/english"
	"github.com/kballard/go-shellquote"

	"h2flow/internal/results/compare"
	"h2flow/internal/results/overview"
	"h2flow/internal/results/runfolder"
	"h2flow/internal/run/runner"
)

// printOutcome is the end of a run for a program to read.
func printOutcome(w io.Writer, run *runfolder.Run, todo runfolder.Work) error {
	failures := []string{}
	for _, failure := range run.Failures {
		failures = append(failures, failure.String())
	}
	return json.NewEncoder(w).Encode(struct {
		Out      string         `json:"out"`
		Done     int            `json:"done"`
		Failed   int            `json:"failed"`
		Missing  int            `json:"missing"`
		Failures []string       `json:"failures"`
		Todo     runfolder.Work `json:"todo,omitzero"`
	}{run.Dir, run.Done(), len(run.Failures), run.Missing(), failures, todo})
}

// printClosing is the end of a run for a person to read. It speaks of all that the folder holds.
func printClosing(w io.Writer, run *runfolder.Run, plan runner.Plan, progress runner.Progress, took time.Duration) error {
	results, err := run.Results()
	if err != nil {
		return err
	}
	c, manifest := plan.Case, &run.Manifest
	scenarios := counted(manifest.Scenarios, "scenario")
	if manifest.Scenarios == 1 {
		scenarios = "scenario " + manifest.AllScenarios().String()
	}
	fmt.Fprintf(w, "%s: %s from %s, %s, seed %d, %s %s\n", c.Name, counted(c.Steps, "step"), c.Start.Format("2006-01-02 15:04 MST"),
		scenarios, manifest.Seed, english.PluralWord(len(manifest.Policies), "policy", ""), strings.Join(manifest.Policies, ", "))
	switch {
	case progress.Total > 0:
		fmt.Fprintf(w, "Finished %s in %s.\n", counted(progress.Done, "result"), roughly(took))
	case progress.Bounds > 0:
		fmt.Fprintf(w, "Finished %s in %s.\n", counted(progress.BoundsDone, "lower bound"), roughly(took))
	default:
		fmt.Fprintln(w, "There was nothing left to run.")
	}
	switch {
	case plan.Shard.Count > 1 && run.Missing() > 0:
		// Figures of the whole run would be premature, and those of one shard mean little.
		_, err := fmt.Fprintf(w, "This was shard %d of %d. %s has %d of the run's %d results so far.\n",
			plan.Shard.Index, plan.Shard.Count, run.Dir, run.Done(), run.Done()+run.Missing())
		return err
	case len(manifest.Policies) > 1 && len(results) > 0:
		fmt.Fprintln(w)
		comparison, err := compare.Of(run)
		if err == nil {
			err = comparison.WriteText(w)
		}
		if err != nil {
			return err
		}
	default:
		if incomplete := run.Incomplete(); incomplete != "" {
			fmt.Fprintln(w, incomplete)
		}
		if len(results) == 0 {
			return nil
		}
		fmt.Fprintln(w)
		if err := overview.Write(w, manifest.Currency, results); err != nil {
			return err
		}
	}
	return printNextSteps(w, run, results)
}

func roughly(took time.Duration) time.Duration {
	if took < time.Minute {
		return max(took.Round(10*time.Millisecond), 10*time.Millisecond)
	}
	return took.Round(time.Second)
}

func printNextSteps(w io.Writer, run *runfolder.Run, results []runfolder.Result) error {
	table, query := runfolder.Summary, "select policy, scenario, total_cost from '%s' order by 3 desc limit 10"
	if run.Has(runfolder.Nodes) {
		table, query = runfolder.Nodes, "select node, min(pressure_bar) from '%s' group by 1 order by 2"
	}
	literal := strings.NewReplacer("'", "''", "[", "[[]", "*", "[*]", "?", "[?]")
	query = fmt.Sprintf(query, literal.Replace(filepath.ToSlash(filepath.Join(run.Dir, table)))+"/*.parquet")
	if strings.ContainsAny(query, "\"$`\\!\n") {
		query = shellquote.Join(query)
	} else {
		query = `"` + query + `"`
	}
	fmt.Fprintf(w, "\nThe tables are in %s. Try:\n  %s\n", run.Dir, shellquote.Join("h2flow", "report", run.Dir))
	fmt.Fprintf(w, "  %s\n", shellquote.Join("h2flow", "export", run.Dir, "--table", runfolder.Summary))
	if run.Manifest.Scenarios > 1 && !run.Has(runfolder.Nodes) {
		fmt.Fprintf(w, "  %s\n", shellquote.Join("h2flow", "run", run.Dir, "--only", fmt.Sprint(overview.Costliest(results).Scenario)))
	}
	_, err := fmt.Fprintf(w, "or, if DuckDB is installed:\n  duckdb -c %s\n", query)
	return err
}
