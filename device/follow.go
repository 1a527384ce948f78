package device

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"time"
)

const (
	pollEvery = 20 * time.Millisecond
	// edgeBytes of the start and of the end of what was read tell whether a file is still the same.
	edgeBytes = 1024
	// glanceBytes bounds what is read while the file is open once.
	glanceBytes = 1 << 20
	// quietFor is how long a file does not grow before a newer export is looked for.
	quietFor = 2 * time.Second
	// troubleLasts is how long a file may be locked, missing or half rewritten before the link counts as lost.
	// It is short enough for that to be known before the silence is taken for the patient's.
	troubleLasts = time.Second
)

// Follow reads a growing file from its start, or the newest export in a folder.
// Once it has delivered a beat, it takes up a rewritten or newer file only if
// that carries on the same recording. Any other is reported as a lost link.
// It opens a file only after a change, briefly, and shares it fully.
func Follow(path string, newDecoder func() Decoder) Source {
	return &follower{path: path, newDecoder: newDecoder, files: glancer{open: openShared}}
}

type follower struct {
	path       string
	newDecoder func() Decoder
	state      linkState
	files      glancer
	exports    exportFinder

	file       string
	decoder    Decoder
	offset     int64
	head, tail []byte
	// read is the last version of the file that needs no further look, and what was wrong with it.
	read verdict
	// looked is when the file last grew, or was found to be the newest.
	looked time.Time

	recent  []Beat // the last few that were delivered
	markers map[Marker]bool
	// sampled says for each channel where its delivered samples end.
	sampled map[int]int64
	refused verdict
}

type verdict struct {
	version fileVersion
	err     error
}

func (f *follower) Run(ctx context.Context, emit func(Event)) error {
	f.state, f.markers = linkState{emit: emit}, map[Marker]bool{}
	f.exports = exportFinder{&f.files, f.newDecoder, map[string]probe{}}
	// Trouble counts from the end of one look to the start of another, so a busy PC's stall is not taken for a long lock.
	for troubleSince := (time.Time{}); ; {
		began := time.Now()
		wait, err := pollEvery, f.poll(ctx)
		nothingYet := f.file == "" && (errors.Is(err, fs.ErrNotExist) || errors.Is(err, errNoExport))
		switch {
		case err == nil || ctx.Err() != nil:
			troubleSince = time.Time{}
		case nothingYet:
			f.state.down(f.path + " " + explainFollow(err))
			wait, troubleSince = retryEvery, time.Time{}
		case troubleSince.IsZero():
			troubleSince = time.Now()
		case began.Sub(troubleSince) >= troubleLasts:
			if cause := f.path + " " + explainFollow(err); cause != f.state.last.Text {
				f.state.last, troubleSince = Event{}, time.Now() // a new cause is told too, but not at every poll
				f.state.down(cause)
			}
			wait = retryEvery
		}
		if !pause(ctx, wait) {
			return nil
		}
	}
}

func explainFollow(err error) string {
	denied, ok := errors.AsType[*fs.PathError](err)
	switch {
	case !ok:
		return err.Error()
	case errors.Is(err, fs.ErrNotExist):
		return "is not there: check the path, or start the device's export"
	case errors.Is(err, errLocked):
		return "is locked by another program: reading goes on as soon as that lets others read"
	}
	return fmt.Sprintf("cannot be read (%v): check its permissions, and that the program writing it lets others read", denied.Err)
}

func (f *follower) poll(ctx context.Context) error {
	var err error
	if f.file != "" {
		if err = f.readOn(ctx); err == nil && time.Since(f.looked) < quietFor {
			return nil
		}
	}
	newest, findErr := f.exports.newest(ctx, f.path, f.file)
	switch {
	case findErr != nil:
		return findErr
	case newest.path == f.file && err == nil:
		f.looked = time.Now()
		f.state.up(f.path)
		return nil
	case newest.path == f.file && !errors.Is(err, errOtherRecording):
		return err
	case len(f.recent) == 0:
		f.begin(newest.path, f.newDecoder())
		return f.readOn(ctx)
	case newest == f.refused.version:
		return f.refused.err
	}
	return f.takeUp(ctx, newest)
}

func (f *follower) begin(file string, decoder Decoder) {
	f.file, f.decoder, f.offset, f.head, f.tail, f.read = file, decoder, 0, nil, nil, verdict{}
}

// readOn decodes what the file has gained, if it has changed.
func (f *follower) readOn(ctx context.Context) error {
	version, _, err := versionOf(f.file)
	for err == nil && version != f.read.version {
		var gained []byte
		version, err = f.files.glance(ctx, version, lockTime, func(file io.ReaderAt, size int64) (err error) {
			gained, err = f.gain(file, size)
			return err
		})
		if errors.Is(err, errOtherRecording) || err == nil && len(gained) < glanceBytes {
			f.read = verdict{version, err}
		}
		if err == nil && (len(gained) > 0 || f.offset == 0) {
			f.state.up(f.path)
			f.advance(gained)
			f.decoder.Decode(gained, f.deliver)
		}
	}
	return cmp.Or(err, f.read.err)
}

// gain gives the bytes after those that were read, if the file still holds these.
func (f *follower) gain(file io.ReaderAt, size int64) ([]byte, error) {
	known := int64(len(f.tail))
	end, err := readSpan(file, f.offset-known, known+min(max(0, size-f.offset), glanceBytes))
	if err != nil {
		return nil, err
	}
	head, err := readSpan(file, 0, int64(len(f.head)))
	if err != nil {
		return nil, err
	}
	gained, same := bytes.CutPrefix(end, f.tail)
	if !same || !bytes.Equal(head, f.head) {
		return nil, errOtherRecording
	}
	return gained, nil
}

func (f *follower) advance(data []byte) {
	f.offset, f.looked = f.offset+int64(len(data)), time.Now()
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
	case Sampled:
		if f.sampled == nil {
			f.sampled = map[int]int64{}
		}
		f.sampled[e.Samples.Channel] = e.Samples.End()
	}
	f.state.emit(e)
}
