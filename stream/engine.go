package stream

import (
	"cmp"
	"slices"

	"tiltwatch/configs"
	"tiltwatch/device"
)

// Engine follows one test. It is not safe for use from several goroutines.
type Engine struct {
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

	// rolled is how many beats have gone through the rolling window.
	rolled        int
	rolling       tally
	rollingCurves curves
	heat          []HeatColumn
	kept          map[windowKey]*keptWindow

	alerts alerting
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
	// Link is "up", "down", or empty for a file; LinkDetail is what was opened, or why it is down.
	Link       string `json:"link,omitempty"`
	LinkDetail string `json:"link_detail,omitempty"`
	// Silent is set from a silence until the next beat.
	Silent bool `json:"silent,omitempty"`
}

// New starts a test under a protocol that has been validated.
func New(protocol configs.Protocol) *Engine {
	e := &Engine{
		series: newSeries(protocol.Artefacts), protocol: protocol, now: always,
		phases: newTimeline(nil), kept: map[windowKey]*keptWindow{},
	}
	e.rolling.protocol = &e.protocol
	e.alerts = newAlerting(&e.protocol)
	return e
}

// expect makes room for so many more beats at once, since growing by steps takes several times the memory.
func (e *Engine) expect(beats int) {
	e.beats, e.gaps = slices.Grow(e.beats, beats), slices.Grow(e.gaps, beats)
	for _, t := range [...]*track{&e.rr, &e.sbp} {
		t.verdicts, t.samples = slices.Grow(t.verdicts, beats), slices.Grow(t.samples, beats)
	}
	e.alerts.monitor.Expect(beats)
}

// Apply takes the next event. Beats after [device.Ended] are ignored; markers can still be corrected.
func (e *Engine) Apply(event device.Event) {
	if event.Kind == device.BeatArrived {
		if !e.ended {
			e.addBeat(event.Beat)
		}
		return
	}
	if event.IsNotice() {
		e.notices = append(e.notices, device.Notice{Beats: len(e.beats), Event: event})
		if event.Watched && event.Span < device.FromFloat(e.protocol.Alerts.NoBeatS) {
			return // only a slow beat so far
		}
	}
	if len(e.beats) > 0 || event.Kind == device.MarkerPlaced || event.IsNotice() {
		e.now = max(e.now, event.At)
	}
	switch event.Kind {
	case device.MarkerPlaced:
		e.placeMarker(event.Marker)
	case device.MarkerRemoved:
		e.setMarkers(e.markersWithout(event.Marker.ID))
	case device.Ended:
		e.ended = true
		e.settle(true)
		for ; e.rolled < e.settled(); e.rolled++ {
			e.roll(e.rolled)
		}
	default:
		e.noteFeed(event)
	}
	if e.ended && len(e.markers) > 0 {
		e.now = max(e.now, e.markers[len(e.markers)-1].Time) // nothing lies ahead any more
	}
	e.alertOnEvent(event)
}

func (e *Engine) addBeat(b device.Beat) {
	b = b.Plausible()
	if len(e.beats) == 0 {
		e.now = b.Time // the recording's clock starts here
	} else {
		b.Time = max(b.Time, e.beats[len(e.beats)-1].Time)
		if e.broken {
			b.Flags |= device.AfterBreak
		}
	}
	e.now, e.broken, e.feed.Silent = max(e.now, b.Time), false, false
	e.feed.RRStep, e.feed.SBPStep = device.CommonStep(e.feed.RRStep, b.RR), device.CommonStep(e.feed.SBPStep, b.SBP)
	e.feed.MAPStep = device.CommonStep(e.feed.MAPStep, b.MAP)
	e.add(b)
	if e.gaps[len(e.gaps)-1] {
		e.feed.Gaps++
	}
	e.alertOnBeat()
	for ; e.rolled < e.settled(); e.rolled++ {
		e.roll(e.rolled)
		e.alertOnSettled(e.rolled)
	}
}

// shownProblems is how many of a feed's bad lines are described; all are counted.
const shownProblems = 10

func (e *Engine) noteFeed(event device.Event) {
	switch f := &e.feed; event.Kind {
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
		f.Link, f.LinkDetail, e.broken = "down", event.Text, true
	case device.Silence, device.SamplesLost:
		f.Silent = true
	}
}

func (e *Engine) placeMarker(m device.Marker) {
	if m.ID == 0 {
		m.ID = e.NextMarkerID()
	}
	e.lastID = max(e.lastID, m.ID)
	markers := e.markersWithout(m.ID)
	place, _ := slices.BinarySearchFunc(markers, m, func(a, b device.Marker) int {
		return cmp.Or(cmp.Compare(a.Time, b.Time), cmp.Compare(a.ID, b.ID))
	})
	e.setMarkers(slices.Insert(markers, place, m))
}

func (e *Engine) markersWithout(id int) []device.Marker {
	return slices.DeleteFunc(slices.Clone(e.markers), func(m device.Marker) bool { return m.ID == id })
}

func (e *Engine) setMarkers(markers []device.Marker) {
	old := e.phases
	e.markers, e.phases = markers, newTimeline(markers)
	for i := range max(len(old), len(e.phases)) {
		if i >= len(old) || i >= len(e.phases) || old[i] != e.phases[i] {
			e.rollAgain(min(old.end(i-1), e.phases.end(i-1)))
			return
		}
	}
}

// layout places the windows on the first n beats. A marker that lies ahead has no effect yet.
func (e *Engine) layout(n int) *layout {
	l := &layout{e.protocol.Windows, e.beats[:n], e.phases.until(e.now), e.now, e.ended}
	if n < len(e.beats) {
		l.horizon = e.beats[n].Time
	}
	return l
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
