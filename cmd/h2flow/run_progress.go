package main

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"h2flow/internal/input/diag"
	"h2flow/internal/run/runner"
)

const (
	progressInterval = 200 * time.Millisecond
	barUnits         = 1000
)

// progressDisplay owns standard error during a run, so that a notice never lands in the middle of the bar.
type progressDisplay struct {
	to    io.Writer
	show  func(runner.Progress) // nil to show nothing
	began time.Time
	mutex sync.Mutex
	bar   *progressbar.ProgressBar
}

func newProgressDisplay(how string, to io.Writer) (*progressDisplay, error) {
	d := &progressDisplay{to: to}
	switch how {
	case "auto":
		if file, ok := to.(*os.File); ok && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb" {
			d.show = d.showBar
		}
	case "json":
		d.show = func(now runner.Progress) { _ = json.NewEncoder(to).Encode(now) }
	case "none":
	default:
		return nil, diag.New("--progress is auto, json or none, not %q", how)
	}
	return d, nil
}

func (d *progressDisplay) notify(message string) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	d.clearBar()
	fmt.Fprintln(d.to, message)
}

// during shows the progress for as long as work takes.
func (d *progressDisplay) during(progress func() runner.Progress, work func() error) error {
	if d.show == nil {
		return work()
	}
	d.began = time.Now()
	ended := make(chan error)
	go func() { ended <- work() }()
	ticker := time.NewTicker(progressInterval)
	defer ticker.Stop()
	for {
		select {
		case <-ticker.C:
			d.mutex.Lock()
			d.show(progress())
			d.mutex.Unlock()
		case err := <-ended:
			d.show(progress())
			d.clearBar()
			return err
		}
	}
}

func (d *progressDisplay) showBar(now runner.Progress) {
	if d.bar == nil {
		d.bar = progressbar.NewOptions(barUnits, progressbar.OptionSetWriter(d.to), progressbar.OptionSetWidth(24),
			progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false), progressbar.OptionShowDescriptionAtLineEnd())
	}
	label := fmt.Sprintf("%d of %d done", now.Done, now.Total)
	if now.Failed > 0 {
		label += fmt.Sprintf(", %d failed", now.Failed)
	}
	// The bar's own estimate follows the last seconds, and so swings between slow and fast policies.
	if now.Done+now.Failed == now.Total && now.Bounds > 0 {
		label += fmt.Sprintf(", and %d of %s", now.BoundsDone, counted(now.Bounds, "lower bound"))
	} else if now.Fraction > 0 {
		left := time.Duration(float64(time.Since(d.began)) * (1 - now.Fraction) / now.Fraction)
		label += fmt.Sprintf(", %s left", left.Round(time.Second))
	}
	_ = d.bar.Set(min(barUnits-1, int(now.Fraction*barUnits))) // a full bar would stop drawing
	d.bar.Describe(label)
}

func (d *progressDisplay) clearBar() {
	if d.bar != nil {
		_ = d.bar.Clear()
	}
}
