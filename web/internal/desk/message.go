package desk

import (
	"reflect"
	"slices"

	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/stream"
	"tiltwatch/stream/alert"
	"tiltwatch/stream/archive"
)

// Mode says what a board shows.
type Mode string

// The modes. A live or replayed test can be simulated too: see [stream.Feed].
const (
	Idle   Mode = "idle"
	Check  Mode = "check" // beats are shown but not recorded
	Live   Mode = "live"
	Replay Mode = "replay"
)

// About is what seldom changes during a test.
type About struct {
	Mode Mode `json:"mode"`
	// Name is the replayed file, or the live source.
	Name      string `json:"name"`
	SessionID string `json:"session_id,omitempty"`
	archive.Details
	// Interrupted lists the tests that can be continued.
	Interrupted []archive.Session `json:"interrupted,omitempty"`
	// Continued is set for a test that a restart of the program took up by itself.
	Continued bool `json:"continued,omitempty"`
	// Rehearsal is set for a replay whose simulated patient answers the markers.
	Rehearsal bool `json:"rehearsal,omitempty"`
	// Outline is the whole of a replayed test, to jump about in.
	Outline *Outline `json:"outline,omitempty"`
}

// message is a snapshot or an update; docs/api.md describes it. A part that
// has not changed is left out. It shares nothing that the engine changes.
type message struct {
	Type    string           `json:"type"`
	Seq     int              `json:"seq"`
	State   state            `json:"state"`
	Setting *setting         `json:"setting,omitempty"`
	Beats   *beatColumns     `json:"beats,omitempty"`
	Marks   marks            `json:"marks,omitzero"`
	Markers *[]device.Marker `json:"markers,omitempty"`
	// Windows has null for each one that is as before.
	Windows []*windowView            `json:"windows,omitempty"`
	Heat    *tail[stream.HeatColumn] `json:"heat,omitempty"`
	Alerts  *tail[alert.Alert]       `json:"alerts,omitempty"`
}

// tail replaces a list from an index on.
type tail[T any] struct {
	From  int `json:"from"`
	Items []T `json:"items"`
}

type state struct {
	Clock      device.Milli  `json:"clock_s"`
	Phase      stream.Phase  `json:"phase"`
	Ended      bool          `json:"ended"`
	Risk       alert.Risk    `json:"risk"`
	SoundPause device.Milli  `json:"sound_pause_s"`
	Playback   *Playback     `json:"playback,omitempty"`
	Alarms     []alert.Alarm `json:"alarms"`
	Next       step          `json:"next"`
	// Silent is the time since the last beat, once the next is overdue.
	Silent device.Milli `json:"silent_s,omitempty"`
	Looks  string       `json:"looks,omitempty"`
}

type setting struct {
	About
	Protocol   string            `json:"protocol"`
	Steps      configs.Steps     `json:"steps"`
	Breathing  configs.Breathing `json:"breathing"`
	MarginS    float64           `json:"margin_s"`
	StaleS     float64           `json:"stale_s"`
	Feed       stream.Feed       `json:"feed"`
	Precursors []alert.Precursor `json:"precursors"`
	Start      device.Milli      `json:"start_s"`
	PauseS     float64           `json:"pause_s"`
	SupineS    float64           `json:"supine_s"`
	PeriodS    float64           `json:"period_s"`
	LeastBeats int               `json:"provisional_beats"`
	SleepFault string            `json:"sleep_fault,omitempty"`
}

type beatColumns struct {
	From int            `json:"from"`
	Time []device.Milli `json:"time_s"`
	RR   []device.Milli `json:"rr_ms"`
	SBP  []device.Milli `json:"sbp_mmhg"`
	DBP  []device.Milli `json:"dbp_mmhg"`
	MAP  []device.Milli `json:"map_mmhg"`
	Risk rounded        `json:"risk"`
}

// marks lists beats by number.
type marks struct {
	Gaps   []int `json:"gaps,omitempty"`
	BadRR  []int `json:"bad_rr,omitempty"`
	BadSBP []int `json:"bad_sbp,omitempty"`
	// FromPulse were timed in a pulse wave, and Calibrating lack a value because the cuff was.
	FromPulse   []int `json:"from_pulse,omitempty"`
	Calibrating []int `json:"calibrating,omitempty"`
}

// cursor is what the watchers already have.
type cursor struct {
	setting        *setting
	beats, settled int
	markers        []device.Marker
	windows        []stream.Window
	heat           []stream.HeatColumn
	alerts         []alert.Alert
}

// compose gives all that is new since the cursor, and moves the cursor.
func (b *board) compose(kind string) *message {
	e, now := b.engine, b.setting()
	m := &message{Type: kind, Seq: b.seq, State: b.state()}
	if !reflect.DeepEqual(now, b.sent.setting) {
		m.Setting, b.sent.setting = now, now
	}
	b.sent.addBeats(m, e)
	b.sent.addMarkersAndHeat(m, e)
	b.sent.addWindows(m, e.Windows())
	b.sent.addAlerts(m, e.Alerts())
	return m
}

