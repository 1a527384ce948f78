package live

import (
	"slices"
	"time"

	"tiltwatch/device"
	"tiltwatch/device/internal/finder"
)

// waves adds to the events of a source of samples the beats in them, and their faults.
type waves struct {
	channels []device.Channel
	finder   *finder.Finder
	faults   faultWatch
}

func (w *waves) pass(e device.Event, emit func(device.Event)) {
	if e.Kind == device.Recognised {
		info := *e.Info
		info.Interval, e.Info = finder.Interval(info.Channels), &info
		if !slices.Equal(info.Channels, w.channels) {
			w.finish(emit)
			w.channels, w.finder = info.Channels, finder.New(info.Channels)
			w.faults.recognise(info.Channels)
		}
	}
	emit(e)
	if e.Kind == device.Sampled {
		w.faults.add(*e.Samples, time.Now(), emit)
		w.finder.Add(*e.Samples, emit)
	}
}

func (w *waves) finish(emit func(device.Event)) {
	if w.finder != nil {
		w.finder.Finish(emit)
		w.faults.finish(emit)
	}
}
