package alert

import (
	"cmp"
	"fmt"
	"math"

	"tiltwatch/configs"
	"tiltwatch/device"
)

// watchLink answers to what the link says between beats.
func (m *Monitor) watchLink(event device.Event) {
	switch event.Kind {
	case device.LinkUp:
		m.linkDown = false
	case device.LinkDown:
		m.linkDown = true
		m.loseSignal(fmt.Sprintf("The link to the device is down (%s): check the cable and the device.", cmp.Or(event.Text, "no cause given")))
	case device.Silence:
		// With the link known to be down, silence says nothing of the patient.
		if event.Span >= seconds(m.settings.NoBeatS) && !event.Batched && !m.linkDown && !m.noBeat.up() {
			m.raise(&m.noBeat, NoBeat, High, fmt.Sprintf("No beat for %.0f s: it is the patient or the cable. Look at the patient first.", event.Span.Float()))
			m.warning.withhold("No beats are arriving")
		}
		if event.Span >= seconds(m.settings.SignalLostS) {
			m.loseSignal(fmt.Sprintf("Nothing has come from the device for %.0f s: check the patient, the cable and the device.", event.Span.Float()))
		}
	}
}

func (m *Monitor) loseSignal(message string) {
	if !m.lost.up() {
		m.raise(&m.lost, SignalLost, Medium, message)
	}
	m.warning.withhold("No beats are arriving")
}

// watchFeed ends the alarms of a silence, and grades the two signals.
func (m *Monitor) watchFeed(b device.Beat, gap bool) {
	// A file has no silences, only holes in its clock.
	if hole := b.Time - b.RR/1000 - m.last.Time; gap && hole >= seconds(m.settings.SignalLostS) {
		m.loseSignal(fmt.Sprintf("Nothing was recorded for %.0f s before this beat.", hole.Float()))
	}
	m.end(&m.noBeat)
	m.end(&m.lost)
	m.linkDown = false
	b = vouched(b)
	m.rrQuality.watch(&m.board, b.RR.Float(), gap)
	m.sbpQuality.watch(&m.board, sbpOf(b), false)
}

// quality notices when one signal stops, or is too often suspect, while beats go on.
// It judges raw values, so that it says the same in every cleaning mode.
type quality struct {
	name, sensor string
	settings     *configs.Alerts

	// previous is the newest value, and 0 until there has been one.
	previous float64
	// absent counts the beats without a value, which began at absentSince.
	absent      int
	absentSince device.Milli
	// recent is a ring that says of each beat whether it was suspect.
	recent         []bool
	next, suspects int
	lost, poor     slot
}

func newQuality(name, sensor string, settings *configs.Alerts) quality {
	return quality{name: name, sensor: sensor, settings: settings, recent: make([]bool, settings.PoorSignal.Beats)}
}

func (q *quality) watch(b *board, value float64, gap bool) {
	if value == 0 {
		q.miss(b)
		return
	}
	// Missing values count once the signal is back, so that a loss raises one alert and not two.
	if !q.lost.up() {
		for range q.absent {
			q.count(true)
		}
	}
	b.end(&q.lost)
	s := &q.settings.PoorSignal
	q.count(gap || q.previous > 0 && 100*math.Abs(value-q.previous) > s.JumpPercent*min(value, q.previous))
	q.previous, q.absent = value, 0

	share := 100 * float64(q.suspects) / float64(s.Beats)
	if share >= s.RaisePercent && !q.poor.up() {
		b.raise(&q.poor, PoorSignal, Low, fmt.Sprintf("%.0f%% of the last %d %s values are missing, flagged or jump, where under %g%% is usable: check %s.",
			share, s.Beats, q.name, s.RaisePercent, q.sensor))
	} else if share <= s.ClearPercent && share < s.RaisePercent {
		b.end(&q.poor)
	}
}

func (q *quality) miss(b *board) {
	if q.previous == 0 {
		return // the device does not give this signal
	}
	if q.absent++; q.absent == 1 {
		q.absentSince = b.now
	}
	if span := b.now - q.absentSince; span >= seconds(q.settings.SignalLostS) && !q.lost.up() {
		b.raise(&q.lost, SignalLost, Medium, fmt.Sprintf("Beats have come without a usable %s for %.0f s: check %s.", q.name, span.Float(), q.sensor))
	}
}

func (q *quality) count(suspect bool) {
	if q.recent[q.next] {
		q.suspects--
	}
	if suspect {
		q.suspects++
	}
	q.recent[q.next], q.next = suspect, (q.next+1)%len(q.recent)
}
