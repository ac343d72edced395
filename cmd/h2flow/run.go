package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/kballard/go-shellquote"
	"github.com/spf13/cobra"

	"h2flow/control/policies"
	"h2flow/internal/input/diag"
	"h2flow/internal/results/disk"
	"h2flow/internal/results/eventlog"
	"h2flow/internal/results/runfolder"
	"h2flow/internal/run/runner"
)

func init() { commands = append(commands, runCommand) }

const (
	// runsFolder is where runs go that are given no --out.
	runsFolder = "runs"
	// Many scenarios fill the workers' buffers, which Go's default collector counts twice in the peak memory.
	// Such a run collects twice as often. That costs little, since a step allocates nothing.
	manyResults    = 100
	garbagePercent = 50
)

type runOptions struct {
	caseOptions
	out, only, shard, log, progress, work string
	policies, tables                      []string
	scenarios, workers                    int
	seed                                  uint64
	timeout                               time.Duration
	resume, prepare, json, bound          bool
}

func runCommand() *cobra.Command {
	var o runOptions
	cmd := &cobra.Command{
		Use:   "run [CASE]",
		Short: "Simulate a case under one or more policies, and write Parquet tables",
		Long: `Simulate a case under one or more policies, and write Parquet tables.

CASE is a case file, a folder with a case.yaml, or a run folder. Without it, the built-in example
runs. A run folder supplies its case, seed and policies; with --resume, that run is finished in place.`,
		Example: `  h2flow run
  h2flow run case.yaml --scenarios 100 --policy rule,dynamic --out runs/study
  h2flow run runs/study --resume
  h2flow run runs/study --only 17 --out runs/worst`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return o.run(cmd, args) },
	}
	o.addRunFlags(cmd)
	flags := cmd.Flags()
	flags.StringVar(&o.shard, "shard", "", "run shard `I/N`: scenarios I, I+N and so on; shards may share one --out")
	flags.StringVar(&o.only, "only", "", "run scenario `K` alone, or a list such as 3,7,10-20")
	flags.StringSliceVar(&o.tables, "tables", nil, "write only tables `T[,T...]`; summary, bounds and timings are always written (default: all)")
	flags.BoolVar(&o.bound, "bound", true, "compute the lower bound, after the results are saved; --bound=false skips it")
	flags.StringVar(&o.log, "log", "", "append the events to `FILE` as lines of JSON; - is standard error")
	flags.BoolVar(&o.prepare, "prepare", false, "make the folder, with its manifest and case, and run nothing")
	flags.BoolVar(&o.json, "json", false, "print the outcome as JSON")
	flags.StringVar(&o.work, "work", "", "do only this `JSON` share of the \"todo\" that --prepare --json gives")
	_ = flags.MarkHidden("work") // it is for the Python package
	return cmd
}

// addRunFlags adds the flags of every command that runs scenarios.
func (o *runOptions) addRunFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&o.out, "out", "", "write the run to `DIR` (default: a new folder under runs/)")
	flags.StringArrayVar(&o.policies, "policy", nil,
		"run policies `P[,P...]`: rule (the default), deterministic, stochastic, dynamic, oracle or exec:COMMAND,\nwith a name and options as in far=dynamic:lookahead_h=336")
	flags.IntVar(&o.scenarios, "scenarios", 0, "run scenarios 1 to `N` (default: scenario 0, the case as written)")
	flags.Uint64Var(&o.seed, "seed", 0, "draw the scenarios from seed `S` (default 0)")
	o.addFlags(cmd)
	flags.IntVar(&o.workers, "workers", 0, "run `N` scenarios at once (default: one for each core)")
	flags.BoolVar(&o.resume, "resume", false, "run only what the folder is missing")
	flags.DurationVar(&o.timeout, "policy-timeout", policies.DefaultTimeout, "how long an exec policy may take over one answer; 0 means no limit")
	flags.StringVar(&o.progress, "progress", "auto", "the progress `FORMAT`: auto (a bar on a terminal), json or none")
}

