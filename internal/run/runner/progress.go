package runner

import (
	"sync"
	"sync/atomic"
)

// Progress is how far a run has come. It counts pairs of a policy and a scenario that were missing at its start.
type Progress struct {
	Done   int `json:"done"`
	Failed int `json:"failed"`
	Total  int `json:"total"`
	// Fraction also counts the steps of the scenarios in hand.
	Fraction float64 `json:"fraction"`
	// BoundsDone and Bounds count the lower bounds, which come after the results.
	BoundsDone, Bounds int `json:"-"`
}

type progress struct {
	mutex sync.Mutex
	Progress
	// failedBounds counts the lower bounds that could not be found.
	failedBounds int
	// stepsRunning is those of the scenarios that are running.
	stepsRunning atomic.Int64
}

// expect is told how much is left. What is gone without having run here was done by another process.
func (p *progress) expect(left, bounds int) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.Bounds += bounds
	p.Total = max(p.Total, p.Done+p.Failed+left)
	p.Done = p.Total - p.Failed - left
}

// count adds one to a counter of the progress, and gives the number of failures so far.
func (p *progress) count(counter *int) int {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	*counter++
	return p.Failed + p.failedBounds
}

// Progress may be asked for while the run is going.
func (r *Runner) Progress() Progress {
	p := &r.progress
	p.mutex.Lock()
	defer p.mutex.Unlock()
	now := p.Progress
	if now.Total > 0 {
		running := float64(p.stepsRunning.Load()) / float64(r.plan.Case.Steps)
		now.Fraction = min(1, (float64(now.Done+now.Failed)+running)/float64(now.Total))
	}
	return now
}

// Failures counts the scenarios and lower bounds that have failed in Run.
func (r *Runner) Failures() int {
	r.progress.mutex.Lock()
	defer r.progress.mutex.Unlock()
	return r.progress.Failed + r.progress.failedBounds
}