func (b *board) state() state {
	e := b.engine
	s := state{
		Clock: max(b.clock, e.Now()), Phase: e.Phase(), Ended: e.Ended(), Risk: e.Risk(), Playback: b.playback,
		Next: nextStep(e, b.protocol.Steps), Looks: b.looks,
	}
	s.Risk.Reasons, s.Alarms = slices.Clone(s.Risk.Reasons), e.Alarms(s.Clock)
	s.SoundPause = device.FromDuration(b.pause.left(s.Alarms))
	if beats := e.Beats(); len(beats) > 0 && !s.Ended {
		last := beats[len(beats)-1]
		// A calibrating cuff gives no pulse for some seconds, so only the waves can tell a silence.
		told := last.Flags&device.PulseInterval == 0 || e.Feed().Silent || len(e.Feed().Channels) == 0
		if silent := s.Clock - last.Time; told && silent >= b.usualWait+device.FromFloat(b.protocol.Alerts.NoBeatS) {
			s.Silent = silent
		}
	}
	return s
}

func (b *board) setting() *setting {
	e, p := b.engine, &b.protocol
	s := &setting{
		About: b.about, Protocol: p.Title, Steps: p.Steps, Breathing: p.Breathing, Feed: e.Feed(), Precursors: slices.Clone(e.Precursors()),
		MarginS: p.Windows.MarginS, PeriodS: p.Windows.PeriodS, LeastBeats: p.Windows.ProvisionalBeats,
		StaleS: p.Alerts.NoBeatS, PauseS: p.Alerts.PauseS, SupineS: p.Outcome.SupineS,
		Start: device.Start(e.Beats()), SleepFault: b.sleepFault,
	}
	if b.about.Outline != nil {
		s.Start = b.about.Outline.zero
	}
	return s
}

func (c *cursor) addBeats(m *message, e *stream.Engine) {
	beats, risks := e.Beats(), e.Risks()
	if len(beats) > c.beats {
		m.Beats = &beatColumns{From: c.beats}
	}
	for i := c.beats; i < len(beats); i++ {
		b, to := beats[i], m.Beats
		to.Time, to.RR, to.SBP, to.DBP = append(to.Time, b.Time), append(to.RR, b.RR), append(to.SBP, b.SBP), append(to.DBP, b.DBP)
		to.MAP = append(to.MAP, b.MAP)
		if i < len(risks) {
			to.Risk = append(to.Risk, float64(risks[i]))
		}
		if e.Marks(i).Gap {
			m.Marks.Gaps = append(m.Marks.Gaps, i)
		}
		if b.Flags&device.PulseInterval != 0 {
			m.Marks.FromPulse = append(m.Marks.FromPulse, i)
		}
		if b.Flags&device.Calibrating != 0 {
			m.Marks.Calibrating = append(m.Marks.Calibrating, i)
		}
	}
	for i := c.settled; i < e.Settled(); i++ {
		found := e.Marks(i)
		if found.BadRR {
			m.Marks.BadRR = append(m.Marks.BadRR, i)
		}
		if found.BadSBP {
			m.Marks.BadSBP = append(m.Marks.BadSBP, i)
		}
	}
	c.beats, c.settled = len(beats), e.Settled()
}

func (c *cursor) addMarkersAndHeat(m *message, e *stream.Engine) {
	heat, from := e.Heat(), len(c.heat)
	if markers := e.Markers(); !slices.Equal(markers, c.markers) {
		m.Markers, c.markers = new(append([]device.Marker{}, markers...)), markers
	}
	// The engine rewrites the heat map into a new array.
	if from > 0 && (len(heat) < from || &heat[from-1] != &c.heat[from-1]) {
		from = commonPrefix(heat, c.heat, func(a, b stream.HeatColumn) bool {
			return a.Time == b.Time && slices.Equal(a.MIRR, b.MIRR) && slices.Equal(a.MISBP, b.MISBP) && slices.Equal(a.GPI, b.GPI)
		})
	}
	if from < max(len(heat), len(c.heat)) {
		m.Heat = &tail[stream.HeatColumn]{from, append([]stream.HeatColumn{}, heat[from:]...)}
	}
	c.heat = heat
}

func (c *cursor) addAlerts(m *message, alerts []alert.Alert) {
	from := commonPrefix(alerts, c.alerts, func(a, b alert.Alert) bool {
		return (a.Ended == nil) == (b.Ended == nil) && (a.Acknowledged == nil) == (b.Acknowledged == nil)
	})
	if from < len(alerts) {
		c.alerts = slices.Clone(alerts)
		m.Alerts = &tail[alert.Alert]{from, c.alerts[from:]}
	}
}

func commonPrefix[T any](a, b []T, same func(T, T) bool) (n int) {
	for n < min(len(a), len(b)) && same(a[n], b[n]) {
		n++
	}
	return n
}
