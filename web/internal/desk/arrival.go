package desk

import (
	"time"

	"tiltwatch/device"
)

// How far a beat may lag behind its arrival, in thousandths of a second.
const (
	// jitter is what a busy PC adds, and is left alone.
	jitter device.Milli = 250
	// creep is the most that one beat makes up for drift. More would read as a gap.
	creep device.Milli = 200
	// Beyond these, beats are missing. A batch leaves at no fixed time after its last beat.
	lostLag, lostLagInBatches device.Milli = 1000, 3000
)

// arrivalClock keeps a feed without a clock, whose times are only the sum of its
// intervals, from falling behind the time of arrival, by which markers are placed.
type arrivalClock struct {
	clockless bool
	shift     device.Milli
	// The beat of time at came at that instant, with no lag.
	at   device.Milli
	came time.Time
	// held starts with a beat that came late. Beats close behind it would show that it was only delayed.
	held     []arrival
	lastLate arrival
}

// admit gives the events that are now ready, on the corrected clock.
func (c *arrivalClock) admit(a arrival, batched bool) []arrival {
	if a.event.Kind == device.Recognised {
		c.clockless = a.event.Info.Clockless && len(a.event.Info.Channels) == 0 // samples are a clock
	}
	waiting := len(c.held) > 0
	c.held = append(c.held, a)
	if a.event.Kind == device.BeatArrived {
		lag, allowed := c.lag(a), lostLag
		if batched {
			allowed = lostLagInBatches
		}
		switch waiting = false; {
		case !c.clockless || c.came.IsZero() || lag < 0:
			c.at, c.came = a.event.Beat.Time+c.shift, a.came
		case lag > allowed:
			c.lastLate, waiting = a, true
		case !batched && len(c.held) == 1:
			c.shift += max(0, min(lag-jitter, creep))
		}
	}
	if waiting && len(c.held) < burst {
		return nil
	}
	return c.take()
}

func (c *arrivalClock) lag(a arrival) device.Milli {
	return c.at + device.FromDuration(a.came.Sub(c.came)) - a.event.Beat.Time - c.shift
}

// overdue gives the held events, behind a gap, once no more have followed by now.
func (c *arrivalClock) overdue(now time.Time) []arrival {
	if len(c.held) == 0 || now.Sub(c.lastLate.came) < fastestHeart {
		return nil
	}
	c.shift += c.lag(c.lastLate)
	c.held[0].event.Beat.Flags |= device.AfterBreak
	return c.take()
}

func (c *arrivalClock) take() []arrival {
	ready := c.held
	for i := range ready {
		ready[i].event = shifted(ready[i].event, c.shift)
	}
	c.held = nil
	return ready
}

// shifted moves a feed's event on the clock.
func shifted(event device.Event, by device.Milli) device.Event {
	if event.At != 0 {
		event.At += by
	}
	switch event.Kind {
	case device.BeatArrived:
		event.Beat.Time += by
	case device.MarkerPlaced:
		event.Marker.Time += by
	}
	return event
}
