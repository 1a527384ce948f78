// Package finder turns sampled waves into the events that a device with its own beat detector would give.
package finder

import (
	"fmt"
	"slices"

	"tiltwatch/analysis/pulse"
	"tiltwatch/device"
)

var signals = map[device.ChannelKind]pulse.Signal{device.ECG: pulse.ECG, device.Pressure: pulse.Pressure, device.Pleth: pulse.Pleth}

// Finder finds the beats of one recording or feed. It is not safe for use from several goroutines.
type Finder struct{ detector *pulse.Detector }

// New gives a finder for the channels. Each that has a kind must be given samples, NaN
// if need be, since the others wait up to ten minutes for it.
func New(channels []device.Channel) *Finder {
	described := make([]pulse.Channel, len(channels))
	for i, c := range channels {
		described[i] = pulse.Channel{Signal: signals[c.Kind], Rate: c.Rate, Delay: c.Delay.Float()}
	}
	return &Finder{pulse.New(described)}
}

// Add takes a run of samples, which it does not keep, and emits what is now known. Every event has its time
// set, by the samples' clock. The events do not depend on how the samples are cut or the channels interleave.
func (f *Finder) Add(s device.Samples, emit func(device.Event)) {
	f.detector.Add(s.Channel, s.First, s.Values, func(found pulse.Finding) { emit(eventOf(found)) })
}

// Finish emits what is left once the samples have ended.
func (f *Finder) Finish(emit func(device.Event)) {
	f.detector.Finish(func(found pulse.Finding) { emit(eventOf(found)) })
}

// Interval gives [device.Info.Interval] for a source with these channels.
func Interval(channels []device.Channel) string {
	if slices.ContainsFunc(channels, func(c device.Channel) bool { return c.Kind == device.ECG }) {
		return "ecg"
	}
	return "pulse"
}

// Fill reads a recording's waves, and gives it their beats, its notices and its kind of interval.
// After an error it has those of the samples before.
func Fill(r *device.Recording) error {
	r.Beats, r.Notices, r.Info.Interval = nil, nil, Interval(r.Info.Channels)
	keep := func(e device.Event) {
		if e.Kind == device.BeatArrived {
			r.Beats = append(r.Beats, e.Beat)
		} else {
			r.Notices = append(r.Notices, device.Notice{Beats: len(r.Beats), Event: e})
		}
	}
	f := New(r.Info.Channels)
	defer f.Finish(keep)
	for samples, err := range r.Waves {
		if err != nil {
			return err
		}
		if f.Add(samples, keep); len(r.Beats) > device.MaxBeats {
			return fmt.Errorf("the waves hold more than %d beats: split the recording", device.MaxBeats)
		}
	}
	return nil
}

func eventOf(f pulse.Finding) device.Event {
	e := device.Event{At: device.FromFloat(f.Time)}
	switch f.Kind {
	case pulse.Beat:
		e.Kind, e.Beat = device.BeatArrived, beatOf(f)
	case pulse.Silence:
		e.Kind, e.Span, e.Watched = device.Silence, device.FromFloat(f.Interval), true
	case pulse.Blind:
		e.Kind, e.Span = device.SamplesLost, device.FromFloat(f.Interval)
	case pulse.LeadLost:
		e.Kind, e.Text = device.LeadLost, string(device.Pressure)
		if f.Source == pulse.Pleth {
			e.Text = string(device.Pleth)
		}
	case pulse.LeadBack:
		e.Kind = device.LeadBack
	}
	return e
}

func beatOf(f pulse.Finding) device.Beat {
	flag := func(set bool, flag device.Flags) device.Flags {
		if set {
			return flag
		}
		return 0
	}
	return device.Beat{
		Time: device.FromFloat(f.Time), RR: device.FromFloat(1000 * f.Interval),
		SBP: device.FromFloat(f.Systolic), DBP: device.FromFloat(f.Diastolic), MAP: device.FromFloat(f.Mean),
		Flags: flag(f.AfterGap, device.AfterBreak) | flag(f.Doubtful, device.DoubtfulRR) | flag(f.Clipped, device.DoubtfulPressure) |
			flag(f.Source != pulse.ECG, device.PulseInterval) | flag(f.Calibrating, device.Calibrating),
	}.Plausible()
}
