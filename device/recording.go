package device

import (
	"cmp"
	"iter"
	"slices"
)

// Info says how a file or feed was read. It holds nothing that identifies a patient.
type Info struct {
	// Format is the layout's name as users know it.
	Format string `json:"format"`
	// Interval is "ecg" for RR from an ECG, "pulse" for a pulse interval, "mixed" where the pulse stood in for a failed ECG, or empty if unknown.
	Interval string `json:"interval,omitempty"`
	// Clockless is set where the data has no times, so that a beat's is the sum of the intervals.
	Clockless bool `json:"clockless,omitempty"`
	// Columns says which column gave each quantity, and in which unit.
	Columns []string `json:"columns,omitempty"`
	// Channels lists the sampled signals of a source of waves.
	Channels []Channel `json:"channels,omitempty"`
	// Notes are conclusions that a user should check, such as a unit inferred from the values.
	Notes []string `json:"notes,omitempty"`
	// Checks are the answers of the last check of the reading. The text of one that failed is among the notes too.
	Checks []Check `json:"checks,omitempty"`
	// Skipped counts the rows of a file that could not be read; Problems describes the first of them.
	Skipped  int      `json:"skipped_rows"`
	Problems []string `json:"problems,omitempty"`
	// Simulated is set where the data says that it was made up.
	Simulated bool `json:"simulated,omitempty"`
}

// Check is one question put to a reading, such as whether its rate is a human's.
type Check struct {
	// Name is "clock", "rate", "flags", "repeats", "gaps" or "pressure".
	Name   string `json:"name"`
	Passed bool   `json:"passed"`
	// Text says what was found and, if it failed, what settles it.
	Text string `json:"text"`
}

// IsDoubt reports whether a note is that of a failed check.
func (i *Info) IsDoubt(note string) bool {
	return slices.ContainsFunc(i.Checks, func(c Check) bool { return !c.Passed && c.Text == note })
}

// Recording is a whole test. Beats are in order of time.
type Recording struct {
	Beats   []Beat
	Markers []Marker
	// Corrections are a reviewer's. The Beats are without them.
	Corrections []Correction
	// Notices are in the order in which they became known.
	Notices []Notice
	Info    Info
	// Start is the time of day at time 0, in seconds, where the file has a clock.
	Start *Milli
	// Waves reads the samples of the channels in use, roughly in order of time, and is nil
	// without any. Each call reads them anew, since a day of them is too much to hold.
	Waves iter.Seq2[Samples, error]
}

// Events gives the recording as a live feed would have: each marker before the
// first beat at or after its time, and [Ended] last.
func (r *Recording) Events() []Event {
	events := make([]Event, 0, len(r.Beats)+len(r.Notices)+len(r.Markers)+2)
	r.Play(func(e Event) { events = append(events, e) })
	return events
}

// Play emits the [Recording.Events] one by one, which for a long test saves much memory.
func (r *Recording) Play(emit func(Event)) {
	var begun bool
	var now Milli
	next := func(e Event) {
		if !begun {
			emit(Event{Kind: Recognised, At: e.At, Info: &r.Info})
		}
		begun, now = true, e.At
		emit(e)
	}
	markers := slices.Clone(r.Markers)
	slices.SortStableFunc(markers, func(a, b Marker) int { return cmp.Compare(a.Time, b.Time) })
	placeUntil := func(t Milli) {
		for ; len(markers) > 0 && markers[0].Time <= t; markers = markers[1:] {
			markers[0].ID = 0
			next(Event{Kind: MarkerPlaced, At: markers[0].Time, Marker: markers[0]})
		}
	}
	notices := r.Notices
	noticeUntil := func(beats int) {
		for ; len(notices) > 0 && notices[0].Beats <= beats; notices = notices[1:] {
			placeUntil(notices[0].Event.At)
			next(notices[0].Event)
		}
	}
	for i, b := range r.Beats {
		noticeUntil(i)
		placeUntil(b.Time)
		next(Event{Kind: BeatArrived, At: b.Time, Beat: b})
	}
	noticeUntil(len(r.Beats))
	placeUntil(maxMilli)
	for i := range r.Corrections {
		next(Event{Kind: CorrectionMade, At: now, Correction: &r.Corrections[i]})
	}
	next(Event{Kind: Ended, At: now})
}

// Corrected gives the recording as if its beats had come corrected.
func (r *Recording) Corrected() *Recording {
	c := *r
	c.Beats, c.Corrections = Corrected(r.Beats, r.Corrections), nil
	return &c
}

// Override puts each given marker in place of the recording's own of that
// kind, which stay as notes.
func (r *Recording) Override(markers []Marker) {
	for i, own := range r.Markers {
		if slices.ContainsFunc(markers, func(m Marker) bool { return m.Kind == own.Kind }) {
			r.Markers[i].Kind = Note
		}
	}
	r.Markers = append(r.Markers, markers...)
}
