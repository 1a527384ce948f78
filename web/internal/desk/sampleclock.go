package desk

import (
	"math"
	"slices"
	"time"

	"tiltwatch/configs"
	"tiltwatch/device"
)

// sampleClock keeps a test's time by the samples of a source of waves, and notices when they stop.
// Whether the heart has stopped is not its question: that is read from the samples themselves.
type sampleClock struct {
	// channels is empty for a source of beats.
	channels []device.Channel
	// The newest samples ended at this time on the test's clock, and came at that instant.
	at   device.Milli
	came time.Time

	// heard is when any samples last came, even ones that the test already had.
	heard time.Time
	// waits are the last two that were long enough to be between batches.
	waits [2]wait
	// told is the longest silence that has been reported since then.
	told time.Duration
}

type wait struct {
	length time.Duration
	ended  time.Time
}

func (c *sampleClock) running() bool { return len(c.channels) > 0 }

// hear takes each event as it comes from the feed.
func (c *sampleClock) hear(a arrival) {
	switch a.event.Kind {
	case device.Recognised:
		if c.channels = a.event.Info.Channels; c.heard.IsZero() {
			c.heard = a.came
		}
	case device.Sampled:
		if quiet := a.came.Sub(c.heard); quiet >= time.Second {
			c.waits = [2]wait{c.waits[1], {quiet, a.came}}
		}
		c.heard, c.told = a.came, 0
	}
}

// reach takes samples that are on the test's clock.
func (c *sampleClock) reach(s *device.Samples, came time.Time) {
	c.at, c.came = sampleTime(c.channels, s, len(s.Values)), came
}

// sampleTime gives the time of a run's value i.
func sampleTime(channels []device.Channel, s *device.Samples, i int) device.Milli {
	return device.FromFloat(float64(s.First+int64(i)) / channels[s.Channel].Rate)
}

// shiftedSamples moves a run on the clock, by the nearest whole number of samples.
func shiftedSamples(channels []device.Channel, s *device.Samples, by device.Milli) *device.Samples {
	moved := *s
	moved.First += int64(math.Round(by.Float() * channels[s.Channel].Rate))
	return &moved
}

// now is the time of the newest samples plus the wait since they came. It is not known before the first.
func (c *sampleClock) now() (now device.Milli, known bool) {
	return c.at + device.FromDuration(time.Since(c.came)), !c.came.IsZero()
}

// instant gives when a time of the test was, by the PC's clock. A beat is found some while after it.
func (c *sampleClock) instant(t device.Milli, came time.Time) time.Time {
	if c.came.IsZero() {
		return came
	}
	return c.came.Add(-seconds((c.at - t).Float()))
}

// allowance is how long a link that delivers in batches is usually silent. One outage is no habit.
func (c *sampleClock) allowance(limits *configs.Alerts) time.Duration {
	const remembered = time.Minute
	if slices.ContainsFunc(c.waits[:], func(w wait) bool { return c.heard.Sub(w.ended) > remembered }) {
		return 0
	}
	return min(c.waits[0].length, c.waits[1].length, seconds(limits.SignalLostS))
}

// due gives the lack of samples that has now lasted long enough to report, if any, and again each time it doubles.
func (c *sampleClock) due(now time.Time, limits *configs.Alerts) (device.Event, bool) {
	next := min(max(seconds(limits.NoBeatS), 2*c.allowance(limits)), seconds(limits.SignalLostS))
	if c.told > 0 {
		next = max(2*c.told, seconds(limits.SignalLostS))
	}
	quiet := now.Sub(c.heard)
	if quiet < next {
		return device.Event{}, false
	}
	c.told = quiet
	return device.Event{Kind: device.Silence, Span: device.FromDuration(quiet), Unsampled: true}, true
}