func (o *runOptions) run(cmd *cobra.Command, args []string) error {
	began := time.Now()
	display, err := newProgressDisplay(o.progress, cmd.ErrOrStderr())
	if err != nil {
		return err
	}
	collectAt := postponeCollection()
	plan, err := o.plan(cmd, args, display.notify)
	if err != nil {
		return err
	}
	if plan.Scenarios.Len() > manyResults {
		collectAt(garbagePercent)
	}
	resume := resumeCommand(os.Args, "")
	if plan.Out == "" {
		if plan.Out, err = disk.NewFolder(runsFolder, plan.Case.Name); err != nil {
			return fmt.Errorf("no folder can be made for the run: %w; choose one with --out", err)
		}
		resume = resumeCommand(os.Args, plan.Out)
	}
	r, err := runner.Prepare(cmd.Context(), plan)
	if err != nil {
		return stopped(err, plan.Out, resume)
	}
	defer r.Close()
	if o.prepare {
		return o.reportPrepared(cmd, r, plan.Out)
	}
	if o.log != "" {
		log, err := openLog(o.log)
		if err != nil {
			return stopped(fmt.Errorf("the event log: %w", err), plan.Out, resume)
		}
		defer log.Close()
		r.Log = log
	}
	if err := display.during(r.Progress, func() error { return r.Run(cmd.Context()) }); err != nil {
		return stopped(err, plan.Out, resume)
	}
	run, err := runfolder.Open(plan.Out)
	if err != nil {
		return err
	}
	if o.json {
		err = printOutcome(cmd.OutOrStdout(), run, nil)
	} else {
		err = printClosing(cmd.OutOrStdout(), run, plan, r.Progress(), time.Since(began))
	}
	if err != nil || r.Failures() == 0 {
		return err
	}
	return fmt.Errorf("%s failed; the rest is kept, and %s has each message. To try again:\n  %s",
		counted(r.Failures(), "scenario"), filepath.Join(plan.Out, runfolder.FailuresFolder), resume)
}

func (o *runOptions) reportPrepared(cmd *cobra.Command, r *runner.Runner, out string) error {
	todo, err := r.Missing(cmd.Context())
	if err != nil {
		return err
	}
	run, err := runfolder.Open(out)
	if err != nil {
		return err
	}
	if o.json {
		return printOutcome(cmd.OutOrStdout(), run, todo)
	}
	_, err = fmt.Fprintf(cmd.OutOrStdout(), "%s is ready, with %s still to come.\n", out, counted(run.Missing(), "result"))
	return err
}

// openLog adds to a log, which may be that of an earlier attempt or of another shard.
func openLog(path string) (io.WriteCloser, error) {
	if path == "-" {
		return unclosed{os.Stderr}, nil
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return nil, err
	}
	return os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o666)
}

// isOtherFile says whether a path holds something that lines of JSON would spoil.
func isOtherFile(path string) bool {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || info.Size() == 0 {
		return err == nil && info.IsDir()
	}
	file, err := os.Open(path)
	if err != nil {
		return false // opening it to write will say why
	}
	defer file.Close()
	return !eventlog.Begins(file)
}

type unclosed struct{ io.Writer }

func (unclosed) Close() error { return nil }

// resumeCommand is the command that was given, with --resume and, unless it is empty, the folder chosen for it.
func resumeCommand(args []string, out string) string {
	var added []string
	if out != "" {
		added = append(added, "--out", out)
	}
	if !slices.Contains(args, "--resume") {
		added = append(added, "--resume")
	}
	end := len(args)
	if at := slices.Index(args, "--"); at >= 0 {
		end = at
	}
	return shellquote.Join(slices.Concat(args[:end], added, args[end:])...)
}

// interruption is context.Canceled in the user's words.
type interruption struct{ error }

func (interruption) Error() string   { return "interrupted" }
func (i interruption) Unwrap() error { return i.error }

// stopped adds to the error that ended a run how to carry on.
func stopped(err error, out, resume string) error {
	if diag.Is(err) {
		return err
	}
	kept := "Nothing was finished"
	if run, err := runfolder.Open(out); err == nil {
		kept = fmt.Sprintf("%s has %d of its %d results", out, run.Done(), run.Done()+run.Missing())
	}
	if errors.Is(err, context.Canceled) {
		return fmt.Errorf("%w. %s. To carry on:\n  %s", interruption{err}, kept, resume)
	}
	return fmt.Errorf("the run cannot be written: %w\n%s. Once that is fixed, carry on with:\n  %s", err, kept, resume)
}
