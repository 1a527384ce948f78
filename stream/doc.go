// Package stream is the engine: events in, windows and alerts out.
//
// A live test, a replay and an analysis all go through [Engine.Apply]. The
// engine has no clock and starts no goroutine: the same events give the same
// numbers and alerts at any speed.
//
// Raw beats reach the alarms at once. A beat is settled, and reaches the
// indices, once enough later beats have come to tell whether it is an artefact:
// five as a rule. A [Record] settles the rest as if the test ended there.
package stream
