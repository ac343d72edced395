package benchmark

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"h2flow/control/policies"
	"h2flow/internal/input/example"
	"h2flow/internal/results/scorecard"
	"h2flow/internal/run/runner"
	"h2flow/internal/version"
)

// DefaultTimeout is how long a policy may take over one answer.
const DefaultTimeout = 30 * time.Second

// Benchmark is one run of some policies on the suite.
type Benchmark struct {
	Out      string
	Policies []policies.Spec
	// Tasks names some of the suite's. None means all.
	Tasks []string
	// Workers is at most how many episodes run at once; zero means one for each core.
	Workers int
	// Timeout is the limit on one answer; zero means none.
	Timeout time.Duration
	Resume  bool

	mutex    sync.Mutex
	journal  *scorecard.Journal
	jobs     []job
	failures map[entry]string
	progress runner.Progress
}

// entry is a policy on a task.
type entry struct{ task, policy string }

// job is an episode that is still to run.
type job struct {
	entry
	spec   policies.Spec
	future int
}

// Progress counts the episodes that were missing at the start. It may be asked for while they run.
func (b *Benchmark) Progress() runner.Progress {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	now := b.progress
	now.Fraction = float64(now.Done+now.Failed) / float64(max(1, now.Total))
	return now
}

// Run plays the missing episodes and scores them. A policy's failure is a result, and no error.
func (b *Benchmark) Run(ctx context.Context) (*scorecard.Card, error) {
	tasks, err := Tasks(b.Tasks...)
	if err != nil {
		return nil, err
	}
	card := &scorecard.Card{
		Suite: example.Suite, Version: version.Number, Out: b.Out, Complete: len(tasks) == len(example.Tasks),
		Policies: map[string]string{}, Baselines: ScoreBaselines(stored(), tasks),
	}
	for _, spec := range b.Policies {
		card.Policies[spec.Name] = spec.Definition
	}
	if b.journal, err = scorecard.Begin(card, b.Resume); err != nil {
		return nil, err
	}
	b.listJobs(tasks)
	group, groupCtx := errgroup.WithContext(ctx)
	for range cmp.Or(b.Workers, runtime.GOMAXPROCS(0)) {
		group.Go(func() error { return b.work(groupCtx) })
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}

	var rows []scorecard.Row
	var all []scorecard.Episode
	for _, task := range tasks {
		for _, spec := range b.Policies {
			if message, failed := b.failures[entry{task.Name, spec.Name}]; failed {
				rows = append(rows, scorecard.Failed(task.Name, spec.Name, message))
				continue
			}
			episodes := episodesOf(b.journal.Episodes, task.Name, spec.Name)
			if len(episodes) != task.Futures {
				return nil, fmt.Errorf("%s has %d episodes of %s on %s, and not %d", b.Out, len(episodes), spec.Name, task.Name, task.Futures)
			}
			rows, all = append(rows, scaleOf(stored(), task.Name).Score(episodes)), append(all, episodes...)
		}
	}
	card.Table = scorecard.NewTable(rows)
	return card, b.journal.Finish(card, all)
}

func (b *Benchmark) listJobs(tasks []*Task) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	for _, task := range tasks {
		for _, spec := range b.Policies {
			done := episodesOf(b.journal.Episodes, task.Name, spec.Name)
			for k := 1; k <= task.Futures; k++ {
				if !slices.ContainsFunc(done, func(e scorecard.Episode) bool { return e.Future == k }) {
					b.jobs = append(b.jobs, job{entry{task.Name, spec.Name}, spec, k})
				}
			}
		}
	}
	b.failures, b.progress.Total = map[entry]string{}, len(b.jobs)
}

// work keeps a policy from one future of a task to the next, as a run's worker does.
func (b *Benchmark) work(ctx context.Context) error {
	var p *player
	var task *Task
	var last entry
	dismiss := func() {
		if p != nil {
			p.close()
		}
		p = nil
	}
	defer dismiss()
	for j, ok := b.take(); ok; j, ok = b.take() {
		if p == nil || j.entry != last {
			dismiss()
			tasks, err := Tasks(j.task) // a case of its own, which no other policy can have changed
			if err != nil {
				return err
			}
			p, task, last = &player{policy: j.spec.New(), began: time.Now()}, tasks[0], j.entry
		}
		episode, err := p.play(ctx, task, j.future, b.Timeout)
		if _, hung := errors.AsType[errHung](err); hung {
			p = nil
		}
		if err != nil {
			if dismiss(); ctx.Err() != nil {
				return ctx.Err()
			}
		}
		if err := b.finish(j, episode, err); err != nil {
			return err
		}
	}
	return nil
}

func (b *Benchmark) take() (j job, ok bool) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if ok = len(b.jobs) > 0; ok {
		j, b.jobs = b.jobs[0], b.jobs[1:]
	}
	return j, ok
}

// finish keeps an episode. One failure settles the task's score, so the policy's other futures there are dropped.
func (b *Benchmark) finish(j job, episode scorecard.Episode, failure error) error {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if failure == nil {
		b.progress.Done++
		episode.Policy = j.policy
		return b.journal.Add(episode)
	}
	before := len(b.jobs)
	b.jobs = slices.DeleteFunc(b.jobs, func(other job) bool { return other.entry == j.entry })
	b.progress.Failed += 1 + before - len(b.jobs)
	b.failures[j.entry] = cmp.Or(b.failures[j.entry], failure.Error())
	return nil
}
