package alert

import (
	"fmt"
	"slices"

	"tiltwatch/configs"
	"tiltwatch/device"
)

// Test is what an outcome is suggested from.
type Test struct {
	Beats []device.Beat
	// Gaps says of each beat whether others may be lost before it.
	Gaps    []bool
	Markers []device.Marker
	Tilts   []Tilt
	Ended   bool
	// Until is when the recording stopped, if that was after its last beat.
	Until device.Milli
	// Silences are the times for which waves went on without a beat, as they were told while they grew.
	Silences []Span
}

// Tilt is one stretch upright. A time is nil where there is no such marker.
type Tilt struct{ Up, Drug, Down *device.Milli }

// Suggest classifies a test as it stands. Of several tilts, the gravest decides.
func Suggest(test Test, protocol *configs.Protocol) Outcome {
	if len(test.Beats) == 0 {
		return Outcome{Class: Undetermined, Evidence: []string{"There are no beats."}, EvidenceKeys: []string{"no_beats"}}
	}
	r := newReview(test, protocol)
	if len(test.Tilts) == 0 {
		r.Tilts = []Tilt{{}} // a faint can be told without any marker
	}
	var gravest, worst Outcome
	var tilts []*tiltReview
	for i := range r.Tilts {
		t := r.tilt(i)
		tilts = append(tilts, t)
		o := t.outcome()
		worst.keepWorst(&o)
		if len(r.Tilts) > 1 {
			o.Evidence = slices.Insert(o.Evidence, 0, fmt.Sprintf("This is tilt %d of %d; no other shows more.", i+1, len(r.Tilts)))
			o.EvidenceKeys = slices.Insert(o.EvidenceKeys, 0, "which_tilt")
		}
		// A negative tilt says nothing of one that is still going on.
		if i == 0 || gravity(o.Class) > gravity(gravest.Class) || !t.over() && gravity(gravest.Class) <= gravity(Negative) {
			gravest = o
		}
	}
	gravest.keepWorst(&worst)
	r.sayExtremes(&gravest)
	gravest.Pauses = r.pauses(tilts)
	episode := 0
	for _, t := range tilts {
		if t.Up != nil {
			episode++
			gravest.Upright = append(gravest.Upright, t.levels(episode)...)
		}
	}
	return gravest
}

func gravity(c Class) int { return c.declared().gravity }

// review is a test with its smoothed signals.
type review struct {
	Test
	rules                *configs.Outcome
	steps                *configs.Steps
	sbp, dbp, mean, rate course
	// pressure is the one that the rules judge, with its name and its limits: SBP, or without one the mean.
	pressure                                           course
	name                                               string
	collapse, initialFall, sustainedFall, delayedUnder float64
	last                                               device.Milli
}

func newReview(test Test, protocol *configs.Protocol) *review {
	rules := &protocol.Outcome
	r := &review{
		Test: test, rules: rules, steps: &protocol.Steps, last: test.Beats[len(test.Beats)-1].Time,
		sbp: newCourse(test.Beats, sbpOf, pressureSmoothing), dbp: newCourse(test.Beats, dbpOf, pressureSmoothing),
		mean: newCourse(test.Beats, mapOf, pressureSmoothing), rate: newCourse(test.Beats, device.Beat.Rate, rateSmoothing),
	}
	r.pressure, r.name = r.sbp, "SBP"
	scale := 1.0
	if 2*len(r.sbp) < len(r.mean) {
		r.pressure, r.name, scale = r.mean, "Mean pressure", meanPerSBP
	}
	r.collapse, r.delayedUnder = scale*rules.CollapseMmHg, scale*rules.DelayedUnderMmHg
	r.initialFall, r.sustainedFall = scale*rules.InitialFallMmHg, scale*rules.OrthostaticSBPMmHg
	return r
}

// clock words a time as it is shown everywhere: from the start of the test.
func (r *review) clock(at device.Milli) string { return (at - device.Start(r.Beats)).Clock() }

// tiltReview is one tilt under review. Without its markers, it reaches to the ends of the recording.
type tiltReview struct {
	*review
	Tilt
	// rest is when the patient last lay down, and until is how long after the tilt its effects count.
	rest, up, down, until device.Milli
	// recovered ends the first minutes after the tilt, whose pauses and low values still belong to it.
	recovered device.Milli
	// faint is nil for none.
	faint *device.Milli
}

func (r *review) tilt(i int) *tiltReview {
	t := &tiltReview{review: r, Tilt: r.Tilts[i], rest: r.Beats[0].Time, up: r.Beats[0].Time, down: r.last}
	if i > 0 && r.Tilts[i-1].Down != nil {
		t.rest = *r.Tilts[i-1].Down
	}
	if t.Up != nil {
		t.up = *t.Up
	}
	if t.Down != nil {
		t.down = *t.Down
	}
	t.until = t.down + seconds(r.rules.AfterS)
	t.recovered = max(t.until, t.down+seconds(r.rules.RecoveryS))
	if i+1 < len(r.Tilts) && r.Tilts[i+1].Up != nil {
		t.recovered = min(t.recovered, *r.Tilts[i+1].Up-1)
	}
	if at, ok := t.findFaint(); ok {
		t.faint = &at
	}
	return t
}

// over reports whether all that bears on this tilt has happened.
func (t *tiltReview) over() bool { return t.Ended || t.Down != nil && t.last >= t.until }

func (t *tiltReview) outcome() Outcome {
	o := Outcome{Class: Undetermined, Faint: t.faint}
	t.findExtremes(&o)
	switch {
	case t.faint != nil && (t.Ended || !t.atFaint(t.last+1) && t.last > *t.faint):
		t.classifyFaint(&o, *t.faint)
	case t.faint != nil:
		o.say("faint_under_way", "A faint is under way; its class follows %g s after it.", t.rules.AfterS)
	case t.Up == nil:
		o.say("no_tilt", "No tilt-up is marked, and no faint is seen.")
	case !t.over():
		o.say("not_over", "The tilt is not over.")
	default:
		t.classifyWithoutFaint(&o)
	}
	return o
}

func (o *Outcome) say(key, format string, args ...any) {
	o.Evidence, o.EvidenceKeys = append(o.Evidence, fmt.Sprintf(format, args...)), append(o.EvidenceKeys, key)
}

// percentUnder is how far value lies under a reference, and 0 without one.
func percentUnder(value, reference float64) float64 {
	if reference == 0 {
		return 0
	}
	return 100 * (1 - value/reference)
}
