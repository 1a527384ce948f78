// Package heap sets up memory, once imported, for tiltwatch analyze, which does one job and ends.
package heap

import (
	"os"
	"runtime"
	"runtime/debug"
)

// The collector first runs at 4 MB times the percentage, and from then on when the heap has grown by it.
const (
	firstPercent = 1200
	laterPercent = 10
)

// This is not left to main: with so few imports it runs before the larger libraries
// fill their tables, and those take as much fresh memory as a test does.
func init() {
	if len(os.Args) > 1 && os.Args[1] == "analyze" {
		prepare()
	}
}

// prepare spares an ordinary test any collection, and keeps a very long one
// lean: its heap is a few large slices without pointers, which cost little to collect.
func prepare() {
	if usual := debug.SetGCPercent(firstPercent); usual != 100 {
		debug.SetGCPercent(usual) // GOGC has the last word
		return
	}
	runtime.AddCleanup(new([64]byte), func(percent int) { debug.SetGCPercent(percent) }, laterPercent)
	useHugePages()
}
