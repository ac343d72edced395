package outputs

import (
	"context"
	"io"

	"h2flow/internal/results/export"
)

// Format is a way to write a table.
type Format string

// The formats.
const (
	CSV         Format = export.CSV
	ArrowStream Format = export.ArrowStream // Arrow's IPC stream, which can be read from a pipe
	ArrowFile   Format = export.ArrowFile   // Arrow's IPC file, also known as Feather
	Parquet     Format = export.Parquet
	Workbook    Format = export.Workbook // Excel's .xlsx
)

// Export writes the chosen rows of a table as one stream, and counts them.
func (r *Run) Export(ctx context.Context, to io.Writer, table string, format Format, filter Filter) (rows int, err error) {
	want, err := r.wanted(filter)
	if err != nil {
		return 0, err
	}
	return export.Write(ctx, to, string(format), r.folder, table, want)
}
