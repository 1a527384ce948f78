package stream

import (
	"tiltwatch/configs"
	"tiltwatch/device"
)

// Engine follows one test. It is not safe for use from several goroutines.
type Engine struct {
	journal

	// rolled is how many beats have gone through the rolling window.
	rolled        int
	rolling       tally
	rollingCurves curves
	// rolledAhead is set where another engine moves the rolling window.
	rolledAhead *rolledAhead
	heat        []HeatColumn
	kept        map[windowKey]*keptWindow

	alerts alerting
	// shadow follows the corrected beats, where there are any. It raises no alert.
	shadow *Engine
}

// New starts a test under a protocol that has been validated.
func New(protocol configs.Protocol) *Engine {
	e := engineOf(newJournal(protocol))
	e.alerts = newAlerting(&e.protocol)
	return e
}

func engineOf(j journal) *Engine {
	e := &Engine{journal: j, kept: map[windowKey]*keptWindow{}}
	e.rolling.protocol = &e.protocol
	return e
}

// Apply takes the next event. Beats after [device.Ended] are ignored; markers and beats can still be corrected.
func (e *Engine) Apply(event device.Event) {
	e.tellShadow(event)
	earlier := e.phases
	if !e.note(event) {
		return
	}
	if event.Kind == device.BeatArrived {
		e.alertOnBeat()
	}
	e.follow(event, earlier, e.alertOnSettled)
	if event.Kind != device.BeatArrived {
		e.alertOnEvent(event)
	}
}

// follow moves the rolling window after an event has been noted, and shows it at each beat that a new one has settled.
func (e *Engine) follow(event device.Event, earlier timeline, show func(beat int, w rollingWindow)) {
	if event.Kind != device.BeatArrived {
		e.followPhases(earlier)
		return
	}
	for ; e.rolled < e.settled(); e.rolled++ {
		show(e.rolled, e.rollOn())
	}
}

// followPhases brings the rolling window up to date. The end of a test settles its last beats.
func (e *Engine) followPhases(earlier timeline) {
	if t, changed := e.phases.partsFrom(earlier); changed {
		e.rollAgain(t)
	}
	for ; e.rolled < e.settled(); e.rolled++ {
		e.roll(e.rolled)
	}
}

// SetAge tells the outcome's rules the patient's age in years, or 0 for unknown.
func (e *Engine) SetAge(years int) { e.protocol.Outcome.AgeYears = years }

// Now gives the latest time that any event has told of, and 0 before the first.
func (e *Engine) Now() device.Milli {
	if e.now == always {
		return 0
	}
	return e.now
}

// Ended reports whether the test is over.
func (e *Engine) Ended() bool { return e.ended }

// Settled is how many beats have been cleaned. Their [Marks] are final.
func (e *Engine) Settled() int { return e.settled() }

// Feed describes the source.
func (e *Engine) Feed() Feed { return e.feed }

// Markers gives the markers as they now stand, in order of time.
func (e *Engine) Markers() []device.Marker { return e.markers }

// NextMarkerID gives the ID that a new marker would get.
func (e *Engine) NextMarkerID() int { return e.lastID + 1 }

// Phase gives the present phase.
func (e *Engine) Phase() Phase { return e.shown(e.phases.at(e.now)) }
