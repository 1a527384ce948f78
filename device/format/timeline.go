package format

import (
	"tiltwatch/device"
	"tiltwatch/device/internal/text"
)

// Spans of time, in thousandths of a second.
const (
	// jitter is how far a time stamp may be off.
	jitter device.Milli = 250
	// longestWrap is the longest step across midnight that is not taken for a new start.
	longestWrap device.Milli = 600_000
	day         device.Milli = text.Day * 1000
	// firstDate is beyond any recording's length, so a later time counts from 1970.
	firstDate = 365 * day
)

// timeline turns the times that rows state, or lack, into times that never decrease.
type timeline struct {
	timesAtStart bool
	grain        device.Milli

	// broken and skipped say what has happened since the last beat.
	broken, skipped bool
	outage          device.Milli

	started  bool
	previous device.Beat
	micros   device.Milli // the previous beat's time, unrounded

	anchored bool
	offset   device.Milli // from a stated time to the recording's
	stated   device.Milli // by the last beat that had a time
	// formerOffset is the offset before a restart at the last beat, in case that was one wrong time.
	formerOffset *device.Milli
	// timeOfDay is the clock at time 0, where the file has one.
	timeOfDay *device.Milli
}

func toSeconds(ms device.Milli) device.Milli { return (ms + 500) / 1000 }

// anchor makes a time of day or a date count from the start of the first interval.
func (t *timeline) anchor(r row) {
	if t.anchored {
		return
	}
	t.anchored = true
	isElapsed := r.period < day || r.Time < longestWrap && !t.timesAtStart
	if isElapsed && r.Time < firstDate {
		return
	}
	if t.offset = -r.Time; !t.timesAtStart {
		t.offset += toSeconds(r.RR)
	}
	if r.Time < firstDate || r.period == day {
		t.timeOfDay = new(-t.offset % day)
	}
}

// wrap gives the period that a clock has run through since the last beat, or 0.
func (t *timeline) wrap(r row) device.Milli {
	period := r.period
	if period == 0 {
		period = day
	}
	if step := r.Time + period - t.stated; t.started && step >= 0 && step < longestWrap+t.outage && r.Time < t.stated {
		return period
	}
	return 0
}

func (t *timeline) isTooSoon(r row) bool {
	return t.started && r.Time-t.stated < toSeconds(t.previous.RR)*3/4
}

// moment places a marker, which may be backdated and so never moves the clock.
func (t *timeline) moment(r row) device.Milli {
	if !r.timed {
		return t.previous.Time
	}
	t.anchor(r)
	return r.Time + t.offset + t.wrap(r)
}

func (t *timeline) beat(r row) (b device.Beat, restarted bool) {
	b = r.Beat
	unbroken := t.micros + max(b.RR, t.outage*1000)
	if r.timed {
		b.Time, restarted = t.place(r, toSeconds(unbroken))
	}
	if !r.timed || t.grain > 0 && t.started && max(b.Time-toSeconds(unbroken), toSeconds(unbroken)-b.Time) <= t.grain {
		b.Time, t.micros = toSeconds(unbroken), unbroken
	} else {
		t.micros = b.Time * 1000
	}
	if t.started {
		b.Time = max(b.Time, t.previous.Time)
		// After a skipped line, only a time step that RR accounts for shows that no beat was lost.
		mayBeLost := t.skipped && (!r.timed || b.Time-t.previous.Time > toSeconds(b.RR)+jitter && !b.GapAfter(t.previous))
		if t.broken || restarted || mayBeLost {
			b.Flags |= device.AfterBreak
		}
	}
	t.started, t.previous, t.broken, t.skipped, t.outage = true, b, false, false, 0
	return b, restarted
}

// place gives a beat's time, which is unbroken if the stated times start again.
func (t *timeline) place(r row, unbroken device.Milli) (at device.Milli, restarted bool) {
	t.anchor(r)
	if at = r.Time; t.timesAtStart {
		at += toSeconds(r.RR)
	}
	wrap := t.wrap(r)
	t.offset += wrap
	if former := t.formerOffset; former != nil && max(at+*former-unbroken, unbroken-at-*former) <= jitter+t.grain {
		t.offset = *former
	}
	t.formerOffset = nil
	if restarted = t.started && r.Time+wrap < t.stated-jitter; restarted {
		t.offset, t.formerOffset = unbroken-at, new(t.offset)
	}
	t.stated = r.Time
	return device.FromFloat((at + t.offset).Float()), restarted // saturates, however often time restarts
}
