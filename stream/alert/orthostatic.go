package alert

import (
	"fmt"

	"tiltwatch/device"
)

// supine gives a signal's level before the tilt, or 0.
func (t *tiltReview) supine(c course) float64 {
	if t.Up == nil {
		return 0
	}
	return c.within(max(t.rest, t.up-seconds(t.rules.SupineS)), t.up).level()
}

// drugFree gives when the passive part of the tilt ends. Nitroglycerine lowers
// the pressure and raises the rate of anyone, so where the protocol has it and
// nobody marked it, it is taken as given on time.
func (t *tiltReview) drugFree() device.Milli {
	switch {
	case t.Drug != nil:
		return min(*t.Drug, t.down)
	case t.steps.NitroglycerineMin > 0:
		return min(t.up+seconds(60*t.steps.TiltMin), t.down)
	}
	return t.down
}

func (t *tiltReview) classifyWithoutFaint(o *Outcome) {
	upright := min(t.down, t.last) - t.up
	o.say("No faint was marked or seen in %s upright.", max(0, upright).Clock())
	rise, tachycardia := t.posturalTachycardia()
	classical, isClassical := t.classicalHypotension(t.down)
	delayed, isDelayed := t.delayedHypotension()
	initial, isInitial := t.initialHypotension()
	pressureSeen := t.supine(t.sbp) > 0 && len(t.sbp.within(t.up+upright-seconds(t.rules.AfterS), t.down)) > 0
	switch {
	case isClassical:
		o.Class, o.Subtype = OrthostaticHypotension, "classical"
		o.say("%s", classical)
	case isDelayed:
		o.Class, o.Subtype = OrthostaticHypotension, "delayed"
		o.say("%s", delayed)
	case tachycardia:
		o.Class = POTS
	case isInitial:
		o.Class, o.Subtype = OrthostaticHypotension, "initial"
	case upright < seconds(t.rules.ShortestTiltS):
		o.say("That is too short to call negative.")
	case o.LongestPause != nil && o.LongestPause.Value > t.rules.SlowS:
		o.say("With %.0f s between two beats, it cannot be called negative until the ECG has been checked.", o.LongestPause.Value)
	case pressureSeen:
		o.Class = Negative
		o.say("The pressure showed no sustained fall without a drug.")
	}
	if isInitial {
		o.say("%s", initial)
	}
	if rise != "" {
		o.say("%s", rise)
	}
	if !pressureSeen {
		o.say("There is no pressure from before the tilt or from its end, so hypotension cannot be ruled out.")
	}
}

// sustainedFall describes the lowest level held for a span within [up, until], if it is limit or more under supine.
func (t *tiltReview) sustainedFall(name string, c course, limit, span float64, until device.Milli) (string, bool) {
	supine, low := t.supine(c), c.within(t.up, min(until, t.drugFree())).sustained(seconds(span)).lowest()
	if low == nil || supine-low.Value < limit {
		return "", false
	}
	return fmt.Sprintf("%s stayed at %.0f mmHg for %g s from %s, %.0f under the supine %.0f; the limit is %g.",
		name, low.Value, span, t.clock(low.Time), supine-low.Value, supine, limit), true
}

func (t *tiltReview) hypotension(span float64, until device.Milli) (string, bool) {
	if finding, ok := t.sustainedFall("SBP", t.sbp, t.rules.OrthostaticSBPMmHg, span, until); ok {
		return finding, true
	}
	return t.sustainedFall("DBP", t.dbp, t.rules.OrthostaticDBPMmHg, span, until)
}

func (t *tiltReview) classicalHypotension(until device.Milli) (string, bool) {
	return t.hypotension(t.rules.SustainedS, min(until, t.up+seconds(t.rules.ClassicalS)))
}

// delayedHypotension asks for a longer hold: over twenty minutes, a finger cuff wanders by itself.
func (t *tiltReview) delayedHypotension() (string, bool) {
	return t.hypotension(t.rules.ClassicalS, t.down)
}

func (t *tiltReview) initialHypotension() (string, bool) {
	supine, low := t.supine(t.sbp), t.sbp.within(t.up, t.up+seconds(t.rules.InitialS)).lowest()
	if low == nil || supine-low.Value <= t.rules.InitialFallMmHg {
		return "", false
	}
	return fmt.Sprintf("SBP fell by %.0f mmHg from the supine %.0f within %g s; the limit is %g.",
		supine-low.Value, supine, t.rules.InitialS, t.rules.InitialFallMmHg), true
}

// posturalTachycardia describes the largest sustained rise of rate, and reports whether it is that of POTS.
func (t *tiltReview) posturalTachycardia() (string, bool) {
	r, supine := t.rules, t.supine(t.rate)
	high := t.rate.within(t.up, min(t.up+seconds(r.POTSS), t.drugFree())).sustained(seconds(r.SustainedS)).highest()
	if high == nil || supine == 0 {
		return "", false
	}
	rise, limit := high.Value-supine, r.POTSRiseBPM
	if r.AgeYears >= 12 && r.AgeYears <= 19 {
		limit = r.POTSTeenageRiseBPM
	}
	finding := fmt.Sprintf("In the first %g min the rate held at most %.0f bpm, %+.0f from the supine %.0f; POTS needs a rise of %g.",
		r.POTSS/60, high.Value, rise, supine, limit)
	if r.AgeYears == 0 && rise >= limit && rise < r.POTSTeenageRiseBPM {
		finding += fmt.Sprintf(" At ages 12 to 19 it needs %g.", r.POTSTeenageRiseBPM)
	}
	return finding, rise >= limit
}
