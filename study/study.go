// Package study runs policies over the scenarios of a case, on all cores, and writes a run folder. It is what
// "h2flow run" does, for a Go program that brings policies of its own. The other commands read the folder as
// they read any other.
package study

import (
	"context"
	"errors"
	"fmt"
	"log"
	"slices"
	"strings"

	"h2flow/control/policies"
	"h2flow/engine"
	"h2flow/internal/results/runfolder"
	"h2flow/internal/run/runner"
	"h2flow/scenario"
)

// Plan says what to run. Only Case and Out are required.
type Plan struct {
	// Case comes from scenario.Load, Parse, Example or Build, and is changed by their overrides only.
	Case *scenario.Case
	// Out is a new or empty folder or, with Resume, one that holds the same run.
	Out string
	// Policies are those of policies.Parse, and any of the program's own. None means rule. A Definition is any
	// text that changes when the policy does: a run is not resumed under another.
	Policies []policies.Spec
	// Scenarios runs scenarios 1 to N. Zero runs scenario 0, the case as written.
	Scenarios int
	Seed      uint64
	// Tables names the tables to keep. None means all.
	Tables []string
	// Workers is at most how many scenarios run at once. Zero means one for each core.
	Workers int
	// Resume runs only what Out is missing.
	Resume bool
	// SkipBound leaves out the lower bound, which is otherwise computed after the results are saved.
	SkipBound bool
	// Warn is told what the user must know of Out: that a part is damaged, that a file is stray, or that the results
	// of two versions are mixed. Without it, that goes to the standard logger.
	Warn func(message string)
}

// Result is what one policy came to in one scenario. SupplyCut and LossOfLoad are NaN in a folder begun by version 0.1.0.
type Result struct {
	Policy   string
	Scenario int
	engine.Summary
}

// ErrScenarioFailed is wrapped in the error of a run that went to its end, but in which some scenarios failed.
var ErrScenarioFailed = errors.New("a scenario failed")

// Run carries out a plan, and gives all the results in its folder, by scenario and then policy. They also come
// with ErrScenarioFailed. When the context ends, Run keeps what is finished and gives the context's error.
func Run(ctx context.Context, plan Plan) ([]Result, error) {
	inner, err := plan.checked()
	if err != nil {
		return nil, err
	}
	r, err := runner.Prepare(ctx, inner)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	if err := r.Run(ctx); err != nil {
		return nil, err
	}
	run, err := runfolder.Open(plan.Out)
	if err != nil {
		return nil, err
	}
	stored, err := run.Results()
	results := make([]Result, len(stored))
	for i, result := range stored {
		results[i] = Result{result.Policy, result.Scenario, result.Summary}
	}
	if err == nil && r.Failures() > 0 && len(run.Failures) > 0 {
		err = fmt.Errorf("%w (%d in all): %s", ErrScenarioFailed, r.Failures(), run.Failures[0])
	}
	return results, err
}

func (p Plan) checked() (plan runner.Plan, err error) {
	if p.Case == nil || p.Out == "" {
		return plan, errors.New("a plan needs a Case and an Out folder")
	}
	if err := p.Case.CheckStorable(); err != nil {
		return plan, err
	}
	scenarios, err := runner.FirstScenarios(p.Scenarios)
	if err != nil {
		return plan, err
	}
	plan = runner.Plan{
		Case: p.Case, Out: p.Out, Seed: p.Seed, Scenarios: runfolder.Work{},
		Tables: p.Tables, Resume: p.Resume, Workers: p.Workers, SkipBound: p.SkipBound, Notify: p.notify,
	}
	if plan.Policies, err = checkedPolicies(p.Policies); err != nil {
		return plan, err
	}
	for _, spec := range plan.Policies {
		plan.Scenarios[spec.Name] = scenarios
	}
	return plan, nil
}

func checkedPolicies(specs []policies.Spec) ([]policies.Spec, error) {
	if len(specs) == 0 {
		return policies.Parse(nil)
	}
	var names []string
	for _, spec := range specs {
		if spec.New == nil {
			return nil, fmt.Errorf("policy %q has no New", spec.Name)
		}
		names = append(names, spec.Name+"=rule")
	}
	// The names obey the rules of the command line.
	if parsed, err := policies.Parse(names); err != nil || !slices.EqualFunc(parsed, specs, sameName) {
		return nil, errors.New("each policy needs a Name of its own, made of letters, digits, '_', '-' and '.'")
	}
	return slices.Clone(specs), nil
}

// notify leaves out the failures, which Run gives as its error.
func (p Plan) notify(message string) {
	switch warning, isWarning := strings.CutPrefix(message, "warning: "); {
	case !isWarning:
	case p.Warn != nil:
		p.Warn(warning)
	default:
		log.Print("h2flow: ", message)
	}
}

func sameName(a, b policies.Spec) bool { return a.Name == b.Name }
