package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"sync"
)

// firstPercent puts the first collection at 48 MB. Reading a large case makes nearly all of a run's garbage, and
// collecting it from 4 MB on would take longer than a week's steps.
const firstPercent, usualPercent = 1200, 100

// postponeCollection delays the garbage collector's first cycle, unless GOGC is set. It gives a function that sets
// the collector's percentage at once and for good.
func postponeCollection() (collectAt func(percent int)) {
	if os.Getenv("GOGC") != "" {
		return func(int) {}
	}
	var once sync.Once
	debug.SetGCPercent(firstPercent)
	runtime.AddCleanup(new([64]byte), func(int) { once.Do(func() { debug.SetGCPercent(usualPercent) }) }, 0)
	return func(percent int) {
		once.Do(func() {})
		debug.SetGCPercent(percent)
	}
}
