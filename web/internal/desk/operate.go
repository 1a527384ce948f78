package desk

import (
	"cmp"
	"context"
	"slices"
	"unicode/utf8"

	"tiltwatch/device"
	"tiltwatch/stream"
	"tiltwatch/stream/alert"
	"tiltwatch/stream/archive"
)

// Test is a live, replayed or stored test that can be read and operated on.
type Test interface {
	// View gives the test as it now stands.
	View() (View, error)
	// Waves gives its waves so far, which may be nil, and the times of its beats within a stretch.
	Waves(from, to device.Milli) (*archive.Waves, []device.Milli, error)
	// do applies the events that decide gives. For a test that is kept, it
	// returns nil only once they are on disk.
	do(ctx context.Context, decide func(moment) ([]device.Event, error)) error
}

// View is a test at one moment, for results and reports.
type View struct {
	Record *stream.Record
	Name   string
	// Session is nil for a test that is not stored.
	Session *archive.Session
	// Raised is a stored test's alerts as they were raised.
	Raised  []alert.Alert
	Running bool
}

// moment is what an operator's action is decided on.
type moment struct {
	engine                         *stream.Engine
	now                            device.Milli
	nextMarkerID, nextCorrectionID int
	// markerEvents counts the markers and corrections so far.
	markerEvents int
}

func countMarkerEvents(events []device.Event) (n int) {
	for i := range events {
		if isMarkerEvent(events[i].Kind) {
			n++
		}
	}
	return n
}

func isMarkerEvent(kind device.EventKind) bool {
	return kind == device.MarkerPlaced || kind == device.MarkerRemoved
}

// MarkerChange gives the fields of a marker that are to be set.
type MarkerChange struct {
	Kind  device.MarkerKind `json:"kind"`
	Label *string           `json:"label"`
	Time  *device.Milli     `json:"time_s"`
}

// latestMarker is beyond any recording, even one whose clock is Unix time.
const latestMarker device.Milli = 1e13

func (c MarkerChange) applyTo(m device.Marker) (device.Marker, error) {
	usualLabel := m.Label == m.Kind.Label()
	m.Kind = cmp.Or(c.Kind, m.Kind)
	if c.Label != nil {
		m.Label = *c.Label
	}
	if m.Label == "" || c.Label == nil && usualLabel {
		m.Label = m.Kind.Label()
	}
	if c.Time != nil {
		m.Time = *c.Time
	}
	switch {
	case m.Kind.Label() == "":
		return m, Invalid("the kind is %.40q: give tilt_up, nitroglycerine, tilt_down, symptom, syncope or note", m.Kind)
	case utf8.RuneCountInString(m.Label) > device.MaxLabelRunes:
		return m, Invalid("the label is longer than %d characters: shorten it", device.MaxLabelRunes)
	case c.Time != nil && (m.Time < 0 || m.Time > latestMarker):
		return m, Invalid("time_s is %s: give seconds on the recording's clock, from 0", m.Time)
	}
	return m, nil
}

// PlaceMarker adds a marker, now unless the change gives a time.
func PlaceMarker(ctx context.Context, t Test, change MarkerChange) (placed device.Marker, err error) {
	err = t.do(ctx, func(m moment) ([]device.Event, error) {
		if len(m.engine.Markers()) >= device.MaxMarkers {
			return nil, Conflict("a test holds at most %d markers: remove some", device.MaxMarkers)
		}
		if placed, err = change.applyTo(device.Marker{ID: m.nextMarkerID, Time: m.now}); err != nil {
			return nil, err
		}
		return m.markerEvent(device.MarkerPlaced, placed)
	})
	return placed, err
}

// ChangeMarker moves, renames or reassigns a marker.
func ChangeMarker(ctx context.Context, t Test, id int, change MarkerChange) (changed device.Marker, err error) {
	err = t.do(ctx, func(m moment) ([]device.Event, error) {
		if changed, err = m.marker(id); err == nil {
			changed, err = change.applyTo(changed)
		}
		if err != nil {
			return nil, err
		}
		return m.markerEvent(device.MarkerPlaced, changed)
	})
	return changed, err
}

// RemoveMarker takes a marker away. The archive keeps that it was there.
func RemoveMarker(ctx context.Context, t Test, id int) (removed device.Marker, err error) {
	err = t.do(ctx, func(m moment) ([]device.Event, error) {
		if removed, err = m.marker(id); err != nil {
			return nil, err
		}
		return m.markerEvent(device.MarkerRemoved, device.Marker{ID: id})
	})
	return removed, err
}

func (m moment) marker(id int) (device.Marker, error) {
	markers := m.engine.Markers()
	if i := slices.IndexFunc(markers, func(m device.Marker) bool { return m.ID == id }); i >= 0 {
		return markers[i], nil
	}
	return device.Marker{}, NotFound("there is no marker %d: it may have been removed on another screen", id)
}

func (m moment) markerEvent(kind device.EventKind, marker device.Marker) ([]device.Event, error) {
	if m.markerEvents >= archive.MaxMarkerEvents {
		return nil, Conflict("a test holds at most %d markers and corrections", archive.MaxMarkerEvents)
	}
	return []device.Event{{Kind: kind, At: m.now, Marker: marker}}, nil
}

// AlertRef names one raising of an alert.
type AlertRef struct {
	Kind alert.Kind   `json:"kind"`
	Time device.Milli `json:"time_s"`
}

// Acknowledge takes note of the named alerts, or with nil of all so far. A page
// names those it shows, so that one raised meanwhile is not silenced unseen.
func Acknowledge(ctx context.Context, t Test, seen []AlertRef) error {
	return t.do(ctx, func(m moment) (events []device.Event, _ error) {
		for _, a := range m.engine.Alerts() {
			if a.Acknowledged == nil && (seen == nil || slices.Contains(seen, AlertRef{a.Kind, a.Time})) {
				events = append(events, device.Event{Kind: device.Acknowledged, At: m.now, Text: string(a.Kind), Span: a.Time})
			}
		}
		return events, nil
	})
}

// Confirm records the operator's outcome, or withdraws it with an empty class.
func Confirm(ctx context.Context, t Test, class alert.Class) error {
	if class != "" && !slices.Contains(alert.Classes(), class) {
		return Invalid("the class is %.40q: give one of %v", class, alert.Classes())
	}
	return t.do(ctx, func(m moment) ([]device.Event, error) {
		return []device.Event{{Kind: device.Confirmed, At: m.now, Text: string(class)}}, nil
	})
}
