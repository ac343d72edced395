package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/kballard/go-shellquote"
	"github.com/spf13/cobra"

	"h2flow/internal/input/diag"
	"h2flow/internal/results/disk"
	"h2flow/internal/results/studyfolder"
	"h2flow/internal/run/questions"
	"h2flow/scenario"
)

// questionOptions are the flags of run that a question of many trials takes too.
type questionOptions struct{ runOptions }

func (o *questionOptions) addFlags(cmd *cobra.Command) {
	o.addRunFlags(cmd)
	cmd.Flags().BoolVar(&o.json, "json", false, "print the answer as JSON")
}

// answer is what a question comes to.
type answer interface{ WriteText(io.Writer) error }

// ask puts a question to the case. It is read first with some overrides, which it may need to be whole. An answer
// that comes with an error is printed too.
func (o *questionOptions) ask(cmd *cobra.Command, args, overrides []string, question func(*questions.Study) (answer, error)) error {
	display, err := newProgressDisplay(o.progress, cmd.ErrOrStderr())
	if err != nil {
		return err
	}
	written := o.caseOptions
	o.sets = slices.Concat(written.sets, overrides)
	plan, err := o.plan(cmd, args, display.notify)
	if err != nil {
		return err
	}
	study := &questions.Study{
		Out: o.out, Seed: plan.Seed, Policies: plan.Policies, Workers: o.workers, Resume: o.resume,
		Load: func(overrides ...string) (*scenario.Case, error) {
			changed := caseOptions{written.steps, slices.Concat(written.sets, overrides)}
			c, _, err := changed.load(cmd, args)
			return c, err
		},
	}
	study.Scenarios, _ = o.chosenScenarios(cmd.Flags().Changed) // the plan has checked them
	resume := resumeCommand(os.Args, "")
	if study.Out == "" {
		if study.Out, err = disk.NewFolder(runsFolder, plan.Case.Name+" "+cmd.Name()); err != nil {
			return fmt.Errorf("no folder can be made for the trials: %w; choose one with --out", err)
		}
		defer os.Remove(study.Out) // only if the question was refused, and so the folder is empty
		resume = resumeCommand(os.Args, study.Out)
	}
	var found answer
	err = display.during(study.Progress, func() (err error) {
		found, err = question(study)
		return err
	})
	if found != nil {
		err = cmp.Or(o.print(cmd.OutOrStdout(), found, study.Out), err)
	}
	switch {
	case err == nil || diag.Is(err):
		return err
	case errors.Is(err, context.Canceled):
		err = interruption{err}
	}
	return fmt.Errorf("%w\nThe finished trials are kept. To carry on:\n  %s", err, resume)
}

func (o *questionOptions) print(w io.Writer, found answer, out string) error {
	if o.json {
		return studyfolder.WriteJSON(w, found)
	}
	if err := found.WriteText(w); err != nil {
		return err
	}
	_, err := fmt.Fprintf(w, "\nThe trials are in %s. Try:\n  %s\n", out, shellquote.Join("h2flow", "report", out))
	return err
}
