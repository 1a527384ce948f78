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

// rested gives how long the patient was recorded lying down before the tilt.
func (t *tiltReview) rested() device.Milli { return t.up - t.rest }

// baseline gives a supine level to judge a change by, and 0 where the rest was too short for one. Of the two
// halves of that rest it takes the one that makes less of a change to the given side, so that an unsettled start makes none.
func (t *tiltReview) baseline(c course, side float64) float64 {
	rested := t.rested()
	if t.Up == nil || rested < seconds(t.rules.ShortestSupineS) {
		return 0
	}
	rested = min(rested, seconds(t.rules.SupineS))
	first, second := c.within(t.up-rested, t.up-rested/2).level(), c.within(t.up-rested/2, t.up).level()
	if first == 0 || second != 0 && side*second > side*first {
		return second
	}
	return first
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
	o.say("no_faint", "No faint was marked or seen in %s upright.", max(0, upright).Clock())
	rise, tachycardia := t.posturalTachycardia()
	classical, isClassical := t.classicalHypotension(t.down)
	delayed, isDelayed := t.delayedHypotension()
	initial, isInitial := t.initialHypotension()
	pressureSeen := t.supine(t.pressure) > 0 && len(t.pressure.within(t.up+upright-seconds(t.rules.AfterS), t.down)) > 0
	lastFall := t.fallAtTheEnd()
	tooShort := t.rested() < seconds(t.rules.ShortestSupineS)
	switch {
	case isClassical:
		o.Class, o.Subtype = OrthostaticHypotension, "classical"
		o.say("classical_hypotension", "%s", classical)
	case isDelayed:
		o.Class, o.Subtype = OrthostaticHypotension, "delayed"
		o.say("delayed_hypotension", "%s", delayed)
	case tachycardia:
		o.Class = POTS
	case isInitial:
		o.Class, o.Subtype = OrthostaticHypotension, "initial"
	case upright < seconds(t.rules.ShortestTiltS):
		o.say("short_tilt", "That is too short to call negative.")
	case o.LongestPause != nil && o.LongestPause.Value > t.rules.SlowS:
		o.say("doubtful_pause", "With %.0f s between two beats, it cannot be called negative until the ECG has been checked.", o.LongestPause.Value)
	case pressureSeen && tooShort:
		o.Class, o.Subtype = Negative, "baseline too short"
	case pressureSeen && delayed != "":
		o.Class = Negative
		o.say("cuff_drift", "%s It stayed at a normal level, so it may be the finger cuff's drift: compare with an arm cuff.", delayed)
	case pressureSeen && lastFall != "":
		o.Class = Negative
	case pressureSeen:
		o.Class = Negative
		o.say("pressure_held", "The pressure showed no sustained fall without a drug.")
	}
	if lastFall != "" {
		o.say("fall_at_the_end", "%s", lastFall)
	}
	if isInitial {
		o.say("initial_hypotension", "%s", initial)
	}
	if rise != "" {
		o.say("rate_rise", "%s", rise)
	}
	if tooShort {
		o.say("short_baseline", "The baseline is too short to judge orthostatic hypotension or POTS: %.0f s were recorded supine, and they need %g s.",
			max(0, t.rested()).Float(), t.rules.ShortestSupineS)
	}
	if !pressureSeen {
		o.say("no_pressure", "There is no pressure from before the tilt or from its end, so hypotension cannot be ruled out.")
	}
}

// fallAtTheEnd describes a fall that the table may have been lowered for, though it is too small to infer a faint from.
func (t *tiltReview) fallAtTheEnd() string {
	before, low := t.pressureBefore(t.down), t.pressure.within(max(t.up, t.down-seconds(t.rules.BeforeS)), t.until).lowest()
	if low == nil || percentUnder(low.Value, before) < t.rules.SymptomFallPercent {
		return ""
	}
	return fmt.Sprintf("The tilt ended on a fall from %.0f to %.0f mmHg: if the patient fainted or nearly did, add a Syncope marker.", before, low.Value)
}

// lastingFall describes the lowest level held for a span within [up, until], if it is limit or more under supine.
func (t *tiltReview) lastingFall(name string, c course, limit, span float64, until device.Milli) (string, bool) {
	supine, low := t.baseline(c, -1), c.within(t.up, min(until, t.drugFree())).sustained(seconds(span)).lowest()
	if low == nil || supine-low.Value < limit {
		return "", false
	}
	return fmt.Sprintf("%s stayed at %.0f mmHg for %g s from %s, %.0f under the supine %.0f; the limit is %g.",
		name, low.Value, span, t.clock(low.Time), supine-low.Value, supine, limit), true
}

func (t *tiltReview) hypotension(span float64, until device.Milli) (string, bool) {
	if finding, ok := t.lastingFall(t.name, t.pressure, t.sustainedFall, span, until); ok {
		return finding, true
	}
	return t.lastingFall("DBP", t.dbp, t.rules.OrthostaticDBPMmHg, span, until)
}

func (t *tiltReview) classicalHypotension(until device.Milli) (string, bool) {
	return t.hypotension(t.rules.SustainedS, min(until, t.up+seconds(t.rules.ClassicalS)))
}

// delayedHypotension asks for a longer hold, and for a pressure that ends low: over twenty minutes, a finger cuff
// wanders by itself. A fall that does not end low is described all the same.
func (t *tiltReview) delayedHypotension() (string, bool) {
	finding, fell := t.hypotension(t.rules.ClassicalS, t.down)
	if !fell {
		return "", false
	}
	low := t.pressure.within(t.up, t.drugFree()).sustained(seconds(t.rules.SustainedS)).lowest()
	return finding, low == nil || low.Value < t.delayedUnder
}

func (t *tiltReview) initialHypotension() (string, bool) {
	supine, low := t.baseline(t.pressure, -1), t.pressure.within(t.up, t.up+seconds(t.rules.InitialS)).lowest()
	if low == nil || supine-low.Value <= t.initialFall {
		return "", false
	}
	return fmt.Sprintf("%s fell by %.0f mmHg from the supine %.0f within %g s; the limit is %g.",
		t.name, supine-low.Value, supine, t.rules.InitialS, t.initialFall), true
}

// posturalTachycardia describes the largest sustained rise of rate, and reports whether it is that of POTS.
func (t *tiltReview) posturalTachycardia() (string, bool) {
	r, supine := t.rules, t.baseline(t.rate, 1)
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
