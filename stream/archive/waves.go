package archive

import (
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"

	"tiltwatch/device"
)

// Waves is a test's samples. They are read when they are asked for, and never held whole.
type Waves struct {
	Channels []device.Channel
	// Read gives at least the samples between two times on their own clock. Each channel's come in order.
	Read func(from, to device.Milli) iter.Seq2[device.Samples, error]
	// End is the time after which there is nothing to show, or 0 where that is not known.
	End device.Milli

	// scanned is set where Read must pass over all that lies before its stretch.
	scanned bool
	// ends has the number that follows each channel's last stored sample.
	ends map[int]int64
}

// always is beyond any recording's clock.
const always device.Milli = 1e15

// WavesOf gives a recording's waves, or nil if it has none.
func WavesOf(r *device.Recording) *Waves {
	if r.Waves == nil {
		return nil
	}
	return scannedWaves(r.Info.Channels, r.Waves)
}

func scannedWaves(channels []device.Channel, all iter.Seq2[device.Samples, error]) *Waves {
	read := func(_, to device.Milli) iter.Seq2[device.Samples, error] {
		return func(yield func(device.Samples, error) bool) {
			done := make([]bool, len(channels))
			for i, channel := range channels {
				done[i] = channel.Kind == ""
			}
			for s, err := range all {
				if err == nil {
					err = checkSamples(channels, s)
				}
				if !yield(s, err) || err != nil {
					return
				}
				done[s.Channel] = done[s.Channel] || float64(s.End())/channels[s.Channel].Rate > to.Float()
				if to < always && !slices.Contains(done, false) {
					return
				}
			}
		}
	}
	return &Waves{Channels: channels, Read: read, scanned: true}
}

// Attach gives a recording these waves. They may be nil.
func (w *Waves) Attach(r *device.Recording) {
	if w != nil {
		r.Info.Channels, r.Waves = w.Channels, w.Read(-always, always)
	}
}

// Between gives the unbroken runs of a stretch, channel by channel. Its times are the body's, as
// those of beats are, so a channel that lags gives later samples. Without waves there are none.
func (w *Waves) Between(from, to device.Milli) ([]device.Samples, error) {
	if w == nil {
		return nil, nil
	}
	if w.End != 0 {
		to = min(to, w.End)
	}
	var least, most device.Milli
	for _, channel := range w.Channels {
		least, most = min(least, channel.Delay), max(most, channel.Delay)
	}
	runs := make([][]device.Samples, len(w.Channels))
	for s, err := range w.Read(from+least, to+most) {
		if err != nil {
			return nil, err
		}
		channel := w.Channels[s.Channel]
		first, last := max(s.First, sampleAt(from+channel.Delay, channel)), min(s.End(), sampleAt(to+channel.Delay, channel))
		if first < last {
			runs[s.Channel] = device.Samples{Channel: s.Channel, First: first, Values: s.Values[first-s.First : last-s.First]}.AppendTo(runs[s.Channel])
		}
	}
	return slices.Concat(runs...), nil
}

// sampleAt numbers the first sample at or after a time.
func sampleAt(t device.Milli, channel device.Channel) int64 {
	return int64(math.Ceil(float64(t) * channel.Rate / 1000))
}

// checkSamples holds samples from a file to what a source could have given.
func checkSamples(channels []device.Channel, s device.Samples) error {
	const slowest, fastest, longestDelay, latest = 1, 200_000, 60_000, 1 << 52
	if s.Channel < 0 || s.Channel >= len(channels) {
		return errors.New("there are samples of a channel that is not listed")
	}
	if c := channels[s.Channel]; !(c.Rate >= slowest && c.Rate <= fastest) || max(c.Delay, -c.Delay) > longestDelay || s.First < -latest || s.First > latest {
		return fmt.Errorf("channel %d has an impossible rate, delay or time", s.Channel+1)
	}
	return nil
}
