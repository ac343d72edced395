package runner

import (
	"math"
	"sync/atomic"
	"time"
)

// A part that is committed early loses less in a crash, and one that is committed late makes fewer files.
const (
	firstInterval   = 100 * time.Millisecond
	longestInterval = 30 * time.Second
	intervalGrowth  = 1.2
	// largestPart keeps the last sync after an interrupt short.
	largestPart = 64 << 20
)

// commitInterval is how much work a worker may hold uncommitted. It grows with every commit of any worker, so the first
// results appear at once and the number of files hardly depends on the number of workers.
type commitInterval struct{ commits atomic.Int64 }

func (p *commitInterval) limit() time.Duration {
	grown := float64(firstInterval) * math.Pow(intervalGrowth, float64(p.commits.Load()))
	return time.Duration(min(grown, float64(longestInterval)))
}
