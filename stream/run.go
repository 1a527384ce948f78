package stream

import (
	"sync"

	"tiltwatch/configs"
	"tiltwatch/device"
)

// Run feeds a whole recording to a new engine.
func Run(recording *device.Recording, protocol configs.Protocol) *Record {
	e := New(protocol)
	e.expect(len(recording.Beats))
	e.alerts.monitor.Expect(len(recording.Beats))
	recording.Play(e.Apply)
	return e.Record()
}

// WithoutAlerts gives the record of a test's events, less its alerts and risks, for a small part of the
// work. Its [Record.Result] keeps to one core, so that many can be taken beside a running test.
func WithoutAlerts(events []device.Event, protocol configs.Protocol) *Record {
	j := newJournal(protocol)
	j.expect(len(events))
	for _, event := range events {
		j.note(event)
	}
	r := j.record()
	r.oneCore = true
	return r
}

// Analyze gives the [Record.Result] of [Run], sooner. It cleans the beats first. The measures and the
// rolling curves need no more than that, so they are taken while the engine raises the alerts.
func Analyze(recording *device.Recording, protocol configs.Protocol) *Result {
	whole := newJournal(protocol)
	whole.expect(len(recording.Beats))
	ahead := &cleanedAhead{series: &whole.series, settledAfter: make([]int32, 1, len(recording.Beats)+1)}
	recording.Play(func(event device.Event) {
		if whole.note(event) && event.Kind == device.BeatArrived {
			ahead.settledAfter = append(ahead.settledAfter, int32(whole.settled()))
		}
	})
	record := whole.record()

	var result *Result
	var measuring sync.WaitGroup
	measuring.Go(func() { result = record.Result() })
	e := New(protocol)
	e.ahead, e.rolledAhead = ahead, rollAhead(recording, protocol, ahead)
	e.alerts.monitor.Expect(len(recording.Beats))
	recording.Play(e.Apply)
	measuring.Wait()
	alerts := e.alertRecord()
	result.Alerts, result.Outcome.Confirmed = alerts.alerts, alerts.confirmed
	return result
}

// cleanedAhead is a whole test's series, for an engine to be shown as if it were doing the cleaning.
type cleanedAhead struct {
	*series
	// settledAfter[n] is how many beats were settled once n had arrived.
	settledAfter []int32
}

// show makes s what it would be after n beats, which may be the last.
func (c *cleanedAhead) show(s *series, n int, last bool) {
	settled := int(c.settledAfter[n])
	if last {
		settled = n
	}
	s.beats, s.gaps = c.beats[:n], c.gaps[:n]
	s.rr.samples, s.sbp.samples = c.rr.samples[:settled], c.sbp.samples[:settled]
}
