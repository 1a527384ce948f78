package device

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"time"
)

const (
	pollEvery = 50 * time.Millisecond
	// edgeBytes of the start and of the end of what was read tell whether a file is still the same.
	edgeBytes = 1024
	// quietPolls without growth pass before a newer export is looked for.
	quietPolls = 40
	// rotationGap is the longest step, in seconds, from one file's last beat to the first of its sequel.
	rotationGap Milli = 60_000
)

var errOtherRecording = errors.New("now holds another recording, which is not read so that two patients are never mixed: end this test and start a new one")

// Follow reads a growing file from its start, or the newest export in a folder.
// Once it has delivered a beat, it takes up a rewritten or newer file only if
// that carries on the same recording. Any other is reported as a lost link.
func Follow(path string, newDecoder func() Decoder) Source {
	return &follower{path: path, newDecoder: newDecoder}
}

type follower struct {
	path       string
	newDecoder func() Decoder
	state      linkState
	exports    exportFinder

	file       string
	decoder    Decoder
	offset     int64
	head, tail []byte
	quiet      int

	recent  []Beat // the last few that were delivered
	markers map[Marker]bool
	refused fileVersion
}

func (f *follower) Run(ctx context.Context, emit func(Event)) error {
	f.state, f.markers = linkState{emit: emit}, map[Marker]bool{}
	f.exports.newDecoder = f.newDecoder
	for {
		wait := pollEvery
		if err := f.poll(ctx); err != nil {
			f.state.down(f.path + " " + explainFollow(err))
			wait = retryEvery
		}
		if !pause(ctx, wait) {
			return nil
		}
	}
}

func explainFollow(err error) string {
	if errors.Is(err, fs.ErrNotExist) {
		return "is not there: check the path, or start the device's export"
	}
	if denied, ok := errors.AsType[*fs.PathError](err); ok {
		return fmt.Sprintf("cannot be read (%v): %s", denied.Err, "check its permissions, and that the program writing it lets others read")
	}
	return err.Error()
}

func (f *follower) poll(ctx context.Context) error {
	var err error
	if f.file != "" {
		if err = f.readOn(ctx); err == nil && f.quiet < quietPolls {
			return nil
		}
	}
	newest, findErr := f.exports.newest(f.path)
	switch {
	case findErr != nil:
		return findErr
	case err == nil && newest.path == f.file:
		f.quiet = 0
		f.state.up(f.path)
		return nil
	case len(f.recent) == 0:
		f.file, f.decoder, f.offset, f.head, f.tail = newest.path, f.newDecoder(), 0, nil, nil
		return f.readOn(ctx)
	case newest == f.refused:
		return errOtherRecording
	}
	return f.takeUp(newest)
}

// readOn decodes what the file has gained. It opens the file anew each time,
// so that on Windows its writer stays free to rename or delete it.
func (f *follower) readOn(ctx context.Context) error {
	file, err := os.Open(f.file)
	if err != nil {
		return err
	}
	defer file.Close()
	f.quiet++
	buffer := make([]byte, readBytes)
	for ctx.Err() == nil {
		n, err := file.ReadAt(buffer, f.offset)
		if err != nil && !errors.Is(err, io.EOF) {
			return err
		}
		if !holds(file, 0, f.head) || !holds(file, f.offset-int64(len(f.tail)), f.tail) {
			return errOtherRecording
		}
		if n > 0 || f.offset == 0 {
			f.state.up(f.path)
		}
		if n == 0 {
			break
		}
		f.advance(buffer[:n])
		f.decoder.Decode(buffer[:n], f.deliver)
	}
	return nil
}

func holds(file io.ReaderAt, offset int64, want []byte) bool {
	got := make([]byte, len(want))
	n, _ := file.ReadAt(got, offset)
	return bytes.Equal(got[:n], want)
}

func (f *follower) advance(data []byte) {
	f.offset, f.quiet = f.offset+int64(len(data)), 0
	f.head = append(f.head, data[:min(len(data), edgeBytes-len(f.head))]...)
	f.tail = append(f.tail, data[max(0, len(data)-edgeBytes):]...)
	f.tail = f.tail[max(0, len(f.tail)-edgeBytes):]
}

func (f *follower) deliver(e Event) {
	switch e.Kind {
	case BeatArrived:
		f.recent = append(f.recent[max(0, len(f.recent)-4):], e.Beat)
	case MarkerPlaced:
		f.markers[e.Marker] = true
	}
	f.state.emit(e)
}

// takeUp goes on in another file, if that continues what was delivered.
func (f *follower) takeUp(version fileVersion) error {
	data, err := readStart(version.path, MaxFileBytes)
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
		return errors.New("was emptied: reading goes on if the same recording comes back; for another patient, start a new test")
	}
	known, ok := overlap(f.recent, beats)
	if !ok {
		f.refused = version
		return errOtherRecording
	}
	f.file, f.decoder, f.offset, f.head, f.tail = version.path, decoder, 0, nil, nil
	f.advance(data)
	f.state.up(f.path)
	for _, e := range events {
		switch {
		case e.Kind == BeatArrived && known > 0:
			known--
		case e.Kind == BadLine && known > 0, e.Kind == MarkerPlaced && f.markers[e.Marker]:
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
