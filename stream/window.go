package stream

import (
	"tiltwatch/analysis"
	"tiltwatch/device"
)

// Window is one stretch of beats with its indices.
type Window struct {
	Name    string `json:"name"`
	Episode int    `json:"episode"`
	// Correction is the ID under which a reviewer named it, and 0 for the protocol's own.
	Correction int `json:"correction,omitempty"`
	// Status is Rejected only where no signal is left; each signal has its own.
	Status Status `json:"status"`
	// Provisional marks values from a window that is not whole.
	Provisional bool `json:"provisional"`
	Beats       int  `json:"beats"`
	// Fill is the share of its beats, or of its time, that it has.
	Fill float64 `json:"fill"`
	// The beats' numbers and times are nil while it has none.
	FirstBeat *int          `json:"first_beat"`
	LastBeat  *int          `json:"last_beat"`
	Start     *device.Milli `json:"start_s"`
	End       *device.Milli `json:"end_s"`
	// Overlaps names the windows that T3 shares beats with, in a fast protocol.
	Overlaps []string `json:"overlaps,omitempty"`
	RR       RRSignal `json:"rr"`
	SBP      Signal   `json:"sbp"`
	// Variability is filled in a [Result] only.
	Variability *WindowVariability `json:"variability,omitempty"`
	// Computed has the measures with no field of their own, under the signal and the key, as in "rr_key".
	Computed map[string]Measure[float64] `json:"computed,omitempty"`
}

// Signal is the asymmetry of RR or SBP in one window. Nil means no value.
type Signal struct {
	Status Status `json:"status"`
	// Artefacts counts the bad and the missing values.
	Artefacts int `json:"artefacts"`
	// Increments counts those within the limits of MI.
	Increments int             `json:"increments"`
	MI         *analysis.Curve `json:"mi"`
	MISD       *analysis.Curve `json:"mi_sd"`
	Porta      *float64        `json:"porta"`
	Guzik      *float64        `json:"guzik"`
	Costa      *float64        `json:"costa"`
	Ehlers     *float64        `json:"ehlers"`
}

// RRSignal adds the index that is defined for RR alone.
type RRSignal struct {
	Signal
	GPI   *analysis.Curve `json:"gpi"`
	GPISD *analysis.Curve `json:"gpi_sd"`
}

// emptyWindow describes a span without looking at its beats.
func emptyWindow(s span) Window {
	w := Window{Name: s.name, Episode: s.episode, Status: s.status, Beats: s.to - s.from, Fill: s.fill}
	w.RR.Status, w.SBP.Status = s.status, s.status
	return w
}

// window moves the tally to s and describes it, with curves for a rejected signal too.
func (t *tally) window(s span, beats *series) Window {
	w := emptyWindow(s)
	if w.Beats == 0 {
		return w
	}
	t.moveTo(s, beats)
	w.FirstBeat, w.LastBeat = new(s.from), new(s.to-1)
	w.Start, w.End = new(beats.beats[s.from].Time), new(beats.beats[s.to-1].Time)
	w.RR.Status, w.RR.Artefacts = t.statusOf(t.rr), t.rr.bad
	w.SBP.Status, w.SBP.Artefacts = t.statusOf(t.sbp), t.sbp.bad
	if w.RR.Status != s.status && w.SBP.Status != s.status && t.hasValues() {
		w.Status = Rejected
	}
	if !t.hasValues() {
		return w
	}
	w.Provisional = s.status != OK
	c := new(curves)
	t.estimate(c)
	w.RR.Increments, w.SBP.Increments = c.miRR.N, c.miSBP.N
	w.RR.MI, w.RR.MISD = valuesOf(&c.miRR)
	w.RR.GPI, w.RR.GPISD = valuesOf(&c.gpi)
	w.SBP.MI, w.SBP.MISD = valuesOf(&c.miSBP)
	return w
}

func valuesOf(e *analysis.Estimate) (value, sd *analysis.Curve) {
	if e.N == 0 {
		return nil, nil
	}
	return &e.Value, &e.SD
}

// noteOverlaps tells each T3 which of the two windows before it share its beats.
func noteOverlaps(windows []Window) {
	for i := range windows {
		t3 := &windows[i]
		if t3.Name != "T3" || t3.Beats == 0 {
			continue
		}
		t3.Overlaps = nil
		for _, other := range windows[i-2 : i] {
			if other.Beats > 0 && *other.FirstBeat <= *t3.LastBeat && *t3.FirstBeat <= *other.LastBeat {
				t3.Overlaps = append(t3.Overlaps, other.Name)
			}
		}
	}
}

// windowKey tells windows apart across episodes.
type windowKey struct {
	name    string
	episode int
}

// keptWindow is a window as last described, with its sums while it may grow.
type keptWindow struct {
	span   span
	window Window
	tally  tally
}

// Windows gives every window over the settled beats, the rolling one last. A
// rejected signal keeps its curves here, for a display that marks them as such.
// Curves are shared between calls for as long as their beats stay the same.
func (e *Engine) Windows() []Window {
	e = e.onShow()
	l := e.layout(e.settled())
	spans := l.spans()
	windows := make([]Window, len(spans))
	for i, s := range spans {
		windows[i] = e.windowAt(s)
	}
	noteOverlaps(windows)
	return windows
}

func (e *Engine) windowAt(s span) Window {
	if s.to == s.from {
		return emptyWindow(s)
	}
	key := windowKey{s.name, s.episode}
	kept := e.kept[key]
	if kept == nil {
		kept = &keptWindow{tally: tally{protocol: &e.protocol}}
		e.kept[key] = kept
	}
	if kept.span != s {
		kept.span, kept.window = s, kept.tally.window(s, &e.series)
		if s.status != Filling && s.name != Rolling {
			kept.tally = tally{protocol: &e.protocol}
		}
	}
	return kept.window
}
