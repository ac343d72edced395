// Package memory knows how much memory the process may use, so that work which cannot fit is refused before it
// starts and is not killed halfway.
package memory

import (
	"math"
	"os"
	"runtime/debug"
	"sync"

	"github.com/KimMachineGun/automemlimit/memlimit"
	"github.com/dustin/go-humanize"

	"h2flow/internal/input/diag"
)

// collectedShare of the available memory is where the garbage collector starts to work harder. The rest is for the
// program's code, and for holes in the heap.
const collectedShare = 0.7

// Available is the least of the machine's memory, the limit of the container or the batch job, and ulimit's.
var Available = sync.OnceValue(func() uint64 {
	least := uint64(math.MaxInt64)
	for _, source := range []func() (uint64, error){memlimit.FromSystem, memlimit.FromCgroup, fromUlimit} {
		if limit, err := source(); err == nil && limit > 0 {
			least = min(least, limit)
		}
	}
	return least
})

// LimitGarbage keeps garbage from filling the available memory, unless GOMEMLIMIT is set. It is for main.
func LimitGarbage() {
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(int64(collectedShare * float64(Available())))
	}
}

// Fits says how many times some live bytes fit into the available memory, with room to collect garbage.
func Fits(live float64) int { return int(min(collectedShare*float64(Available())/live, math.MaxInt32)) }

// Check refuses work whose live bytes do not fit.
func Check(live float64, work, remedy string) error {
	if Fits(live) > 0 {
		return nil
	}
	return diag.New("%s would need about %s of memory, and this process may use %s; %s, or allow it more memory",
		work, humanize.Bytes(uint64(live/collectedShare)), humanize.Bytes(Available()), remedy)
}
