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

func (t stored) load() (*archive.Test, *stream.Engine, error) {
	test, err := t.station.archive.Load(t.id)
	if err != nil {
		return nil, nil, err
	}
	engine, err := test.Engine()
	return test, engine, err
}

func (t stored) View() (View, error) {
	if view, _ := t.station.View(); view.Session != nil && view.Session.ID == t.id {
		return view, nil
	}
	test, err := t.station.archive.Load(t.id)
	if err != nil {
		return View{}, err
	}
	test.Events, _ = asReviewed(test.Events)
	engine, err := test.Engine()
	if err != nil {
		return View{}, err
	}
	engine.Apply(device.Event{Kind: device.Ended}) // an interrupted test's windows will not fill
	return View{Record: engine.Record(), Name: t.id, Session: &test.Session, Raised: test.Alerts}, nil
}

func (t stored) do(ctx context.Context, decide func(moment) ([]device.Event, error)) error {
	s := t.station
	s.control.Lock()
	defer s.control.Unlock()
	if s.shows(t.id) {
		return s.do(ctx, decide)
	}
	return t.amend(func(test *archive.Test, engine *stream.Engine) error {
		events, err := decide(moment{engine, engine.Now(), engine.NextMarkerID(), countMarkerEvents(test.Events)})
		for i, event := range events {
			events[i].Reviewed = true
			engine.Apply(event)
			test.Session.Note(event)
		}
		test.Events = append(test.Events, events...)
		return err
	})
}

// amend is called with the control lock held.
func (t stored) amend(edit func(*archive.Test, *stream.Engine) error) error {
	if err := t.station.requireSaved(t.id); err != nil {
		return err
	}
	test, engine, err := t.load()
	if err != nil {
		return err
	}
	from := len(test.Events)
	if err := edit(test, engine); err != nil {
		return err
	}
	suggest(test, engine)
	return t.station.archive.Amend(test, from)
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
		return stored{s, id}.amend(func(test *archive.Test, engine *stream.Engine) error {
			test.Session.Details = details
			engine.SetAge(details.Years())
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
	err := s.archive.Delete(id)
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
