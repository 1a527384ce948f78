package alert

import (
	"cmp"
	"fmt"

	"tiltwatch/device"
)

// The kinds of alert for a silence.
const (
	NoBeat     Kind = "no_beat"
	SignalLost Kind = "signal_lost"
)

var (
	_ = declare(declaration{
		kind: NoBeat, label: "No beat", concern: OfPatient, gravity: 90,
		help: "No beat has come for some seconds while the link is up. It is the patient or the cable: look at the patient first.",
	})
	_ = declare(declaration{
		kind: SignalLost, label: "Signal lost", concern: OfEquipment, gravity: 70,
		help: "The link is down, or beats come without RR or without pressure. The alarms that need that signal cannot sound.",
	})
)

// watchLink answers to what the link says between beats.
func (m *Monitor) watchLink(event device.Event) {
	switch event.Kind {
	case device.LinkUp:
		m.linkFault = ""
	case device.LinkDown:
		m.linkFault = cmp.Or(event.Text, "no cause given")
		m.loseSignal(m.lostWords(0))
	case device.SamplesLost:
		m.unsampled = true
		m.loseSignal(m.lostWords(event.Span))
	case device.Silence:
		if event.Watched {
			m.watchWaves(event.Span)
		} else {
			m.watchSilence(event)
		}
	}
}

// watchWaves takes a silence in waves that go on arriving, so the link is not the cause.
// The alarm sounds again as it would for a feed of beats: when the silence is long, and each time that doubles.
func (m *Monitor) watchWaves(silence device.Milli) {
	m.linkFault = ""
	m.end(&m.lost)
	switch {
	case !m.noBeat.up():
		m.raise(&m.noBeat, NoBeat, High, m.noBeatWords(silence))
		m.warning.withhold(noBeats)
		m.soundsAgain = seconds(m.settings.SignalLostS)
	case silence >= m.soundsAgain:
		m.worsen(&m.noBeat, m.noBeatWords(silence))
		m.soundsAgain = 2 * silence
	}
}

func (m *Monitor) watchSilence(event device.Event) {
	long := event.Span >= seconds(m.settings.SignalLostS)
	switch {
	case event.Restarted:
		m.restarted = true
		m.end(&m.noBeat) // nobody knows what the heart has done since
		m.raise(&m.lost, SignalLost, High, m.lostWords(event.Span))
		m.warning.withhold(noBeats)
	case event.Unsampled && !long:
		m.loseSignal(m.lostWords(event.Span))
	case m.noBeat.up() && long:
		m.worsen(&m.noBeat, m.noBeatWords(event.Span))
	// With the link known to be down, silence says nothing of the patient.
	case !m.noBeat.up() && event.Span >= seconds(m.settings.NoBeatS) && !event.Batched && !event.Unsampled && m.linkFault == "":
		m.raise(&m.noBeat, NoBeat, High, m.noBeatWords(event.Span))
		m.warning.withhold(noBeats)
	case m.lost.up() && long:
		m.worsen(&m.lost, m.lostWords(m.now-m.last.Time))
	}
	if long {
		m.loseSignal(m.lostWords(event.Span))
	}
}

const noBeats = "No beats are arriving"

func (m *Monitor) loseSignal(message string) {
	if !m.lost.up() {
		m.raise(&m.lost, SignalLost, Medium, message)
	}
	m.warning.withhold(noBeats)
}

func (m *Monitor) noBeatWords(silence device.Milli) string {
	if m.linkFault != "" {
		return fmt.Sprintf("No beat for %d s, and now the link is down. Look at the patient first.", silence/1000)
	}
	return fmt.Sprintf("No beat for %d s: it is the patient or the cable. Look at the patient first.", silence/1000)
}

func (m *Monitor) lostWords(silence device.Milli) string {
	words := fmt.Sprintf("Nothing has come from the device for %d s: check the patient, the cable and the device.", silence/1000)
	if m.unsampled {
		words = fmt.Sprintf("Samples are missing, so no beat has been seen for %d s: check the patient, the leads and the device.", silence/1000)
	}
	if m.linkFault != "" {
		words = fmt.Sprintf("The link to the device is down (%s): check the cable and the device.", m.linkFault)
	}
	if m.restarted {
		return "The patient is not monitored since a restart. " + words
	}
	return words
}

// endSilence ends the alarms of a silence, at a beat.
func (m *Monitor) endSilence(b device.Beat, gap bool) {
	// A file has no silences, only holes in its clock.
	if hole := b.Time - b.RR/1000 - m.last.Time; gap && b.Flags&device.Calibrating == 0 && hole >= seconds(m.settings.SignalLostS) {
		m.loseSignal(fmt.Sprintf("Nothing was recorded for %.0f s before this beat.", hole.Float()))
	}
	m.end(&m.noBeat)
	m.end(&m.lost)
	m.linkFault, m.restarted, m.unsampled = "", false, false
}
