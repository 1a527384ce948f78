package alert

import (
	"slices"

	"tiltwatch/device"
)

// intervals gives the raw RR in seconds over [from, to], less those that the
// device doubts or that follow a gap, which may be anything.
func (r *review) intervals(from, to device.Milli) course {
	var c course
	for i, end := r.beatsWithin(from, to); i < end; i++ {
		if b := vouched(r.Beats[i]); b.RR > 0 && !r.Gaps[i] {
			c = append(c, point{(b.RR / 1000).Float(), b.Time})
		}
	}
	return c
}

// longestAsystole gives the longest pause of the tilt and its recovery that is taken as true, or nil.
func (t *tiltReview) longestAsystole() *point {
	var believed course
	for _, interval := range t.intervals(t.up, t.recovered) {
		if interval.Value > t.rules.AsystoleS && t.isAsystole(interval) {
			believed = append(believed, interval)
		}
	}
	return believed.highest()
}

// isAsystole tells a pause of the heart from beats that the device missed.
func (t *tiltReview) isAsystole(pause point) bool {
	at := pause.Time
	if i, _ := t.beatsWithin(at, at); t.Beats[i].Flags&device.JudgedRR != 0 || t.stoppedInBothWaves(i) { // a reviewer has accepted it, or the waves show it
		return true
	}
	if t.atFaint(at) || t.atFaint(at-seconds(pause.Value)) {
		return true
	}
	// A marker may be pressed minutes late, and a missed beat or two make no pause this long.
	if t.faint != nil && max(at-*t.faint, *t.faint-at) <= seconds(t.rules.RecentS) && pause.Value > 2*t.rules.AsystoleS {
		return true
	}
	// Lying down slows any heart, so only a patient who is upright gives signs.
	return at <= t.until && !t.pressureHolds(at) && t.slowedInto(t.intervals(at-peakSpan-seconds(pause.Value), at-seconds(pause.Value)-1), at)
}

// stoppedInBothWaves reports whether the ECG was watched through beat i's interval, and the pressure wave ran down
// meanwhile. A lost electrode leaves the pressure as it was. The next pulse rises from where it had got to.
func (r *review) stoppedInBothWaves(i int) bool {
	const leastFallPercent = 25
	if i+1 == len(r.Beats) || r.Gaps[i] || r.Beats[i].Flags&device.PulseInterval != 0 {
		return false
	}
	b, next := vouched(r.Beats[i]), vouched(r.Beats[i+1])
	watched := slices.ContainsFunc(r.Silences, func(s Span) bool { return s.End() > b.Time-b.RR/1000 && s.End() <= b.Time })
	return watched && b.DBP > 0 && next.DBP > 0 && percentUnder(next.DBP.Float(), b.DBP.Float()) >= leastFallPercent
}

// pressureHolds shows that the heart went on beating through a long interval.
func (t *tiltReview) pressureHolds(at device.Milli) bool {
	after := t.pressure.within(at, at+seconds(t.rules.AfterS)).lowest()
	return after != nil && percentUnder(after.Value, t.recent(t.pressure, at)) < t.rules.SymptomFallPercent
}

// findArrest gives the first very slow beat of an asystole or a deep bradycardia
// that the pressure's course does not show: the cuff may be absent, or have failed.
func (t *tiltReview) findArrest() (device.Milli, bool) {
	intervals := t.intervals(t.up, t.until)
	for i, interval := range intervals {
		if !t.isSlow(interval) || i > 0 && t.isSlow(intervals[i-1]) {
			continue
		}
		at := interval.Time
		ahead := intervals[i:].within(at, at+seconds(t.rules.AfterS))
		if ahead.highest().Value <= t.rules.AsystoleS && t.longestSlowRun(ahead) <= t.rules.SlowS {
			continue
		}
		if t.pressureHolds(at) {
			continue
		}
		_, felt := t.marked(device.Symptom, at-seconds(t.rules.BeforeS), at+seconds(t.rules.AfterS))
		if felt && t.endsTilt(at) || t.slowedInto(intervals[:i], at) {
			return at, true
		}
	}
	return 0, false
}

// slowedInto reports whether the last intervals had lengthened as a reflex lengthens
// them. An electrode fails from one beat to the next, and a missed beat doubles an interval.
func (t *tiltReview) slowedInto(intervals course, at device.Milli) bool {
	const beats, leap = 5, 1.6
	if len(intervals) < 2*beats {
		return false
	}
	last := intervals[len(intervals)-2*beats:]
	for i := 1; i < len(last); i++ {
		if a, b := last[i-1].Value, last[i].Value; max(a, b) > leap*min(a, b) {
			return false
		}
	}
	return percentUnder(60/last[len(last)-3:].level(), t.recent(t.rate, at)) >= t.rules.SlowingPercent
}

func (r *review) isSlow(interval point) bool { return interval.Value > 60/r.rules.SlowBPM }

// longestSlowRun gives the most seconds on end under the slow rate.
func (r *review) longestSlowRun(intervals course) float64 {
	var run, longest float64
	for _, interval := range intervals {
		if run += interval.Value; !r.isSlow(interval) {
			run = 0
		}
		longest = max(longest, run)
	}
	return longest
}
