package study

import (
	"cmp"
	"context"
	"errors"
	"time"

	"h2flow/control/policies"
	"h2flow/internal/results/scorecard"
	"h2flow/internal/run/benchmark"
)

// BenchmarkPlan says what to score. Only Out is required.
type BenchmarkPlan struct {
	// Out, Policies, Workers and Resume are as in a Plan.
	Out      string
	Policies []policies.Spec
	Workers  int
	Resume   bool
	// Tasks names some of the suite's. None means all.
	Tasks []string
	// Timeout is how long a policy may take over one answer. Zero means 30 seconds, and a negative one no limit.
	// A call that never returns is left behind, with its goroutine.
	Timeout time.Duration
}

type (
	// Scores is the outcome of a benchmark. Its JSON form is that of "h2flow benchmark --json".
	Scores = scorecard.Card
	// TaskScore is a policy on one task.
	TaskScore = scorecard.Row
)

// Benchmark scores policies on suite v1, as "h2flow benchmark" does; outputs.ReportOf makes the report of its folder.
// A policy that fails, panics or hangs scores -100 on that task, and is no error.
func Benchmark(ctx context.Context, plan BenchmarkPlan) (*Scores, error) {
	if plan.Out == "" {
		return nil, errors.New("a benchmark needs an Out folder")
	}
	specs, err := checkedPolicies(plan.Policies)
	if err != nil {
		return nil, err
	}
	b := benchmark.Benchmark{
		Out: plan.Out, Policies: specs, Tasks: plan.Tasks, Workers: max(0, plan.Workers), Resume: plan.Resume,
		Timeout: max(0, cmp.Or(plan.Timeout, benchmark.DefaultTimeout)),
	}
	return b.Run(ctx)
}
