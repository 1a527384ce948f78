package desk

import (
	"math/bits"
	"time"

	"tiltwatch/configs"
	"tiltwatch/device"
)

// fastestHeart is a shorter time than any heart takes for a beat. Beats that
// arrive closer together were held back and delivered as a batch.
const fastestHeart = 200 * time.Millisecond

// silenceWatch notices when beats stop arriving, and whether that is unusual for the link.
type silenceWatch struct {
	since time.Time
	// paced has a bit for each of the last arrivals, set where it came at a heart's pace.
	paced uint16
	heard bool
	// usualWait is the longest wait that has ended in a batch.
	usualWait, lastWait time.Duration
	// told is the longest silence that has been reported since the last beat.
	told time.Duration
}

func (w *silenceWatch) beat(at time.Time) {
	w.paced <<= 1
	if wait := at.Sub(w.since); w.heard && wait >= fastestHeart {
		w.paced |= 1
		w.lastWait = wait
	} else {
		w.usualWait = max(w.usualWait, w.lastWait)
	}
	w.since, w.heard, w.told = at, true, 0
}

// batched is false once the last two beats came singly, or nearly all of the last sixteen.
func (w *silenceWatch) batched() bool {
	return w.paced&3 != 3 && bits.OnesCount16(w.paced) < 13
}

// allowance is how long the link is usually silent between batches. One long outage must not blunt the watch for the rest of the test.
func (w *silenceWatch) allowance(limits *configs.Alerts) time.Duration {
	if !w.batched() {
		return 0
	}
	return min(w.usualWait, 4*seconds(limits.SignalLostS))
}

// due gives the silence that has now lasted long enough to report, if any. A long one is reported again each time it doubles.
func (w *silenceWatch) due(now time.Time, limits *configs.Alerts) (device.Event, bool) {
	next := max(seconds(limits.SignalLostS), 2*w.allowance(limits))
	if w.told >= next {
		next = 2 * w.told
	} else if w.told == 0 && !w.batched() {
		next = seconds(limits.NoBeatS)
	}
	quiet := now.Sub(w.since)
	if quiet < next {
		return device.Event{}, false
	}
	w.told = quiet
	return device.Event{Kind: device.Silence, Span: device.FromDuration(quiet), Batched: w.batched()}, true
}
