package main

import (
	"bufio"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"h2flow/internal/input/diag"
	"h2flow/internal/results/disk"
	"h2flow/outputs"
)

func init() { commands = append(commands, exportCommand) }

// spreadsheetRows is how many rows fit under the header of an Excel or LibreOffice sheet.
const spreadsheetRows = 1<<20 - 1

type exportOptions struct {
	keyFilter
	table, format, out string
	force              bool
}

func exportCommand() *cobra.Command {
	var o exportOptions
	cmd := &cobra.Command{
		Use:   "export RUN --table T",
		Short: "Write a table of a run as CSV or Arrow, to a file or a pipe",
		Example: `  h2flow export runs/study --table summary > summary.csv
  h2flow export runs/study --table nodes --scenario 17 --out nodes.arrow`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return o.run(cmd, args[0]) },
	}
	cmd.Flags().StringVar(&o.table, "table", "", "the table `T` to write, such as summary or nodes")
	cmd.Flags().StringVar(&o.format, "format", "", "csv or arrow (default: arrow for a file named .arrow, .arrows, .feather or .ipc, else csv)")
	cmd.Flags().StringVarP(&o.out, "out", "o", "", "write to `FILE` (default: standard output)")
	cmd.Flags().BoolVar(&o.force, "force", false, "replace the file if it exists")
	o.addFlags(cmd)
	return cmd
}

func (o *exportOptions) run(cmd *cobra.Command, dir string) error {
	if o.table == "" {
		return diag.New("say which table to export, as in --table summary")
	}
	info, err := os.Stat(o.out)
	toStdout, toDevice := o.out == "" || o.out == "-", err == nil && !info.Mode().IsRegular()
	if err == nil && !toStdout && (info.IsDir() || !toDevice && !o.force) {
		return diag.At(o.out, 0, "this exists already; choose another name or, to replace a file, add --force")
	}
	format, err := o.chosenFormat(toStdout || toDevice)
	if err != nil {
		return err
	}
	run, filter, err := o.open(cmd, dir)
	if err != nil {
		return err
	}
	write := func(to io.Writer) error {
		buffered := bufio.NewWriterSize(to, 1<<16)
		rows, err := run.Export(cmd.Context(), buffered, o.table, format, filter)
		if err != nil {
			return err
		}
		if format == outputs.CSV && rows > spreadsheetRows {
			cmd.PrintErrf("h2flow: warning: %s are more than a spreadsheet holds; --scenario and --policy choose fewer\n", counted(rows, "row"))
		}
		return buffered.Flush()
	}
	switch {
	case toStdout:
		return write(cmd.OutOrStdout())
	case toDevice:
		device, err := os.OpenFile(o.out, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		defer device.Close()
		return write(device)
	}
	return disk.Disk{}.Replace(o.out, func(draft *disk.Draft) error { return write(draft) })
}

func (o *exportOptions) chosenFormat(toPipe bool) (outputs.Format, error) {
	extension := strings.ToLower(filepath.Ext(o.out))
	namedArrow := extension == ".arrow" || extension == ".arrows" || extension == ".feather" || extension == ".ipc"
	switch {
	case o.format == "csv" || o.format == "" && !namedArrow:
		return outputs.CSV, nil
	case o.format != "arrow" && o.format != "":
		return "", diag.New("--format is csv or arrow, not %q", o.format)
	case toPipe || extension == ".arrows":
		return outputs.ArrowStream, nil
	}
	return outputs.ArrowFile, nil
}
