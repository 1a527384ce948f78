package desk

import (
	"time"

	"tiltwatch/device"
)

// recogniseWithin is how much of a followed file's waves may pass without a beat to know it by.
const recogniseWithin device.Milli = 10_000

// joinWaves fits a source of waves onto the test by its samples, which are shown even if the heart has stopped.
// A followed file starts over, so it waits for a first beat that tells whether this is the test's own.
func (c *continuation) joinWaves(event device.Event, came time.Time) (admitted []device.Event) {
	if c.waveStart == nil {
		c.waveStart = new(sampleTime(c.channels, event.Samples, 0))
	}
	c.early = append(c.early, event)
	if event.Kind != device.BeatArrived && len(c.reread) > 0 &&
		(event.Kind != device.Sampled || sampleTime(c.channels, event.Samples, 0) < *c.waveStart+recogniseWithin) {
		return nil
	}
	switch b := event.Beat; {
	case event.Kind == device.BeatArrived && c.reread[0].RR == b.RR && c.reread[0].SBP == b.SBP:
		c.shift, c.rereading = c.reread[0].Time-b.Time, true
	case *c.waveStart <= c.last.Time: // the feed has restarted its clock
		c.shift = c.last.Time + device.FromDuration(came.Sub(c.lastCame)) - *c.waveStart
		fallthrough
	default:
		c.broken = true
	}
	early := c.early
	c.joined, c.early = true, nil
	for _, e := range early {
		admitted = append(admitted, c.admitWaves(e)...)
	}
	return admitted
}

// admitWaves moves an event of a joined source of waves onto the test's clock, and drops what the test already has.
func (c *continuation) admitWaves(event device.Event) []device.Event {
	event = shifted(event, c.shift)
	old := false
	switch event.Kind {
	case device.Sampled:
		event.Samples = shiftedSamples(c.channels, event.Samples, c.shift)
		old = sampleTime(c.channels, event.Samples, len(event.Samples.Values)) <= c.last.Time
	case device.BeatArrived:
		if old = event.Beat.Time <= c.last.Time; c.broken {
			event.Beat.Flags |= device.AfterBreak
		}
		c.rereading, c.broken = c.rereading && event.Beat.Time < c.last.Time, false
	case device.MarkerPlaced:
		old = c.known[withoutID(event.Marker)]
	case device.Recognised:
	default:
		old = c.rereading
	}
	if old {
		return nil
	}
	return []device.Event{event}
}
