package alert

import (
	"fmt"

	"tiltwatch/configs"
	"tiltwatch/device"
)

// The kinds of alert for a number beyond its limit.
const (
	Hypotension Kind = "hypotension"
	Bradycardia Kind = "bradycardia"
	Tachycardia Kind = "tachycardia"
)

var (
	_ = declare(declaration{
		kind: Hypotension, label: "Hypotension", concern: OfPatient, gravity: 60,
		help: "The systolic pressure, or the mean where there is none, has been under its limit for several beats.",
		rules: func(s *configs.Alerts) []rule {
			return []rule{
				&limitAlarm{kind: Hypotension, vitalSign: systolic, side: under, limit: &s.Hypotension, settings: s},
				&limitAlarm{kind: Hypotension, vitalSign: meanPressure, yieldsToSBP: true, side: under, limit: &s.LowMean, settings: s},
			}
		},
	})
	_ = declare(declaration{
		kind: Bradycardia, label: "Bradycardia", concern: OfPatient, gravity: 50,
		help: "The heart rate has been under its limit for several beats.",
		rules: func(s *configs.Alerts) []rule {
			return []rule{&limitAlarm{kind: Bradycardia, vitalSign: heartRate, side: under, limit: &s.Bradycardia, settings: s}}
		},
	})
	_ = declare(declaration{
		kind: Tachycardia, label: "Tachycardia", concern: OfPatient, gravity: 30,
		help: "The heart rate has been over its limit for several beats.",
		rules: func(s *configs.Alerts) []rule {
			return []rule{&limitAlarm{kind: Tachycardia, vitalSign: heartRate, side: over, limit: &s.Tachycardia, settings: s}}
		},
	})
)

// majority counts how far the beats that meet a condition lead those that do
// not, in beats and in time. Unlike a run, it survives a stray beat.
type majority struct {
	beats int
	// time counts from the first beat of the lead.
	time device.Milli
}

// reaches counts one beat, and reports whether the lead is now the needed one.
func (m *majority) reaches(needed int, met bool) bool {
	if met {
		m.beats = min(m.beats+1, needed)
	} else {
		m.beats = max(m.beats-1, 0)
	}
	return m.beats == needed
}

// lasts is reaches with a time as well, for a slow heart: it answers at the last beat that would
// come in time, were the next interval longer by half. Beyond a pause, other alarms answer first.
func (m *majority) lasts(limit *configs.Limit, met bool, interval, pause device.Milli) bool {
	within := seconds(limit.WithinS)
	switch {
	case m.beats == 0:
		m.time = 0
	case met:
		m.time = min(m.time+interval, within)
	default:
		m.time = max(m.time-interval, 0)
	}
	return m.reaches(limit.Beats, met) || met && m.beats > 1 && m.time+max(interval, min(interval*3/2, pause)) > within
}

// vitalSign is a number that has limits.
type vitalSign struct {
	key, name, unit string
	valueOf         func(device.Beat) float64
}

var (
	// A cuff that is calibrating gives no pressure, but a device that doubts an
	// interval may only be surprised by it.
	systolic     = vitalSign{"sbp", "SBP", "mmHg", func(b device.Beat) float64 { return sbpOf(vouched(b)) }}
	heartRate    = vitalSign{"rate", "The heart rate", "bpm", device.Beat.Rate}
	meanPressure = vitalSign{"map", "The mean pressure", "mmHg", func(b device.Beat) float64 { return mapOf(vouched(b)) }}
)

// side is the side of a limit on which the alarm lies.
type side struct {
	sign        float64
	word, moved string
}

var under, over = side{-1, "under", "fell"}, side{1, "over", "rose"}

// limitAlarm watches one vital sign against one limit.
type limitAlarm struct {
	idle
	kind Kind
	vitalSign
	side
	limit    *configs.Limit
	settings *configs.Alerts
	// yieldsToSBP leaves the raising to SBP's own alarm while there is one, so that one fall raises one.
	yieldsToSBP bool

	slot                          slot
	beyond, urgent, worse, inside majority
	newest                        point
	// sounded is the value at which it last sounded.
	sounded float64
}

// A value that may be held by the sensor still counts as a beat beyond the limit, but adds no time and is no recovery.
func (l *limitAlarm) beat(b *board, beat *heartbeat) {
	interval, held := beat.interval, beat.held && l.key == systolic.key
	if l.yieldsToSBP && beat.SBP > 0 && !l.slot.up() {
		l.beyond, l.urgent = majority{}, majority{}
		return
	}
	value, s := l.valueOf(beat.Beat), l.limit
	if value == 0 || held && l.slot.up() && l.sign*(value-s.Limit) <= 0 {
		return
	}
	if held {
		interval = 0
	}
	l.newest = point{value, beat.Time}
	lasts := func(m *majority, limit float64) bool {
		return m.lasts(s, l.isBeyond(s.Limit) && l.isBeyond(limit), interval, seconds(l.settings.PauseS))
	}
	beyond, urgent := lasts(&l.beyond, s.Limit), lasts(&l.urgent, s.Urgent)
	worse := l.slot.up() && lasts(&l.worse, l.sounded*(1+l.sign*l.settings.WorsePercent/100))
	switch {
	case urgent && (!l.slot.up() || b.in(l.slot).Priority != High):
		b.raise(&l.slot, l.kind, High, l.sounds(s.Urgent))
	case beyond && !l.slot.up():
		b.raise(&l.slot, l.kind, Medium, l.sounds(s.Limit))
	case worse:
		b.worsen(&l.slot, l.sounds(s.Limit))
	case l.inside.reaches(s.ClearBeats, l.sign*(value-s.Limit) <= -s.Margin):
		b.end(&l.slot)
	}
}

func (l *limitAlarm) isBeyond(limit float64) bool { return l.sign*(l.newest.Value-limit) > 0 }

// sounds notes the value at which the alarm sounds, and gives its message.
func (l *limitAlarm) sounds(limit float64) string {
	l.sounded, l.worse, l.inside = l.newest.Value, majority{}, majority{}
	return fmt.Sprintf("%s %s to %s, with several beats %s the limit of %g.", l.name, l.moved, l.reading(limit), l.word, limit)
}

// reading words the newest value. Rounded to nearest, 79.6 would read "80, under the limit of 80".
func (l *limitAlarm) reading(limit float64) string {
	value := l.newest.Value
	if l.isBeyond(limit) && l.sign*(value-limit) <= 0.5 {
		value = limit + l.sign
	}
	return fmt.Sprintf("%.0f %s", value, l.unit)
}

func (l *limitAlarm) describe(a *Alarm, s slot, now device.Milli) {
	if s != l.slot {
		return
	}
	limit := l.limit.Limit
	beyond := fmt.Sprintf("%s the limit of %g", l.word, limit)
	if a.easing = !l.isBeyond(limit); a.easing {
		beyond = fmt.Sprintf("no longer %s. The alarm ends if that holds", beyond)
	} else {
		a.Number, a.Limit = l.key, fmt.Sprintf("%s %g", l.word, limit)
	}
	if age := now - l.newest.Time; age >= seconds(l.settings.NoBeatS) {
		a.Words = fmt.Sprintf("%s was %s when last measured, %d s ago.", l.name, l.reading(limit), age/1000)
	} else {
		a.Words = fmt.Sprintf("%s is %s, %s.", l.name, l.reading(limit), beyond)
	}
}
