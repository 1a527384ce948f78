package device_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/device/format"
)

const header = "time_s,rr_ms,sbp_mmhg,dbp_mmhg,marker\n"

func newDecoder() device.Decoder { return format.NewDecoder(configs.Input{}) }

// rows gives one beat a second, from second first to second last.
func rows(first, last, sbp int) string {
	var text strings.Builder
	for i := first; i <= last; i++ {
		fmt.Fprintf(&text, "%d.000,1000,%d,70,\n", i, sbp)
	}
	return text.String()
}

// watcher runs a source until the test ends.
type watcher struct {
	t      *testing.T
	events chan device.Event
}

func watch(t *testing.T, source device.Source) *watcher {
	w := &watcher{t, make(chan device.Event, 1000)}
	stopped := make(chan error)
	go func() { stopped <- source.Run(t.Context(), func(e device.Event) { w.events <- e }) }()
	t.Cleanup(func() {
		if err := <-stopped; err != nil {
			t.Error(err)
		}
	})
	return w
}

// want takes the next events: "up", "down: cause", a marker's label, or a beat's time with | after a break.
func (w *watcher) want(wanted ...string) {
	w.t.Helper()
	for len(wanted) > 0 {
		var e device.Event
		select {
		case e = <-w.events:
		case <-time.After(2 * time.Minute): // only turns a hang into an error
			w.t.Fatalf("still waiting for %q", wanted)
		}
		got := map[device.EventKind]string{
			device.LinkUp: "up", device.LinkDown: "down: " + e.Text, device.MarkerPlaced: e.Marker.Label, device.BeatArrived: e.Beat.Time.String(),
		}[e.Kind]
		if e.Beat.Flags&device.AfterBreak != 0 {
			got = "|" + got
		}
		if got == "" {
			continue
		}
		if cause, isDown := strings.CutPrefix(wanted[0], "down: "); got != wanted[0] && (!isDown || e.Kind != device.LinkDown || !strings.Contains(got, cause)) {
			w.t.Fatalf("got %q, want %q", got, wanted)
		}
		wanted = wanted[1:]
	}
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func TestTCPIsRetriedAndNeverJoinsHalfLines(t *testing.T) {
	server := must(net.Listen("tcp", "127.0.0.1:0"))
	defer server.Close()
	w := watch(t, device.TCP(server.Addr().String(), newDecoder()))
	conn := must(server.Accept())
	must(io.WriteString(conn, header+rows(1, 2, 120)+"3.000,10"))
	conn.Close()
	w.want("up", "1", "2", "down: closed the connection")

	conn = must(server.Accept())
	t.Cleanup(func() { conn.Close() })
	must(io.WriteString(conn, "00,120,70,\n"+rows(6, 7, 120)))
	w.want("up", "|6", "7")
}

func TestTCPSaysWhatToCheck(t *testing.T) {
	watch(t, device.TCP("127.0.0.1", newDecoder())).want("down: HOST:PORT")
}

func TestStreamReadsToItsEnd(t *testing.T) {
	text := iotest.DataErrReader(strings.NewReader(strings.TrimSpace(header + rows(1, 3, 120))))
	watch(t, device.Stream("input", text, newDecoder())).want("up", "1", "2", "3")

	broken := errors.New("broken")
	if err := device.Stream("input", iotest.ErrReader(broken), newDecoder()).Run(t.Context(), func(device.Event) {}); !errors.Is(err, broken) {
		t.Errorf("got %v", err)
	}
}

func TestStreamStopsWhileAReadWaits(t *testing.T) {
	silent, other := io.Pipe()
	defer other.Close()
	ctx, cancel := context.WithCancel(t.Context())
	if err := device.Stream("input", silent, newDecoder()).Run(ctx, func(device.Event) { cancel() }); err != nil {
		t.Error(err)
	}
}
