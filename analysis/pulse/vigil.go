package pulse

import "math"

// vigil times the silence since the last beat. Only time in which a beat would have shown counts.
type vigil struct {
	// begun is set from the first beat, and armed from the first interval: one lone peak may be anything.
	begun, armed bool
	// last is the time of the last beat, and since that from which the waves have been watched without one.
	last, since float64
	// due is the next silence to report.
	due float64
	// lost is set from missing samples until the next beat, and told once that is reported.
	lost, told bool
	// end is the time at which the samples ended, once they have.
	end   float64
	ended bool
}

const (
	firstSilence = 2
	// blindFor is how many seconds without a beat are reported where samples are missing.
	blindFor = 3
)

func (v *vigil) beat(f *Finding) {
	v.armed = v.armed || f.Interval > 0
	v.begun, v.last, v.since, v.due, v.lost, v.told = true, f.Time, f.Time, firstSilence, false, false
}

// nextSilence gives the silence to report after one: often enough for any alarm limit, and seldom in a long one.
func nextSilence(s float64) float64 {
	switch {
	case s < 5:
		return s + 0.5
	case s < 15:
		return s + 1
	case s < 60:
		return s + 5
	}
	return 2 * s
}

// watch reports a silence, or that nothing can be seen.
func (a *arbiter) watch(emit func(Finding)) {
	v := &a.vigil
	if !v.armed {
		return
	}
	missed, unseen, delay := a.ecg.blind, a.ecg.blind, 0.0
	if a.source != nil {
		missed, unseen, delay = a.source.missed, a.source.unseen, a.source.delay
	} else {
		delay = a.ecg.leads[0].delay
	}
	now := a.horizon()
	if v.ended && float64(missed)*tick >= v.end {
		now = min(now, v.end-delay)
	} else if at := float64(unseen)*tick - delay; at > v.since {
		v.since, v.due = at, firstSilence
		v.lost = v.lost || float64(missed)*tick-delay > v.last
	}
	if a.source != nil && a.source.cuff.stuck(v.since) && !v.lost {
		// It was no calibration after all, so the silence has lasted since the last beat.
		v.since, a.source.unseen = v.last, 0
		v.due = math.Ceil(now - v.since)
	}
	if v.lost && !v.told && now-v.last >= blindFor {
		v.told = true
		emit(Finding{Kind: Blind, Time: v.last + blindFor, Interval: blindFor})
	}
	for ; now-v.since >= v.due; v.due = nextSilence(v.due) {
		emit(Finding{Kind: Silence, Time: v.since + v.due, Interval: v.due})
	}
}
