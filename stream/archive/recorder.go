package archive

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"tiltwatch/device"
	"tiltwatch/stream/alert"
)

const (
	retryEvery = 500 * time.Millisecond
	// stallAfter is how long a write may take before it counts as a fault.
	stallAfter = 2 * time.Second
)

// Recorder writes a running test. What it is given waits in memory, without
// bound, until the disk takes it. It writes only while something waits.
type Recorder struct {
	archive *Archive

	mu      sync.Mutex
	waiting Test     // the session as it now is, and what has not been written
	saved   position // where the waiting events and alerts begin
	// given counts the calls of Append, and written those that are on disk.
	given, written int
	since          time.Time // of the oldest call not on disk
	failure        error
	progress       chan struct{} // closed and replaced after each write
	abandoned      bool
	waves          waitingWaves
	sampleTimer    *time.Timer
}

// Record goes on with a test: a new one, or one that was loaded.
func (a *Archive) Record(t *Test) *Recorder {
	return &Recorder{
		archive: a, waiting: Test{Session: t.Session, Settings: t.Settings},
		saved: position{len(t.Events), len(t.Alerts)}, progress: make(chan struct{}), waves: waitingAfter(t.Waves),
	}
}

// Append queues the session as it now is, with new events and alerts. It never waits for the disk.
func (r *Recorder) Append(session Session, events []device.Event, alerts []alert.Alert) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.waiting.Session = session
	r.waiting.Events = append(r.waiting.Events, events...)
	r.waiting.Alerts = append(r.waiting.Alerts, alerts...)
	r.write()
}

// write has all that waits written. It is called with the lock held.
func (r *Recorder) write() {
	r.waves.fresh = false
	if r.given++; r.given == r.written+1 {
		r.since = time.Now()
		go r.drain()
	}
}

func (r *Recorder) drain() {
	for {
		r.mu.Lock()
		batch, from, given, taken, abandoned := r.waiting, r.saved, r.given, time.Now(), r.abandoned
		channels, closed, growing := r.waves.channels, r.waves.closed, r.waves.growing()
		r.mu.Unlock()
		if abandoned {
			return
		}
		err := r.archive.transact(func(tx *sql.Tx) error {
			if err := write(tx, &batch, from); err != nil {
				return err
			}
			return writeLive(tx, batch.Session.ID, channels, slices.Concat(closed, growing))
		})

		r.mu.Lock()
		if r.failure = err; err == nil {
			r.waiting.Events, r.waiting.Alerts = r.waiting.Events[len(batch.Events):], r.waiting.Alerts[len(batch.Alerts):]
			r.saved = position{from.events + len(batch.Events), from.alerts + len(batch.Alerts)}
			r.written, r.since, r.waves.closed = given, taken, r.waves.closed[len(closed):]
		}
		close(r.progress)
		r.progress = make(chan struct{})
		done := r.written == r.given
		r.mu.Unlock()
		if done {
			return
		}
		if err != nil {
			time.Sleep(retryEvery)
		}
	}
}

// Fault says why the disk is behind, and is nil while it keeps up.
func (r *Recorder) Fault() error {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.failure == nil && r.written < r.given && time.Since(r.since) > stallAfter {
		return fmt.Errorf("%s does not answer", r.archive.path)
	}
	return r.failure
}

// Sync waits until all that has been appended is on disk, or ctx ends.
func (r *Recorder) Sync(ctx context.Context) error {
	r.mu.Lock()
	r.writeFresh()
	wanted := r.given
	for r.written < wanted {
		progress := r.progress
		r.mu.Unlock()
		select {
		case <-progress:
		case <-ctx.Done():
			if fault := r.Fault(); fault != nil {
				return fault
			}
			return errors.New("the disk is slow")
		}
		r.mu.Lock()
	}
	r.mu.Unlock()
	return nil
}

// Abandon stops retrying, for a program that is about to exit.
func (r *Recorder) Abandon() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.abandoned = true
}
