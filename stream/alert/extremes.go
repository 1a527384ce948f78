package alert

import (
	"fmt"
	"math"
	"sort"

	"tiltwatch/device"
)

// findExtremes gives the outcome the worst values of the whole tilt and its first minutes of recovery.
func (t *tiltReview) findExtremes(o *Outcome) {
	o.LongestPause = t.longestInterval()
	o.LowestSBP, o.LowestMAP = t.lowestPressure(t.sbp, sbpOf), t.lowestPressure(t.mean, mapOf)
	if low := t.rate.within(t.up, t.recovered).lowest(); low != nil {
		o.LowestRate = &Extreme{Value: math.Round(10*low.Value) / 10, Time: low.Time}
		if pause := t.intervals(low.Time, low.Time).highest(); pause != nil && pause.Value > t.rules.AsystoleS && !t.isAsystole(*pause) {
			o.LowestRate.Doubt = "it rests on a pause that is in doubt"
		}
	}
}

// keepWorst takes over those of another tilt's extremes that are worse.
func (o *Outcome) keepWorst(other *Outcome) {
	keep := func(own **Extreme, other *Extreme, side float64) {
		if other != nil && (*own == nil || side*other.Value > side*(*own).Value) {
			*own = other
		}
	}
	keep(&o.LowestSBP, other.LowestSBP, -1)
	keep(&o.LowestMAP, other.LowestMAP, -1)
	keep(&o.LowestRate, other.LowestRate, -1)
	keep(&o.LongestPause, other.LongestPause, 1)
}

// beatsWithin gives the places of the beats whose intervals touch [from, to], as [first, end).
func (r *review) beatsWithin(from, to device.Milli) (first, end int) {
	first = sort.Search(len(r.Beats), func(i int) bool { return r.Beats[i].Time >= from })
	for end = first; end < len(r.Beats) && r.Beats[end].Time-r.Beats[end].RR/1000 <= to; {
		end++
	}
	return first, end
}

const unexplainedPause = "no collapse or slowing came with it, so it may be missed beats or a lost electrode"

// longestInterval leaves none out, however doubtful: a headline that is too short reassures.
func (t *tiltReview) longestInterval() *Extreme {
	first, end := t.beatsWithin(t.up, t.recovered)
	at := first
	for i := first; i < end; i++ {
		if t.Beats[i].RR > t.Beats[at].RR {
			at = i
		}
	}
	if first == end || t.Beats[at].RR == 0 {
		return nil
	}
	b := t.Beats[at]
	longest := &Extreme{Value: (b.RR / 1000).Float(), Time: b.Time}
	isPause := longest.Value > t.rules.AsystoleS
	switch hole := t.longestWithout(device.Beat.Rate, t.up, t.recovered); {
	case isPause && vouched(b).RR == 0:
		longest.Doubt = "the device did not vouch for it"
	case isPause && !t.Gaps[at] && !t.isAsystole(point{longest.Value, b.Time}):
		longest.Doubt = unexplainedPause
	case hole.Value > max(longest.Value, t.rules.AsystoleS):
		longest.Doubt = fmt.Sprintf("no beat was recorded for %.0f s from %s, which may hide a longer one", hole.Value, t.clock(hole.Time))
	case isPause && t.Gaps[at]:
		longest.Doubt = "it follows a gap in the recording"
	}
	return longest
}

// longestWithout gives the longest stretch of [from, to] that no beat with a value covers: its seconds, and its start.
func (t *tiltReview) longestWithout(valueOf func(device.Beat) float64, from, to device.Milli) (longest point) {
	covered := max(from, t.Beats[0].Time)
	reach := func(until device.Milli) {
		if hole := (until - covered).Float(); hole > longest.Value {
			longest = point{hole, covered}
		}
	}
	first, end := t.beatsWithin(from, to)
	for _, b := range t.Beats[first:end] {
		if valueOf(b) > 0 {
			reach(b.Time - b.RR/1000)
			covered = b.Time
		}
	}
	// Once the patient has lain for a while, a signal that stops for good was taken off.
	reach(min(to, max(t.last, min(t.Until, t.until))))
	return longest
}

func (t *tiltReview) lowestPressure(c course, valueOf func(device.Beat) float64) *Extreme {
	low := c.within(t.up, t.recovered).lowest()
	if low == nil {
		return nil
	}
	lowest := &Extreme{Value: math.Round(10*low.Value) / 10, Time: low.Time}
	from, to := low.Time-momentSpan*2, low.Time+momentSpan*2
	if t.faint != nil {
		from, to = t.around(*t.faint)
	}
	hole := t.longestWithout(func(b device.Beat) float64 { return valueOf(vouched(b)) }, from, min(to, t.last))
	if hole.Value > momentSpan.Float() {
		lowest.Doubt = fmt.Sprintf("no pressure was measured for %.0f s from %s, so it may have been lower", hole.Value, t.clock(hole.Time))
	} else if (t.faint == nil || max(low.Time-to, from-low.Time) > seconds(t.rules.BeforeS)) && percentUnder(low.Value, t.recent(c, low.Time)) >= t.rules.CollapsePercent {
		lowest.Doubt = "no faint came with this deep a fall, so it may be the cuff"
	}
	return lowest
}

func (r *review) sayExtremes(o *Outcome) {
	for _, each := range []struct {
		extreme            *Extreme
		key, name, wording string
	}{
		{o.LowestSBP, "lowest_sbp_mmhg", "lowest SBP", "%.0f mmHg"},
		{o.LowestMAP, "lowest_map_mmhg", "lowest mean pressure", "%.0f mmHg"},
		{o.LowestRate, "lowest_rate_bpm", "lowest rate", "%.0f bpm"},
		{o.LongestPause, "longest_pause_s", "longest interval", "%.1f s"},
	} {
		if e := each.extreme; e != nil {
			o.say(each.key, "The %s was "+each.wording+", at %s%s.", each.name, e.Value, r.clock(e.Time), prefixed("; in doubt: ", e.Doubt))
		}
	}
}

func prefixed(prefix, text string) string {
	if text == "" {
		return ""
	}
	return prefix + text
}
