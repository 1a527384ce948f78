package device

import (
	"context"
	"time"
)

// EventKind says what happened. The names are stored in archives, so they never change.
type EventKind string

// The kinds of event, with the fields of [Event] that each one fills.
const (
	BeatArrived      EventKind = "beat"           // Beat
	Sampled          EventKind = "samples"        // Samples, which the receiver may keep
	MarkerPlaced     EventKind = "marker"         // Marker; an ID that exists corrects that marker
	MarkerRemoved    EventKind = "marker_removed" // Marker.ID
	Recognised       EventKind = "recognised"     // Info
	BadLine          EventKind = "bad_line"       // Text: line number and cause, never a preamble's words
	LinkUp           EventKind = "link_up"        // Text: what was opened
	LinkDown         EventKind = "link_down"      // Text: the cause
	Silence          EventKind = "silence"        // Span since the last beat arrived, Batched, Restarted, Unsampled, Watched
	SamplesLost      EventKind = "samples_lost"   // Span since the last beat, in which the waves were missing
	LeadLost         EventKind = "lead_lost"      // Text: the kind of channel that beats now come from, since the ECG has failed
	LeadBack         EventKind = "lead_back"
	WaveFault        EventKind = "wave_fault"        // Fault; Text: what was seen, and what to do; Over
	Acknowledged     EventKind = "acknowledged"      // Text: the alert's kind; Span: the time it was raised. No kind is every alert
	CorrectionMade   EventKind = "correction"        // Correction
	CorrectionUndone EventKind = "correction_undone" // Correction.ID
	Confirmed        EventKind = "confirmed"         // Text: the outcome class, or empty to withdraw it
	StorageFailed    EventKind = "storage_failed"    // Text: the cause
	StorageBack      EventKind = "storage_back"
	Ended            EventKind = "ended"
)

// Event is one thing that happened during a test. Everything that is shown or
// computed follows from the events alone.
type Event struct {
	Kind EventKind `json:"kind"`
	// At is when it became known, in seconds on the recording's clock. Decoders
	// and transports leave it 0 for whoever keeps that clock.
	At         Milli       `json:"at_s"`
	Beat       Beat        `json:"beat,omitzero"`
	Marker     Marker      `json:"marker,omitzero"`
	Info       *Info       `json:"info,omitempty"`
	Samples    *Samples    `json:"-"`
	Correction *Correction `json:"correction,omitempty"`
	Text       string      `json:"text,omitempty"`
	Span       Milli       `json:"span_s,omitempty"`
	Batched    bool        `json:"batched,omitempty"`
	// Restarted marks the silence of a program that was not running.
	Restarted bool `json:"restarted,omitempty"`
	// Unsampled marks the silence of a source of waves that sends no samples, which says nothing of the heart.
	Unsampled bool `json:"unsampled,omitempty"`
	// Watched marks a silence in waves that went on, timed by their samples. It is told again as it grows.
	Watched bool `json:"watched,omitempty"`
	// Fault is what a [WaveFault] tells of, and Over says that it has passed.
	Fault Fault `json:"fault,omitempty"`
	Over  bool  `json:"over,omitempty"`
	// Reviewed marks what was done to a test in the archive, and so not at the bedside.
	Reviewed bool `json:"reviewed,omitempty"`
}

// Source delivers the events of a live feed.
type Source interface {
	// Run calls emit for each event, in order, until ctx ends or the feed has
	// no more to give. A lost link is an event and is retried, not an error.
	Run(ctx context.Context, emit func(Event)) error
}

// Decoder reads a line format from bytes that arrive in any pieces.
type Decoder interface {
	// Decode emits the events of every line that data completes.
	Decode(data []byte, emit func(Event))
	// Break says that the link is back after an outage. The half line before it
	// is dropped, and the next beat carries [AfterBreak]. Where the data has no
	// clock, or its clock starts again, the outage is how far time moves on.
	Break(outage time.Duration)
	// Finish says that the bytes have ended for good.
	Finish(emit func(Event))
}
