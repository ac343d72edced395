package main

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/spf13/cobra"

	"h2flow/internal/input/diag"
	"h2flow/internal/run/questions"
)

func init() { commands = append(commands, seekCommand) }

func seekCommand() *cobra.Command {
	var o questionOptions
	var varied, goals []string
	var resolution float64
	cmd := &cobra.Command{
		Use:   "seek [CASE] --vary KEY=LOW:HIGH --goal GOAL",
		Short: "Find the smallest or largest value of one key that meets a goal",
		Long: `Find the smallest or largest value of one key that meets a goal, such as the smallest cavern
that serves all demand. Every value is tried on the same scenarios.

A goal is a limit on unserved_share, served_share or a column of the summary table. It applies
to the mean over the scenarios, or to min(...), median(...), max(...) or a percentile such as p95(...).`,
		Example: `  h2flow seek case.yaml --vary storages.cavern.capacity_t=2000:8000 --goal 'unserved_share<=0.00001'
  h2flow seek case.yaml --vary demands.steel.flow_t_h=1:10 --goal 'p95(loss_of_load_h)<=3' --scenarios 40`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(varied) != 1 || len(goals) != 1 {
				return diag.New("a seek takes one --vary and one --goal, as in --vary storages.cavern.capacity_t=2000:8000 --goal 'unserved_share<=0.00001'")
			}
			if cmd.Flags().Changed("resolution") && (!(resolution > 0) || math.IsInf(resolution, 0)) {
				return diag.New("--resolution must be a number above 0, not %v", resolution)
			}
			within, rangeErr := questions.ParseRange(varied[0])
			goal, goalErr := questions.ParseGoal(goals[0])
			if err := errors.Join(rangeErr, goalErr); err != nil {
				return err
			}
			within.Resolution = resolution
			return o.ask(cmd, args, []string{within.At(within.Low)}, func(study *questions.Study) (answer, error) {
				threshold, err := study.Seek(cmd.Context(), within, goal)
				if err != nil {
					return nil, err
				}
				if o.json && (threshold.Value == nil || !threshold.Monotone) {
					fmt.Fprintln(cmd.ErrOrStderr(), strings.Join(append([]string{threshold.Sentence()}, threshold.Notes...), " "))
				}
				return threshold, nil
			})
		},
	}
	flags := cmd.Flags()
	flags.StringArrayVar(&varied, "vary", nil, "vary a key, named as in --set, over a range: `KEY=LOW:HIGH`")
	flags.StringArrayVar(&goals, "goal", nil, "the `GOAL`, such as 'unserved_share<=0.00001'")
	flags.Float64Var(&resolution, "resolution", 0, "try only multiples of `STEP` (default: find the value to 0.1%)")
	o.addFlags(cmd)
	return cmd
}
