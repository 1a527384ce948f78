package device

import (
	"context"
	"errors"
	"slices"
)

// rotationGap is the longest step, in seconds, from one file's last beat to the first of its sequel.
const rotationGap Milli = 60_000

var (
	errOtherRecording = errors.New("now holds another recording, which is not read so that two patients are never mixed: end this test and start a new one")
	errEmptied        = errors.New("was emptied: reading goes on if the same recording comes back; for another patient, start a new test")
)

// takeUp goes on in another file, if that continues what was delivered.
func (f *follower) takeUp(ctx context.Context, version fileVersion) error {
	data, version, err := f.files.start(ctx, version, lockTime, MaxFileBytes)
	if err != nil {
		return err
	}
	decoder := f.newDecoder()
	var beats []Beat
	var events []Event
	decoder.Decode(data, func(e Event) {
		if e.Kind == BeatArrived {
			beats = append(beats, e.Beat)
		}
		events = append(events, e)
	})
	if len(beats) == 0 {
		f.refused = verdict{version, errEmptied}
		return errEmptied
	}
	known, ok := overlap(f.recent, beats)
	if !ok {
		f.refused = verdict{version, errOtherRecording}
		return errOtherRecording
	}
	f.begin(version.path, decoder)
	if f.advance(data); f.offset == version.size {
		f.read.version = version
	}
	f.state.up(f.path)
	for _, e := range events {
		switch {
		case e.Kind == BeatArrived && known > 0:
			known--
		case e.Kind == Sampled:
			if s, old := *e.Samples, max(0, f.sampled[e.Samples.Channel]-e.Samples.First); old < int64(len(s.Values)) {
				f.deliver(Event{Kind: Sampled, Samples: &Samples{s.Channel, s.First + old, s.Values[old:]}})
			}
		case known > 0 && (e.Kind == BadLine || e.Kind == WaveFault || e.IsNotice()), e.Kind == MarkerPlaced && f.markers[e.Marker]:
		default:
			f.deliver(e)
		}
	}
	return nil
}

// overlap counts the leading beats that were delivered already. It fails
// unless beats repeat the recent ones or begin just after them.
func overlap(recent, beats []Beat) (known int, ok bool) {
	last := recent[len(recent)-1]
	if step := beats[0].Time - last.Time; step > 0 {
		// Any recording's first beat is later than a test that has barely begun.
		return 0, step <= min(rotationGap, last.Time/2)
	}
	for end := len(beats); end > 0; end-- {
		n := min(end, len(recent))
		if slices.Equal(beats[end-n:end], recent[len(recent)-n:]) {
			return end, true
		}
	}
	return 0, false
}
