package alert

import "tiltwatch/device"

// board is the list of alerts, and the time at which they are raised and ended.
type board struct {
	alerts []Alert
	// sounded says of each alert when it was raised or last got worse.
	sounded []device.Milli
	now     device.Milli
	// unresolved are those that the end of the test ended.
	unresolved []slot
}

// slot is a rule's hold on its present alert: its place on the board from 1, or 0 for none.
type slot int

func (s slot) up() bool { return s != 0 }

// raise puts a new alert in the place of the slot's own.
func (b *board) raise(s *slot, kind Kind, priority Priority, message string) *Alert {
	b.end(s)
	b.alerts = append(b.alerts, Alert{Time: b.now, Kind: kind, Priority: priority, Message: message})
	b.sounded = append(b.sounded, b.now)
	*s = slot(len(b.alerts))
	return b.in(*s)
}

// worsen makes an alert sound again. One that has been acknowledged is raised anew, so that the acknowledgement stays on record.
func (b *board) worsen(s *slot, message string) {
	if a := b.in(*s); a.Acknowledged != nil {
		b.raise(s, a.Kind, a.Priority, message)
	}
	b.sounded[*s-1] = b.now
}

func (b *board) in(s slot) *Alert { return &b.alerts[s-1] }

func (b *board) end(s *slot) {
	if s.up() && b.in(*s).Ended == nil {
		b.in(*s).Ended = new(max(b.now, b.in(*s).Time))
	}
	*s = 0
}

func (b *board) endWithTheTest() {
	for i := range b.alerts {
		if s := slot(i + 1); b.alerts[i].Ended == nil && !b.alerts[i].Kind.declared().outlasts {
			b.unresolved = append(b.unresolved, s)
			b.end(&s)
		}
	}
}

func (b *board) acknowledge(kind Kind, raised device.Milli) {
	for i := range b.alerts {
		if a := &b.alerts[i]; (kind == "" || a.Kind == kind && a.Time == raised) && a.Acknowledged == nil {
			a.Acknowledged = new(max(b.now, a.Time))
		}
	}
}
