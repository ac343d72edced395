package main

import (
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"

	"h2flow/internal/input/diag"
	"h2flow/internal/results/disk"
	"h2flow/outputs"
)

func init() { commands = append(commands, reportCommand) }

func reportCommand() *cobra.Command {
	var out, figures string
	command := &cobra.Command{
		Use:   "report RUN",
		Short: "Write an HTML report of a run, design, seek, contingency or benchmark",
		Long: "Write one HTML file that works offline and can be mailed. It says whether demand was met, why not,\n" +
			"what it cost and which policy won. RUN is the --out folder of a run, design, seek, contingency or benchmark.",
		Example: "  h2flow report runs/race\n  h2flow report runs/race --svg figures",
		Args:    cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			switch given := command.Flags().Changed; {
			case given("svg") && figures == "":
				return diag.New("--svg names no folder")
			case !given("out"):
				out = filepath.Join(args[0], "report.html")
			case filepath.Ext(out) != ".html" && filepath.Ext(out) != ".htm":
				return diag.New("--out %q must end in .html", out)
			}
			page, err := outputs.ReportOf(command.Context(), args[0])
			if err != nil {
				return err
			}
			for _, warning := range page.Warnings {
				fmt.Fprintln(command.ErrOrStderr(), "warning:", warning)
			}
			if err := writeReport(page, out, figures); err != nil {
				return err
			}
			_, err = fmt.Fprintln(command.OutOrStdout(), out)
			return err
		},
	}
	command.Flags().StringVar(&out, "out", "", "write the page to this `file` instead")
	command.Flags().StringVar(&figures, "svg", "", "also write each chart and map into this `folder`, as an SVG file")
	return command
}

func writeReport(page *outputs.Report, out, figures string) error {
	if err := disk.WriteFile(out, page.HTML); err != nil {
		return fmt.Errorf("%w; --out writes the report elsewhere", err)
	}
	if figures == "" {
		return nil
	}
	for name, svg := range page.Figures {
		if err := disk.WriteFile(filepath.Join(figures, name), svg); err != nil {
			return err
		}
	}
	return nil
}
