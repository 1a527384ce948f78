package alert

import (
	"slices"

	"tiltwatch/configs"
	"tiltwatch/device"
)

// Monitor holds the alerts of one test and the state of every rule behind them.
type Monitor struct {
	settings *configs.Alerts
	board

	// last is the newest beat, once started.
	last           device.Beat
	started, ended bool

	// linkFault is why the link is down, and empty while it is up.
	linkFault string
	// restarted is set from a restart of the program until the next beat.
	restarted bool
	// unsampled is set from missing samples until the next beat.
	unsampled bool
	// soundsAgain is the length of a silence in waves at which its alarm next sounds.
	soundsAgain device.Milli

	rules []rule
	// newest is kept here so that no beat allocates.
	newest            heartbeat
	cuff              cuff
	noBeat, lost      slot
	warning           warning
	rrShift, sbpShift shiftAdvisory
	precursors        []announced
}

// NewMonitor starts a test under settings that have been validated.
func NewMonitor(settings *configs.Alerts) *Monitor {
	m := &Monitor{settings: settings, warning: newWarning(settings)}
	for _, d := range declarations {
		if d.rules != nil {
			m.rules = append(m.rules, d.rules(settings)...)
		}
	}
	return m
}

// Expect makes room for so many more beats. It changes no result.
func (m *Monitor) Expect(beats int) {
	w := &m.warning
	w.history = slices.Grow(w.history, beats)
	for _, t := range [...]*trend{&w.sbp, &w.dbp, &w.rate, &w.mean.pressure} {
		t.expected = beats
	}
}

// Posture is how the patient stands at a beat.
type Posture struct {
	Upright bool
	// Since is the time of the tilt-up.
	Since device.Milli
}

// Beat takes the next raw beat. gap says that beats may be lost before it.
func (m *Monitor) Beat(b device.Beat, gap bool, posture Posture) {
	m.now = b.Time
	m.endSilence(b, gap)
	interval := b.RR / 1000
	if interval == 0 && m.started && b.Flags&device.AfterBreak == 0 {
		interval = min(b.Time-m.last.Time, seconds(m.settings.PauseS))
	}
	m.newest = heartbeat{b, gap, m.cuff.holds(vouched(b)), interval}
	for _, r := range m.rules {
		r.beat(&m.board, &m.newest)
	}
	m.warning.watch(&m.board, b, m.newest.held, posture)
	m.retirePrecursors()
	m.last, m.started = b, true
}

// Event takes any event but a beat, at time now.
func (m *Monitor) Event(event device.Event, now device.Milli) {
	m.now = now
	for _, r := range m.rules {
		r.event(&m.board, event)
	}
	switch {
	case event.Kind == device.Acknowledged:
		m.acknowledge(Kind(event.Text), event.Span)
	case event.Kind == device.Ended:
		m.ended = true
		m.endWithTheTest()
		m.warning.withhold("The test has ended")
	case m.started && !m.ended:
		m.watchLink(event)
	}
}

// Alerts gives every alert in order of raising. The slice is valid until the next beat or event.
func (m *Monitor) Alerts() []Alert { return m.alerts }

// seconds turns a setting into a time.
func seconds(s float64) device.Milli { return device.FromFloat(s) }

// vouched gives b without the values that the device flags as doubtful.
func vouched(b device.Beat) device.Beat {
	if b.Flags&device.DoubtfulRR != 0 {
		b.RR = 0
	}
	if b.Flags&device.DoubtfulPressure != 0 {
		b.SBP, b.DBP, b.MAP = 0, 0, 0
	}
	return b
}

func sbpOf(b device.Beat) float64 { return b.SBP.Float() }
func dbpOf(b device.Beat) float64 { return b.DBP.Float() }
func mapOf(b device.Beat) float64 { return b.MAP.Float() }
