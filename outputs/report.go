package outputs

import (
	"context"

	"h2flow/internal/report"
)

// Report is the page that "h2flow report" writes.
type Report struct {
	// HTML needs no other file and no network.
	HTML []byte
	// Figures has each chart and map as an SVG file, by a name that is safe on any file system.
	Figures map[string][]byte
	// Warnings say why the figures may not be what was asked for. The page shows them too.
	Warnings []string
}

// Report makes the run's report.
func (r *Run) Report(ctx context.Context) (*Report, error) {
	return render(report.OfRun(ctx, r.folder))
}

// ReportOf makes the report of a folder that holds a run, a design, a seek or a study of contingencies.
func ReportOf(ctx context.Context, dir string) (*Report, error) { return render(report.Of(ctx, dir)) }

func render(page *report.Page, err error) (*Report, error) {
	if err != nil {
		return nil, err
	}
	html, err := page.HTML()
	if err != nil {
		return nil, err
	}
	return &Report{HTML: html, Figures: page.Figures(), Warnings: page.Warnings}, nil
}
