package desk

import (
	"context"
	"encoding/json"
	"sync"
	"time"

	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/stream"
	"tiltwatch/stream/alert"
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
	// Sound is paused until then, for alerts of up to that priority.
	pausedUntil    time.Time
	pausedPriority alert.Priority

	seq       int
	published time.Time
	sent      cursor
	watchers  map[*Watcher]struct{}
}

// Watcher receives what a board shows.
type Watcher struct {
	board *board
	// updates carries nil where a snapshot is due.
	updates chan []byte
	// behind is guarded by the board's lock.
	behind bool
}

// Watch adds a watcher, whose first message is a snapshot. Close it when done.
func (b *board) Watch() *Watcher {
	b.mu.Lock()
	defer b.mu.Unlock()
	w := &Watcher{board: b, updates: make(chan []byte, backlog)}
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

func (w *Watcher) startOver() {
	for w.behind = true; ; {
		select {
		case <-w.updates:
		default:
			w.updates <- nil
			return
		}
	}
}

// show puts another engine on the board.
func (b *board) show(engine *stream.Engine, protocol configs.Protocol) {
	b.engine, b.protocol, b.pausedUntil = engine, protocol, time.Time{}
	b.seq++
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
		select {
		case w.updates <- update:
		default:
			w.startOver()
		}
	}
}

// PauseSound silences every page for the protocol's time, or ends the pause.
// An alert of a higher priority than those now showing breaks through.
func (b *board) PauseSound(paused bool) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.pausedUntil, b.pausedPriority = time.Time{}, b.loudest()
	if paused {
		b.pausedUntil = time.Now().Add(seconds(b.protocol.Alerts.SoundPauseS))
	}
	b.publish()
}

var urgency = map[alert.Priority]int{alert.Low: 0, alert.Medium: 1, alert.High: 2}

// loudest gives the highest priority among the alerts that still sound.
func (b *board) loudest() alert.Priority {
	loudest := alert.Low
	for _, a := range b.engine.Alerts() {
		if a.Acknowledged == nil && (a.Ended == nil || a.Priority == alert.High) && urgency[a.Priority] > urgency[loudest] {
			loudest = a.Priority
		}
	}
	return loudest
}

// soundPause gives how long the sound stays paused.
func (b *board) soundPause() time.Duration {
	if urgency[b.loudest()] > urgency[b.pausedPriority] {
		b.pausedUntil = time.Time{}
	}
	return max(0, time.Until(b.pausedUntil))
}

func seconds(s float64) time.Duration { return time.Duration(s * float64(time.Second)) }
