package format

import "tiltwatch/device"

const (
	// lateMargin is how far past its usual lateness a row must be to show a loss, in seconds.
	lateMargin device.Milli = 300
	// arrivalRows are looked ahead in a file: a delay is made up within them, and a loss is not.
	arrivalRows = 30
	// Each beat makes up this much of a drift between the two clocks, in ms.
	creepForward, creepBack device.Milli = 10_000, 30_000
)

// arrival places beats by their intervals, where a row's time only says that its beat was over by then.
type arrival struct {
	next      func(row)
	lateness  device.Milli
	lookAhead int
	queue     []row

	started bool
	stated  device.Milli
	// micros is the time of the last beat.
	micros device.Milli
}

func arrivalStep(t *table, next func(row)) func(row) {
	if t.scale.lateness == 0 {
		return next
	}
	a := &arrival{next: next, lateness: t.scale.lateness, lookAhead: arrivalRows * oneIf(!t.live)}
	return a.take
}

func (a *arrival) take(r row) {
	r.isBeat = r.isBeat && r.isMeasured() // else a packet without a beat
	if r.isBeat || r.isMarker {
		a.queue = append(a.queue, r)
	}
	for len(a.queue) > a.lookAhead || r.last && len(a.queue) > 0 {
		first := a.queue[0]
		if first.isBeat && first.timed && first.RR > 0 {
			first.Time = a.place(first)
		} else if first.isBeat {
			a.micros += first.RR
		}
		a.queue = a.queue[1:]
		a.next(first)
	}
	if r.last {
		a.next(r)
	}
}

func (a *arrival) place(r row) device.Milli {
	if r.period > 0 && r.Time < a.stated-r.period/2 {
		a.micros, a.stated = a.micros-r.period*1000, r.Time
	}
	a.micros += r.RR
	switch lag := r.Time - a.micros/1000; {
	case !a.started, r.Time < a.stated-2*a.lateness-5000, lag > a.lateness+lateMargin && a.latest()-a.micros > lateMargin*1000:
		a.micros = a.latest()
	case lag > a.lateness+lateMargin/2 && a.latest() > a.micros+creepForward:
		a.micros += creepForward
	case lag < -a.lateness-lateMargin:
		a.micros -= creepBack
	}
	a.started, a.stated = true, r.Time
	return toSeconds(a.micros)
}

// latest gives the last moment at which the first beat of the queue can have been, since none arrives before it happens.
func (a *arrival) latest() device.Milli {
	first := a.queue[0]
	latest, sum := first.Time*1000, device.Milli(0)
	for _, r := range a.queue[1:] {
		if !r.isBeat {
			continue
		}
		if sum += r.RR; r.timed && r.Time >= first.Time-a.lateness {
			latest = min(latest, r.Time*1000-sum)
		}
	}
	return latest
}
