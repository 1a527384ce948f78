package desk

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"slices"
	"sync"
	"time"

	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/device/format"
	"tiltwatch/stream"
	"tiltwatch/stream/archive"
)

// diskPatience is how long an operator waits to hear that something is on disk.
const diskPatience = 3 * time.Second

// Station runs a lab's tests one after another, and keeps them.
type Station struct {
	board
	// run is guarded by the board's lock, and is nil while idle.
	run *run
	// letSleep is guarded likewise, and is nil unless the PC is being kept awake.
	letSleep context.CancelFunc

	archive *archive.Archive
	version string

	// control orders starting, ending and changes to stored tests. No beat waits for it.
	control sync.Mutex
	feed    *feed
	// unsaved holds earlier runs whose disk has not caught up.
	unsaved []*run

	// reviewing guards the stored test that was last looked at.
	reviewing sync.Mutex
	reviewed  *openTest
}

// Plan says what to start.
type Plan struct {
	Source   Source
	Protocol configs.Protocol
	Details  archive.Details
	// Markers are placed at once, in place of the feed's own of their kinds.
	Markers []device.Marker
	// Stdin serves a source of that kind.
	Stdin io.Reader
}

// NewStation gives an idle station on an archive that has been claimed.
func NewStation(store *archive.Archive, version string) (*Station, error) {
	s := &Station{archive: store, version: version}
	var err error
	s.about.Interrupted, err = recentlyInterrupted(store)
	s.put(nil)
	return s, err
}

// put shows a run, or with nil the idle station.
func (s *Station) put(r *run) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.putLocked(r)
}

func (s *Station) putLocked(r *run) {
	s.unsaved = slices.DeleteFunc(s.unsaved, (*run).saved)
	if s.run != nil && !s.run.saved() {
		s.unsaved = append(s.unsaved, s.run)
	}
	s.run, s.about, s.clock = r, About{Mode: Idle, Interrupted: s.about.Interrupted}, 0
	if r == nil {
		s.show(stream.New(configs.Default()), configs.Default())
		s.keepAwake()
		return
	}
	s.about.Mode, s.about.Name = Check, r.source.String()
	if r.recorder != nil {
		s.about.Mode, s.about.SessionID, s.about.Details = Live, r.test.Session.ID, r.test.Session.Details
	}
	s.show(r.engine, r.protocol)
	s.commit()
}

// saved reports whether all that the run has recorded is on disk.
func (r *run) saved() bool {
	now, cancel := context.WithCancel(context.Background())
	cancel()
	return r.recorder == nil || r.recorder.Sync(now) == nil
}

// recording gives the test that is running, or nil.
func (s *Station) recording() *run {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.run == nil || s.run.recorder == nil || s.run.engine.Ended() {
		return nil
	}
	return s.run
}

// Connected reports whether a source is open.
func (s *Station) Connected() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.run != nil && !s.run.engine.Ended()
}

var errBusy = Conflict("a test is running: end it first")

// Check opens a source to show whether beats arrive. Nothing is recorded.
func (s *Station) Check(plan Plan) error { return s.begin(plan, nil) }

// Start records a new test.
func (s *Station) Start(plan Plan) error { return s.begin(plan, s.archive) }

func (s *Station) begin(plan Plan, store *archive.Archive) error {
	s.control.Lock()
	defer s.control.Unlock()
	if s.recording() != nil {
		return errBusy
	}
	if err := plan.Details.Validate(); err != nil {
		return Invalid("%v", err)
	}
	source, err := plan.Source.open(plan.Protocol.Input, plan.Stdin)
	if err != nil {
		return err
	}
	r, err := newRun(archive.NewTest(plan.Details, plan.Protocol, plan.Source.String(), s.version), plan.Source, store)
	if err != nil {
		return err
	}
	for _, m := range plan.Markers {
		r.accept(device.Event{Kind: device.MarkerPlaced, Marker: m}, time.Now())
		r.overridden = append(r.overridden, m.Kind)
	}
	s.switchTo(r, source)
	return nil
}

