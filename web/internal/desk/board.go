package desk

import (
	"context"
	"encoding/json"
	"sync"
	"time"

	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/stream"
)

const (
	// heartbeat is the longest wait between updates, by which a page knows that the server lives.
	heartbeat = 500 * time.Millisecond
	// backlog is how many updates may wait for one watcher.
	backlog = 128
)

// board shows one engine to its watchers. Its owner changes the engine and
// publishes within one hold of the lock, so a snapshot never falls between the two.
type board struct {
	mu       sync.Mutex
	engine   *stream.Engine
	protocol configs.Protocol
	about    About
	clock    device.Milli
	playback *Playback
	pause    soundPause
	// usualWait is how long a link that delivers in batches may be silent with nothing wrong.
	usualWait device.Milli
	// sleepFault says why the PC is not kept awake, and looks what a simulated patient shows.
	sleepFault, looks string

	seq       int
	published time.Time
	sent      cursor
	watchers  map[*Watcher]struct{}

	sweep sweep
}

// Watcher receives what a board shows.
type Watcher struct {
	board *board
	// mailbox is guarded by the board's lock.
	mailbox
}

// Watch adds a watcher, whose first message is a snapshot. Close it when done.
func (b *board) Watch() *Watcher {
	b.mu.Lock()
	defer b.mu.Unlock()
	w := &Watcher{b, mailbox{updates: make(chan []byte, backlog)}}
	if b.watchers == nil {
		b.watchers = map[*Watcher]struct{}{}
	}
	b.watchers[w] = struct{}{}
	w.startOver()
	return w
}

// Next waits for the next message, as JSON. The bytes are shared: do not change them.
func (w *Watcher) Next(ctx context.Context) ([]byte, error) {
	select {
	case <-ctx.Done():
		return nil, ctx.Err()
	case update := <-w.updates:
		if update != nil {
			return update, nil
		}
	}
	b := w.board
	b.mu.Lock()
	b.sent, w.behind = cursor{}, false
	snapshot := b.compose("snapshot")
	b.mu.Unlock()
	return json.Marshal(snapshot)
}

// Close ends the watch.
func (w *Watcher) Close() {
	w.board.mu.Lock()
	defer w.board.mu.Unlock()
	delete(w.board.watchers, w)
}

// show puts another engine on the board.
func (b *board) show(engine *stream.Engine, protocol configs.Protocol) {
	b.engine, b.protocol, b.pause, b.usualWait = engine, protocol, soundPause{}, 0
	b.seq++
	if b.about.Mode != Replay { // another test's waves must not stay on show
		b.sweep.begin(scene{})
	}
	for w := range b.watchers {
		w.startOver()
	}
}

// Resend gives every watcher a new snapshot, at which a page also asks anew what the server offers.
func (b *board) Resend() {
	b.mu.Lock()
	defer b.mu.Unlock()
	for w := range b.watchers {
		w.startOver()
	}
}

// publish sends what has changed since the last message.
func (b *board) publish() {
	b.seq++
	b.published = time.Now()
	var update []byte
	for w := range b.watchers {
		if w.behind {
			continue
		}
		if update == nil {
			var err error
			if update, err = json.Marshal(b.compose("update")); err != nil {
				// Recording goes on. The snapshot fails too, so the page says that it has lost the server.
				w.startOver()
				continue
			}
		}
		w.offer(update)
	}
}

func seconds(s float64) time.Duration { return time.Duration(s * float64(time.Second)) }
