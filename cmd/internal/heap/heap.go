// Package heap sets up memory for a process that does one job and ends.
package heap

import (
	"runtime"
	"runtime/debug"
)

// The collector first runs at 4 MB times the percentage, and from then on when the heap has grown by it.
const (
	firstPercent = 800
	laterPercent = 25
)

// PrepareForBatch spares an ordinary test any collection, and keeps a very long one
// lean: its heap is a few large slices without pointers, which cost little to collect.
func PrepareForBatch() {
	if usual := debug.SetGCPercent(firstPercent); usual != 100 {
		debug.SetGCPercent(usual) // GOGC has the last word
		return
	}
	runtime.AddCleanup(new([64]byte), func(percent int) { debug.SetGCPercent(percent) }, laterPercent)
	useHugePages()
}
