package alert

import (
	"math"
	"slices"

	"tiltwatch/device"
)

// Pauses is every pause of a test, and what could hide one.
type Pauses struct {
	// Least is the shortest interval that is listed.
	Least device.Milli  `json:"least_s"`
	List  []ListedPause `json:"list"`
	// Unmeasured is the stretches as long in which no interval can be used: gaps, lost signal and excluded beats.
	Unmeasured []Span `json:"unmeasured"`
}

// Span is a stretch of the recording's clock.
type Span struct {
	Start  device.Milli `json:"start_s"`
	Length device.Milli `json:"length_s"`
}

// End is when the span is over.
func (s Span) End() device.Milli { return s.Start + s.Length }

// ListedPause is one time without a heartbeat.
type ListedPause struct {
	Span
	// Open is set where the waves ended or were lost before the next beat, so it may have been longer.
	Open bool `json:"open,omitempty"`
	// Mean is the mean pressure of the last pulse before it, and nil without one.
	Mean *float64 `json:"map_mmhg"`
	// Estimated says that Mean is (SBP + 2 DBP) / 3, since none was recorded.
	Estimated bool `json:"map_estimated,omitempty"`
	// AfterSyncope is its start less the time of its tilt's nearest Syncope marker, and nil without one.
	AfterSyncope *device.Milli `json:"after_syncope_s"`
	// Late is set where it began too late to be the likely cause of the faint.
	Late  bool   `json:"unlikely_cause,omitempty"`
	Doubt string `json:"doubt,omitempty"`
}

// CausalLead is how long before loss of consciousness a pause must begin to be its likely cause (Saal et al. 2017).
const CausalLead device.Milli = 3000

// pulseReach is how old a pulse may be, and still give the pressure at the start of a pause.
const pulseReach device.Milli = 3000

// measured gives the stretch that beat i's interval covers, and false where it may be anything.
func (r *review) measured(i int) (Span, bool) {
	b := vouched(r.Beats[i])
	return Span{b.Time - b.RR/1000, b.RR / 1000}, b.RR > 0 && (!r.Gaps[i] || b.Flags&device.JudgedRR != 0)
}

func (r *review) pauses(tilts []*tiltReview) *Pauses {
	p := &Pauses{Least: seconds(r.rules.AsystoleS), List: []ListedPause{}, Unmeasured: []Span{}}
	covered := r.Beats[0].Time
	reach := func(until device.Milli) {
		if until-covered >= p.Least {
			p.Unmeasured = append(p.Unmeasured, Span{covered, until - covered})
		}
	}
	for i := range r.Beats {
		span, ok := r.measured(i)
		if ok {
			reach(span.Start)
			covered = span.End()
		}
		if ok && span.Length >= p.Least {
			p.List = append(p.List, r.describe(ListedPause{Span: span}, tilts))
		}
	}
	reach(r.last)
	for _, span := range r.openSilences() {
		if span.Length >= p.Least {
			p.List = append(p.List, r.describe(ListedPause{Span: span, Open: true}, tilts))
		}
	}
	slices.SortStableFunc(p.List, func(a, b ListedPause) int { return int(a.Start - b.Start) })
	return p
}

// openSilences gives the silences that no beat ended, each at the length to which it grew.
func (r *review) openSilences() (open []Span) {
	const slack device.Milli = 500 // between a silence's start and the beat that it counts from
	for _, s := range r.Silences {
		next, _ := r.beatsWithin(s.Start+slack, s.Start+slack)
		if next < len(r.Beats) && (r.Beats[next].Time <= s.End()+slack || r.Beats[next].Time-r.Beats[next].RR/1000 < s.End()) {
			continue
		}
		if n := len(open); n > 0 && s.Start < open[n-1].End() {
			open = open[:n-1]
		}
		open = append(open, s)
	}
	return open
}

func (r *review) describe(p ListedPause, tilts []*tiltReview) ListedPause {
	p.Mean, p.Estimated = r.meanBefore(p.Start)
	at := tiltAt(tilts, p.Start)
	for _, m := range r.Markers {
		after := p.Start - m.Time
		if m.Kind == device.Syncope && tiltAt(tilts, m.Time) == at && (p.AfterSyncope == nil || max(after, -after) < max(*p.AfterSyncope, -*p.AfterSyncope)) {
			p.AfterSyncope, p.Late = &after, after > -CausalLead
		}
	}
	switch {
	case p.Open:
		p.Doubt = "the waves ended or were lost before the next beat"
	case at.isAsystole(point{p.Length.Float(), p.End()}):
	case p.End() < at.up || p.Start > at.recovered:
		p.Doubt = "it came outside the tilt, and may be missed beats or a lost electrode"
	default:
		p.Doubt = unexplainedPause
	}
	return p
}

// tiltAt gives the last tilt that had begun by a time, or else the first.
func tiltAt(tilts []*tiltReview, at device.Milli) *tiltReview {
	for _, t := range slices.Backward(tilts) {
		if t.up <= at {
			return t
		}
	}
	return tilts[0]
}

// meanBefore passes over the pause's own pulse, whose mean and diastolic pressure run down with the pause.
func (r *review) meanBefore(start device.Milli) (mean *float64, estimated bool) {
	const rounding device.Milli = 250 // of a device's clock
	end, _ := r.beatsWithin(start+rounding, start+rounding)
	for i := end - 1; i >= 0 && r.Beats[i].Time >= start-pulseReach; i-- {
		if value, source := meanOf(vouched(r.Beats[i])); source >= fromBoth && !r.isStray(i) {
			return new(math.Round(10*value) / 10), source != measured
		}
	}
	return nil, false
}

// isStray reports a pulse of over twice or under half both its neighbours, which is a moved hand or the cuff. A collapse does not come back in one beat.
func (r *review) isStray(i int) bool {
	if i == 0 || i+1 == len(r.Beats) || r.Beats[i].Flags&device.JudgedPressure != 0 {
		return false
	}
	before, own, after := r.Beats[i-1].SBP, r.Beats[i].SBP, r.Beats[i+1].SBP
	return min(before, own, after) > 0 && (own > 2*max(before, after) || 2*own < min(before, after))
}
