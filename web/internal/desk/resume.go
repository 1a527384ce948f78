package desk

import (
	"context"
	"errors"
	"slices"
	"time"

	"tiltwatch/device"
	"tiltwatch/stream/archive"
)

// How long after its last beat an interrupted test goes on by itself, and is offered for continuing.
const continueFor, offerFor = 5 * time.Minute, 12 * time.Hour

func recentlyInterrupted(store *archive.Archive) ([]archive.Session, error) {
	sessions, err := store.Sessions()
	return slices.DeleteFunc(sessions, func(s archive.Session) bool {
		return s.Ended || s.Beats == 0 || time.Since(s.LastBeat) > offerFor
	}), err
}

// Interrupted lists the tests that can be continued, newest first.
func (s *Station) Interrupted() []archive.Session {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.about.Interrupted
}

// ContinueRecent goes on with a test that was interrupted so lately that its patient is probably still
// on the table. One that cannot be taken up, as from standard input, stays on offer.
func (s *Station) ContinueRecent(ctx context.Context) {
	if len(s.Interrupted()) == 0 {
		return
	}
	last := slices.MaxFunc(s.Interrupted(), func(a, b archive.Session) int { return a.LastBeat.Compare(b.LastBeat) })
	if time.Since(last.LastBeat) < continueFor && s.Resume(ctx, last.ID, Plan{}) == nil {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.about.Continued = true
	}
}

// withdrawOffer is called with the board's lock held.
func (s *Station) withdrawOffer(id string) {
	s.about.Interrupted = slices.DeleteFunc(slices.Clone(s.about.Interrupted), func(o archive.Session) bool { return o.ID == id })
}

// Resume goes on with an interrupted test, on the plan's source or else its own.
// If a test is running, it is the same patient's: what it has recorded moves
// into the interrupted one, and the link stays up.
func (s *Station) Resume(ctx context.Context, id string, plan Plan) error {
	s.control.Lock()
	defer s.control.Unlock()
	if !slices.ContainsFunc(s.Interrupted(), func(o archive.Session) bool { return o.ID == id }) {
		return Conflict("session %.60q is not waiting to be continued: it may have been dealt with on another screen", id)
	}
	test, err := s.archive.Load(id)
	if err != nil {
		return err
	}
	interim := s.recording()
	if interim != nil {
		plan.Source = interim.source
	} else if plan.Source.Kind == "" {
		plan.Source = parseSource(test.Session.Source)
	}
	r, err := newRun(test, plan.Source, s.archive)
	if err != nil {
		return err
	}
	if interim != nil {
		return s.absorb(ctx, r, interim)
	}
	source, err := plan.Source.open(r.protocol.Input, plan.Stdin)
	if err != nil {
		return err
	}
	outage := time.Since(test.Session.LastBeat)
	r.apply(device.Event{Kind: device.Silence, At: r.clock(), Span: device.FromDuration(outage), Restarted: true})
	s.mu.Lock()
	s.withdrawOffer(id)
	s.mu.Unlock()
	s.switchTo(r, source)
	return nil
}

// absorb moves the interim test into r, and deletes it once r is on disk.
func (s *Station) absorb(ctx context.Context, r, interim *run) error {
	s.mu.Lock()
	if interim.continuation != nil {
		s.mu.Unlock()
		return errBusy // it is an older test in its own right
	}
	r.replay(interim)
	shift := r.continuation.shift
	s.withdrawOffer(r.test.Session.ID)
	s.putLocked(r)
	s.mu.Unlock()
	for _, recorder := range []*archive.Recorder{r.recorder, interim.recorder} {
		if err := awaitDisk(ctx, recorder); err != nil {
			return err
		}
	}
	stored, err := s.archive.Load(interim.test.Session.ID)
	if err == nil {
		err = r.recorder.Absorb(ctx, stored.Waves, shift)
	}
	if err != nil {
		return err
	}
	if err := s.archive.Delete(interim.test.Session.ID); !errors.Is(err, archive.ErrLingers) { // its patient stays in the archive anyway
		return err
	}
	return nil
}

// replay takes in the beats of another run, and its markers as corrected.
func (r *run) replay(interim *run) {
	recording := interim.engine.Record().Recording()
	heard := len(recording.Beats) > 0
	if heard {
		// They are taken in as if they came now, so the outage is moved up to now too.
		r.test.Session.LastBeat = time.Now()
		r.continuation.lastCame = r.continuation.lastCame.Add(time.Since(interim.firstCame))
	}
	r.samples.channels = interim.samples.channels
	for _, event := range recording.Events() {
		if event.Kind != device.Ended {
			r.admit(event, time.Now())
		}
	}
	if now, known := interim.samples.now(); known && !heard { // waves without a beat are placed by where they stand
		here := &device.Samples{First: int64(now.Float() * r.samples.channels[0].Rate)}
		r.admit(device.Event{Kind: device.Sampled, Samples: here}, time.Now())
	}
	if feed := interim.engine.Feed(); feed.Link != "" {
		kind := map[string]device.EventKind{"up": device.LinkUp, "down": device.LinkDown}[feed.Link]
		r.admit(device.Event{Kind: kind, Text: feed.LinkDetail}, time.Now())
	}
	r.silence, r.arrivals, r.overridden = interim.silence, interim.arrivals, interim.overridden
	r.samples = interim.samples
	r.samples.at += r.continuation.shift
	r.silence.told, r.samples.told = 0, 0
	if heard {
		r.test.Session.LastBeat = interim.test.Session.LastBeat
	}
}

// Dismiss ends an interrupted test where it stopped.
func (s *Station) Dismiss(ctx context.Context, id string) error {
	if s.shows(id) {
		return Conflict("that test has been continued")
	}
	err := s.Stored(id).do(ctx, func(m moment) ([]device.Event, error) {
		if m.engine.Ended() {
			return nil, nil
		}
		return []device.Event{{Kind: device.Ended, At: m.now}}, nil
	})
	if err == nil {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.withdrawOffer(id)
		s.publish()
	}
	return err
}
