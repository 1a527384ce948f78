package device

import (
	"context"
	"errors"
	"io"
	"time"
)

const (
	retryEvery = 250 * time.Millisecond
	readBytes  = 32 << 10
	// lineTime is the longest that a line takes to arrive.
	lineTime = 100 * time.Millisecond
)

// errSilent asks for a connection to be opened again, in case it has died unnoticed. The link is not known to be down.
var errSilent = errors.New("silent")

// linkState reports each change of a link once.
type linkState struct {
	emit func(Event)
	last Event
}

func (s *linkState) up(name string)    { s.set(Event{Kind: LinkUp, Text: name}) }
func (s *linkState) down(cause string) { s.set(Event{Kind: LinkDown, Text: cause}) }

func (s *linkState) set(e Event) {
	if e.Kind != s.last.Kind {
		s.last = e
		s.emit(e)
	}
}

// link is a connection that is opened again whenever it is lost.
type link struct {
	name    string
	open    func(context.Context) (io.ReadCloser, error)
	explain func(error) string // the cause, and what to do about it
	decoder Decoder
}

func (l *link) Run(ctx context.Context, emit func(Event)) error {
	defer settle(l.decoder, emit)
	state := linkState{emit: emit}
	var lastByte time.Time
	// lost says that bytes are surely missing before the next ones.
	var lost, midLine bool
	for {
		conn, err := l.open(ctx)
		if err == nil {
			state.up(l.name)
			resumed, opened := !lastByte.IsZero(), time.Now()
			err = drain(ctx, conn, func(data []byte) {
				// A whole line after a silence may be the beat that ends an asystole, which is no gap.
				if resumed && (lost || midLine || time.Since(opened) < lineTime) {
					l.decoder.Break(time.Since(lastByte))
				}
				last := data[len(data)-1]
				resumed, lost, midLine, lastByte = false, false, last != '\n' && last != '\r', time.Now()
				decodeAndGather(ctx, l.decoder, data, emit)
			})
		}
		if errors.Is(err, errSilent) && ctx.Err() == nil {
			continue
		}
		lost = true
		if ctx.Err() == nil {
			state.down(l.explain(err))
		}
		if !pause(ctx, retryEvery) {
			return nil
		}
	}
}

// decodeAndGather decodes a piece, and lets more gather after a small one that held samples.
// They come a thousand times a second, and waking for each would cost more than all else.
func decodeAndGather(ctx context.Context, d Decoder, data []byte, emit func(Event)) {
	const gatherFor, backlogBytes = 34 * time.Millisecond, 2048 // one frame of the pages' sweep
	sampled := false
	d.Decode(data, func(e Event) {
		sampled = sampled || e.Kind == Sampled
		emit(e)
	})
	if sampled && len(data) < backlogBytes {
		pause(ctx, gatherFor)
	}
}

// settle tells a decoder that its link is being closed, perhaps in mid-line. One that finds
// beats in waves then gives those of the last moments, which it was still weighing.
func settle(d Decoder, emit func(Event)) {
	if waves, ok := d.(interface{ Settle(emit func(Event)) }); ok {
		waves.Settle(emit)
	}
}

// drain hands on what conn sends until it fails or ctx ends, and closes it.
func drain(ctx context.Context, conn io.ReadCloser, take func([]byte)) error {
	defer conn.Close()
	defer context.AfterFunc(ctx, func() { conn.Close() })()
	buffer := make([]byte, readBytes)
	for {
		n, err := conn.Read(buffer)
		if n > 0 {
			take(buffer[:n])
		}
		if err != nil {
			return err
		}
	}
}

// pause waits, and reports whether ctx is still live.
func pause(ctx context.Context, d time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(d):
		return true
	}
}
