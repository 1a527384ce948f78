package alert

import (
	"cmp"
	"math"
	"slices"

	"tiltwatch/device"
)

// Spans over which a rate is read: its peak, and its value at one moment.
const (
	peakSpan   device.Milli = 30_000
	momentSpan device.Milli = 10_000
)

// around gives the stretch that belongs to a faint at the given time.
func (t *tiltReview) around(faint device.Milli) (from, to device.Milli) {
	to = faint + seconds(t.rules.AfterS)
	if t.Down != nil && t.down-faint <= seconds(t.rules.BeforeS) {
		to = max(to, t.until)
	}
	return max(t.up, faint-seconds(t.rules.BeforeS)), to
}

func (t *tiltReview) atFaint(at device.Milli) bool {
	if t.faint == nil {
		return false
	}
	from, to := t.around(*t.faint)
	return from <= at && at <= to
}

// findFaint gives the time of the syncope marker, or else of a collapse of pressure, or else of rate.
func (t *tiltReview) findFaint() (device.Milli, bool) {
	if at, ok := t.marked(device.Syncope, t.up, t.recovered); ok {
		return at, true
	}
	if at, ok := t.findCollapse(); ok {
		return min(at, t.down), true
	}
	at, ok := t.findArrest()
	return min(at, t.down), ok
}

func (t *tiltReview) marked(kind device.MarkerKind, from, to device.Milli) (device.Milli, bool) {
	for _, m := range t.Markers {
		if m.Kind == kind && m.Time >= from && m.Time <= to {
			return m.Time, true
		}
	}
	return 0, false
}

// recent gives a signal's level upright before the stretch that leads to the
// given time, or its supine level early in the tilt.
func (t *tiltReview) recent(c course, at device.Milli) float64 {
	upright := c.within(max(t.up, at-seconds(t.rules.RecentS)), at-seconds(t.rules.BeforeS))
	return cmp.Or(upright.level(), t.supine(c))
}

// pressureBefore gives the level from which a collapse fell. A slow slide has lowered the recent one, so it looks twice as far back too.
func (t *tiltReview) pressureBefore(at device.Milli) float64 {
	recent := seconds(t.rules.RecentS)
	return max(t.recent(t.pressure, at), t.pressure.within(max(t.up, at-2*recent), at-recent*3/5).level())
}

// findCollapse gives the lowest point of the deepest fall of pressure that counts as a faint.
func (t *tiltReview) findCollapse() (device.Milli, bool) {
	var deepest *point
	before := seconds(t.rules.BeforeS)
	for from := t.up; from <= t.until; from += before / 2 {
		rest := t.pressure.within(from, t.until)
		if len(rest) == 0 {
			break
		}
		from = rest[0].Time
		low := rest.within(from, from+before/2).lowest()
		if low.Value < t.collapse && (deepest == nil || low.Value < deepest.Value) && t.isCollapse(*low) {
			deepest = low
		}
	}
	if deepest == nil {
		return 0, false
	}
	return deepest.Time, true
}

// isCollapse asks for a second witness, since a slipping cuff can fall as far as a patient.
func (t *tiltReview) isCollapse(low point) bool {
	at, before := min(low.Time, t.down), seconds(t.rules.BeforeS)
	fall := percentUnder(low.Value, t.pressureBefore(at))
	if _, felt := t.marked(device.Symptom, at-2*before, at+seconds(t.rules.AfterS)); felt && t.endsTilt(at) {
		return fall >= min(t.rules.SymptomFallPercent, t.rules.CollapsePercent)
	}
	return fall >= t.rules.CollapsePercent && (t.endsTilt(at) || t.slowing(at, at+momentSpan) >= t.rules.SlowingPercent)
}

// endsTilt reports whether the table came down soon after the given time. Where
// nobody marked that, the end of a finished recording has to serve.
func (t *tiltReview) endsTilt(at device.Milli) bool {
	if t.Down != nil {
		return t.down-at <= seconds(t.rules.BeforeS)
	}
	return t.Ended && t.Up != nil && t.last-at <= seconds(t.rules.RecentS)
}

// slowing is how far, in percent, the rate over [from, to] lies under its recent level.
func (t *tiltReview) slowing(from, to device.Milli) float64 {
	if rate := t.rate.within(from, to).level(); rate > 0 {
		return percentUnder(rate, t.recent(t.rate, from))
	}
	return 0
}

