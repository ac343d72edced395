package main

import (
	"github.com/spf13/cobra"

	"h2flow/internal/input/diag"
	"h2flow/outputs"
)

func init() { commands = append(commands, verifyCommand) }

func verifyCommand() *cobra.Command {
	var only string
	var asJSON bool
	command := &cobra.Command{
		Use:   "verify RUN",
		Short: "Check that a run's results obey the physics and the limits",
		Long: "Check that a run's results obey the physics and the limits, and show the worst error of each law.\n" +
			"The exit status is 1 if a law is broken or a table is damaged.",
		Args: cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			run, err := outputs.Open(args[0])
			if err != nil {
				return err
			}
			var filter outputs.Filter
			if command.Flags().Changed("only") {
				if filter.Scenarios, err = scenariosIn(run, only); err != nil {
					return diag.New("--only: %v", err)
				}
			}
			verdict, err := run.Verify(command.Context(), filter)
			if err != nil {
				return err
			}
			write := verdict.WriteText
			if asJSON {
				write = verdict.WriteJSON
			}
			if err := write(command.OutOrStdout()); err != nil {
				return err
			}
			return verdict.Err()
		},
	}
	command.Flags().StringVar(&only, "only", "", "check only scenario `K`, or a list such as 3,7,10-20")
	command.Flags().BoolVar(&asJSON, "json", false, "write the findings as JSON")
	return command
}
