package main

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"h2flow/internal/input/diag"
	"h2flow/internal/results/runfolder"
)

// keyFilter is the flags that choose some of a run's policies and scenarios.
type keyFilter struct {
	policies, scenarios []string
}

func (f *keyFilter) addFlags(cmd *cobra.Command) {
	cmd.Flags().StringSliceVar(&f.policies, "policy", nil, "only policies `P[,P...]`")
	cmd.Flags().StringSliceVar(&f.scenarios, "scenario", nil, "only scenario `K`, or a list such as 3,7,10-20")
}

// open opens a run and says which of its keys are chosen. It warns if the run is incomplete.
func (f *keyFilter) open(cmd *cobra.Command, dir string) (*runfolder.Run, func(runfolder.Key) bool, error) {
	run, err := runfolder.Open(dir)
	if err != nil {
		return nil, nil, err
	}
	if err := checkNames("--policy", "the run has no policy", f.policies, run.Manifest.Policies); err != nil {
		return nil, nil, err
	}
	scenarios := run.Manifest.AllScenarios()
	if held := scenarios; cmd.Flags().Changed("scenario") {
		if scenarios, err = runfolder.ParseSet(strings.Join(f.scenarios, ",")); err != nil {
			return nil, nil, diag.New("--scenario: %v", err)
		}
		if scenarios.Minus(held).Len() == scenarios.Len() {
			return nil, nil, diag.New("--scenario: the run has no scenario %s, only %s", scenarios, held)
		}
	}
	if incomplete := run.Incomplete(); incomplete != "" {
		cmd.PrintErrln(incomplete)
	}
	return run, func(key runfolder.Key) bool {
		return scenarios.Has(key.Scenario) && (key.Policy == runfolder.BoundPolicy || noneOrHas(f.policies, key.Policy))
	}, nil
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
