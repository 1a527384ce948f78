package desk

import (
	"fmt"
	"slices"
	"time"

	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/stream"
	"tiltwatch/stream/archive"
)

// run is one live test: its engine, its clock and its record. The station's lock guards it.
type run struct {
	engine   *stream.Engine
	protocol configs.Protocol
	test     *archive.Test
	source   Source
	// recorder is nil while a source is only being checked.
	recorder *archive.Recorder
	// recorded is how many of the test's events the recorder has been given.
	recorded     int
	markerEvents int
	// overridden lists the kinds of marker that flags have placed, in place of the feed's.
	overridden []device.MarkerKind
	// continuation is nil unless the test was interrupted.
	continuation *continuation
	arrivals     arrivalClock
	silence      silenceWatch
	samples      sampleClock
	// recent is kept only while a source is being checked.
	recent     recentValues
	diskFailed bool
	// firstCame is when the first beat since the run began arrived.
	firstCame time.Time
	waves     runWaves
	// news is set while the engine has had an event that is not committed. Samples are none.
	news bool
}

// newRun stands where the test stood, which for a new one is the start.
func newRun(test *archive.Test, source Source, store *archive.Archive) (*run, error) {
	engine, err := test.Engine()
	if err != nil {
		return nil, err
	}
	r := &run{
		engine: engine, protocol: engine.Record().Protocol(), test: test, source: source,
		recorded: len(test.Events), markerEvents: countMarkerEvents(test.Events), silence: silenceWatch{since: time.Now()},
		recent: recentValues{},
	}
	if len(test.Events) > 0 {
		r.continuation = newContinuation(test.Events, engine.Beats(), test.Session.LastBeat, source)
	}
	for _, event := range test.Events {
		if event.Kind == device.StorageFailed || event.Kind == device.StorageBack {
			r.diskFailed = event.Kind == device.StorageFailed
		}
	}
	r.waves.recognise(engine.Feed().Channels)
	if store != nil {
		r.recorder = store.Record(test)
	}
	return r, nil
}

// clock estimates the time on the recording's clock: the last sample's or beat's, plus the wait since it came.
func (r *run) clock() device.Milli {
	if now, known := r.samples.now(); known && !r.engine.Ended() {
		return max(r.engine.Now(), now)
	}
	beats := r.engine.Beats()
	if len(beats) == 0 || r.engine.Ended() {
		return r.engine.Now()
	}
	return max(r.engine.Now(), beats[len(beats)-1].Time+device.FromDuration(time.Since(r.test.Session.LastBeat)))
}

// arrive takes an event from the feed.
func (r *run) arrive(a arrival) {
	r.samples.hear(a)
	if a.event.Kind == device.BeatArrived {
		r.silence.beat(a.came)
		if r.firstCame.IsZero() {
			r.firstCame = a.came
		}
	}
	for _, ready := range r.arrivals.admit(a, r.silence.batched()) {
		r.admit(ready.event, ready.came)
	}
}

// catchUp takes in the beats that came late, once no more have followed by now, and reports whether there were any.
func (r *run) catchUp(now time.Time) bool {
	late := r.arrivals.overdue(now)
	for _, a := range late {
		r.admit(a.event, a.came)
	}
	return len(late) > 0
}

func (r *run) admit(event device.Event, came time.Time) {
	if event.Kind == device.MarkerPlaced && slices.Contains(r.overridden, event.Marker.Kind) {
		event.Marker.Kind = device.Note
	}
	if r.continuation == nil {
		r.accept(event, came)
		return
	}
	for _, admitted := range r.continuation.admit(event, came) {
		r.accept(admitted, came)
	}
}

func (r *run) accept(event device.Event, came time.Time) {
	if event.At == 0 || !r.samples.running() { // what is found in waves is timed by their samples
		event.At = r.clock()
	}
	switch {
	case event.Kind == device.Sampled:
		if r.samples.reach(event.Samples, came); r.recorder == nil {
			r.recent.add(r.samples.channels, event.Samples)
		}
	case event.Kind == device.BeatArrived && len(r.engine.Beats()) >= device.MaxBeats:
		if r.engine.Feed().Link != "down" {
			r.apply(device.Event{Kind: device.LinkDown, At: event.At,
				Text: fmt.Sprintf("this test has reached the limit of %d beats: end it and start another", device.MaxBeats)})
		}
		return
	case event.Kind == device.BeatArrived:
		event.At, r.test.Session.LastBeat = event.Beat.Time, r.samples.instant(event.Beat.Time, came)
	case event.Kind == device.MarkerPlaced && r.markerEvents >= device.MaxMarkers:
		event = device.Event{Kind: device.BadLine, At: event.At, Text: fmt.Sprintf("a marker past the limit of %d was skipped", device.MaxMarkers)}
	case event.Kind == device.MarkerPlaced:
		event.Marker.ID = r.engine.NextMarkerID()
	}
	r.apply(event)
}

func (r *run) apply(event device.Event) {
	if event.Kind == device.Sampled {
		r.waves.add(*event.Samples, r.recorder)
		return
	}
	if event.Kind == device.Recognised {
		r.waves.recognise(event.Info.Channels)
	}
	r.news = true
	r.engine.Apply(event)
	r.test.Session.Note(event)
	if isMarkerEvent(event.Kind) {
		r.markerEvents++
	}
	if r.recorder != nil {
		r.test.Events = append(r.test.Events, event)
	}
}

// quietWatch notices when a feed has sent nothing for too long.
type quietWatch interface {
	due(time.Time, *configs.Alerts) (device.Event, bool)
	allowance(*configs.Alerts) time.Duration
}

func (r *run) quiet() quietWatch {
	if r.samples.running() {
		return &r.samples
	}
	return &r.silence
}

// watch turns silence and the state of the disk into events, and reports whether there were any.
func (r *run) watch() (changed bool) {
	changed = r.catchUp(time.Now())
	if r.recorder != nil {
		if fault := r.recorder.Fault(); (fault != nil) != r.diskFailed {
			event := device.Event{Kind: device.StorageBack, At: r.clock()}
			if r.diskFailed = fault != nil; r.diskFailed {
				event.Kind, event.Text = device.StorageFailed, fault.Error()
			}
			r.apply(event)
			changed = true
		}
	}
	if event, due := r.quiet().due(time.Now(), &r.protocol.Alerts); due && !r.engine.Ended() {
		event.At = r.clock()
		r.apply(event)
		changed = true
	}
	return changed
}

// record hands what is new to the recorder.
func (r *run) record() {
	if r.recorder == nil {
		return
	}
	t := r.test
	raised := r.engine.Alerts()
	raised = raised[min(len(raised), len(t.Alerts)):]
	r.recorder.Append(t.Session, t.Events[r.recorded:], raised)
	r.recorded, t.Alerts = len(t.Events), append(t.Alerts, raised...)
}
