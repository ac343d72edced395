package main

import (
	"bufio"
	"cmp"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"h2flow/internal/input/diag"
	"h2flow/internal/results/disk"
	"h2flow/internal/results/export"
	"h2flow/outputs"
)

func init() { commands = append(commands, exportCommand) }

type exportOptions struct {
	keyFilter
	table, format, out string
	force              bool
}

func exportCommand() *cobra.Command {
	var o exportOptions
	cmd := &cobra.Command{
		Use:   "export RUN --table T",
		Short: "Write a table of a run as CSV, Arrow, Parquet or Excel, to a file or a pipe",
		Example: `  h2flow export runs/study --table summary > summary.csv
  h2flow export runs/study --table nodes --scenario 17 --out nodes.arrow`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return o.run(cmd, args[0]) },
	}
	cmd.Flags().StringVar(&o.table, "table", "", "the table `T` to write, such as summary or nodes")
	cmd.Flags().StringVar(&o.format, "format", "", "csv, arrow, parquet or xlsx (default: by the extension of --out, or else csv)")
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
	format, err := o.chosenFormat(cmd, toStdout || toDevice)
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
		if format == outputs.CSV && rows > export.SpreadsheetRows {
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

var (
	formatsByFlag = map[string]outputs.Format{
		"csv": outputs.CSV, "arrow": outputs.ArrowFile, "parquet": outputs.Parquet, "xlsx": outputs.Workbook,
	}
	// flagsByExtension has the --format that a file's name stands for.
	flagsByExtension = map[string]string{
		"csv": "csv", "arrow": "arrow", "arrows": "arrow", "feather": "arrow", "ipc": "arrow",
		"parquet": "parquet", "parq": "parquet", "pq": "parquet", "xlsx": "xlsx",
	}
	// foreignExtensions promise formats that are not written. Any other name, such as nodes.txt, promises nothing.
	foreignExtensions = strings.Fields(`xls xlsm xlsb xltx ods fods numbers tsv tab json jsonl ndjson geojson xml yaml yml toml
		html htm md tex pdf doc docx h5 hdf hdf5 nc mat npy npz pkl pickle rds rda rdata jld2 dta sav sas7bdat orc avro zarr
		db sqlite sqlite3 duckdb sql dbf gpkg shp gdx png svg gz bz2 xz zst lz4 br zip 7z tar tgz`)
)

func (o *exportOptions) chosenFormat(cmd *cobra.Command, toPipe bool) (outputs.Format, error) {
	extension := strings.ToLower(strings.TrimPrefix(filepath.Ext(o.out), "."))
	named := flagsByExtension[extension]
	flag := cmp.Or(o.format, named, "csv")
	format, known := formatsByFlag[flag]
	csvOrArrow := func(flag string) bool { return flag == "csv" || flag == "arrow" }
	switch {
	case !known:
		return "", diag.New("--format is csv, arrow, parquet or xlsx, not %q", o.format)
	case slices.Contains(foreignExtensions, extension):
		return "", diag.At(o.out, 0, "h2flow does not write .%s files; end the name in .csv, .arrow, .parquet or .xlsx", extension)
	case named == "" || named == flag:
	case csvOrArrow(named) && csvOrArrow(flag): // version 0.1.0 let the flag decide between these two
		cmd.PrintErrf("h2flow: warning: %s is written as %s, which is not what its name says\n", o.out, flag)
	default:
		return "", diag.At(o.out, 0, "the name says %s and --format says %s; change one of them", named, flag)
	}
	if format == outputs.ArrowFile && (toPipe || extension == "arrows") {
		return outputs.ArrowStream, nil
	}
	return format, nil
}
