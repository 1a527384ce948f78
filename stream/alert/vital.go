package alert

import (
	"fmt"

	"tiltwatch/configs"
	"tiltwatch/device"
)

// majority counts how far the beats that meet a condition lead those that do
// not. Unlike a run, it survives a stray beat.
type majority int

// reaches counts one beat, and reports whether the lead is now the needed one.
func (m *majority) reaches(needed int, met bool) bool {
	if met {
		*m = min(*m+1, majority(needed))
	} else {
		*m = max(*m-1, 0)
	}
	return int(*m) == needed
}

// limitAlarm watches one vital sign against one limit.
type limitAlarm struct {
	kind     Kind
	settings configs.Limit
	valueOf  func(device.Beat) float64
	// side is 1 for an upper limit and −1 for a lower one.
	side float64
	// wording takes the value and the limit.
	wording string

	slot                   slot
	beyond, urgent, inside majority
}

func newLimitAlarms(s *configs.Alerts) [3]limitAlarm {
	// A cuff that is calibrating gives no pressure, but a device that doubts an
	// interval may only be surprised by it.
	pressure := func(b device.Beat) float64 { return sbpOf(vouched(b)) }
	return [...]limitAlarm{
		{kind: Hypotension, settings: s.Hypotension, valueOf: pressure, side: -1, wording: "SBP fell to %.0f mmHg, with several beats under the limit of %g."},
		{kind: Bradycardia, settings: s.Bradycardia, valueOf: rateOf, side: -1, wording: "The heart rate fell to %.0f bpm, with several beats under the limit of %g."},
		{kind: Tachycardia, settings: s.Tachycardia, valueOf: rateOf, side: 1, wording: "The heart rate rose to %.0f bpm, with several beats over the limit of %g."},
	}
}

func (l *limitAlarm) watch(b *board, beat device.Beat) {
	value, s := l.valueOf(beat), &l.settings
	if value == 0 {
		return
	}
	excess := l.side * (value - s.Limit)
	beyond := l.beyond.reaches(s.Beats, excess > 0)
	urgent := l.urgent.reaches(s.Beats, excess > 0 && l.side*(value-s.Urgent) > 0)
	switch {
	case urgent && (!l.slot.up() || b.in(l.slot).Priority != High):
		l.raise(b, High, value, s.Urgent)
	case beyond && !l.slot.up():
		l.raise(b, Medium, value, s.Limit)
	case l.inside.reaches(s.ClearBeats, excess <= -s.Margin):
		b.end(&l.slot)
	}
}

func (l *limitAlarm) raise(b *board, priority Priority, value, limit float64) {
	// Rounded to nearest, 79.6 would read "80, under the limit of 80".
	if l.side*(value-limit) <= 0.5 {
		value = limit + l.side
	}
	b.raise(&l.slot, l.kind, priority, fmt.Sprintf(l.wording, value, limit))
	l.inside = 0
}

// pauseAlarm answers to a single interval. In a run of pauses, only a longer one is news.
type pauseAlarm struct {
	slot    slot
	longest device.Milli
}

func (p *pauseAlarm) watch(b *board, beat device.Beat, limit float64) {
	length := beat.RR.Float() / 1000
	if length <= limit {
		b.end(&p.slot)
		p.longest = 0
	} else if beat.RR > p.longest {
		p.longest = beat.RR
		b.raise(&p.slot, Pause, High, fmt.Sprintf("%.2f s passed between two beats, over the limit of %g s: asystole, or beats that the device missed.", length, limit))
	}
}
