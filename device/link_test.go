package device

import (
	"context"
	"io"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

// tap passes on what a link hands to its decoder, with "|" for a break.
type tap chan string

func (t tap) Decode(data []byte, _ func(Event)) { t <- string(data) }
func (t tap) Break(time.Duration)               { t <- "|" }
func (t tap) Finish(func(Event))                {}

// lateLine gives one line after a wait, and is silent from then on.
type lateLine struct {
	wait time.Duration
	sent bool
}

func (l *lateLine) Close() error { return nil }

func (l *lateLine) Read(buffer []byte) (int, error) {
	if l.sent {
		return 0, errSilent
	}
	time.Sleep(l.wait)
	l.sent = true
	return copy(buffer, "beat\n"), nil
}

func TestReopeningMakesNoGapOfAnAsystole(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, stop := context.WithCancel(t.Context())
		waits, got := []time.Duration{time.Second, 2 * time.Second, time.Millisecond}, make(tap, 10)
		l := &link{decoder: got, open: func(context.Context) (io.ReadCloser, error) {
			if len(waits) == 0 {
				stop()
				return nil, io.EOF
			}
			line := &lateLine{wait: waits[0]}
			waits = waits[1:]
			return line, nil
		}}
		if err := l.Run(ctx, func(Event) {}); err != nil {
			t.Fatal(err)
		}
		close(got)
		var all strings.Builder
		for piece := range got {
			all.WriteString(piece)
		}
		// Only the line that came as the port opened may have lost its start.
		if all.String() != "beat\nbeat\n|beat\n" {
			t.Errorf("got %q", all.String())
		}
	})
}
