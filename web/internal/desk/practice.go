package desk

import (
	"slices"

	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/device/sim"
	"tiltwatch/stream/alert"
)

const (
	// A faint is played in real time from so long before its marker until so long after the tilt-down.
	faintLead, faintTail device.Milli = 25_000, 25_000
	// warnedSpeed leaves time to read an alarm on the way to the faint.
	warnedSpeed = 6
	// longestRehearsal ends one that was left running.
	longestRehearsal device.Milli = 3 * 3600 * 1000
)

// Attended gives a made-up recording's events as a lab would have them: with the silence
// of each pause, and with the alarms acknowledged once the patient lies down again.
func Attended(recording *device.Recording, limits *configs.Alerts) []device.Event {
	var extra []device.Event
	for _, b := range recording.Beats {
		extra = append(extra, silenceBefore(b, limits)...)
	}
	if _, over, ok := faintOf(recording.Markers); ok {
		extra = merged(extra, []device.Event{{Kind: device.Acknowledged, At: over}})
	}
	return merged(recording.Events(), extra)
}

func silenceBefore(b device.Beat, limits *configs.Alerts) []device.Event {
	span := device.FromFloat(limits.NoBeatS)
	if b.RR/1000 <= span {
		return nil
	}
	return []device.Event{{Kind: device.Silence, At: b.Time - b.RR/1000 + span, Span: span}}
}

// faintOf gives the stretch around the first marked faint.
func faintOf(markers []device.Marker) (from, to device.Milli, ok bool) {
	i := slices.IndexFunc(markers, func(m device.Marker) bool { return m.Kind == device.Syncope })
	if i < 0 {
		return 0, 0, false
	}
	down := i + max(0, slices.IndexFunc(markers[i:], func(m device.Marker) bool { return m.Kind == device.TiltDown }))
	return markers[i].Time - faintLead, markers[down].Time + faintTail, true
}

// NewRehearsal gives a player whose patient answers the operator's markers.
func NewRehearsal(patient *sim.Rehearsal, name string, protocol configs.Protocol, playback Playback) *Player {
	recognised := device.Event{Kind: device.Recognised, Info: &device.Info{Format: "simulator", Interval: "ecg", Simulated: true, Channels: sim.Channels()}}
	p := &Player{patient: patient, tape: Tape{Name: name, Protocol: protocol, Events: []device.Event{recognised}}}
	p.tape.Waves = SimulatedWaves(p.tapedBeats)
	p.start(About{Mode: Replay, Name: name, Rehearsal: true, Outline: &Outline{End: longestRehearsal}}, playback)
	return p
}

// improvise adds the patient's next beat to a tape that has run out.
func (p *Player) improvise() {
	if p.patient == nil || p.next < len(p.tape.Events) || p.engine.Ended() {
		return
	}
	var last device.Beat
	if beats := p.engine.Beats(); len(beats) > 0 {
		last = beats[len(beats)-1]
	}
	b := p.patient.Next(last, p.engine.Markers())
	next := append(silenceBefore(b, &p.protocol.Alerts), device.Event{Kind: device.BeatArrived, At: b.Time, Beat: b})
	if b.Time > longestRehearsal {
		next = []device.Event{{Kind: device.Ended, At: longestRehearsal}}
	}
	p.tape.Events = append(p.tape.Events, next...)
}

// End ends a rehearsal where it stands. From then on it is a replay like any other.
func (p *Player) End() error {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.patient == nil {
		return Conflict("only a rehearsal that is still running can be ended")
	}
	p.patient, p.looks = nil, ""
	p.tape.Events = append(p.tape.Events[:p.next], device.Event{Kind: device.Ended, At: p.clock})
	p.about.Outline = &Outline{End: p.clock, Markers: p.engine.Markers(), Alerts: slices.Clone(p.engine.Alerts())}
	p.advance(p.clock)
	p.publish()
	return nil
}

// speedLimit is the most that may be played now without hurrying past what matters, and 0 for no limit.
func (p *Player) speedLimit() float64 {
	if p.patient == nil && !p.tape.SlowForFaint {
		return 0
	}
	alarms := slices.DeleteFunc(p.engine.Alarms(p.clock), func(a alert.Alarm) bool {
		return a.Over || a.Priority == alert.Low && a.Concern != alert.OfPatient
	})
	from, to, faints := faintOf(p.about.Outline.Markers)
	switch {
	case faints && from <= p.clock && p.clock <= to:
		return 1
	case p.patient != nil && (p.looks != "" || p.clock >= nextStep(p.engine, p.protocol.Steps).Due ||
		slices.ContainsFunc(alarms, func(a alert.Alarm) bool { return !a.Acknowledged })):
		return 1
	case len(alarms) > 0 && (!faints || p.clock < from):
		return warnedSpeed
	}
	return 0
}
