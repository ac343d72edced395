package main

import (
	"github.com/spf13/cobra"

	"h2flow/internal/input/diag"
	"h2flow/internal/run/questions"
)

func init() { commands = append(commands, contingencyCommand) }

func contingencyCommand() *cobra.Command {
	var o questionOptions
	var outages questions.Outages
	cmd := &cobra.Command{
		Use:   "contingency [CASE]",
		Short: "Take each element out of service in turn, and rank the outages (N-1)",
		Long: `Take each pipe, compressor, supply and storage out of service in turn. The outages are ranked
by unserved demand and then by cost, worst first. Each is a planned outage, added to those of
the case, and is compared with the intact case on the same scenarios.`,
		Example: `  h2flow contingency case.yaml --steps 168 --out runs/n-1
  h2flow contingency case.yaml --targets 'compressors.*,pipes.trunk' --start 30d --duration 48h --scenarios 20`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if given := cmd.Flags().Changed; given("start") && outages.Start == "" || given("duration") && outages.Duration == "" {
				return diag.New("--start and --duration need a value, as in --start 48h --duration 12h")
			}
			return o.ask(cmd, args, nil, func(study *questions.Study) (answer, error) {
				ranking, err := study.Contingencies(cmd.Context(), outages)
				if ranking == nil {
					return nil, err
				}
				return ranking, err
			})
		},
	}
	flags := cmd.Flags()
	flags.StringArrayVar(&outages.Targets, "targets", nil, "take out only `T[,T...]`, such as pipes.trunk or valves.* (default: all but valves)")
	flags.StringVar(&outages.Start, "start", "", "begin each outage at `WHEN`: a date and time, or an offset such as 48h or 7d (default 0h)")
	flags.StringVar(&outages.Duration, "duration", "", "end each outage after `LENGTH`, as in 12h or 3d (default: the rest of the run)")
	o.addFlags(cmd)
	return cmd
}
