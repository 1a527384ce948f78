package archive

import (
	"crypto/rand"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"time"
	"unicode/utf8"

	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/stream"
	"tiltwatch/stream/alert"
)

// Details is what an operator enters about a test.
type Details struct {
	// Subject is a study code, never a name.
	Subject string `json:"subject"`
	Age     *int   `json:"age"`
	Notes   string `json:"notes"`
}

// Years gives the age, and 0 where it is unknown.
func (d Details) Years() int {
	if d.Age == nil {
		return 0
	}
	return *d.Age
}

// Validate says what is wrong with the details.
func (d Details) Validate() error {
	const subjectRunes, notesRunes, oldest = 100, 10_000, 120
	switch {
	case utf8.RuneCountInString(d.Subject) > subjectRunes:
		return fmt.Errorf("the subject code is longer than %d characters: shorten it", subjectRunes)
	case utf8.RuneCountInString(d.Notes) > notesRunes:
		return fmt.Errorf("the notes are longer than %d characters: shorten them", notesRunes)
	case d.Age != nil && (*d.Age < 0 || *d.Age > oldest):
		return fmt.Errorf("the age is %d: give years from 0 to %d", *d.Age, oldest)
	}
	return nil
}

// Session describes one stored test.
type Session struct {
	ID      string    `json:"id"`
	Started time.Time `json:"started"`
	Details
	// Label is a researcher's own name for the test's group.
	Label    string `json:"label,omitempty"`
	Protocol string `json:"protocol"`
	// Version is that of the program that recorded it.
	Version string `json:"version"`
	// Source says where the beats came from.
	Source    string      `json:"source"`
	Suggested alert.Class `json:"suggested,omitempty"`
	Confirmed alert.Class `json:"confirmed,omitempty"`
	Simulated bool        `json:"simulated"`
	// Ended is false for a test that is running or was interrupted.
	Ended bool `json:"ended"`
	Beats int  `json:"beats"`
	// LastBeat is when the newest beat arrived, which tells how long an outage was.
	LastBeat time.Time `json:"last_beat"`
}

// Test is a session with all that was stored of it.
type Test struct {
	Session Session `json:"session"`
	// Settings is the protocol that was in force, as TOML.
	Settings string         `json:"settings"`
	Events   []device.Event `json:"events"`
	// Alerts are those that were raised at the time.
	Alerts []alert.Alert `json:"alerts"`
	// Conclusion is nil until a doctor has finished the test.
	Conclusion *stream.Conclusion `json:"conclusion,omitempty"`
	// Waves is nil for a test without any.
	Waves *Waves `json:"-"`
}

var validID = regexp.MustCompile(`^\d{8}-\d{4}-[a-z0-9]{4}$`)

// NewTest starts an empty test with an ID of its own: the date, the time and four random characters.
func NewTest(details Details, protocol configs.Protocol, source, version string) *Test {
	if details.Age == nil && protocol.Outcome.AgeYears > 0 {
		details.Age = &protocol.Outcome.AgeYears
	}
	now := time.Now().Truncate(time.Millisecond)
	return &Test{Settings: protocol.Text(), Session: Session{
		ID:      now.Format("20060102-1504-") + strings.ToLower(rand.Text()[:4]),
		Started: now, LastBeat: now, Details: details, Protocol: protocol.Name, Version: version, Source: source,
	}}
}

// Fill makes the test that of a recording read from a file.
func (t *Test) Fill(recording *device.Recording) error {
	t.Events, t.Waves = recording.Events(), WavesOf(recording)
	engine, err := t.Engine()
	if err != nil {
		return err
	}
	t.Alerts, t.Session.Suggested = engine.Alerts(), engine.Record().Outcome().Class
	return nil
}

// Protocol reads the settings that were in force, with the subject's age as it now stands.
func (t *Test) Protocol() (configs.Protocol, error) {
	p, err := configs.Parse("", "the settings of session "+t.Session.ID, []byte(t.Settings))
	p.Outcome.AgeYears = t.Session.Years()
	return p, err
}

// Engine runs the stored events, and so stands where the test stood.
func (t *Test) Engine() (*stream.Engine, error) {
	protocol, err := t.Protocol()
	if err != nil {
		return nil, err
	}
	engine := stream.New(protocol)
	for _, event := range t.Events {
		engine.Apply(event)
	}
	return engine, nil
}

// Note brings the fields that follow from the events up to date with one more.
func (s *Session) Note(event device.Event) {
	switch event.Kind {
	case device.BeatArrived:
		s.Beats++
	case device.Recognised:
		s.Simulated = s.Simulated || event.Info.Simulated
	case device.Confirmed:
		s.Confirmed = alert.Class(event.Text)
	case device.Ended:
		s.Ended = true
	}
}

// ErrNotFound is wrapped by the error for an unknown session.
var ErrNotFound = errors.New("no such session")
