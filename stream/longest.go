package stream

import "tiltwatch/device"

// Wait is a time without a beat.
type Wait struct {
	From device.Milli `json:"from_s"`
	To   device.Milli `json:"to_s"`
	// Open is set where no interval measures it, since the waves ended or were lost first. It may have been longer.
	Open bool `json:"open,omitempty"`
}

// LongestWait gives the longest interval or silence in the waves of the whole test, and nil without either.
// The outcome's longest pause is an interval of the tilt alone.
func (r *Record) LongestWait() *Wait {
	var longest Wait
	for _, b := range r.beats {
		if b.RR/1000 > longest.To-longest.From {
			longest = Wait{From: b.Time - b.RR/1000, To: b.Time}
		}
	}
	for _, n := range r.notices {
		if e := n.Event; e.Watched && e.Span > longest.To-longest.From {
			longest = Wait{e.At - e.Span, e.At, true}
		}
	}
	if longest.To == longest.From {
		return nil
	}
	return &longest
}
