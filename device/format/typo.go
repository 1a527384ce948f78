package format

import (
	"fmt"
	"math"
	"slices"

	"tiltwatch/device"
)

// Spans of time, in thousandths of a second.
const (
	// exactly is how near to RR the steps of an exact clock come, with two decimals.
	exactly device.Milli = 11
	// Beyond these, a time is mistyped even on a clock that jitters. A live beat is not held back for less.
	farOff, farOffLive device.Milli = 5000, 30_000
)

// typos mends one wrong time. A dropout or a new start moves all later times too, and a typo does not.
type typos struct {
	*table
	next     func(row)
	previous row
	// rough is how many more beats must be exact before the clock counts as exact again.
	rough int
	// waiting is a suspect, and the markers behind it.
	waiting []row
}

func typoStep(t *table, next func(row)) func(row) {
	if t.layout.column(qTime) < 0 || t.layout.column(qRR) < 0 || t.scale.rowsPerBeat > 0 {
		return next
	}
	return (&typos{table: t, next: next}).take
}

// miss gives how far the time of r is from where the interval between them puts it after previous.
func (t *typos) miss(previous, r *row) device.Milli {
	miss := r.Time - previous.Time - t.interval(previous, r)
	return max(miss, -miss)
}

// slack is how far the clock is known to be off.
func (t *typos) slack() device.Milli { return t.scale.grain + t.scale.lateness }

func (t *typos) interval(previous, r *row) device.Milli {
	if t.scale.timesAtStart {
		return toSeconds(previous.RR)
	}
	return toSeconds(r.RR)
}

func (t *typos) take(r row) {
	const exactBeats, mostWaiting = 20, 10
	hasBoth := r.isBeat && r.timed && r.RR > 0 && r.Flags&device.AfterBreak == 0
	if len(t.waiting) > 0 && !r.isBeat && !r.last && len(t.waiting) < mostWaiting {
		t.waiting = append(t.waiting, r)
		return
	}
	if len(t.waiting) > 0 {
		if hasBoth {
			t.mend(&t.waiting[0], &r)
		} else if r.last && !t.live && t.previous.isBeat && t.rough == 0 {
			t.mendLast(&t.waiting[0])
		}
		if t.previous.isBeat && t.miss(&t.previous, &t.waiting[0]) > exactly && t.miss(&t.previous, &t.waiting[0]) < farOff {
			t.rough = exactBeats
		}
		t.previous = t.waiting[0]
		for _, held := range t.waiting {
			t.next(held)
		}
		t.waiting = t.waiting[:0]
	}
	if hasBoth && t.previous.isBeat {
		miss := t.miss(&t.previous, &r)
		if miss > farOffLive || !t.live && (miss > farOff+2*t.slack() || miss > jitter && t.rough == 0 && t.slack() == 0) {
			t.waiting = append(t.waiting, r)
			return
		}
		if t.rough = max(0, t.rough-1); miss > exactly {
			t.rough = exactBeats
		}
	} else if hasBoth && !t.live && t.previous.line == 0 {
		t.waiting = append(t.waiting, r) // the first, which has no time before it
		return
	}
	if r.isBeat || r.last {
		t.previous = r
		t.previous.isBeat = r.isBeat && r.timed && r.RR > 0
	}
	t.next(r)
}

func (t *typos) mend(suspect, following *row) {
	mended, tolerance := *suspect, 2*exactly
	if t.previous.isBeat {
		mended.Time = t.previous.Time + t.interval(&t.previous, suspect)
		if t.miss(&t.previous, suspect) > farOff {
			tolerance = jitter + t.slack()
		}
	} else if mended.Time = following.Time - t.interval(suspect, following); suspect.Time-mended.Time < farOff || suspect.period > 0 && mended.Time < longestWrap {
		return // too early a first time cannot be told from a gap after it, nor too late a one from midnight
	}
	if t.miss(&mended, following) <= tolerance {
		t.correct(suspect, mended.Time)
	}
}

// mendLast has no later time to go by. But a wrong digit leaves the decimals right, and a slipped point
// leaves the digits right, which a dropout hardly does.
func (t *typos) mendLast(suspect *row) {
	const tenSeconds = 10_000
	expected, miss := t.previous.Time+t.interval(&t.previous, suspect), t.miss(&t.previous, suspect)+1
	slipped := slices.ContainsFunc([]float64{0.1, 10, 100, 1000}, func(by float64) bool { return math.Abs(suspect.Time.Float()/by-expected.Float()) < 0.01 })
	// Made-up beats of one length leave the decimals right across any gap.
	if miss > tenSeconds && (slipped || miss%tenSeconds <= 2 && suspect.RR != t.previous.RR) {
		t.correct(suspect, expected)
	}
}

func (t *typos) correct(suspect *row, time device.Milli) {
	suspect.Time = time
	t.note(fmt.Sprintf("The time in line %d does not fit its neighbours, so it was taken for a typo and mended by RR.", suspect.line))
}
