package fit

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/stream"
	"tiltwatch/stream/alert"
)

// Source is one recording with what is known of it.
type Source struct {
	Recording *device.Recording
	// Patient is the same for tests that must stay on one side of a split.
	Patient string
	// Outcome may be empty: a syncope marker then says that the patient fainted.
	Outcome string
}

// test is what the engine made of one recording.
type test struct {
	name, centre, patient, outcome string
	fainted                        bool
	// moments are the upright beats before the faint or the tilt-down.
	moments []moment
	// up is the first of them, and end the faint or the tilt-down.
	up, end   device.Milli
	alerts    []alert.Alert
	suggested alert.Class
}

type moment struct {
	// left is the seconds until the faint or the tilt-down.
	left  float64
	signs alert.Signs
	// risk is under the settings in force.
	risk float64
}

var (
	faintWords = []string{"mixed", "cardioinhibitory", "vasodepressor", "faint", "syncope", "positive", "vvs", "vvs1", "vvs2"}
	otherWords = []string{"negative", "pots", "orthostatic_hypotension", "healthy", "control", "cg"}
)

func newTest(name string, source Source, protocol configs.Protocol) (*test, error) {
	t := &test{name: name, patient: source.Patient, outcome: strings.ToLower(source.Outcome)}
	end, marked := endOf(source.Recording)
	t.fainted = slices.Contains(faintWords, t.outcome) || t.outcome == "" && marked == device.Syncope
	if t.outcome != "" && !t.fainted && !slices.Contains(otherWords, t.outcome) {
		return nil, fmt.Errorf("its outcome is %.40q: give one of %s", source.Outcome, strings.Join(slices.Concat(faintWords, otherWords), ", "))
	}
	if marked == "" {
		return nil, errors.New("it has no tilt-down or syncope marker: give tilt_s and down_s in a manifest")
	}
	engine := stream.New(protocol)
	for _, event := range source.Recording.Corrected().Events() {
		engine.Apply(event)
		if signs, ok := engine.Signs(); ok && event.Kind == device.BeatArrived && event.Beat.Time < end {
			risks := engine.Risks()
			t.moments = append(t.moments, moment{(end - event.Beat.Time).Float(), signs, float64(risks[len(risks)-1])})
		}
	}
	if len(t.moments) == 0 {
		return nil, errors.New("it has no upright beat with a pressure: check that it has SBP or mean pressure, and a tilt-up")
	}
	t.up, t.end = end-device.FromFloat(t.moments[0].left), end
	t.alerts, t.suggested = engine.Alerts(), engine.Record().Outcome().Class
	return t, nil
}

// endOf gives the first syncope marker, or else the last tilt-down, which stands in for it.
func endOf(r *device.Recording) (at device.Milli, kind device.MarkerKind) {
	for _, m := range r.Markers {
		if m.Kind == device.Syncope && (kind != device.Syncope || m.Time < at) ||
			m.Kind == device.TiltDown && kind != device.Syncope && (kind == "" || m.Time > at) {
			at, kind = m.Time, m.Kind
		}
	}
	return at, kind
}

// leadInForce is the lead of the warning under the present settings.
func (t *test) leadInForce(threshold float64) float64 {
	for _, m := range t.moments {
		if m.risk >= threshold {
			return m.left
		}
	}
	return noWarning
}
