package memory

import (
	"fmt"
	"math"
	"os"
	"runtime"

	"golang.org/x/sys/unix"
)

// fromUlimit is what ulimit -v and -d leave for the heap. Go reserves much address space that it never uses.
func fromUlimit() (uint64, error) {
	statm, err := os.ReadFile("/proc/self/statm")
	if err != nil {
		return 0, err
	}
	var size, data, other uint64
	if _, err := fmt.Sscan(string(statm), &size, &other, &other, &other, &other, &data); err != nil {
		return 0, err
	}
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	least := uint64(math.MaxInt64)
	for resource, pages := range map[int]uint64{unix.RLIMIT_AS: size, unix.RLIMIT_DATA: data} {
		var limit unix.Rlimit
		if unix.Getrlimit(resource, &limit) == nil && limit.Cur < math.MaxInt64 {
			least = min(least, limit.Cur-min(pages*uint64(os.Getpagesize()), limit.Cur)+stats.Sys)
		}
	}
	return least, nil
}
