// Package runner runs policies over scenarios on all cores, into a run folder.
//
// Every pair of a policy and a scenario is simulated from scratch by one worker, so its rows cannot depend on how
// many workers, shards or restarts there were.
package runner

import (
	"context"
	"io"
	"maps"
	"runtime"
	"slices"
	"time"

	"h2flow/control/policies"
	"h2flow/internal/input/diag"
	"h2flow/internal/results/disk"
	"h2flow/internal/results/runfolder"
	"h2flow/scenario"
)

// While another process has some of the work, the folder is looked at again after a pause that grows.
const (
	firstPause   = 50 * time.Millisecond
	longestPause = 5 * time.Second
)

// Plan is a run to be made.
type Plan struct {
	Case     *scenario.Case
	Out      string
	Seed     uint64
	Policies []policies.Spec
	// Scenarios has the scenarios of each policy, for all shards together.
	Scenarios runfolder.Work
	Shard     Shard
	// Share, if set, is all that this process may do of the work. It is for a scheduler that deals the work out.
	Share runfolder.Work
	// Tables names the tables to keep; none means all.
	Tables []string
	// Resume allows an Out that already holds the same run. A shard always may.
	Resume bool
	// SkipBound leaves out the lower bounds.
	SkipBound bool
	// Workers is at most how many scenarios run at once; zero means one for each core.
	Workers int
	// Notify, if set, is told of failures as they happen, and of anything else that the user should know.
	// Workers may call it at the same time.
	Notify func(string)
	Disk   disk.Disk
}

// Shard is one of Count disjoint parts of the scenarios, from 1. Its zero value is all of them.
type Shard struct{ Index, Count int }

// of deals the scenarios out in turn, so that a scenario stays in its shard when the run is extended.
func (s Shard) of(scenarios runfolder.Set) (own runfolder.Set) {
	if s.Count <= 1 {
		return scenarios
	}
	for k := range scenarios.All() {
		if max(k-1, 0)%s.Count == s.Index-1 {
			own.Add(k)
		}
	}
	return own
}

// Runner is a run whose folder is ready.
type Runner struct {
	// Log, if set before Run, gets the events as lines of JSON. It must be safe for concurrent use.
	Log io.Writer

	plan           Plan
	folder         *runfolder.Folder
	wanted         runfolder.Work
	progress       progress
	commitInterval commitInterval
}

// Prepare makes the run's folder, or checks that it holds the same run. The runner must be closed.
func Prepare(ctx context.Context, plan Plan) (*Runner, error) {
	tables, err := runfolder.ChooseTables(plan.Tables)
	if err != nil {
		return nil, err
	}
	if plan.Notify == nil {
		plan.Notify = func(string) {}
	}
	if plan.Workers <= 0 {
		plan.Workers = runtime.GOMAXPROCS(0)
	}
	r := &Runner{plan: plan, wanted: runfolder.Work{}}
	request := runfolder.Request{
		Case: plan.Case, Seed: plan.Seed, Tables: tables, Resume: plan.Resume || plan.Shard.Count > 0,
		Notify: plan.Notify, Disk: plan.Disk,
	}
	for _, spec := range plan.Policies {
		scenarios := plan.Scenarios[spec.Name]
		request.Plan = append(request.Plan, runfolder.Planned{Policy: spec.Name, Definition: spec.Definition, Scenarios: scenarios})
		r.wanted[spec.Name] = plan.Shard.of(scenarios)
	}
	if r.folder, err = runfolder.Join(ctx, plan.Out, request); err != nil {
		return nil, err
	}
	// The policies that the folder already has count too, so that a run made in pieces has the bounds of a whole one.
	var all []policies.Spec
	for _, planned := range r.folder.Plan() {
		all = append(all, policies.Spec{Name: planned.Policy, Definition: planned.Definition})
	}
	if wantsBound(all) && !plan.SkipBound {
		r.wanted[runfolder.BoundPolicy] = scenariosOf(r.wanted)
	}
	if plan.Share != nil {
		r.wanted = r.wanted.Minus(r.wanted.Minus(plan.Share))
	}
	return r, nil
}

func scenariosOf(work runfolder.Work) (all runfolder.Set) {
	for _, scenarios := range work {
		all = all.Union(scenarios)
	}
	return all
}

// Close leaves the folder.
func (r *Runner) Close() { r.folder.Close() }

// Missing is the work that Run would do.
func (r *Runner) Missing(ctx context.Context) (runfolder.Work, error) {
	return r.folder.Missing(ctx, r.wanted)
}

// Run does what is missing. Work that another process has taken is waited for, and taken over if that process
// ends without it. A scenario that fails is recorded and counted in Progress, and is not an error. Whatever stops
// the run, the finished work is kept as far as the disk allows.
func (r *Runner) Run(ctx context.Context) error {
	tried := runfolder.Work{}
	for pause := firstPause; ; {
		mine, theirs, err := r.folder.Claim(ctx, r.wanted.Minus(tried))
		if err != nil {
			return r.folder.Explain(err)
		}
		r.progress.expect(results(mine)+results(theirs), mine[runfolder.BoundPolicy].Len())
		if mine.Len() > 0 {
			// The results are all committed before a bound is begun, so that nothing which befalls it can cost one.
			bounds := runfolder.Work{runfolder.BoundPolicy: mine[runfolder.BoundPolicy]}
			for _, work := range []runfolder.Work{mine.Minus(bounds), bounds} {
				if err := r.do(ctx, work); err != nil {
					return r.folder.Explain(err)
				}
			}
			for policy, scenarios := range mine {
				tried[policy] = tried[policy].Union(scenarios)
			}
		} else if theirs.Len() > 0 {
			if pause == firstPause {
				r.plan.Notify("another process has the rest of this work; waiting for it, or for its lease to run out")
			}
			select {
			case <-ctx.Done():
				return ctx.Err()
			case <-time.After(pause):
			}
			pause = min(pause*5/4, longestPause)
		}
		if theirs.Len() == 0 {
			return nil
		}
	}
}

// results counts the work but for the lower bounds.
func results(work runfolder.Work) int { return work.Len() - work[runfolder.BoundPolicy].Len() }

// inOrder hands out the work a scenario at a time, so that an unfinished run can still compare its policies.
func (r *Runner) inOrder(ctx context.Context, work runfolder.Work, keys chan<- runfolder.Key) {
	defer close(keys)
	names := slices.Sorted(maps.Keys(work))
	for k := range scenariosOf(work).All() {
		for _, name := range names {
			if key := (runfolder.Key{Policy: name, Scenario: k}); work.Has(key) {
				select {
				case keys <- key:
				case <-ctx.Done():
					return
				}
			}
		}
	}
}

// MostScenarios is the most that one run takes, far beyond what a study needs, so that a slip fails at once.
const MostScenarios = 10_000_000

// FirstScenarios is scenarios 1 to count or, for a count of zero, scenario 0.
func FirstScenarios(count int) (runfolder.Set, error) {
	if count < 0 || count > MostScenarios {
		return runfolder.Set{}, diag.New("the number of scenarios must be from 1 to %d, not %d", MostScenarios, count)
	}
	return runfolder.Range(min(1, count), count), nil
}
