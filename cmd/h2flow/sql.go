package main

import (
	"github.com/spf13/cobra"

	"h2flow/internal/input/diag"
)

func init() { commands = append(commands, sqlCommand) }

// sqlCommand stands for the command of the Python package, which has DuckDB and answers before this program starts.
func sqlCommand() *cobra.Command {
	return &cobra.Command{
		Use:                `sql RUN "QUERY"`,
		Short:              "Query a run's tables (with the Python package)",
		DisableFlagParsing: true,
		RunE: func(*cobra.Command, []string) error {
			return diag.New("sql needs DuckDB, which comes with the Python package: install that with pip, and use its h2flow command")
		},
	}
}
