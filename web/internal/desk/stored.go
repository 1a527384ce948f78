package desk

import (
	"context"
	"errors"

	"tiltwatch/device"
	"tiltwatch/stream"
	"tiltwatch/stream/archive"
)

// stored is a test in the archive. Its corrections are added to its events.
type stored struct {
	station *Station
	id      string
}

// Stored gives a session by its ID, be it on display or only in the archive.
func (s *Station) Stored(id string) Test { return stored{s, id} }

// Archive gives the station's archive, to read and to add to.
func (s *Station) Archive() *archive.Archive { return s.archive }

func (s *Station) shows(id string) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.about.Mode == Live && s.about.SessionID == id
}

// openTest is a stored test with its engine, kept so that one correction after another is answered at once.
type openTest struct {
	*archive.Test
	// engine has had the markers as they finally stood, and the end. Reviewing is done on it.
	engine       *stream.Engine
	nextMarkerID int
}

func (o *openTest) run() (err error) {
	reviewed := *o.Test
	reviewed.Events, o.nextMarkerID = asReviewed(o.Events)
	if o.engine, err = reviewed.Engine(); err == nil {
		o.engine.Apply(device.Event{Kind: device.Ended}) // an interrupted test's windows will not fill
	}
	return err
}

// open runs work on the test as it is on disk. After an error, the test is read anew.
func (t stored) open(work func(*openTest) error) error {
	s := t.station
	s.reviewing.Lock()
	defer s.reviewing.Unlock()
	o := s.reviewed
	s.reviewed = nil
	session, events, err := s.archive.Head(t.id)
	if err != nil {
		return err
	}
	if o != nil && o.Session.ID == t.id && len(o.Events) == events && o.Session.Ended && o.Session.Years() == session.Years() {
		o.Session = session
	} else {
		o = new(openTest)
		if o.Test, err = s.archive.Load(t.id); err == nil {
			err = o.run()
		}
	}
	if err == nil {
		err = work(o)
	}
	if err == nil {
		s.reviewed = o
	}
	return err
}

func (t stored) View() (view View, err error) {
	if t.station.shows(t.id) {
		if view, _ = t.station.View(); view.Session != nil && view.Session.ID == t.id {
			return view, nil
		}
	}
	err = t.open(func(o *openTest) error {
		view = View{Record: o.engine.Record(), Name: t.id, Session: new(o.Session), Raised: o.Alerts}
		return nil
	})
	return view, err
}

func (t stored) do(ctx context.Context, decide func(moment) ([]device.Event, error)) error {
	s := t.station
	s.control.Lock()
	defer s.control.Unlock()
	if s.shows(t.id) {
		return s.do(ctx, decide)
	}
	return t.amend(func(o *openTest) error {
		events, err := decide(moment{o.engine, o.engine.Now(), o.nextMarkerID, o.engine.NextCorrectionID(), countMarkerEvents(o.Events)})
		if err != nil {
			return err
		}
		for i, event := range events {
			events[i].Reviewed = true
			o.engine.Apply(event)
			o.Session.Note(event)
		}
		if o.Events = append(o.Events, events...); countMarkerEvents(events) > 0 {
			return o.run() // the alerts follow the markers
		}
		return nil
	})
}

// amend is called with the control lock held.
func (t stored) amend(edit func(*openTest) error) error {
	if err := t.station.requireSaved(t.id); err != nil {
		return err
	}
	return t.open(func(o *openTest) error {
		from := len(o.Events)
		if err := edit(o); err != nil {
			return err
		}
		suggest(o.Test, o.engine)
		return t.station.archive.Amend(o.Test, from)
	})
}

// requireSaved keeps a session from being changed under a recorder that still writes it.
func (s *Station) requireSaved(id string) error {
	for _, r := range s.unsaved {
		if r.test.Session.ID == id {
			if awaitDisk(context.Background(), r.recorder) != nil {
				return Conflict("session %s is still waiting for the disk: free some space and try again", id)
			}
		}
	}
	return nil
}

// Describe changes a session's subject code, age and notes.
func (s *Station) Describe(ctx context.Context, id string, details archive.Details) error {
	if err := details.Validate(); err != nil {
		return Invalid("%v", err)
	}
	s.control.Lock()
	defer s.control.Unlock()
	if !s.shows(id) {
		return stored{s, id}.amend(func(o *openTest) error {
			o.Session.Details = details
			o.engine.SetAge(details.Years())
			return nil
		})
	}
	recorder, err := s.change(func(r *run) error {
		r.test.Session.Details, s.about.Details = details, details
		r.engine.SetAge(details.Years())
		return nil
	})
	if err != nil {
		return err
	}
	return awaitDisk(ctx, recorder)
}

// Delete removes a session that is not running.
func (s *Station) Delete(id string) error {
	s.control.Lock()
	defer s.control.Unlock()
	if s.shows(id) {
		if s.recording() != nil {
			return errBusy
		}
		s.feed.stop()
		s.put(nil)
	}
	if err := s.requireSaved(id); err != nil {
		return err
	}
	s.reviewing.Lock()
	s.reviewed = nil
	err := s.archive.Delete(id)
	s.reviewing.Unlock()
	if errors.Is(err, archive.ErrLingers) {
		err = Conflict("%v", err)
	} else if err != nil {
		return err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.withdrawOffer(id)
	s.publish()
	return err
}
