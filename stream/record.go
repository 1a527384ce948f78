package stream

import (
	"slices"
	"sync"

	"tiltwatch/analysis"
	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/stream/alert"
)

// Record is a test at one moment, cleaned to its last beat. It does not change
// as the engine goes on, so slow work on it delays no beat.
type Record struct {
	series
	protocol configs.Protocol
	layout   *layout
	feed     Feed
	markers  []device.Marker
	notices  []device.Notice
	alerts   alertRecord
	// raw is the beats without the corrections.
	raw         []device.Beat
	corrections []device.Correction
	// oneCore keeps Result from taking a second core, which a running test may need.
	oneCore bool
}

// Result is everything computed from a test: what `analyze --format json` prints.
type Result struct {
	Schema int `json:"schema"`
	Beats  int `json:"beats"`
	// Start is the time on the recording's clock that is shown as 0:00.
	Start       device.Milli        `json:"start_s"`
	Protocol    string              `json:"protocol"`
	Artefacts   string              `json:"artefacts"`
	Source      Feed                `json:"source"`
	Q           analysis.Curve      `json:"q"`
	Markers     []device.Marker     `json:"markers"`
	Corrections []device.Correction `json:"corrections,omitempty"`
	Phases      []Phase             `json:"phases"`
	Windows     []Window            `json:"windows"`
	Alerts      []alert.Alert       `json:"alerts"`
	// Precursors has an entry for each whole H and T1.
	Precursors  []alert.Precursor `json:"precursors"`
	Outcome     alert.Outcome     `json:"outcome"`
	Variability *TestVariability  `json:"variability,omitempty"`
	// Conclusion is set by [Result.Conclude].
	Conclusion *Concluded `json:"conclusion,omitempty"`
}

// Record gives the test as it now stands.
func (e *Engine) Record() *Record {
	r := e.record()
	r.alerts = e.alertRecord()
	return r
}

// record is a [Record] with no alerts.
func (j *journal) record() *Record {
	c := j.corrected()
	return &Record{
		series: c.finished(), protocol: j.protocol, layout: new(c.layout(len(c.beats))), raw: j.beats, corrections: j.corrections,
		feed: j.feed, markers: j.markers, notices: slices.Clip(j.notices),
	}
}

// Protocol gives the settings in force.
func (r *Record) Protocol() configs.Protocol { return r.protocol }

// Recording gives the raw beats, their corrections and the markers as they stand, from which all else follows.
func (r *Record) Recording() *device.Recording {
	return &device.Recording{Beats: r.raw, Corrections: r.corrections, Markers: slices.Clone(r.markers), Notices: r.notices, Info: r.feed.Info}
}

// Result computes the indices of every window, and the outcome.
func (r *Record) Result() *Result {
	result := &Result{
		Schema: 1, Beats: len(r.beats), Start: device.Start(r.beats), Protocol: r.protocol.Name, Artefacts: r.protocol.Artefacts.Mode,
		Source: r.feed, Corrections: r.corrections, Markers: append([]device.Marker{}, r.markers...),
	}
	for i := range result.Q {
		result.Q[i] = analysis.Q(i)
	}
	for _, p := range r.layout.phases {
		result.Phases = append(result.Phases, r.shown(p))
	}
	// The phases cover the same beats again, so they get another core.
	result.Variability = &TestVariability{}
	var working sync.WaitGroup
	working.Go(func() { result.Variability.Phases, result.Outcome = r.measurer().phases(), r.Outcome() })
	if r.oneCore {
		working.Wait()
	}
	result.Windows = r.windows()
	working.Wait()
	result.Variability.Tilts = tiltsOf(result.Windows)
	r.addAlerts(result)
	return result
}

func (r *Record) windows() (windows []Window) {
	m := r.measurer()
	byPosture := map[bool]*tally{false: {protocol: &r.protocol}, true: {protocol: &r.protocol}}
	for _, s := range r.layout.spans() {
		windows = append(windows, m.measuredWindow(s, byPosture[s.upright]))
	}
	noteOverlaps(windows)
	return slices.Insert(windows, len(windows)-1, r.namedWindows()...) // the rolling one stays last
}

func (m measurer) measuredWindow(s span, t *tally) Window {
	w := m.window(s, t)
	if w.Beats > 0 {
		w.Variability, w.Computed = m.variability(s.from, s.to), m.computed(s.from, s.to)
	}
	return w
}

func (r *Record) window(s span, t *tally) Window {
	w := t.window(s, &r.series)
	if w.Beats < r.protocol.Windows.ProvisionalBeats {
		return w
	}
	if w.RR.Status == Rejected {
		w.RR.GPI, w.RR.GPISD = nil, nil
	}
	w.RR.finish(&r.rr, s)
	w.SBP.finish(&r.sbp, s)
	return w
}

// finish adds the classic indices, or withholds all values of a rejected signal.
func (signal *Signal) finish(t *track, s span) {
	if signal.Status == Rejected {
		signal.MI, signal.MISD = nil, nil
	} else if c, ok := analysis.NewClassic(t.increments(s.from, s.to)); ok {
		signal.Porta, signal.Guzik, signal.Costa, signal.Ehlers = &c.Porta, &c.Guzik, &c.Costa, &c.Ehlers
	}
}
