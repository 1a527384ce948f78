package live

import (
	"math"
	"time"
)

const (
	// Of each period only the most punctual arrival counts, since a link can delay samples but never hasten them.
	period = 2500 * time.Millisecond
	// leastDrift is far beyond any crystal, and makes an RR of 1000 ms wrong by 2.
	leastDrift = 0.002
	// jitterS is what the most punctual arrivals may differ by with nothing wrong.
	jitterS = 0.1
)

// strides are the numbers of periods over which a drift is looked for: a large one shows soon, a small one late.
var strides = []int{1, 2, 4, 8, 16, 32}

// stamp is how far the samples' clock was behind the PC's at one time, in seconds.
type stamp struct{ at, lag float64 }

// rateWatch compares the samples' clock with the PC's.
type rateWatch struct {
	origin, opened time.Time
	best           stamp
	stamps         []stamp
}

// arrived notes that the samples' clock has reached a time, and reports whether a period is over.
func (w *rateWatch) arrived(clockS float64, now time.Time) (over bool) {
	fresh := w.origin.IsZero()
	if fresh {
		w.origin, w.opened = now, now
	}
	if over = now.Sub(w.opened) >= period; over {
		kept := 3 * strides[len(strides)-1]
		w.stamps, w.opened = append(w.stamps[max(0, len(w.stamps)-kept):], w.best), now
	}
	at := now.Sub(w.origin).Seconds()
	if lag := at - clockS; fresh || over || lag < w.best.lag {
		w.best = stamp{at, lag}
	}
	return over
}

// pace gives the seconds of samples that come in a second, which is 1 unless three stretches in a row all disagree.
// One hold-up, or a backlog that is read at once, changes only one of them.
func (w *rateWatch) pace() float64 {
	last := len(w.stamps) - 1
	for _, stride := range strides {
		if last < 3*stride {
			break
		}
		least, most := math.Inf(1), math.Inf(-1)
		for i := last; i > last-3*stride; i -= stride {
			a, b := w.stamps[i-stride], w.stamps[i]
			drift := 0.0
			if math.Abs(b.lag-a.lag) > jitterS {
				drift = (b.lag - a.lag) / (b.at - a.at)
			}
			least, most = min(least, drift), max(most, drift)
		}
		if alike := max(most, -least) < 2*max(least, -most); alike && max(least, -most) > leastDrift {
			return 1 - (least+most)/2
		}
	}
	return 1
}

// slip gives the seconds by which the samples have just fallen behind for good, as when a sender drops some and numbers on.
func (w *rateWatch) slip() float64 {
	if len(w.stamps) < 4 {
		return 0
	}
	s := w.stamps[len(w.stamps)-4:]
	if step := s[2].lag - s[1].lag; step > 3*jitterS && math.Abs(s[1].lag-s[0].lag) < jitterS && math.Abs(s[3].lag-s[2].lag) < jitterS {
		return step
	}
	return 0
}
