// Package verify checks a run folder against the laws of the model, with nothing but what the folder holds.
package verify

import (
	"cmp"
	"context"
	"fmt"
	"strings"
	"sync"

	"h2flow/internal/input/diag"
	"h2flow/internal/results/invariants"
	"h2flow/internal/results/runfolder"
	"h2flow/scenario"
)

var tables = []struct {
	name string
	bit  invariants.Tables
}{
	{runfolder.Steps, invariants.StepsTable}, {runfolder.Nodes, invariants.NodesTable}, {runfolder.Pipes, invariants.PipesTable},
	{runfolder.Compressors, invariants.CompressorsTable}, {runfolder.Valves, invariants.ValvesTable}, {runfolder.Supplies, invariants.SuppliesTable},
	{runfolder.Demands, invariants.DemandsTable}, {runfolder.Storages, invariants.StoragesTable}, {runfolder.Events, invariants.EventsTable},
}

// Verdict is how a run fared.
type Verdict struct {
	// Results counts the pairs of a policy and a scenario that were checked, each of so many Steps.
	Results, Steps int
	// Findings has each law's counts over all results, and its worst error.
	Findings [len(invariants.Report{})]Finding
	// Faults says what is wrong with the files themselves.
	Faults []string
	// Incomplete says what the run lacks, if anything. That breaks no law.
	Incomplete string
	// Mixed says which version of the program computed what, if there were several.
	Mixed string

	missing invariants.Tables
	lock    sync.Mutex
}

// Finding is how one law fared, and in which result it fared worst.
type Finding struct {
	invariants.Finding
	Key runfolder.Key
}

// Run checks the finished results that are wanted.
func Run(ctx context.Context, run *runfolder.Run, wanted func(runfolder.Key) bool, workers int) (*Verdict, error) {
	c, err := run.Case()
	if err != nil {
		return nil, err
	}
	if run, err = run.Checked(ctx, wanted); err != nil {
		return nil, err
	}
	v := &Verdict{Steps: c.Steps, Faults: append(run.Faults(), run.Strays()...), Incomplete: run.Incomplete(), Mixed: run.Mixed()}
	for law := range v.Findings {
		v.Findings[law].Law = invariants.Law(law)
	}
	var all invariants.Tables
	for _, table := range tables {
		if all |= table.bit; !run.Has(table.name) {
			v.missing |= table.bit
		}
	}
	if v.missing|invariants.EmptyTables(c) == all {
		if len(v.Faults) > 0 {
			return v, nil
		}
		return nil, diag.At(run.Dir, 0, "this run keeps no table of its steps, so there is no law to check, though its files are sound; "+
			"replay a scenario with all tables by: h2flow run RUN --only K")
	}
	v.missing &^= invariants.EmptyTables(c)

	err = run.Replay(ctx, c, wanted, workers, func(result runfolder.Result, records runfolder.Records) error {
		return v.check(c, run.Manifest.Seed, result, records)
	})
	if err == nil {
		err = checkColumns(run, c, wanted)
	}
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case err != nil:
		v.Faults = append(v.Faults, err.Error())
	case v.Results == 0 && len(v.Faults) == 0:
		return nil, diag.At(run.Dir, 0, "none of the scenarios to check is finished; the run was asked for %s", run.Manifest.AllScenarios())
	}
	return v, nil
}

func (v *Verdict) check(c *scenario.Case, seed uint64, result runfolder.Result, records runfolder.Records) error {
	future, err := c.Future(seed, result.Scenario)
	if err != nil {
		return err
	}
	missing := v.missing
	if !result.CountsCuts() {
		missing |= invariants.CutColumns
	}
	checker := invariants.New(future, missing)
	for record, err := range records {
		if err != nil {
			return err
		}
		checker.Step(record)
	}
	report := checker.End(result.Summary)

	v.lock.Lock()
	defer v.lock.Unlock()
	v.Results++
	for law, found := range report {
		v.Findings[law].merge(Finding{found, result.Key})
	}
	return nil
}

// merge gives the same in whatever order the results come.
func (f *Finding) merge(other Finding) {
	checks, breaches := f.Checks+other.Checks, f.Breaches+other.Breaches
	if cmp.Or(cmp.Compare(other.Worst, f.Worst), cmp.Compare(f.Key.Scenario, other.Key.Scenario), strings.Compare(f.Key.Policy, other.Key.Policy)) > 0 {
		*f = other
	}
	f.Checks, f.Breaches = checks, breaches
}

// lacking names the tables without which a law was not checked.
func (v *Verdict) lacking(law invariants.Law) (names []string) {
	for _, table := range tables {
		if law.Needs()&v.missing&table.bit != 0 {
			names = append(names, table.name)
		}
	}
	return names
}

// Err says why the run is not to be trusted, or is nil.
func (v *Verdict) Err() error {
	var names []string
	for _, finding := range v.Findings {
		if finding.Breaches > 0 {
			names = append(names, finding.Law.String())
		}
	}
	switch {
	case len(names) > 0 && len(v.Faults) > 0:
		return fmt.Errorf("the run's tables are damaged (%s), and break laws of the model: %s", v.Faults[0], strings.Join(names, "; "))
	case len(names) > 0:
		return fmt.Errorf("the run breaks laws of the model: %s", strings.Join(names, "; "))
	case len(v.Faults) > 0:
		return fmt.Errorf("the run's tables are damaged: %s", v.Faults[0])
	}
	return nil
}
