// Package questions answers what takes many variants of one case: how much is enough (Seek), and what if one element
// fails (Contingencies). All variants meet the same futures, since a scenario's draws depend only on the seed, its
// number and the names of the targets.
package questions

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"h2flow/control"
	"h2flow/control/policies"
	"h2flow/engine"
	"h2flow/internal/results/runfolder"
	"h2flow/internal/results/studyfolder"
	"h2flow/internal/run/runner"
	"h2flow/scenario"
)

// Finished trials are saved after a twentieth of the time so far, within these limits: a crash loses little, and a
// long study makes few files.
const soonestSave, latestSave = time.Second, time.Minute

// Study is what the trials of a question have in common. It answers one question.
type Study struct {
	// Load gives the case with some overrides, written as for --set.
	Load      func(overrides ...string) (*scenario.Case, error)
	Out       string
	Seed      uint64
	Policies  []policies.Spec
	Scenarios runfolder.Set
	// Workers is at most how many trials run at once; zero means one for each core.
	Workers int
	// Resume allows an Out that already holds trials of the same question.
	Resume bool

	folder *studyfolder.Folder
	// stepsRunning counts those of the trials in hand.
	stepsRunning atomic.Int64

	mutex        sync.Mutex
	steps        int
	outcomes     map[studyfolder.Trial]studyfolder.Outcome
	unsaved      []studyfolder.Outcome
	began, saved time.Time
	progress     runner.Progress
}

// variant is the case with one change.
type variant struct {
	name string
	load func() (*scenario.Case, error)
	// outages are added to those of the case.
	outages []scenario.Outage
	// firstStep is where the change begins to act.
	firstStep int
}

func (s *Study) begin(kind studyfolder.Kind, varies string, c *scenario.Case) (heading studyfolder.Heading, err error) {
	manifest := studyfolder.Manifest{Kind: kind, Seed: s.Seed, Varies: varies}
	for _, spec := range s.Policies {
		manifest.Policies = append(manifest.Policies, spec.Name+"="+spec.Definition)
	}
	if s.folder, err = studyfolder.Begin(s.Out, manifest, c, s.Resume); err != nil {
		return heading, err
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.steps, s.began, s.saved = c.Steps, time.Now(), time.Now()
	s.outcomes, err = s.folder.Outcomes()
	return studyfolder.Heading{
		Out: s.Out, Case: c.Name, Currency: c.Currency, Steps: c.Steps, Scenarios: s.Scenarios.Len(), Seed: s.Seed, Notes: []string{},
	}, err
}

// Progress counts the trials that were missing at the start. It may be asked for while they run.
func (s *Study) Progress() runner.Progress {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	now := s.progress
	if now.Total > 0 {
		running := float64(s.stepsRunning.Load()) / float64(s.steps)
		now.Fraction = min(1, (float64(now.Done+now.Failed)+running)/float64(now.Total))
	}
	return now
}

// job is a trial that is still to run.
type job struct {
	studyfolder.Trial
	variant *variant
	spec    policies.Spec
}

func (s *Study) missing(variants []variant) (jobs []job) {
	for _, v := range variants {
		v.load = sync.OnceValues(v.load) // the variant's case lives for as long as its jobs do
		for _, spec := range s.Policies {
			for k := range s.Scenarios.All() {
				trial := studyfolder.Trial{Variant: v.name, Key: runfolder.Key{Policy: spec.Name, Scenario: k}}
				if _, done := s.outcomes[trial]; !done {
					jobs = append(jobs, job{trial, &v, spec})
				}
			}
		}
	}
	return jobs
}

// try runs the trials of some variants that the folder lacks, and saves them however it ends. A trial that fails does
// not stop the others. For the progress, later is the number of variants that are expected after these.
func (s *Study) try(ctx context.Context, variants []variant, later int) (failures []error, err error) {
	jobs, workers := s.missing(variants), s.Workers
	if workers <= 0 {
		workers = runtime.GOMAXPROCS(0)
	}
	s.mutex.Lock()
	s.progress.Total = s.progress.Done + s.progress.Failed + len(jobs) + later*len(s.Policies)*s.Scenarios.Len()
	s.mutex.Unlock()

	failures = make([]error, len(jobs))
	var taken atomic.Int64
	group, ctx := errgroup.WithContext(ctx)
	for range min(workers, len(jobs)) {
		group.Go(func() error {
			w := worker{Study: s}
			defer w.closePolicy()
			for i := taken.Add(1) - 1; i < int64(len(jobs)); i = taken.Add(1) - 1 {
				job := jobs[i]
				jobs[i].variant = nil
				outcome, err := w.run(ctx, job)
				if err != nil {
					if w.closePolicy(); ctx.Err() != nil {
						return ctx.Err()
					}
					failures[i] = fmt.Errorf("the trial of %s, %s: %w", job.Variant, job.Key, err)
				}
				if err := s.finish(outcome, err == nil); err != nil {
					return err
				}
			}
			return nil
		})
	}
	err = group.Wait()
	return slices.DeleteFunc(failures, func(err error) bool { return err == nil }), errors.Join(err, s.save())
}

func (s *Study) finish(outcome studyfolder.Outcome, succeeded bool) error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if !succeeded {
		s.progress.Failed++
		return nil
	}
	s.progress.Done++
	s.outcomes[outcome.Trial()], s.unsaved = outcome, append(s.unsaved, outcome)
	if time.Since(s.saved) < min(max(soonestSave, time.Since(s.began)/20), latestSave) {
		return nil
	}
	return s.save()
}

