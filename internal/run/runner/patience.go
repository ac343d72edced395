package runner

import (
	"math"
	"sync/atomic"
	"time"
)

// A part that is committed early loses less in a crash, and one that is committed late makes fewer files.
const (
	firstPatience   = 100 * time.Millisecond
	longestPatience = 30 * time.Second
	patienceGrowth  = 1.2
	// largestPart keeps the last sync after an interrupt short.
	largestPart = 64 << 20
)

// patience is how much work a worker may hold uncommitted. It grows with every commit of any worker, so the first
// results appear at once and the number of files hardly depends on the number of workers.
type patience struct{ commits atomic.Int64 }

func (p *patience) limit() time.Duration {
	grown := float64(firstPatience) * math.Pow(patienceGrowth, float64(p.commits.Load()))
	return time.Duration(min(grown, float64(longestPatience)))
}
