package alert

import (
	"cmp"
	"slices"

	"tiltwatch/device"
)

// Alarm is an alert as it stands at one moment, for a bedside screen.
type Alarm struct {
	// Kind and Time name the alert.
	Kind     Kind         `json:"kind"`
	Time     device.Milli `json:"time_s"`
	Priority Priority     `json:"priority"`
	Concern  Concern      `json:"concern"`
	// Words say how things are now, where the alert's message says how they were.
	Words string `json:"words"`
	// Over is set for an alarm that has passed, and stays only until it is acknowledged.
	Over         bool `json:"over"`
	Acknowledged bool `json:"acknowledged"`
	// Unresolved is set for one that is over only because the test has ended.
	Unresolved bool `json:"unresolved,omitempty"`
	// Sounded is when it was raised, or last got worse.
	Sounded device.Milli `json:"sounded_s"`
	// Number is "sbp", "map", "rate" or "risk" while that number is beyond Limit, such as "under 80".
	Number string `json:"number,omitempty"`
	Limit  string `json:"limit,omitempty"`

	// easing is set where the number is back inside its limit, but not yet for long enough.
	easing bool
}

// Urgency orders the priorities, from 0 for the lowest.
func (p Priority) Urgency() int { return slices.Index([]Priority{Low, Medium, High}, p) }

// stands reports whether an alert belongs on the screen.
func (a *Alert) stands() bool {
	if a.Ended != nil {
		// A signal that is back says nothing of the patient that anyone must have seen.
		return a.Priority == High && a.Acknowledged == nil && a.Kind != SignalLost
	}
	return a.Priority != Low || a.Acknowledged == nil || a.Kind.declared().concern == OfPatient
}

// Alarms gives what stands at time now, the gravest first. Acknowledging changes no present alarm's place.
func (m *Monitor) Alarms(now device.Milli) []Alarm {
	alarms := []Alarm{}
	for i := range m.alerts {
		if a := &m.alerts[i]; a.stands() {
			alarm := Alarm{
				Kind: a.Kind, Time: a.Time, Priority: a.Priority, Concern: a.Kind.declared().concern, Words: a.Message,
				Over: a.Ended != nil, Acknowledged: a.Acknowledged != nil, Sounded: m.sounded[i],
				Unresolved: slices.Contains(m.unresolved, slot(i+1)),
			}
			if !alarm.Over {
				m.describe(&alarm, slot(i+1), now)
			}
			alarms = append(alarms, alarm)
		}
	}
	slices.SortStableFunc(alarms, func(a, b Alarm) int {
		return cmp.Or(b.Priority.Urgency()-a.Priority.Urgency(), b.presence()-a.presence(),
			b.Kind.declared().gravity-a.Kind.declared().gravity, cmp.Compare(b.Time, a.Time))
	})
	return alarms
}

func (a *Alarm) presence() int {
	switch {
	case a.Over:
		return 0
	case a.easing:
		return 1
	}
	return 2
}

// describe lets the rule that holds an alert bring its words up to date.
func (m *Monitor) describe(a *Alarm, s slot, now device.Milli) {
	for _, r := range m.rules {
		r.describe(a, s, now)
	}
	switch s {
	case m.warning.early.slot:
		m.warning.describe(a, watchful, m.settings.Caution.Threshold)
	case m.warning.late.slot:
		m.warning.describe(a, beReady, m.settings.Warning.Threshold)
	case m.noBeat:
		a.Words = m.noBeatWords(now - m.last.Time)
	case m.lost:
		a.Words = m.lostWords(now - m.last.Time)
	}
}
