package main

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"h2flow/internal/input/diag"
	"h2flow/internal/results/runfolder"
	"h2flow/outputs"
)

// keyFilter is the flags that choose some of a run's policies and scenarios.
type keyFilter struct {
	policies, scenarios []string
}

func (f *keyFilter) addFlags(cmd *cobra.Command) {
	cmd.Flags().StringSliceVar(&f.policies, "policy", nil, "only policies `P[,P...]`")
	cmd.Flags().StringSliceVar(&f.scenarios, "scenario", nil, "only scenario `K`, or a list such as 3,7,10-20")
}

// open opens a run and reads the flags. It warns if the run is incomplete.
func (f *keyFilter) open(cmd *cobra.Command, dir string) (run *outputs.Run, filter outputs.Filter, err error) {
	if run, err = outputs.Open(dir); err != nil {
		return nil, filter, err
	}
	filter.Policies = f.policies
	if err := checkNames("--policy", "the run has no policy", f.policies, run.Policies()); err != nil {
		return nil, filter, err
	}
	if cmd.Flags().Changed("scenario") {
		if filter.Scenarios, err = scenariosIn(run, strings.Join(f.scenarios, ",")); err != nil {
			return nil, filter, diag.New("--scenario: %v", err)
		}
	}
	if incomplete := run.Incomplete(); incomplete != "" {
		cmd.PrintErrln(incomplete)
	}
	for _, warning := range run.Warnings() {
		cmd.PrintErrln("warning:", warning)
	}
	return run, filter, nil
}

// scenariosIn gives those of a run's scenarios that a list such as 3,7,10-20 names. There must be one.
func scenariosIn(run *outputs.Run, list string) ([]int, error) {
	chosen, err := runfolder.ParseSet(list)
	if err != nil {
		return nil, err
	}
	held := run.Scenarios()
	if err := runfolder.SetOf(held).CheckHasAny(chosen); err != nil {
		return nil, err
	}
	return slices.DeleteFunc(held, func(k int) bool { return !chosen.Has(k) }), nil
}

func noneOrHas(chosen []string, name string) bool {
	return len(chosen) == 0 || slices.Contains(chosen, name)
}

func checkNames(flag, complaint string, given, valid []string) error {
	for _, name := range given {
		if !slices.Contains(valid, name) {
			return diag.New("%s: %s %q%s", flag, complaint, name, diag.Suggest(name, valid))
		}
	}
	return nil
}
