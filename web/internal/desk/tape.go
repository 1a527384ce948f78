package desk

import (
	"cmp"
	"slices"

	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/stream/alert"
	"tiltwatch/stream/archive"
)

// Tape is a test to replay.
type Tape struct {
	Name     string
	Events   []device.Event
	Protocol configs.Protocol
	// Session is nil for a file.
	Session *archive.Session
	// SlowForFaint plays a marked faint in real time.
	SlowForFaint bool
	// Waves is nil for a test without any.
	Waves *archive.Waves
}

// Outline is where things happen in a replayed test.
type Outline struct {
	Start   device.Milli    `json:"start_s"`
	End     device.Milli    `json:"end_s"`
	Markers []device.Marker `json:"markers"`
	Alerts  []alert.Alert   `json:"alerts"`
	// zero is the time that is shown as 0:00.
	zero device.Milli
}

// asReviewed gives a test's events with every marker that was added, changed or removed after its
// end as it finally stood, from its own time on. What was corrected during the test stays as it happened.
// Every marker gets its ID; next is the first that is free.
func asReviewed(events []device.Event) (reviewed []device.Event, next int) {
	events = slices.Clone(events)
	next = 1
	final, ended := map[int]device.Event{}, false
	for i := range events {
		e := &events[i]
		if ended = ended || e.Kind == device.Ended; !isMarkerEvent(e.Kind) {
			continue
		}
		e.Marker.ID = cmp.Or(e.Marker.ID, next)
		next = max(next, e.Marker.ID+1)
		if ended || e.Reviewed || final[e.Marker.ID].Kind != "" {
			final[e.Marker.ID] = device.Event{Kind: e.Kind, At: e.Marker.Time, Marker: e.Marker}
		}
	}
	events = slices.DeleteFunc(events, func(e device.Event) bool { return isMarkerEvent(e.Kind) && final[e.Marker.ID].Kind != "" })
	var late []device.Event
	for _, e := range final {
		if e.Kind == device.MarkerPlaced {
			late = append(late, e)
		}
	}
	slices.SortFunc(late, func(a, b device.Event) int { return cmp.Or(cmp.Compare(a.At, b.At), a.Marker.ID-b.Marker.ID) })
	return merged(events, late), next
}

// merged puts each of the extra events, which are in order of time, before the first event that is no earlier.
func merged(events, extra []device.Event) []device.Event {
	all := make([]device.Event, 0, len(events)+len(extra))
	for _, e := range events {
		for ; len(extra) > 0 && (extra[0].At <= e.At || e.Kind == device.Ended); extra = extra[1:] {
			all = append(all, extra[0])
		}
		all = append(all, e)
	}
	return append(all, extra...)
}