func (t *tiltReview) classifyFaint(o *Outcome, faint device.Milli) {
	from, to := t.around(faint)
	pressureFell := t.sayPressure(o, faint)
	lead := max(t.up, faint-seconds(t.rules.RecentS))
	peak := t.rate.within(lead, faint).level()
	if highest := t.rate.within(lead, faint).sustained(peakSpan).highest(); highest != nil {
		peak = highest.Value
	}
	// Lying down slows any heart, so the rate is read before the table moves.
	moment := min(faint, t.down)
	rate := t.rate.within(moment-momentSpan, moment+momentSpan/2).level()
	slowing, slowFor := percentUnder(rate, peak), t.longestSlowRun(t.intervals(from, to))

	switch pause := t.longestAsystole(); {
	case pause != nil:
		o.Class, o.Subtype = Cardioinhibitory, "2B"
		o.say("asystole", "The heart paused for %.1f s, longer than %g s, at %s.", pause.Value, t.rules.AsystoleS, t.clock(pause.Time))
	case slowFor > t.rules.SlowS:
		o.Class, o.Subtype = Cardioinhibitory, "2A"
		o.say("slow_rate", "The rate stayed under %g bpm for %.0f s, longer than %g s, with no pause over %g s.", t.rules.SlowBPM, slowFor, t.rules.SlowS, t.rules.AsystoleS)
	case rate == 0:
		o.say("no_rate", "No rate was recorded at the faint, so its class cannot be told.")
	case slowing > t.rules.VasodepressorPercent+t.rules.PeakNoisePercent:
		o.Class = Mixed
		o.say("rate_at_faint", "At the faint the rate was %.0f bpm, %.0f%% under its peak of %.0f, with no pause over %g s and no more than %g s under %g bpm.",
			rate, slowing, peak, t.rules.AsystoleS, t.rules.SlowS, t.rules.SlowBPM)
	case !pressureFell:
		o.say("unexplained", "The rate held at %.0f bpm, and no fall of pressure is seen, so nothing recorded explains the faint.", rate)
	default:
		o.Class = Vasodepressor
		o.say("rate_at_faint", "At the faint the rate was %.0f bpm, %.0f%% under its peak of %.0f; the limit is %g%%, and %g%% is allowed for the rate's own swings.",
			rate, max(0, slowing), peak, t.rules.VasodepressorPercent, t.rules.PeakNoisePercent)
		if finding, ok := t.classicalHypotension(faint - seconds(t.rules.BeforeS)); ok {
			o.Class, o.Subtype = OrthostaticHypotension, "classical"
			o.say("classical_hypotension", "%s", finding)
		}
	}
	if beyond := slowing - t.rules.VasodepressorPercent; (o.Class == Mixed || o.Class == Vasodepressor) && beyond > 0 && beyond <= 2*t.rules.PeakNoisePercent {
		o.say("close_call", "That is a close call between mixed and vasodepressor.")
	}
	if longest := o.LongestPause; longest != nil && longest.Value > t.rules.AsystoleS && o.Subtype != "2B" {
		o.say("doubtful_pause", "An interval of %.1f s is in doubt, and was not counted: if the ECG shows a true pause, the class is cardioinhibitory, 2B.", longest.Value)
	}
	t.sayWhichFellFirst(o, peak, faint)
}

// sayPressure tells how the faint is known, and reports whether the pressure fell with it.
func (t *tiltReview) sayPressure(o *Outcome, faint device.Milli) bool {
	if slices.ContainsFunc(t.Markers, func(m device.Marker) bool { return m.Kind == device.Syncope && m.Time == faint }) {
		o.say("faint_marked", "Syncope was marked at %s.", t.clock(faint))
	} else {
		o.say("faint_inferred", "No syncope was marked; a faint or near-faint is inferred at %s.", t.clock(faint))
	}
	if at, ok := t.marked(device.Symptom, faint-seconds(t.rules.RecentS), faint); ok {
		o.say("symptoms", "Symptoms were marked %.0f s before.", (faint - at).Float())
	}
	before, low := t.pressureBefore(faint), t.pressure.within(t.around(faint)).lowest()
	if low == nil || before == 0 {
		o.say("no_pressure", "There is no pressure to compare at the faint.")
		return false
	}
	fall := percentUnder(low.Value, before)
	o.say("pressure_at_faint", "%s went from %.0f to %.0f mmHg (%+d%%).", t.name, before, low.Value, int(math.Round(-fall)))
	return fall >= t.rules.SymptomFallPercent || percentUnder(low.Value, t.supine(t.pressure)) >= t.rules.SymptomFallPercent
}

// sayWhichFellFirst compares when each signal left its recent level for good, by the same share.
func (t *tiltReview) sayWhichFellFirst(o *Outcome, peak float64, faint device.Milli) {
	_, to := t.around(faint)
	from, kept := max(t.up, faint-seconds(t.rules.RecentS)), 1-t.rules.VasodepressorPercent/100
	pressure, pressureFell := t.pressure.within(from, to).fellBelow(kept * t.recent(t.pressure, faint))
	rate, rateFell := t.rate.within(from, to).fellBelow(kept * peak)
	switch {
	case !pressureFell:
	case !rateFell || o.Class == Vasodepressor:
		o.FellFirst = "pressure"
	case pressure <= rate:
		o.FellFirst = "pressure"
		o.say("fell_first", "The pressure fell first, %.0f s before the rate.", (rate - pressure).Float())
	default:
		o.FellFirst = "rate"
		o.say("fell_first", "The rate fell first, %.0f s before the pressure.", (pressure - rate).Float())
	}
}
