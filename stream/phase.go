package stream

import (
	"math"
	"slices"
	"sort"

	"tiltwatch/device"
)

// Times before and after any beat, with room to add a margin.
const (
	always device.Milli = math.MinInt64 / 2
	never  device.Milli = math.MaxInt64 / 2
)

// PhaseName names a part of the test.
type PhaseName string

// The phases, in their usual order.
const (
	Supine         PhaseName = "supine"
	Tilted         PhaseName = "tilt"
	Nitroglycerine PhaseName = "nitroglycerine"
	Recovery       PhaseName = "recovery"
)

// Phase is the stretch of a test from one marker to the next.
type Phase struct {
	Name PhaseName `json:"name"`
	// Episode counts the tilts, from 1.
	Episode int  `json:"episode"`
	Upright bool `json:"upright"`
	// Start is the marker's time, or the recording's start for the first phase.
	Start device.Milli `json:"start_s"`
}

// timeline is the phases in order. The first starts at always.
type timeline []Phase

// newTimeline reads the phases off markers that are in order of time. A tilt-up
// while upright or a tilt-down while supine moves nobody, and is passed over.
func newTimeline(markers []device.Marker) timeline {
	phases := timeline{{Name: Supine, Episode: 1, Start: always}}
	// A recording that began upright has a tilt-down and no tilt-up.
	downWithoutUp := !slices.ContainsFunc(markers, func(m device.Marker) bool { return m.Kind == device.TiltUp })
	tilts := 0
	for _, m := range markers {
		next := phases[len(phases)-1]
		switch {
		case m.Kind == device.TiltUp && !next.Upright:
			tilts++
			next.Name, next.Upright, next.Episode = Tilted, true, tilts
		case m.Kind == device.Nitroglycerine:
			next.Name = Nitroglycerine
		case m.Kind == device.TiltDown && (next.Upright || downWithoutUp):
			next.Name, next.Upright, downWithoutUp = Recovery, false, false
		default:
			continue
		}
		next.Start = m.Time
		phases = append(phases, next)
	}
	return phases
}

// until gives the phases that have begun by time t.
func (phases timeline) until(t device.Milli) timeline {
	return phases[:sort.Search(len(phases), func(i int) bool { return phases[i].Start > t })]
}

// at gives the phase that time t falls in.
func (phases timeline) at(t device.Milli) Phase {
	return phases[len(phases.until(t))-1]
}

// end gives when phase i ends.
func (phases timeline) end(i int) device.Milli {
	if i+1 < len(phases) {
		return phases[i+1].Start
	}
	return never
}

// partsFrom gives the time from which two timelines differ, and false if they do not.
func (phases timeline) partsFrom(other timeline) (device.Milli, bool) {
	for i := range max(len(phases), len(other)) {
		if i >= len(phases) || i >= len(other) || phases[i] != other[i] {
			return min(phases.end(i-1), other.end(i-1)), true
		}
	}
	return 0, false
}

// shown gives the phase with a start that can be printed.
func (s *series) shown(p Phase) Phase {
	if p.Start == always {
		p.Start = 0
		if len(s.beats) > 0 {
			p.Start = s.beats[0].Time - s.beats[0].RR/1000
		}
	}
	return p
}
