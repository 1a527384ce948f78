package archive

import (
	"context"
	"iter"
	"math"
	"slices"
	"time"

	"tiltwatch/device"
)

// sampleWait is the longest that samples are gathered before they are written. With the write itself, a kill loses under a second.
const sampleWait = 400 * time.Millisecond

// waitingWaves is the samples that a recorder has yet to write. The recorder's lock guards it.
type waitingWaves struct {
	cutter
	// channels is all that the test has had: a source that is set up anew after an interruption adds its own.
	channels []device.Channel
	// places has the place among them of each channel of source.
	source []device.Channel
	places []int
	// fresh is set while there are samples that no write has been asked for.
	fresh bool
}

func waitingAfter(stored *Waves) waitingWaves {
	w := waitingWaves{cutter: cutter{open: map[int]device.Samples{}}}
	if stored != nil {
		w.channels = slices.Clone(stored.Channels)
		for channel, end := range stored.ends {
			w.open[channel] = device.Samples{Channel: channel, First: end}
		}
	}
	return w
}

func (w *waitingWaves) place(source []device.Channel, channel int) int {
	if !slices.Equal(source, w.source) {
		w.source, w.places = slices.Clone(source), nil
		for _, c := range source {
			place := 0
			for place < len(w.channels) && (w.channels[place] != c || slices.Contains(w.places, place)) {
				place++
			}
			if w.places = append(w.places, place); place == len(w.channels) {
				w.channels = append(w.channels, c)
			}
		}
	}
	return w.places[channel]
}

// AppendSamples queues a run of one of a source's channels. It never waits for the disk.
func (r *Recorder) AppendSamples(source []device.Channel, s device.Samples) {
	if checkSamples(source, s) != nil {
		return // they could not be read again
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	channel := source[s.Channel]
	s.Channel = r.waves.place(source, s.Channel)
	if r.waves.add(s, channel); r.waves.fresh {
		return
	}
	r.waves.fresh = true
	if r.sampleTimer != nil {
		r.sampleTimer.Reset(sampleWait)
		return
	}
	r.sampleTimer = time.AfterFunc(sampleWait, func() {
		r.mu.Lock()
		defer r.mu.Unlock()
		r.writeFresh()
	})
}

// writeFresh is called with the lock held.
func (r *Recorder) writeFresh() {
	if r.waves.fresh {
		r.write()
	}
}

// Absorb copies in the waves, if any, of a test that has become part of this one, so much later on its clock.
func (r *Recorder) Absorb(ctx context.Context, earlier *Waves, shift device.Milli) error {
	if earlier == nil {
		return nil
	}
	moved := Waves{Channels: earlier.Channels, Read: func(from, to device.Milli) iter.Seq2[device.Samples, error] {
		return func(yield func(device.Samples, error) bool) {
			for s, err := range earlier.Read(from, to) {
				if err == nil {
					s.First += int64(math.Round(shift.Float() * earlier.Channels[s.Channel].Rate))
				}
				if !yield(s, err) {
					return
				}
			}
		}
	}}
	for run, err := range moved.runs() {
		if err != nil {
			return err
		}
		r.mu.Lock()
		run.Channel = r.waves.place(earlier.Channels, run.Channel)
		r.waves.closed, r.waves.fresh = append(r.waves.closed, run), true
		enough := len(r.waves.closed) >= blocksAtOnce
		r.mu.Unlock()
		if enough {
			if err := r.Sync(ctx); err != nil {
				return err
			}
		}
	}
	return r.Sync(ctx)
}
