package desk

import (
	"slices"

	"tiltwatch/device"
	"tiltwatch/stream/archive"
)

// runWaves takes a live test's samples to the pages and to the disk. The engine never sees them.
type runWaves struct {
	channels []device.Channel
	// sweep is nil until the run is on the board.
	sweep *sweep
}

func (w *runWaves) showOn(s *sweep) {
	w.sweep = s
	s.begin(scene{Channels: w.channels})
}

func (w *runWaves) recognise(channels []device.Channel) {
	if slices.Equal(channels, w.channels) {
		return
	}
	if w.channels = slices.Clone(channels); w.sweep != nil {
		w.showOn(w.sweep)
	}
}

func (w *runWaves) add(s device.Samples, recorder *archive.Recorder) {
	if s.Channel < 0 || s.Channel >= len(w.channels) || w.channels[s.Channel].Rate <= 0 || len(s.Values) == 0 {
		return
	}
	if w.sweep != nil {
		w.sweep.add(s)
	}
	if recorder != nil {
		recorder.AppendSamples(w.channels, s)
	}
}
