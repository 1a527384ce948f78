// Package desk puts an engine on a clock and on display.
//
// A [Station] runs a lab's live tests, and a [Player] replays one. Each shows
// its engine to any number of [Watcher]s: a snapshot, then numbered updates in
// order. Nobody waits for a watcher. One that falls behind gets a new snapshot
// in place of the updates it missed, and a snapshot holds every alert.
package desk
