package main

import (
	"fmt"
	"strings"

	"github.com/kballard/go-shellquote"
	"github.com/spf13/cobra"

	"h2flow/internal/importer"
	"h2flow/internal/input/diag"
)

func init() { commands = append(commands, importCommand) }

func importCommand() *cobra.Command {
	var request importer.Request
	var force bool
	command := &cobra.Command{
		Use:   "import FILE... --out CASE.yaml",
		Short: "Turn a GasLib, pandapipes or matgas network into a case",
		Long: "Turn a network in another tool's format into a case: GasLib (.net, with any .scn and .cs), pandapipes (JSON) or\n" +
			"matgas (.m, with any series CSV). The format is detected from the content. What was assumed or could not be carried\n" +
			"over is printed, and kept at the top of the case.",
		Example: "  h2flow import GasLib-40.net GasLib-40.scn GasLib-40.cs --out gaslib-40.yaml\n" +
			"  h2flow import grid.json --hydrogen energy --set physics.friction=colebrook --out grid.yaml",
		Args: cobra.MinimumNArgs(1),
		RunE: func(command *cobra.Command, files []string) error {
			if request.Out == "" {
				return diag.New("say where the case goes, with --out CASE.yaml")
			}
			request.Files = files
			result, err := importer.Import(command.Context(), request)
			if err != nil {
				return err
			}
			paths, err := result.Save(force)
			if err != nil {
				return err
			}
			_, err = fmt.Fprintf(command.OutOrStdout(), "%s\n%s\nWrote %s. Next:\n  h2flow check %[4]s\n  h2flow run %[4]s\n",
				result.Summary, result.Notes, strings.Join(paths, " and "), shellquote.Join(request.Out))
			return err
		},
	}
	flags := command.Flags()
	flags.StringVar(&request.Out, "out", "", "write the case to this `FILE`, and any series beside it")
	flags.StringVar(&request.Hydrogen, "hydrogen", "", "replace the gas by hydrogen, keeping each flow's `volume|energy` (normal volume, or lower heating value)")
	flags.StringArrayVar(&request.Overrides, "set", nil, "override one value of the case, as `KEY=VALUE`; may be repeated")
	flags.BoolVar(&force, "force", false, "replace a case that has been edited")
	return command
}
