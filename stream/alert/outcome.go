package alert

import (
	"fmt"
	"math"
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
}

// Tilt is one stretch upright. A time is nil where there is no such marker.
type Tilt struct{ Up, Drug, Down *device.Milli }

// Suggest classifies a test as it stands. Of several tilts, the gravest decides.
func Suggest(test Test, protocol *configs.Protocol) Outcome {
	if len(test.Beats) == 0 {
		return Outcome{Class: Undetermined, Evidence: []string{"There are no beats."}}
	}
	r := review{
		Test: test, rules: &protocol.Outcome, steps: &protocol.Steps, last: test.Beats[len(test.Beats)-1].Time,
		sbp: newCourse(test.Beats, sbpOf, pressureBeats), dbp: newCourse(test.Beats, dbpOf, pressureBeats),
		rate: newCourse(test.Beats, rateOf, rateBeats),
	}
	if len(test.Tilts) == 0 {
		r.Tilts = []Tilt{{}} // a faint can be told without any marker
	}
	var gravest Outcome
	for i := range r.Tilts {
		t := r.tilt(i)
		o := t.outcome()
		if len(r.Tilts) > 1 {
			o.Evidence = slices.Insert(o.Evidence, 0, fmt.Sprintf("This is tilt %d of %d; no other shows more.", i+1, len(r.Tilts)))
		}
		// A negative tilt says nothing of one that is still going on.
		if i == 0 || gravity(o.Class) > gravity(gravest.Class) || !t.over() && gravity(gravest.Class) <= gravity(Negative) {
			gravest = o
		}
	}
	return gravest
}

func gravity(c Class) int {
	return slices.Index([]Class{Undetermined, Negative, POTS, OrthostaticHypotension, Vasodepressor, Mixed, Cardioinhibitory}, c)
}

// review is a test with its smoothed signals.
type review struct {
	Test
	rules          *configs.Outcome
	steps          *configs.Steps
	sbp, dbp, rate course
	last           device.Milli
}

// tiltReview is one tilt under review. Without its markers, it reaches to the ends of the recording.
type tiltReview struct {
	*review
	Tilt
	// rest is when the patient last lay down, and until is how long after the tilt its effects count.
	rest, up, down, until device.Milli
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
	return t
}

// over reports whether all that bears on this tilt has happened.
func (t *tiltReview) over() bool { return t.Ended || t.Down != nil && t.last >= t.until }

func (t *tiltReview) outcome() Outcome {
	o := Outcome{Class: Undetermined}
	from, to := t.up, t.until
	faint, fainted := t.findFaint()
	if fainted {
		from, to = t.around(faint)
	}
	o.LowestSBP, o.LowestRate = rounded(t.sbp.within(from, to).lowest()), rounded(t.rate.within(from, to).lowest())
	o.LongestPause = t.intervals(from, to).highest()

	switch {
	case fainted && (t.Ended || t.last >= to):
		t.classifyFaint(&o, faint)
	case fainted:
		o.Faint = &faint
		o.say("A faint is under way; its class follows %g s after it.", t.rules.AfterS)
	case t.Up == nil:
		o.say("No tilt-up is marked, and no faint is seen.")
	case !t.over():
		o.say("The tilt is not over.")
	default:
		t.classifyWithoutFaint(&o)
	}
	o.sayExtremes()
	if longest := o.LongestPause; longest != nil && longest.Value > t.rules.AsystoleS && !fainted {
		o.say("That interval came without a collapse or a slowing heart, so it is taken for missed beats or a lost electrode: check the ECG.")
	}
	return o
}

func (o *Outcome) say(format string, args ...any) {
	o.Evidence = append(o.Evidence, fmt.Sprintf(format, args...))
}

func (o *Outcome) sayExtremes() {
	if e := o.LowestSBP; e != nil {
		o.say("The lowest SBP was %.0f mmHg, at %s.", e.Value, e.Time.Clock())
	}
	if e := o.LowestRate; e != nil {
		o.say("The lowest rate was %.0f bpm, at %s.", e.Value, e.Time.Clock())
	}
	if e := o.LongestPause; e != nil {
		o.say("The longest interval was %.1f s, at %s.", e.Value, e.Time.Clock())
	}
}

func rounded(e *Extreme) *Extreme {
	if e != nil {
		e.Value = math.Round(10*e.Value) / 10
	}
	return e
}

// percentUnder is how far value lies under a reference, and 0 without one.
func percentUnder(value, reference float64) float64 {
	if reference == 0 {
		return 0
	}
	return 100 * (1 - value/reference)
}
