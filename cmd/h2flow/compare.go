package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"h2flow/internal/input/diag"
	"h2flow/outputs"
)

func init() { commands = append(commands, compareCommand) }

func compareCommand() *cobra.Command {
	var asJSON, asCSV, pairs bool
	command := &cobra.Command{
		Use:   "compare RUN",
		Short: "Rank the policies of a run",
		Long: "Rank the policies of a run by mean total cost, with its parts, regret against the oracle and the gap to the\n" +
			"lower bound. Differences are paired by scenario and have 95% intervals.",
		Example: "  h2flow run --policy rule,dynamic,oracle --scenarios 30 --steps 720 --out runs/race\n  h2flow compare runs/race",
		Args:    cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			if asJSON && (asCSV || pairs) {
				return diag.New("--json holds all that --csv and --pairs do; give it alone")
			}
			comparison, err := compareRun(args[0])
			if err != nil {
				return err
			}
			out := command.OutOrStdout()
			if !asJSON && !asCSV && !pairs {
				return comparison.WriteText(out)
			}
			for _, note := range comparison.Notes {
				fmt.Fprintln(command.ErrOrStderr(), note)
			}
			switch {
			case asJSON:
				return comparison.WriteJSON(out)
			case pairs:
				return comparison.WritePairsCSV(out)
			}
			return comparison.WriteCSV(out)
		},
	}
	command.Flags().BoolVar(&asJSON, "json", false, "write the whole comparison as JSON")
	command.Flags().BoolVar(&asCSV, "csv", false, "write one CSV row for each policy")
	command.Flags().BoolVar(&pairs, "pairs", false, "write one CSV row for each pair of policies")
	return command
}

func compareRun(dir string) (*outputs.Comparison, error) {
	run, err := outputs.Open(dir)
	if err != nil {
		return nil, err
	}
	return run.Compare()
}
