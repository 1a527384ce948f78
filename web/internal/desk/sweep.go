package desk

import (
	"context"
	"encoding/json"
	"sync"
	"time"

	"tiltwatch/device"
)

const (
	// sweepSpan is the most that a page's sweep shows.
	sweepSpan device.Milli = 12_000
	// Samples are gathered for a frame, and for at least so long that one reading's channels leave together.
	sweepFrame, sweepGather = 33 * time.Millisecond, 2 * time.Millisecond
	// sweepBacklog is a second of frames. A watcher that is further behind starts over.
	sweepBacklog = 30
)

// sweep passes the newest samples to pages. It has a lock and queues of its own, so that
// samples never hold up a beat or push an alarm out of a watcher's queue.
type sweep struct {
	mu sync.Mutex
	scene
	lanes    []sweepLane
	sent     time.Time
	sendDue  bool
	watchers map[*WaveWatcher]struct{}
}

// scene is what holds for a sweep until it begins anew.
type scene struct {
	Channels []device.Channel `json:"channels,omitempty"`
	// Still is the moment shown of a replay that is paused, or too fast to sweep.
	Still *device.Milli `json:"still_s,omitempty"`
	// Fault says why a replay's waves cannot be read.
	Fault string `json:"fault,omitempty"`
}

type sweepLane struct {
	// recent is what a new watcher is given, and fresh what none has had yet.
	recent, fresh []device.Samples
	came          time.Time
}

// sweepMessage has the samples since the last, or with Reset all that are to be shown.
type sweepMessage struct {
	Reset bool `json:"reset,omitempty"`
	scene
	// Quiet is how long ago each channel's newest sample came.
	Quiet []device.Milli `json:"quiet_s,omitempty"`
	Runs  []waveRun      `json:"runs,omitempty"`
}

// begin puts other channels, or another moment of the same, in place of all that is shown.
func (s *sweep) begin(next scene, runs ...device.Samples) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.scene, s.lanes = next, make([]sweepLane, len(next.Channels))
	for i := range s.lanes {
		s.lanes[i].came = time.Now()
	}
	for _, run := range runs {
		s.lanes[run.Channel].recent = run.AppendTo(s.lanes[run.Channel].recent)
	}
	for w := range s.watchers {
		w.startOver()
	}
}

// add never waits for a watcher.
func (s *sweep) add(run device.Samples) {
	s.mu.Lock()
	defer s.mu.Unlock()
	lane := &s.lanes[run.Channel]
	lane.fresh, lane.came = run.AppendTo(lane.fresh), time.Now()
	if !s.sendDue {
		s.sendDue = true
		time.AfterFunc(max(sweepGather, sweepFrame-time.Since(s.sent)), s.send)
	}
}

func (s *sweep) send() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.sendDue, s.sent = false, time.Now()
	var m sweepMessage
	for i, channel := range s.Channels {
		lane := &s.lanes[i]
		for _, run := range lane.fresh {
			if n := len(lane.recent); n > 0 && run.First < lane.recent[n-1].End() {
				lane.recent = nil // the source's clock has started again
			}
			first := run.End() - int64(sweepSpan.Float()*channel.Rate)
			lane.recent = since(run.AppendTo(lane.recent), first)
			for _, shown := range since([]device.Samples{run}, first) {
				m.Runs = append(m.Runs, forPages(shown, channel))
			}
		}
		lane.fresh = nil
	}
	if len(s.watchers) == 0 {
		return
	}
	text, _ := json.Marshal(m) // nil, were it to fail, makes the watchers start over
	for w := range s.watchers {
		w.offer(text)
	}
}

func (s *sweep) watched() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return len(s.watchers) > 0
}

// WaveWatcher receives a board's samples.
type WaveWatcher struct {
	sweep *sweep
	// mailbox is guarded by the sweep's lock.
	mailbox
}

// WatchWaves adds a watcher, whose first message has the last seconds. Close it when done.
func (b *board) WatchWaves() *WaveWatcher {
	s := &b.sweep
	s.mu.Lock()
	defer s.mu.Unlock()
	w := &WaveWatcher{s, mailbox{updates: make(chan []byte, sweepBacklog)}}
	if s.watchers == nil {
		s.watchers = map[*WaveWatcher]struct{}{}
	}
	s.watchers[w] = struct{}{}
	w.startOver()
	return w
}

// Next waits for the next message, as JSON: an empty one if there is no other in time. The bytes are shared.
func (w *WaveWatcher) Next(ctx context.Context) ([]byte, error) {
	select {
	case <-ctx.Done():
		return nil, ctx.Err()
	case <-time.After(heartbeat):
		return []byte("{}"), nil
	case update := <-w.updates:
		if update != nil {
			return update, nil
		}
	}
	s := w.sweep
	s.mu.Lock()
	w.behind = false
	m := sweepMessage{Reset: true, scene: s.scene}
	for i, lane := range s.lanes {
		m.Quiet = append(m.Quiet, device.FromDuration(time.Since(lane.came)))
		for _, run := range lane.recent {
			m.Runs = append(m.Runs, forPages(run, s.Channels[i]))
		}
	}
	s.mu.Unlock()
	return json.Marshal(m)
}

// Close ends the watch.
func (w *WaveWatcher) Close() {
	w.sweep.mu.Lock()
	defer w.sweep.mu.Unlock()
	delete(w.sweep.watchers, w)
}
