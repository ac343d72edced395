package main

import (
	"github.com/spf13/cobra"

	"h2flow/internal/run/stepper"
)

func init() { commands = append(commands, stepCommand) }

func stepCommand() *cobra.Command {
	var options caseOptions
	var seed uint64
	var describe, againstRule bool
	cmd := &cobra.Command{
		Use:   "step [CASE]",
		Short: "Let a program drive the engine step by step, in lines of JSON",
		Long: `Let a program drive the engine step by step, in lines of JSON on standard input and output.

{"scenario": K} begins a scenario. The other lines are those of an exec policy.`,
		Example: `  printf '%s\n' '{"scenario": 3}' '{}' '{}' | h2flow step`,
		Args:    cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			c, source, err := options.load(cmd, args)
			if err != nil {
				return err
			}
			if describe {
				_, err := cmd.OutOrStdout().Write(stepper.Describe(c))
				return err
			}
			if source != nil && !cmd.Flags().Changed("seed") {
				seed = source.Manifest.Seed
			}
			// A read of standard input cannot be interrupted, so it is left behind.
			ended := make(chan error, 1)
			go func() { ended <- stepper.Serve(c, seed, againstRule, cmd.InOrStdin(), cmd.OutOrStdout()) }()
			select {
			case err := <-ended:
				return err
			case <-cmd.Context().Done():
				return interruption{cmd.Context().Err()}
			}
		},
	}
	options.addFlags(cmd)
	cmd.Flags().Uint64Var(&seed, "seed", 0, "draw the scenarios from seed `S` (default 0)")
	cmd.Flags().BoolVar(&describe, "describe", false, "print the start message of scenario 0, and exit")
	cmd.Flags().BoolVar(&againstRule, "against-rule", false, "also run rule on the same scenario, and report the saving against it")
	return cmd
}
