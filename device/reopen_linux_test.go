package device

import (
	"context"
	"io"
	"testing"
	"time"

	"github.com/creack/pty"
	"golang.org/x/term"
)

func TestAPortIsEmptiedAtFirstAndReopenedWhenSilent(t *testing.T) {
	far, near, err := pty.Open()
	if err != nil {
		t.Skipf("there are no pseudo-terminals: %v", err)
	}
	defer far.Close()
	defer near.Close()
	if _, err := term.MakeRaw(int(near.Fd())); err != nil {
		t.Fatal(err)
	}
	send := func(text string) {
		if _, err := far.WriteString(text); err != nil {
			t.Fatal(err)
		}
	}
	send("the patient before\n")

	got, opened := make(tap, 100), make(chan struct{}, 1000)
	l := serialLink(near.Name(), usualBaud, got, time.Millisecond)
	open := l.open
	l.open = func(ctx context.Context) (io.ReadCloser, error) {
		defer func() { opened <- struct{}{} }()
		return open(ctx)
	}
	ctx, stop := context.WithCancel(t.Context())
	events := make(chan Event, 100)
	go func() {
		defer close(events)
		_ = l.Run(ctx, func(e Event) { events <- e })
	}()

	<-opened
	send("half a li")
	if first := <-got; first != "half a li" {
		t.Errorf("the first bytes are %q", first)
	}
	for range len(opened) + 2 {
		<-opened
	}
	send("ne\n")
	if first, second := <-got, <-got; first+second != "|ne\n" {
		t.Errorf("after the silence came %q and %q", first, second)
	}
	stop()
	for e := range events {
		if e.Kind != LinkUp {
			t.Errorf("a silent port gave %+v", e)
		}
	}
}
