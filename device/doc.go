// Package device turns what a monitor sends into events: beats, markers and
// changes of the link.
//
// A transport carries bytes, a [Decoder] from package format reads them, and a
// [Source] delivers the events in order from one goroutine. Beat times come
// from the data, never from arrival, and never decrease.
package device