func (s *Study) save() error {
	unsaved := s.unsaved
	s.unsaved, s.saved = nil, time.Now()
	return s.folder.Save(unsaved)
}

// outcomesOf gives a variant's outcomes under a policy, by scenario, or nil unless all are there.
func (s *Study) outcomesOf(variant, policy string) (outcomes []studyfolder.Outcome) {
	for k := range s.Scenarios.All() {
		outcome, done := s.outcomes[studyfolder.Trial{Variant: variant, Key: runfolder.Key{Policy: policy, Scenario: k}}]
		if !done {
			return nil
		}
		outcomes = append(outcomes, outcome)
	}
	return outcomes
}

// worker keeps its policy from one scenario of a variant to the next, as a run's worker does.
type worker struct {
	*Study
	policy control.Policy
	last   studyfolder.Trial
}

func (w *worker) closePolicy() {
	if closer, ok := w.policy.(io.Closer); ok {
		_ = closer.Close() // its decisions are all taken
	}
	w.policy = nil
}

func (w *worker) run(ctx context.Context, j job) (outcome studyfolder.Outcome, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v", cause)
		}
	}()
	c, err := j.variant.load()
	if err != nil {
		return outcome, err
	}
	future, err := c.Future(w.Seed, j.Scenario)
	if err != nil {
		return outcome, err
	}
	if len(j.variant.outages) > 0 { // no draw depends on them, so the case need not be read again
		changed := *future.Case
		changed.Outages = slices.Concat(changed.Outages, j.variant.outages)
		future.Case = &changed
	}
	simulation, err := engine.New(future)
	if err != nil {
		return outcome, err
	}
	if w.policy == nil || j.Variant != w.last.Variant || j.Policy != w.last.Policy {
		w.closePolicy()
		w.policy, w.last = j.spec.New(), j.Trial
	}
	if err := simulation.Start(ctx, w.policy); err != nil {
		return outcome, err
	}
	outcome = studyfolder.Outcome{Variant: j.Variant, Result: runfolder.Result{Key: j.Key}, FirstShortfall: math.NaN()}
	defer func() { w.stepsRunning.Add(-int64(outcome.Steps)) }()
	for !simulation.Done() {
		if err := ctx.Err(); err != nil {
			return outcome, err
		}
		record, err := simulation.Step(w.policy)
		if err != nil {
			return outcome, err
		}
		before := outcome.LossOfLoad
		outcome.Summary = simulation.Summary()
		w.stepsRunning.Add(1)
		if outcome.LossOfLoad > before && record.Step >= j.variant.firstStep && math.IsNaN(outcome.FirstShortfall) {
			outcome.FirstShortfall = record.Time.Sub(c.Start).Hours()
		}
	}
	return outcome, nil
}
