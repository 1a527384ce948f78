package stream

import (
	"slices"
	"strings"

	"tiltwatch/device"
)

// Corrections change the windows, the curves and the outcome. The alerts stay those of the raw
// beats, so that nothing a reviewer does can hold back an alarm.

func (j *journal) noteCorrection(event device.Event) {
	c := *event.Correction
	j.lastCorrection = max(j.lastCorrection, c.ID)
	j.corrections = slices.DeleteFunc(slices.Clone(j.corrections), func(other device.Correction) bool { return other.ID == c.ID })
	if event.Kind == device.CorrectionMade {
		j.corrections = append(j.corrections, c)
	} else if len(j.corrections) == 0 {
		j.corrections = nil // as if there had never been one
	}
}

func (j *journal) hasCorrectedBeats() bool {
	return slices.ContainsFunc(j.corrections, func(c device.Correction) bool { return c.Action != device.NameWindow })
}

// corrected gives the journal as if its beats had come corrected.
func (j *journal) corrected() *journal {
	if !j.hasCorrectedBeats() {
		return j
	}
	c := *j
	c.series, c.corrections, c.notices = newSeries(j.protocol.Artefacts), nil, slices.Clip(j.notices)
	c.expect(len(j.beats))
	for _, b := range device.Corrected(j.beats, j.corrections) {
		c.add(b)
	}
	c.settle(c.ended)
	return &c
}

// onShow gives the engine whose windows are shown: this one, or one that follows the corrected beats.
func (e *Engine) onShow() *Engine {
	if e.shadow == nil && e.hasCorrectedBeats() {
		e.shadow = engineOf(*e.corrected())
		e.shadow.followPhases(e.phases)
	}
	if e.shadow == nil {
		return e
	}
	return e.shadow
}

// tellShadow passes an event on. After a correction the shadow is made anew, but only once it is looked at.
func (e *Engine) tellShadow(event device.Event) {
	if event.Correction != nil {
		e.shadow = nil
	}
	if s := e.shadow; s != nil {
		earlier := s.phases
		s.note(event)
		s.followPhases(earlier)
	}
}

// Corrections gives those that stand, in the order in which they were made.
func (e *Engine) Corrections() []device.Correction { return e.corrections }

// NextCorrectionID gives the ID that a new correction would get.
func (e *Engine) NextCorrectionID() int { return e.lastCorrection + 1 }

// namedWindows measures the stretches that a reviewer has named.
func (r *Record) namedWindows() (windows []Window) {
	for _, c := range r.corrections {
		if c.Action != device.NameWindow {
			continue
		}
		phase := r.layout.phases.at((c.From + c.To) / 2)
		s := span{
			name: c.Name, episode: phase.Episode, upright: phase.Upright, fill: 1, status: OK,
			from: r.layout.firstAt(c.From), to: r.layout.firstAt(c.To + 1),
		}
		if s.to-s.from < r.protocol.Windows.ProvisionalBeats {
			s.status = Short
		}
		w := r.measurer().measuredWindow(s, &tally{protocol: &r.protocol})
		w.Correction = c.ID
		windows = append(windows, w)
	}
	return windows
}

// IsOwnName reports whether results already use a name for a window, a phase or a whole test.
func IsOwnName(name string) bool {
	standard := (&layout{phases: newTimeline(nil)}).spans()
	phase, _, _ := strings.Cut(name, "_")
	return slices.ContainsFunc(standard, func(s span) bool { return s.name == name }) || name == WholeTest ||
		slices.Contains([]PhaseName{Supine, Tilted, Nitroglycerine, Recovery}, PhaseName(phase))
}

// withoutExcluded blanks the values that a reviewer has excluded, for the outcome, which looks even at doubtful ones.
func withoutExcluded(beats []device.Beat) []device.Beat {
	const rr, pressure = device.JudgedRR | device.DoubtfulRR, device.JudgedPressure | device.DoubtfulPressure
	if !slices.ContainsFunc(beats, func(b device.Beat) bool { return b.Flags&rr == rr || b.Flags&pressure == pressure }) {
		return beats
	}
	beats = slices.Clone(beats)
	for i := range beats {
		b := &beats[i]
		if b.Flags&rr == rr {
			b.RR = 0
		}
		if b.Flags&pressure == pressure {
			b.SBP, b.DBP, b.MAP = 0, 0, 0
		}
	}
	return beats
}

// CorrectionsOfBeats counts the corrections, less the named windows.
func (r *Result) CorrectionsOfBeats() int {
	return len(slices.DeleteFunc(slices.Clone(r.Corrections), func(c device.Correction) bool { return c.Action == device.NameWindow }))
}
