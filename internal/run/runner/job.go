package runner

import (
	"context"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"time"

	"h2flow/control"
	"h2flow/control/policies"
	"h2flow/engine"
	"h2flow/internal/results/runfolder"
)

// stepsPerReport spares the workers from all writing to one counter at every step.
const stepsPerReport = 16

// job is one policy in one scenario, or a scenario's lower bound.
type job struct {
	*worker
	key runfolder.Key
	// step is the one in hand, or -1 before the first.
	step int
}

// outputError is a failure of the disk, which ends the run, and not of a scenario, which does not.
type outputError struct{ error }

func written(err error) error {
	if err == nil {
		return nil
	}
	return outputError{err}
}

func (j *job) run(ctx context.Context) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic%s: %v", panicPlace(), cause)
		}
	}()
	began := time.Now()
	future, err := j.plan.Case.Future(j.plan.Seed, j.key.Scenario)
	if err != nil {
		return err
	}
	simulation, err := engine.New(future)
	if err != nil {
		return err
	}
	if j.key.Policy == runfolder.BoundPolicy {
		bound, err := policies.LowerBound(ctx, future, simulation.State())
		if err != nil {
			return err
		}
		return written(j.part.Bound(j.key.Scenario, bound))
	}
	if err := j.part.Begin(j.key, future.Draws); err != nil {
		return written(err)
	}
	policy := j.policy()
	if err := j.simulate(ctx, simulation, policy); err != nil {
		return err
	}
	result := runfolder.Result{Key: j.key, Summary: simulation.Summary(), Seconds: time.Since(began).Seconds()}
	if counter, ok := policy.(policies.PivotCounter); ok {
		result.PolicyPivots = counter.Pivots()
	}
	return written(j.part.Finish(result))
}

// policy is the worker's own, kept from one scenario to the next.
func (j *job) policy() control.Policy {
	name := j.key.Policy
	if j.policies[name] == nil {
		at := slices.IndexFunc(j.plan.Policies, func(spec policies.Spec) bool { return spec.Name == name })
		j.policies[name] = j.plan.Policies[at].New()
	}
	return j.policies[name]
}

func (j *job) simulate(ctx context.Context, simulation *engine.Simulation, policy control.Policy) error {
	if err := simulation.Start(ctx, policy); err != nil {
		return err
	}
	var reported int64
	defer func() { j.progress.stepsRunning.Add(-reported) }()
	for j.step = 0; !simulation.Done(); j.step++ {
		if err := ctx.Err(); err != nil {
			return err
		}
		record, err := simulation.Step(policy)
		if err != nil {
			return err
		}
		if err := j.part.Record(record); err != nil {
			return written(err)
		}
		if j.log != nil {
			for _, event := range record.Events {
				j.checkLog(j.log.Event(runfolder.Event{Key: j.key, Step: record.Step, Time: record.Time, Event: event}))
			}
		}
		if (j.step+1)%stepsPerReport == 0 {
			reported += stepsPerReport
			j.progress.stepsRunning.Add(stepsPerReport)
		}
	}
	return nil
}

// panicPlace names the line that panicked. It is for the deferred function that recovers.
func panicPlace() string {
	const callersHere = 3 // runtime.Callers, this function and the deferred one
	callers := make([]uintptr, 16)
	frames := runtime.CallersFrames(callers[:runtime.Callers(callersHere, callers)])
	for {
		frame, more := frames.Next()
		if !strings.HasPrefix(frame.Function, "runtime.") {
			return fmt.Sprintf(" in %s, line %d", frame.Function, frame.Line)
		}
		if !more {
			return ""
		}
	}
}

// wantsBound says whether a run has a use for the lower bound. A run of rule alone has none, nor has a trial of one
// outside program, which the bound would make several times longer.
func wantsBound(specs []policies.Spec) bool {
	if len(specs) == 1 && strings.HasPrefix(specs[0].Definition, "exec:") {
		return false
	}
	return slices.ContainsFunc(specs, func(spec policies.Spec) bool { return spec.Definition != "rule" })
}
