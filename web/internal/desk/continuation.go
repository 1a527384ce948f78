package desk

import (
	"time"

	"tiltwatch/device"
)

// continuation fits a newly opened feed onto an interrupted test.
type continuation struct {
	last     device.Beat
	lastCame time.Time
	// reread is the stored beats that a followed file has yet to give again.
	reread    []device.Beat
	rereading bool
	// known holds the markers that the test already has, without their IDs.
	known map[device.Marker]bool

	joined bool
	// shift moves the feed's clock onto the test's.
	shift device.Milli
	// early holds the markers that came before the shift was known.
	early []device.Event

	// channels is empty for a source of beats. waveStart is the time of its first sample, once that has come.
	channels  []device.Channel
	waveStart *device.Milli
	// broken is set until the beat that follows the outage.
	broken bool
}

func newContinuation(events []device.Event, beats []device.Beat, lastCame time.Time, source Source) *continuation {
	c := &continuation{lastCame: lastCame, known: map[device.Marker]bool{}, joined: len(beats) == 0}
	if len(beats) > 0 {
		c.last = beats[len(beats)-1]
	}
	if source.Kind == "follow" {
		c.reread = beats
	}
	for _, event := range events {
		if event.Kind == device.MarkerPlaced {
			c.known[withoutID(event.Marker)] = true
		}
	}
	return c
}

func withoutID(m device.Marker) device.Marker {
	m.ID = 0
	return m
}

// admit gives the events that one from the feed amounts to: none if the test has it already.
func (c *continuation) admit(event device.Event, came time.Time) []device.Event {
	if event.Kind == device.Recognised {
		c.channels = event.Info.Channels
	}
	switch {
	case event.Kind == device.LinkUp || event.Kind == device.LinkDown:
	case len(c.channels) > 0 && c.joined:
		return c.admitWaves(event)
	case event.Kind == device.Sampled || c.waveStart != nil && !c.joined:
		return c.joinWaves(event, came)
	case event.Kind == device.MarkerPlaced && !c.joined:
		if !c.known[withoutID(event.Marker)] {
			c.early = append(c.early, event)
		}
		return nil
	case event.Kind == device.BadLine && c.rereading && len(c.reread) > 0:
		return nil
	case event.Kind == device.BeatArrived && !c.joined:
		return c.join(event, came)
	}
	return []device.Event{shifted(event, c.shift)}
}

func (c *continuation) join(event device.Event, came time.Time) []device.Event {
	b := &event.Beat
	if len(c.reread) > 0 && c.reread[0].RR == b.RR && c.reread[0].SBP == b.SBP {
		c.shift = c.reread[0].Time - b.Time
		c.reread, c.rereading = c.reread[1:], true
		return nil
	}
	// A file that went on growing through the outage has lost nothing.
	if whole := c.rereading && len(c.reread) == 0; !whole {
		b.Flags |= device.AfterBreak
		if c.shift = 0; b.Time <= c.last.Time { // the feed has no clock, or has restarted it
			c.shift = c.last.Time + max(b.RR/1000, device.FromDuration(came.Sub(c.lastCame))) - b.Time
		}
	}
	c.joined, c.rereading = true, false
	events := c.early
	events, c.early = append(events, event), nil
	for i := range events {
		events[i] = shifted(events[i], c.shift)
	}
	return events
}