func (s *Station) switchTo(r *run, source device.Source) {
	s.feed.stop()
	s.put(r)
	s.feed = s.connect(source)
	// Whatever is sent once this returns is recorded: a port has been emptied by then.
	patience := 10 * time.Second
	if r.source.Kind == "tcp" { // nothing is emptied, and a box that is off never answers
		patience = time.Second
	}
	select {
	case <-s.feed.tried:
	case <-time.After(patience):
	}
}

// End closes the source and the running test, which stays on display.
func (s *Station) End(ctx context.Context) error {
	s.control.Lock()
	defer s.control.Unlock()
	r := s.recording()
	if r == nil {
		return Conflict("no test is running")
	}
	s.feed.stop()
	s.finish()
	return awaitDisk(ctx, r.recorder)
}

func (s *Station) finish() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if r := s.run; !r.engine.Ended() {
		r.apply(device.Event{Kind: device.Ended, At: r.clock()})
		suggest(r.test, r.engine)
		s.commit()
	}
}

func suggest(test *archive.Test, engine *stream.Engine) {
	test.Session.Suggested = engine.Record().Outcome().Class
}

// Clear makes way for the next patient, after a check or an ended test.
func (s *Station) Clear() error {
	s.control.Lock()
	defer s.control.Unlock()
	if s.recording() != nil {
		return errBusy
	}
	s.feed.stop()
	s.put(nil)
	return nil
}

// Close stops recording and waits for the disk. A running test is left open, so
// that it can be continued. What the disk still refuses goes to a file in the temporary folder.
func (s *Station) Close() error {
	s.control.Lock()
	defer s.control.Unlock()
	s.feed.stop()
	s.put(nil)
	var failures []error
	for _, r := range s.unsaved {
		if awaitDisk(context.Background(), r.recorder) != nil {
			r.recorder.Abandon()
			failures = append(failures, rescue(r))
		}
	}
	return errors.Join(failures...)
}

func rescue(r *run) error {
	id := r.test.Session.ID
	file, err := os.CreateTemp("", "tiltwatch-"+id+"-*.csv")
	if err == nil {
		err = errors.Join(format.WritePlain(file, r.engine.Record().Recording()), file.Close())
	}
	if err != nil {
		return fmt.Errorf("the end of session %s could be saved neither in the archive nor in the temporary folder: %w", id, err)
	}
	return fmt.Errorf("the archive did not take the end of session %s; its beats and markers are in %s: import that file once the archive works again", id, file.Name())
}

func awaitDisk(ctx context.Context, recorder *archive.Recorder) error {
	ctx, cancel := context.WithTimeout(ctx, diskPatience)
	defer cancel()
	if err := recorder.Sync(ctx); err != nil {
		return &Refusal{http.StatusInsufficientStorage,
			fmt.Sprintf("done, but not yet on disk (%v): do not repeat it, and keep tiltwatch running until the storage alarm ends", err)}
	}
	return nil
}

// View gives the test on display, which is empty while idle.
func (s *Station) View() (View, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	view := View{Record: s.engine.Record(), Name: s.about.Name, Running: s.run != nil && !s.engine.Ended()}
	if s.about.Mode == Live {
		view.Session = new(s.run.test.Session)
	}
	return view, nil
}

func (s *Station) do(ctx context.Context, decide func(moment) ([]device.Event, error)) error {
	recorder, err := s.change(func(r *run) error {
		events, err := decide(moment{r.engine, r.clock(), r.engine.NextMarkerID(), r.engine.NextCorrectionID(), r.markerEvents})
		for _, event := range events {
			r.apply(event)
		}
		return err
	})
	if err != nil {
		return err
	}
	return awaitDisk(ctx, recorder)
}

// change edits the test on display, and gives the recorder to wait for.
func (s *Station) change(edit func(*run) error) (*archive.Recorder, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.about.Mode != Live {
		return nil, Conflict("no test has been started")
	}
	if err := edit(s.run); err != nil {
		return nil, err
	}
	if s.engine.Ended() {
		suggest(s.run.test, s.engine)
	}
	s.commit()
	return s.run.recorder, nil
}
