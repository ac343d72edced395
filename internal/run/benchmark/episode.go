package benchmark

import (
	"context"
	"errors"
	"fmt"
	"io"
	"sync/atomic"
	"time"

	"h2flow/control"
	"h2flow/control/policies"
	"h2flow/engine"
	"h2flow/internal/foresight"
	"h2flow/internal/results/scorecard"
)

// A policy is given up this long after its time limit, so that an exec policy can first say why it is late.
const grace = 2 * time.Second

// player is a policy as a benchmark runs it: timed, and not told which future it meets.
type player struct {
	policy control.Policy
	// began is when the player was made, and asked how long after that its pending answer was asked for, or zero.
	began    time.Time
	asked    atomic.Int64
	deciding time.Duration
}

func (p *player) timed(answer func() error) (time.Duration, error) {
	asked := max(1, time.Since(p.began))
	p.asked.Store(int64(asked))
	defer p.asked.Store(0)
	err := answer()
	return time.Since(p.began) - asked, err
}

func (p *player) Foresee(future foresight.Future) {
	if seer, ok := p.policy.(foresight.Seer); ok {
		seer.Foresee(future)
	}
}

// Start hides the future's number and the seed that follows from it, by which a policy could look the future up.
func (p *player) Start(ctx context.Context, setup control.Setup) error {
	p.deciding = 0
	_, err := p.timed(func() error { return p.policy.Start(ctx, control.Setup{Case: setup.Case, Seed: 1}) })
	return err
}

func (p *player) Decide(seen *control.Observation, decision *control.Decision) error {
	took, err := p.timed(func() error { return p.policy.Decide(seen, decision) })
	p.deciding += took
	return err
}

func (p *player) isLate(limit time.Duration) bool {
	asked := time.Duration(p.asked.Load())
	return limit > 0 && asked > 0 && time.Since(p.began)-asked > limit+grace
}

func (p *player) close() {
	if closer, ok := p.policy.(io.Closer); ok {
		_ = closer.Close() // its decisions are all taken
	}
}

// errHung says that a policy's call has not returned. Nothing can end it, so it is left behind.
type errHung time.Duration

func (e errHung) Error() string { return fmt.Sprintf("it gave no answer within %v", time.Duration(e)) }

// play takes a player through a test future, and gives up on one that takes longer than limit over an answer.
func (p *player) play(ctx context.Context, task *Task, k int, limit time.Duration) (scorecard.Episode, error) {
	type outcome struct {
		episode scorecard.Episode
		err     error
	}
	ended := make(chan outcome, 1)
	var abandoned atomic.Bool
	go func() {
		episode, err := p.simulate(ctx, task, k, &abandoned)
		ended <- outcome{episode, err}
	}()
	ticker := time.NewTicker(grace / 10)
	defer ticker.Stop()
	for {
		select {
		case o := <-ended:
			return o.episode, o.err
		case <-ticker.C:
			if p.isLate(limit) || ctx.Err() != nil && p.isLate(1) {
				abandoned.Store(true)
				return scorecard.Episode{}, errHung(limit)
			}
		}
	}
}

func (p *player) simulate(ctx context.Context, task *Task, k int, abandoned *atomic.Bool) (episode scorecard.Episode, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v", cause)
		}
	}()
	future, err := task.Future(k)
	if err != nil {
		return episode, err
	}
	simulation, err := engine.New(future)
	if err != nil {
		return episode, err
	}
	for err = simulation.Start(ctx, p); err == nil && !simulation.Done() && !abandoned.Load(); {
		if err = ctx.Err(); err == nil {
			_, err = simulation.Step(p)
		}
	}
	if err == nil && task.Case.CheckStorable() != nil {
		err = errors.New("it changed the case that it was given")
	}
	account := simulation.Summary()
	penalty := FinesOf(task.Case).Penalty(&account)
	return scorecard.Episode{
		Task: task.Name, Future: k, Cost: account.TotalCost + penalty, Penalty: penalty, DemandKg: account.Demand, UnservedKg: account.Unserved,
		DecisionMs: 1e3 * p.deciding.Seconds() / float64(task.Case.Steps),
	}, err
}

// Play runs one episode of a policy.
func Play(ctx context.Context, task *Task, k int, spec policies.Spec) (scorecard.Episode, error) {
	p := &player{policy: spec.New(), began: time.Now()}
	defer p.close()
	episode, err := p.play(ctx, task, k, 0)
	episode.Policy = spec.Name
	return episode, err
}
