package stream

import (
	"cmp"
	"slices"

	"tiltwatch/configs"
	"tiltwatch/device"
)

// journal is what has happened in a test: its beats, raw and cleaned, its markers and the state of its feed.
type journal struct {
	series
	protocol configs.Protocol

	// now is the latest time that any event has told of.
	now     device.Milli
	ended   bool
	feed    Feed
	broken  bool            // the link has been down since the last beat
	markers []device.Marker // in order of time; replaced, never changed in place
	notices []device.Notice
	lastID  int
	phases  timeline
	// corrections are replaced, never changed in place.
	corrections    []device.Correction
	lastCorrection int
}

// Feed is what is known of the source and its link.
type Feed struct {
	device.Info
	// RRStep, SBPStep and MAPStep are the resolution: the largest step that all values
	// are a multiple of. It is 0 for a signal that was not recorded.
	RRStep  device.Milli `json:"rr_step_ms"`
	SBPStep device.Milli `json:"sbp_step_mmhg"`
	MAPStep device.Milli `json:"map_step_mmhg"`
	Gaps    int          `json:"gaps"`
	// Link is "up", "down", or empty for a file and until it has been tried; LinkDetail is what was opened, or why it is down.
	Link       string `json:"link,omitempty"`
	LinkDetail string `json:"link_detail,omitempty"`
	// Silent is set from a silence until the next beat.
	Silent bool `json:"silent,omitempty"`
}

func newJournal(protocol configs.Protocol) journal {
	return journal{series: newSeries(protocol.Artefacts), protocol: protocol, now: always, phases: newTimeline(nil)}
}

// note takes the next event, and reports whether it is news.
func (j *journal) note(event device.Event) bool {
	if event.Kind == device.BeatArrived {
		if !j.ended {
			j.addBeat(event.Beat)
		}
		return !j.ended
	}
	if event.IsNotice() {
		j.notices = append(j.notices, device.Notice{Beats: len(j.beats), Event: event})
		if event.Watched && event.Span < device.FromFloat(j.protocol.Alerts.NoBeatS) {
			return false // only a slow beat so far
		}
	}
	if len(j.beats) > 0 || event.Kind == device.MarkerPlaced || event.IsNotice() {
		j.now = max(j.now, event.At)
	}
	switch event.Kind {
	case device.MarkerPlaced:
		j.placeMarker(event.Marker)
	case device.MarkerRemoved:
		j.setMarkers(j.markersWithout(event.Marker.ID))
	case device.CorrectionMade, device.CorrectionUndone:
		j.noteCorrection(event)
	case device.Ended:
		j.ended = true
		j.settle(true)
	default:
		j.noteFeed(event)
	}
	if j.ended && len(j.markers) > 0 {
		j.now = max(j.now, j.markers[len(j.markers)-1].Time) // nothing lies ahead any more
	}
	return true
}

func (j *journal) addBeat(b device.Beat) {
	b = b.Plausible()
	if len(j.beats) == 0 {
		j.now = b.Time // the recording's clock starts here
	} else {
		b.Time = max(b.Time, j.beats[len(j.beats)-1].Time)
		if j.broken {
			b.Flags |= device.AfterBreak
		}
	}
	j.now, j.broken, j.feed.Silent = max(j.now, b.Time), false, false
	j.feed.RRStep, j.feed.SBPStep = device.CommonStep(j.feed.RRStep, b.RR), device.CommonStep(j.feed.SBPStep, b.SBP)
	j.feed.MAPStep = device.CommonStep(j.feed.MAPStep, b.MAP)
	j.add(b)
	if j.gaps[len(j.gaps)-1] {
		j.feed.Gaps++
	}
}

// shownProblems is how many of a feed's bad lines are described; all are counted.
const shownProblems = 10

func (j *journal) noteFeed(event device.Event) {
	switch f := &j.feed; event.Kind {
	case device.Recognised:
		earlier := f.Info
		f.Info = *event.Info
		f.Simulated = f.Simulated || earlier.Simulated
		if earlier.Skipped > f.Skipped {
			f.Skipped, f.Problems = earlier.Skipped, earlier.Problems
		}
	case device.BadLine:
		f.Skipped++
		f.Problems = append(slices.Clip(f.Problems[max(0, len(f.Problems)-shownProblems+1):]), event.Text)
	case device.LinkUp:
		f.Link, f.LinkDetail = "up", event.Text
	case device.LinkDown:
		f.Link, f.LinkDetail, j.broken = "down", event.Text, true
	case device.Silence, device.SamplesLost:
		if f.Silent = true; event.Restarted { // the link went with the last process
			f.Link, f.LinkDetail = "", ""
		}
	}
}

func (j *journal) placeMarker(m device.Marker) {
	if m.ID == 0 {
		m.ID = j.lastID + 1
	}
	j.lastID = max(j.lastID, m.ID)
	markers := j.markersWithout(m.ID)
	place, _ := slices.BinarySearchFunc(markers, m, func(a, b device.Marker) int {
		return cmp.Or(cmp.Compare(a.Time, b.Time), cmp.Compare(a.ID, b.ID))
	})
	j.setMarkers(slices.Insert(markers, place, m))
}

func (j *journal) markersWithout(id int) []device.Marker {
	return slices.DeleteFunc(slices.Clone(j.markers), func(m device.Marker) bool { return m.ID == id })
}

func (j *journal) setMarkers(markers []device.Marker) {
	j.markers, j.phases = markers, newTimeline(markers)
}

// layout places the windows on the first n beats. A marker that lies ahead has no effect yet.
func (j *journal) layout(n int) layout {
	l := layout{j.protocol.Windows, j.beats[:n], j.phases.until(j.now), j.now, j.ended}
	if n < len(j.beats) {
		l.horizon = j.beats[n].Time
	}
	return l
}
