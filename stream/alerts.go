package stream

import (
	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/stream/alert"
)

// alerting is the engine's side of package alert.
type alerting struct{}

func newAlerting(*configs.Protocol) alerting { return alerting{} }

// alertOnBeat sees the newest raw beat: the last of e.beats and e.gaps, in phase e.phases.at(its time).
func (e *Engine) alertOnBeat() {}

// alertOnSettled sees beat i once it is clean. e.rolling and e.rollingCurves end
// at that beat; e.layout(i+1).spans() and e.windowAt give any other window, and a
// tally of its own gives any other span.
func (e *Engine) alertOnSettled(int) {}

// alertOnEvent sees every event but a beat, after the engine has applied it.
func (e *Engine) alertOnEvent(device.Event) {}

// Alerts gives every alert raised so far, oldest first. The slice is valid until the next event.
func (e *Engine) Alerts() []alert.Alert { return nil }

// Risk gives the syncope risk at the newest beat.
func (e *Engine) Risk() alert.Risk { return alert.Risk{} }

// Risks gives the risk as it was at each beat, and a negative number where there was none.
func (e *Engine) Risks() []float32 { return nil }

// Precursors gives the verdicts on the whole H and T1 windows of the present episode.
func (e *Engine) Precursors() []alert.Precursor { return nil }

// alertRecord is what a [Record] keeps of the alerts. It shares nothing that the engine changes.
type alertRecord struct{}

func (e *Engine) alertRecord() alertRecord { return alertRecord{} }

// addAlerts fills in the alerts, the precursors and the outcome.
func (r *Record) addAlerts(result *Result) {
	result.Alerts, result.Precursors = []alert.Alert{}, []alert.Precursor{}
	result.Outcome.Class = alert.Undetermined
}
