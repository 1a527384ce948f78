package format

import (
	"cmp"
	"math"
	"slices"

	"tiltwatch/device"
)

// A recorder's channel of RR is sampled like any other: each row repeats the
// last beat's values, or leaves them empty, until the next beat.

// areHeld reports rows that tick faster than the heart, and change only as often as it beats.
func (f *firstRows) areHeld(stamps []stamp) bool {
	if len(stamps) < liveSettleRows-1 || !areEvenlySpaced(stamps) {
		return false
	}
	step, filled := median(stepsOf(stamps)), slices.DeleteFunc(changesOf(stamps), func(s stamp) bool { return s.rr == 0 })
	var intervals []float64
	for _, s := range filled {
		intervals = append(intervals, s.rr/1000)
	}
	if len(filled) == 0 {
		return step < shortestUsualRR/1000.0/2 // no beat has come yet
	}
	beatsPerRow := step / median(intervals)
	// One value that outlasts several beats shows nothing but a wrong unit.
	changesTooRarely := len(filled) == 1 && beatsPerRow*float64(len(stamps)) > 5
	return beatsPerRow < 0.8 && float64(len(filled)-1) <= (0.1+beatsPerRow)*float64(len(stamps)) && !changesTooRarely
}

func (f *firstRows) adoptHeld(stamps []stamp) {
	var lengths []float64
	cells := f.column(f.layout.column(qRR))
	for i, cell := range cells {
		if i == 0 || cell != cells[i-1] {
			lengths = append(lengths, 0)
		}
		lengths[len(lengths)-1]++
	}
	f.rowsPerBeat, f.sure = max(1, median(lengths)), false
	if step := median(stepsOf(stamps)); step > 0 {
		f.lateness = max(1, device.FromFloat(step))
	}
	f.notef("The rows repeat each beat's values until the next, so one beat was read for each held value. Check them against a beat-by-beat export; if every row is a beat, give --rows beats.")
}

const (
	// mostEqualBeats in a row are believed. A value that is held for longer is that of a lost signal.
	mostEqualBeats = 4
	mostHeldRows   = 20_000
)

// held makes beats of runs of rows with the same RR.
type held struct {
	next func(row)
	// step is the time between rows in seconds, or 0 without a clock. Then rowsPerBeat follows the rate.
	step, rowsPerBeat float64
	first             row
	run               []device.Beat
	// between is the last row with a pressure, but no RR.
	between device.Beat
	// labels without a time wait for their beat.
	labels []row
}

func heldStep(t *table, next func(row)) func(row) {
	if t.scale.rowsPerBeat == 0 {
		return next
	}
	return (&held{next: next, step: t.scale.lateness.Float(), rowsPerBeat: t.scale.rowsPerBeat}).take
}

func (h *held) take(r row) {
	if r.last || r.isBeat && len(h.run) > 0 && (r.RR != h.first.RR || r.timed && !h.follows(r)) {
		h.finish(r)
	}
	if mark := r.markerAlone(); r.isMarker && !r.timed && len(h.run) > 0 {
		h.labels = append(h.labels, mark)
	} else if r.isMarker {
		h.next(mark)
	}
	switch {
	case r.last:
		h.next(r)
	case !r.isBeat:
	case r.RR == 0 && r.isMeasured():
		h.between = r.Beat
	case r.RR > 0 && len(h.run) < mostHeldRows:
		if len(h.run) == 0 {
			h.first = r
		}
		h.run = append(h.run, r.Beat)
	}
}

func (h *held) follows(r row) bool {
	step := (r.Time - h.run[len(h.run)-1].Time).Float()
	return step >= 0 && step < 2*h.step+jitter.Float() || len(h.run) == mostHeldRows
}

// finish gives the run's beat, and more where it lasted as long as several equal ones.
func (h *held) finish(following row) {
	run := h.run
	if h.run = h.run[:0]; len(run) == 0 {
		return
	}
	rr := h.first.RR.Float() / 1000
	step := cmp.Or(h.step, rr/h.rowsPerBeat)
	// A value is held through its own interval by some recorders, and through the next by others.
	excess := float64(len(run))*step - max(rr, following.RR.Float()/1000)
	beats := 1
	if excess > max(rr/2, step*0.99) {
		beats += int(math.Round(excess / rr))
	}
	lost := beats > mostEqualBeats && !slices.ContainsFunc(run, func(b device.Beat) bool { return b.SBP != run[0].SBP })
	if lost {
		beats = 1
	} else if change := float64(len(run))/float64(beats) - h.rowsPerBeat; math.Abs(change) < h.rowsPerBeat/2 {
		h.rowsPerBeat += change / 8
	}
	for i := range min(beats, len(run)) {
		// The middle of the run, since the channels do not step at the same moment.
		r, middle := h.first, run[(2*i+1)*len(run)/(2*beats)]
		r.Time += device.Milli(i) * toSeconds(r.RR)
		r.SBP, r.DBP, r.MAP = cmp.Or(middle.SBP, h.between.SBP), cmp.Or(middle.DBP, h.between.DBP), cmp.Or(middle.MAP, h.between.MAP)
		r.isMarker, h.between = false, device.Beat{}
		h.next(r)
	}
	for _, label := range h.labels {
		h.next(label)
	}
	h.labels = nil
}

// doubledStep drops a row that has the time of the beat before it.
func doubledStep(t *table, next func(row)) func(row) {
	if !t.reading.dropDoubled {
		return next
	}
	var previous row
	return func(r row) {
		if !r.isBeat || !r.timed || !previous.isBeat || r.Time != previous.Time {
			if r.isBeat {
				previous = r
			}
			next(r)
		} else if r.isMarker && r.label != previous.label {
			next(r.markerAlone())
		}
	}
}
