// Package outputs reads a run folder, as "h2flow run" and study.Run write it.
//
// Open gives a Run. Rows streams any of its tables as typed records, in the units that the columns name, and the
// methods of Run give what the commands events, export, compare, verify and report do. Reading changes nothing, and
// is safe while the run is going: a Run holds what was finished when it was opened.
package outputs

import (
	"slices"

	"h2flow/internal/input/diag"
	"h2flow/internal/results/runfolder"
	"h2flow/scenario"
)

// Run is an open run folder. It holds no file open, and is safe for concurrent use.
type Run struct{ folder *runfolder.Run }

// Open reads a run folder's manifest and finds its finished results.
func Open(dir string) (*Run, error) {
	folder, err := runfolder.Open(dir)
	if err != nil {
		return nil, err
	}
	return &Run{folder}, nil
}

// Policies names the run's policies, in the order in which they were given.
func (r *Run) Policies() []string { return slices.Clone(r.folder.Manifest.Policies) }

// Scenarios lists the scenarios that the run was asked for, in rising order.
func (r *Run) Scenarios() []int { return slices.Collect(r.folder.Manifest.AllScenarios().All()) }

// Tables names the tables that the run keeps.
func (r *Run) Tables() []string { return slices.Clone(r.folder.Manifest.Tables) }

// Seed is the one that the scenarios were drawn from.
func (r *Run) Seed() uint64 { return r.folder.Manifest.Seed }

// Case loads the case as it was run.
func (r *Run) Case() (*scenario.Case, error) { return r.folder.Case() }

// Incomplete says in a sentence what the run lacks, or is empty if it lacks nothing.
func (r *Run) Incomplete() string { return r.folder.Incomplete() }

// Warnings are sentences on what can mislead a reader of the tables: stray files, and results of several versions.
func (r *Run) Warnings() []string { return r.folder.Warnings() }

// Filter chooses some of a run's policies and scenarios. An empty list chooses all. To name a policy that the run
// lacks, or only scenarios that it lacks, is an error.
type Filter struct {
	Policies  []string
	Scenarios []int
}

// wanted lets the lower bounds pass whatever the policies, since they hold for all.
func (r *Run) wanted(f Filter) (func(runfolder.Key) bool, error) {
	manifest := &r.folder.Manifest
	for _, name := range f.Policies {
		if manifest.Planned(name) == nil {
			return nil, diag.New("the run has no policy %q%s", name, diag.Suggest(name, manifest.Policies))
		}
	}
	scenarios := runfolder.SetOf(f.Scenarios)
	if len(f.Scenarios) > 0 {
		if err := manifest.AllScenarios().CheckHasAny(scenarios); err != nil {
			return nil, err
		}
	}
	return func(key runfolder.Key) bool {
		return (len(f.Scenarios) == 0 || scenarios.Has(key.Scenario)) &&
			(len(f.Policies) == 0 || key.Policy == runfolder.BoundPolicy || slices.Contains(f.Policies, key.Policy))
	}, nil
}
