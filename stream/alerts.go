package stream

import (
	"slices"

	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/stream/alert"
)

// alerting is the engine's side of package alert.
type alerting struct {
	monitor    *alert.Monitor
	references references
	// judged is H and T1 as they lay when last looked at.
	judged    [2]span
	confirmed alert.Class
}

func newAlerting(p *configs.Protocol) alerting {
	return alerting{monitor: alert.NewMonitor(&p.Alerts)}
}

// alertOnBeat sees the newest raw beat.
func (e *Engine) alertOnBeat() {
	newest := len(e.beats) - 1
	var posture alert.Posture
	if phases := e.phases.until(e.beats[newest].Time); phases[len(phases)-1].Upright {
		posture = alert.Posture{Upright: true, Since: phases[phases.lastTilt()].Start}
	}
	e.alerts.monitor.Beat(e.beats[newest], e.gaps[newest], posture)
}

// lastTilt gives the place of the newest tilt-up, or 0 for none.
func (phases timeline) lastTilt() int {
	i := len(phases) - 1
	for i > 0 && phases[i].Name != Tilted {
		i--
	}
	return i
}

// alertOnSettled sees beat i once it is clean, and the rolling window ends at it.
func (e *Engine) alertOnSettled(i int, rolling rollingWindow) {
	e.compareCurves(i, rolling)
	e.announcePrecursors(i + 1)
}

// alertOnEvent sees every event but a beat, after the engine has applied it.
func (e *Engine) alertOnEvent(event device.Event) {
	switch event.Kind {
	case device.Confirmed:
		e.alerts.confirmed = alert.Class(event.Text)
	case device.Ended:
		e.announcePrecursors(e.settled())
	}
	e.alerts.monitor.Event(event, e.Now())
}

// precursorSpans places H and T1 of the present episode on the first n beats. It is cheap enough for every beat.
func (e *Engine) precursorSpans(n int) (spans [2]span) {
	l := e.layout(n)
	if tilt := l.phases.lastTilt(); tilt > 0 {
		episode := l.phases[tilt].Episode
		spans = [...]span{{name: "H", episode: episode}, {name: "T1", episode: episode, upright: true}}
		l.before(&spans[0], tilt)
		l.after(&spans[1], tilt, 0)
	}
	return spans
}

func (e *Engine) announcePrecursors(n int) {
	for i, s := range e.precursorSpans(n) {
		if s.status == OK && s != e.alerts.judged[i] {
			e.alerts.judged[i] = s
			e.alerts.monitor.Precursor(precursorOf(e.windowAt(s), e.feed, &e.protocol))
		}
	}
}

func precursorOf(w Window, feed Feed, protocol *configs.Protocol) alert.Precursor {
	whole := alert.WholeWindow{Name: w.Name, Episode: w.Episode, SBPRejected: w.SBP.Status == Rejected, SBPStep: feed.SBPStep}
	if w.RR.Status == OK {
		whole.RR = w.RR.MI
	}
	if w.SBP.Status == OK {
		whole.SBP, whole.SBPSD = w.SBP.MI, w.SBP.MISD
	}
	return alert.NewPrecursor(whole, protocol)
}

// Alerts gives every alert raised so far, oldest first. The slice is valid until the next event.
func (e *Engine) Alerts() []alert.Alert { return e.alerts.monitor.Alerts() }

// Alarms gives the alerts that belong on a bedside screen at time now, the gravest first.
func (e *Engine) Alarms(now device.Milli) []alert.Alarm { return e.alerts.monitor.Alarms(now) }

// Risk gives the syncope risk at the newest beat.
func (e *Engine) Risk() alert.Risk { return e.alerts.monitor.Risk() }

// Risks gives the risk as it was at each beat, and a negative number where there was none.
func (e *Engine) Risks() []float32 { return e.alerts.monitor.Risks() }

// Signs gives the inputs of the risk, for fitting it, and false while there is no risk.
func (e *Engine) Signs() (alert.Signs, bool) { return e.alerts.monitor.Signs() }

// Precursors gives the verdicts on the whole H and T1 windows of the present episode.
func (e *Engine) Precursors() []alert.Precursor {
	var precursors []alert.Precursor
	e = e.onShow()
	for _, s := range e.precursorSpans(e.settled()) {
		if s.status == OK {
			precursors = append(precursors, precursorOf(e.windowAt(s), e.feed, &e.protocol))
		}
	}
	return precursors
}

// alertRecord is what a [Record] keeps of the alerts. It shares nothing that the engine changes.
type alertRecord struct {
	alerts    []alert.Alert
	risks     []float32
	confirmed alert.Class
}

func (e *Engine) alertRecord() alertRecord {
	return alertRecord{append([]alert.Alert{}, e.Alerts()...), slices.Clip(e.Risks()), e.alerts.confirmed}
}

// Risks gives the risk as it was at each raw beat, and a negative number where there was none.
func (r *Record) Risks() []float32 { return r.alerts.risks }

// Outcome gives the suggested class alone, for a fraction of the cost of [Record.Result].
func (r *Record) Outcome() alert.Outcome {
	test := alert.Test{Beats: withoutExcluded(r.beats), Gaps: r.gaps, Markers: r.markers, Tilts: r.layout.phases.tilts(), Ended: r.layout.ended, Until: r.layout.horizon}
	for _, n := range r.notices {
		if e := n.Event; e.Watched {
			test.Silences = append(test.Silences, alert.Span{Start: e.At - e.Span, Length: e.Span})
		}
	}
	outcome := alert.Suggest(test, &r.protocol)
	outcome.Confirmed = r.alerts.confirmed
	return outcome
}

func (phases timeline) tilts() []alert.Tilt {
	var tilts []alert.Tilt
	for _, p := range phases {
		last := len(tilts) - 1
		switch {
		case p.Name == Tilted:
			tilts = append(tilts, alert.Tilt{Up: &p.Start})
		case p.Name == Recovery && last < 0:
			tilts = append(tilts, alert.Tilt{Down: &p.Start})
		case p.Name == Recovery:
			tilts[last].Down = &p.Start
		case p.Name == Nitroglycerine && p.Upright && tilts[last].Drug == nil:
			tilts[last].Drug = &p.Start
		}
	}
	return tilts
}

// addAlerts fills in the alerts and the precursors.
func (r *Record) addAlerts(result *Result) {
	result.Alerts, result.Precursors = r.alerts.alerts, []alert.Precursor{}
	for _, w := range result.Windows {
		if (w.Name == "H" || w.Name == "T1") && w.Beats == r.protocol.Windows.Beats {
			result.Precursors = append(result.Precursors, precursorOf(w, r.feed, &r.protocol))
		}
	}
}
