package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"h2flow/control/policies"
	"h2flow/internal/input/diag"
	"h2flow/internal/input/example"
	"h2flow/internal/results/disk"
	"h2flow/internal/results/scorecard"
	"h2flow/internal/results/studyfolder"
	"h2flow/internal/run/benchmark"
	"h2flow/outputs"
)

func init() { commands = append(commands, benchmarkCommand) }

type benchmarkOptions struct {
	runOptions
	suite string
	tasks []string
}

func benchmarkCommand() *cobra.Command {
	var o benchmarkOptions
	cmd := &cobra.Command{
		Use:   "benchmark --policy NAME=POLICY",
		Short: "Score policies on the built-in suite of tasks",
		Long: `Score policies on a frozen suite of five tasks. On each, a score is 0 at the cost of rule
and 100 at that of oracle. A policy that fails or hangs scores -100 on that task.

To develop a policy, give a task as the case of run: h2flow run v1:mesh --scenarios 10.
Those futures are not the ones that are scored.`,
		Example: `  h2flow benchmark --policy 'mine=exec:python policy.py' --out runs/mine
  h2flow benchmark --policy near=dynamic:lookahead_h=24 --tasks belgium,valley`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return o.run(cmd) },
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringArrayVar(&o.policies, "policy", nil, "score policies `P[,P...]`, written as for run (default: rule)")
	flags.StringVar(&o.out, "out", "", "write the scores and their report to `DIR` (default: a new folder under runs/)")
	flags.StringVar(&o.suite, "suite", example.Suite, "the suite's `VERSION`")
	flags.StringSliceVar(&o.tasks, "tasks", nil, "run only `T[,T...]` of belgium, valley, mesh, outages and national")
	flags.IntVar(&o.workers, "workers", 0, "run `N` futures at once (default: one for each core)")
	flags.BoolVar(&o.resume, "resume", false, "run only what the folder is missing")
	flags.DurationVar(&o.timeout, "policy-timeout", benchmark.DefaultTimeout, "how long a policy may take over one answer; 0 means no limit")
	flags.StringVar(&o.progress, "progress", "auto", "the progress `FORMAT`: auto (a bar on a terminal), json or none")
	flags.BoolVar(&o.json, "json", false, "print the scores as JSON")
	return cmd
}

func (o *benchmarkOptions) check(given func(string) bool) error {
	switch {
	case o.suite != example.Suite:
		return diag.New("there is no suite %q; this h2flow has %s", o.suite, example.Suite)
	case given("tasks") && len(o.tasks) == 0:
		return diag.New("--tasks names no task; leave it out to run all")
	case o.resume && o.out == "":
		return diag.New("--resume needs a benchmark to resume: give its folder as --out")
	}
	return o.checkFlags(given)
}

func (o *benchmarkOptions) run(cmd *cobra.Command) error {
	display, displayErr := newProgressDisplay(o.progress, cmd.ErrOrStderr())
	specs, err := policies.ParseWithTimeout(o.policies, o.timeout)
	if err := errors.Join(o.check(cmd.Flags().Changed), displayErr, err); err != nil {
		return err
	}
	b := &benchmark.Benchmark{Out: o.out, Policies: specs, Tasks: o.tasks, Workers: o.workers, Timeout: o.timeout, Resume: o.resume}
	resume := resumeCommand(os.Args, "")
	if b.Out == "" {
		if b.Out, err = disk.NewFolder(runsFolder, "benchmark"); err != nil {
			return fmt.Errorf("no folder can be made for the scores: %w; choose one with --out", err)
		}
		defer os.Remove(b.Out) // only if the benchmark was refused, and so the folder is empty
		resume = resumeCommand(os.Args, b.Out)
	}
	var card *scorecard.Card
	err = display.during(b.Progress, func() (err error) {
		card, err = b.Run(cmd.Context())
		return err
	})
	switch {
	case err == nil:
		return o.print(cmd, card)
	case diag.Is(err):
		return err
	case errors.Is(err, context.Canceled):
		err = interruption{err}
	}
	return fmt.Errorf("%w\nThe finished futures are kept. To carry on:\n  %s", err, resume)
}

func (o *benchmarkOptions) print(cmd *cobra.Command, card *scorecard.Card) error {
	for _, warning := range card.Warnings() {
		cmd.PrintErrln("warning:", warning)
	}
	path := filepath.Join(card.Out, "report.html")
	page, err := outputs.ReportOf(cmd.Context(), card.Out)
	if err == nil {
		err = writeReport(page, path, "")
	}
	if o.json {
		return errors.Join(studyfolder.WriteJSON(cmd.OutOrStdout(), card), err)
	}
	if err = errors.Join(card.WriteText(cmd.OutOrStdout()), err); err == nil {
		_, err = fmt.Fprintf(cmd.OutOrStdout(), "\nThe report is %s\n", path)
	}
	return err
}
