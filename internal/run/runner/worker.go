package runner

import (
	"context"
	"errors"
	"fmt"
	"io"
	"sync"
	"time"

	"h2flow/control"
	"h2flow/internal/results/eventlog"
	"h2flow/internal/results/runfolder"
)

// failuresShown is how many failures the user is told of as they happen.
const failuresShown = 5

// worker does one piece of work after another, into a part of its own.
type worker struct {
	*Runner
	// stop ends the run for all workers.
	stop     context.CancelCauseFunc
	policies map[string]control.Policy
	log      *eventlog.Log // nil for none

	part *runfolder.Part
	// held is the time that went into the part, and took the time of each policy's last scenario.
	held       time.Duration
	took       map[string]time.Duration
	committing sync.WaitGroup
	commitErr  error
}

// do shares work among the workers and waits until all of it is committed, or the run is stopped.
func (r *Runner) do(interrupt context.Context, work runfolder.Work) error {
	if work.Len() == 0 {
		return nil
	}
	ctx, stop := context.WithCancelCause(interrupt)
	defer stop(nil)
	keys := make(chan runfolder.Key)
	errs := make([]error, min(r.plan.Workers, work.Len()))
	var workers sync.WaitGroup
	for i := range errs {
		w := &worker{Runner: r, stop: stop, policies: map[string]control.Policy{}, took: map[string]time.Duration{}}
		workers.Go(func() {
			if errs[i] = w.work(ctx, keys); errs[i] != nil {
				stop(errs[i])
			}
		})
	}
	r.inOrder(ctx, work, keys)
	workers.Wait()
	for _, err := range errs {
		if err != nil {
			return err
		}
	}
	if interrupt.Err() != nil {
		return interrupt.Err()
	}
	return context.Cause(ctx)
}

// work fails only if the output does.
func (w *worker) work(ctx context.Context, keys <-chan runfolder.Key) (err error) {
	if w.part = w.folder.NewPart(); w.Log != nil {
		w.log = eventlog.New(w.Log)
	}
	defer func() {
		for name := range w.policies {
			w.closePolicy(name)
		}
		w.part.Discard()
		if w.committing.Wait(); err == nil {
			err = w.commitErr
		}
	}()
	for key := range keys {
		if w.due(key) {
			if err := w.commit(); err != nil {
				return err
			}
		}
		began := time.Now()
		if err := w.attempt(ctx, key); err != nil {
			return err
		}
		w.took[key.Policy] = time.Since(began)
		w.held += w.took[key.Policy]
	}
	return w.commit()
}

// due says whether the part should be committed before more work, which may take any time if it is of a new kind.
func (w *worker) due(next runfolder.Key) bool {
	took, known := w.took[next.Policy]
	return !known || w.held+took >= w.commitInterval.limit() || w.part.Size() >= largestPart
}

// commit leaves the waiting for the disk to another goroutine.
func (w *worker) commit() error {
	if w.held = 0; w.part.Len() == 0 {
		return nil
	}
	if w.committing.Wait(); w.commitErr != nil {
		return w.commitErr
	}
	sealed, err := w.part.Seal()
	if err != nil {
		return err
	}
	w.commitInterval.commits.Add(1)
	w.committing.Go(func() {
		if w.commitErr = sealed.Commit(); w.commitErr != nil {
			w.stop(w.commitErr)
		}
	})
	return nil
}

// attempt keeps the rows of a piece of work that finishes, and takes back those of one that does not.
func (w *worker) attempt(ctx context.Context, key runfolder.Key) error {
	if ctx.Err() != nil {
		return nil
	}
	job := job{worker: w, key: key, step: -1}
	err := job.run(ctx)
	if broken := (outputError{}); errors.As(err, &broken) {
		return broken.error
	}
	if err == nil {
		if key.Policy == runfolder.BoundPolicy {
			w.progress.count(&w.progress.BoundsDone)
		} else {
			w.progress.count(&w.progress.Done)
		}
		w.flushLog()
		return nil
	}
	if err := w.part.Abandon(); err != nil {
		return err
	}
	if w.log != nil {
		w.log.Drop()
	}
	if ctx.Err() != nil {
		return nil
	}
	w.closePolicy(key.Policy)
	return w.fail(runfolder.Failure{Key: key, Step: job.step, Message: err.Error()})
}

func (w *worker) fail(failure runfolder.Failure) error {
	counter := &w.progress.Failed
	if failure.Policy == runfolder.BoundPolicy {
		counter = &w.progress.failedBounds
	}
	if w.progress.count(counter) <= failuresShown {
		w.plan.Notify("failed: " + failure.String())
	}
	if w.log != nil {
		w.log.Failure(failure)
	}
	w.flushLog()
	return w.folder.Fail(failure)
}

func (w *worker) flushLog() {
	if w.log != nil {
		w.checkLog(w.log.Flush())
	}
}

// checkLog stops the run if the log cannot be written. The parts are sound, so they are still committed.
func (w *worker) checkLog(err error) {
	if err != nil {
		w.stop(fmt.Errorf("the event log: %w", err))
	}
}

// closePolicy closes a policy, so that its next scenario gets a new one.
func (w *worker) closePolicy(name string) {
	if closer, ok := w.policies[name].(io.Closer); ok {
		if err := closer.Close(); err != nil {
			w.plan.Notify(fmt.Sprintf("policy %s did not close: %v", name, err))
		}
	}
	delete(w.policies, name)
}
