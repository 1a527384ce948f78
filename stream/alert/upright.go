package alert

import (
	"fmt"
	"math"

	"tiltwatch/analysis"
	"tiltwatch/device"
)

// Level is rate and pressure at one stage of a tilt: the medians of the beats from From to To. A value is nil where too few beats have one.
type Level struct {
	Episode int `json:"episode"`
	// Minute counts from the tilt-up, and is 0 for supine.
	Minute int          `json:"minute"`
	From   device.Milli `json:"from_s"`
	To     device.Milli `json:"to_s"`
	Vitals
	// Change is the values less the supine ones.
	Change Vitals `json:"change,omitzero"`
	// Missing says why there is no value at all.
	Missing string `json:"missing,omitempty"`
	// Note says what else bears on the values.
	Note string `json:"note,omitempty"`
}

// Vitals is a rate with its pressures. The mean is a recorded one, and never an estimate.
type Vitals struct {
	Rate *float64 `json:"rate_bpm"`
	SBP  *float64 `json:"sbp_mmhg"`
	DBP  *float64 `json:"dbp_mmhg"`
	MAP  *float64 `json:"map_mmhg"`
}

func (v *Vitals) each() [4]**float64 { return [...]**float64{&v.Rate, &v.SBP, &v.DBP, &v.MAP} }

// LevelSpan is the time up to each minute whose beats give its level. It ends on the minute, so a tilt that ends there has one.
const LevelSpan device.Milli = 20_000

var uprightMinutes = [...]int{1, 3, 5, 10}

// levels gives supine and each of the upright minutes.
func (t *tiltReview) levels(episode int) []Level {
	supine := t.level(episode, 0, min(t.up, max(t.rest, t.up-seconds(t.rules.SupineS))), t.up)
	if rested := t.rested(); supine.Missing == "" && rested < seconds(t.rules.ShortestSupineS) {
		supine.Note = fmt.Sprintf("only %.0f s of rest", rested.Float())
	}
	levels := []Level{supine}
	for _, minute := range uprightMinutes {
		at := t.up + device.Milli(minute)*60_000
		l := t.level(episode, minute, at-LevelSpan, at)
		switch {
		case t.Down != nil && at > t.down:
			l.Vitals, l.Missing = Vitals{}, "not reached: tilted down before"
		case t.Down == nil && at > t.last+pulseReach:
			l.Vitals, l.Missing = Vitals{}, "not reached in the recording"
		case l.Missing != "":
		case t.faint != nil && *t.faint <= at:
			l.Note = "at or after the faint"
		case t.Drug != nil && *t.Drug < at:
			l.Note = "after nitroglycerine"
		}
		for i, value := range l.each() {
			if before := *supine.each()[i]; before != nil && *value != nil {
				*l.Change.each()[i] = new(math.Round(10*(**value-*before)) / 10)
			}
		}
		levels = append(levels, l)
	}
	return levels
}

// level takes a signal only where its beats cover half of a [LevelSpan].
func (t *tiltReview) level(episode, minute int, from, to device.Milli) Level {
	l := Level{Episode: episode, Minute: minute, From: from, To: to, Missing: "too few beats"}
	first, _ := t.beatsWithin(from+1, to)
	for i, valueOf := range [...]func(device.Beat) float64{device.Beat.Rate, sbpOf, dbpOf, mapOf} {
		var values []float64
		var covered device.Milli
		for n := first; n < len(t.Beats) && t.Beats[n].Time <= to; n++ {
			span, whole := t.measured(n)
			if !whole {
				span.Length = 1000 // a pressure without its interval stands for a usual beat
			}
			if v := valueOf(vouched(t.Beats[n])); v > 0 && (whole || i > 0) {
				values, covered = append(values, v), covered+span.Length
			}
		}
		if 2*covered >= LevelSpan {
			lower, upper := analysis.Middle(values)
			*l.each()[i], l.Missing = new(math.Round(5*(lower+upper))/10), ""
		}
	}
	return l
}
