package stream

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/device/sim"
	"tiltwatch/stream/alert"
)

func ofKind(alerts []alert.Alert, kind alert.Kind) []alert.Alert {
	return slices.DeleteFunc(slices.Clone(alerts), func(a alert.Alert) bool { return a.Kind != kind })
}

func kindsOf(alerts []alert.Alert) (kinds []alert.Kind) {
	for _, a := range alerts {
		kinds = append(kinds, a.Kind)
	}
	return kinds
}

// retimed makes each beat's time the sum of the intervals so far.
func retimed(beats []device.Beat) []device.Beat {
	var clock device.Milli
	for i := range beats {
		clock += beats[i].RR
		beats[i].Time = clock / 1000
	}
	return beats
}

// changed gives steady beats of which those in [from, to) are altered.
func changed(n, from, to int, alter func(b *device.Beat, i int)) []device.Beat {
	beats := steadyBeats(n)
	for i := from; i < to; i++ {
		alter(&beats[i], i-from)
	}
	return retimed(beats)
}

func pressure(sbp device.Milli) func(*device.Beat, int) {
	return func(b *device.Beat, _ int) { b.SBP, b.DBP = sbp*1000, sbp*600 }
}

func interval(ms device.Milli) func(*device.Beat, int) {
	return func(b *device.Beat, _ int) { b.RR = ms * 1000 }
}

func TestPauseIsRaisedInEveryCleaningMode(t *testing.T) {
	beats := retimed([]device.Beat{{RR: 800_000}, {RR: 900_000}, {RR: 4_500_000}, {RR: 1_200_000}})
	for _, mode := range []string{"paper", "drop", "keep"} {
		alerts := Run(&device.Recording{Beats: beats}, withArtefacts(mode)).Result().Alerts
		if len(alerts) != 1 || alerts[0].Kind != alert.Pause || alerts[0].Priority != alert.High || alerts[0].Time != 6200 {
			t.Errorf("%s: got %+v, want one high pause at 6.2 s", mode, alerts)
		}
	}
}

func TestVitalAlarms(t *testing.T) {
	tilt := markerAt(device.TiltUp, 150)
	for name, c := range map[string]struct {
		beats    []device.Beat
		markers  []device.Marker
		want     []alert.Kind
		priority alert.Priority
	}{
		"a dip of three beats, upright": {beats: changed(700, 600, 603, pressure(45)), markers: []device.Marker{tilt}},
		"two missed beats, upright":     {beats: changed(700, 600, 602, interval(2000)), markers: []device.Marker{tilt}},
		"a burst of five fast beats":    {beats: changed(200, 100, 105, interval(330))},
		"SBP 75":                        {changed(200, 100, 120, pressure(75)), nil, []alert.Kind{alert.Hypotension}, alert.Medium},
		"SBP 50":                        {changed(200, 100, 120, pressure(50)), nil, []alert.Kind{alert.Hypotension}, alert.High},
		"35 bpm":                        {changed(200, 100, 110, interval(1700)), nil, []alert.Kind{alert.Bradycardia}, alert.Medium},
		"150 bpm":                       {changed(200, 100, 130, interval(400)), nil, []alert.Kind{alert.Tachycardia}, alert.Medium},
		"no pressure for 30 s":          {changed(200, 100, 130, pressure(0)), nil, []alert.Kind{alert.SignalLost}, alert.Medium},
		"every third pressure is lost": {changed(300, 100, 160, func(b *device.Beat, i int) {
			if i%3 == 0 {
				b.SBP = 0
			}
		}), nil, []alert.Kind{alert.PoorSignal}, alert.Low},
	} {
		alerts := engineAfter(c.beats, c.markers...).Alerts()
		if !slices.Equal(kindsOf(alerts), c.want) {
			t.Errorf("%s: got %+v, want %v", name, alerts, c.want)
		} else if len(alerts) > 0 && (alerts[0].Priority != c.priority || alerts[0].Ended == nil) {
			t.Errorf("%s: got %+v, want priority %s, and an end", name, alerts[0], c.priority)
		}
	}
}

func TestSilenceRaisesNoBeatOnABeatByBeatLinkOnly(t *testing.T) {
	for batched, want := range map[bool][]alert.Kind{false: {alert.NoBeat, alert.SignalLost}, true: {alert.SignalLost}} {
		e := engineAfter(steadyBeats(20))
		for _, span := range []device.Milli{3000, 4000, 15_000} {
			e.Apply(device.Event{Kind: device.Silence, At: 20_000 + span, Span: span, Batched: batched})
		}
		if !slices.Equal(kindsOf(e.Alerts()), want) {
			t.Fatalf("batched %v: got %+v, want %v", batched, e.Alerts(), want)
		}
		if first := e.Alerts()[0]; !batched && (first.Time != 23_000 || !strings.Contains(first.Message, "the patient or the cable")) {
			t.Errorf("got %+v", first)
		}
		e.Apply(device.Event{Kind: device.BeatArrived, Beat: device.Beat{Time: 36_000, RR: 1_000_000}})
		if slices.ContainsFunc(e.Alerts(), func(a alert.Alert) bool { return a.Ended == nil }) {
			t.Errorf("batched %v: a beat did not end %+v", batched, e.Alerts())
		}
	}
}

func TestAnArrestWithoutASlideIsWarnedOf(t *testing.T) {
	beats := changed(620, 600, 620, func(b *device.Beat, _ int) { b.RR, b.SBP, b.DBP = 1_450_000, b.SBP*87/100, b.DBP*87/100 })
	warnings := ofKind(engineAfter(beats, markerAt(device.TiltUp, 150)).Alerts(), alert.SyncopeWarning)
	if len(warnings) != 1 || warnings[0].Time > beats[607].Time || !strings.Contains(warnings[0].Message, "rate 41 bpm") {
		t.Errorf("got %+v, want one warning within eight beats that names the rate", warnings)
	}
}

// firstRelease is every setting as the first release printed and stored them.
func firstRelease(t *testing.T) configs.Protocol {
	t.Helper()
	protocol, err := configs.Load("", "testdata/first_release.toml")
	if err != nil {
		t.Fatal(err)
	}
	return protocol
}

func TestAFlaggedRecalibrationStepIsNoFall(t *testing.T) {
	for _, protocol := range []configs.Protocol{configs.Default(), firstRelease(t)} {
		for flags, want := range map[device.Flags]int{device.Recalibrated: 0, 0: 1} {
			beats := changed(800, 600, 800, pressure(66))
			beats[600].Flags = flags
			record := Run(&device.Recording{Beats: beats, Markers: []device.Marker{markerAt(device.TiltUp, 150)}}, protocol)
			if got := ofKind(record.alerts.alerts, alert.SyncopeWarning); len(got) != want {
				t.Errorf("%s, flags %d: got %+v, want %d warnings", protocol.Alerts.Warning.Model, flags, got, want)
			}
		}
	}
}

// The expected values are those of the first release's own code.
func TestTheFirstReleasesSettingsGiveItsRisk(t *testing.T) {
	recording := simulated(t, sim.Mixed, 1)
	for i := range recording.Beats {
		recording.Beats[i].MAP = 90_000 // which that model never saw
	}
	record := Run(recording, firstRelease(t))
	var sum float64
	for _, risk := range record.Risks() {
		sum += float64(risk)
	}
	const words = "Be ready to lower the table: DBP 72 mmHg, 10% under its recent 79; SBP 106 mmHg, 12% under the supine 121."
	alerts := record.alerts.alerts
	if w := ofKind(alerts, alert.SyncopeWarning); math.Abs(sum+1577.660249115) > 1e-4 || len(w) != 1 || w[0].Time != 2_594_391 || w[0].Message != words {
		t.Errorf("the risks add up to %.9f, with %+v", sum, w)
	}
	if cautions := ofKind(alerts, alert.SyncopeCaution); len(cautions) > 0 {
		t.Errorf("got %+v", cautions)
	}
}

func TestRiskIsWithheldWhereItMeansNothing(t *testing.T) {
	tilt := markerAt(device.TiltUp, 50)
	for name, e := range map[string]*Engine{
		"supine":        engineAfter(steadyBeats(200)),
		"lowered again": engineAfter(steadyBeats(200), tilt, markerAt(device.TiltDown, 150)),
		"cuff off":      engineAfter(changed(200, 150, 200, pressure(0)), tilt),
	} {
		if risk := e.Risk(); risk.Value != nil || len(risk.Reasons) != 1 {
			t.Errorf("%s: got %+v, want no value and a reason", name, risk)
		}
	}
	if risk := engineAfter(steadyBeats(200), tilt).Risk(); risk.Value == nil || *risk.Value > 0.1 {
		t.Errorf("a steady upright patient has risk %+v", risk)
	}
}

func simulated(t *testing.T, patient sim.Patient, seed uint64) *device.Recording {
	t.Helper()
	recording, err := sim.Generate(patient, seed, configs.Default().Steps)
	if err != nil {
		t.Fatal(err)
	}
	return recording
}

func TestSimulatedPatientsGetTheirOutcomeAndWarning(t *testing.T) {
	for _, patient := range sim.Patients() {
		want := alert.Class(patient)
		if patient == sim.Healthy {
			want = alert.Negative
		}
		faints := want != alert.Negative && want != alert.POTS
		for seed := range uint64(3) {
			marked := simulated(t, patient, seed)
			bare := *marked
			bare.Markers = slices.DeleteFunc(slices.Clone(bare.Markers), func(m device.Marker) bool { return m.Kind == device.Syncope || m.Kind == device.Symptom })
			bare.Beats = slices.Clone(bare.Beats)
			for i := range bare.Beats {
				bare.Beats[i].DBP = 0
			}
			for name, recording := range map[string]*device.Recording{"marked": marked, "without DBP or symptoms": &bare} {
				record := Run(recording, configs.Default())
				outcome, warnings := record.Outcome(), ofKind(record.alerts.alerts, alert.SyncopeWarning)
				if outcome.Class != want {
					t.Errorf("%s %d, %s: got %s: %v", patient, seed, name, outcome.Class, outcome.Evidence)
				} else if faints != (len(warnings) > 0) || faints && warnings[0].Time >= *outcome.Faint {
					t.Errorf("%s %d, %s: warnings %+v", patient, seed, name, warnings)
				}
			}
		}
	}
}

func TestOrthostaticHypotensionIsToldByItsTiming(t *testing.T) {
	for want, beats := range map[string][]device.Beat{
		"initial":   changed(900, 203, 213, pressure(75)),
		"classical": changed(900, 230, 800, pressure(95)),
		"delayed":   changed(900, 500, 800, pressure(95)),
	} {
		markers := []device.Marker{markerAt(device.TiltUp, 200), markerAt(device.TiltDown, 800)}
		outcome := Run(&device.Recording{Beats: beats, Markers: markers}, configs.Default()).Outcome()
		if outcome.Class != alert.OrthostaticHypotension || outcome.Subtype != want {
			t.Errorf("%s: got %s %s: %v", want, outcome.Class, outcome.Subtype, outcome.Evidence)
		}
	}
}

func TestPOTSNeedsALargerRiseInTeenagers(t *testing.T) {
	beats := changed(1300, 210, 1200, interval(630)) // 60 to 95 bpm
	for age, want := range map[int]alert.Class{30: alert.POTS, 15: alert.Negative} {
		e := engineAfter(beats, markerAt(device.TiltUp, 200), markerAt(device.TiltDown, 830))
		e.SetAge(age)
		if outcome := e.Record().Outcome(); outcome.Class != want {
			t.Errorf("age %d: got %s: %v", age, outcome.Class, outcome.Evidence)
		}
	}
}

func TestNoAlertDependsOnLaterBeats(t *testing.T) {
	whole := simulated(t, sim.Cardioinhibitory, 1)
	all := Run(whole, configs.Default()).alerts.alerts
	if len(all) < 3 {
		t.Fatalf("too few alerts to test: %+v", all)
	}
	for i, want := range all {
		e := New(configs.Default())
		for _, event := range whole.Events() {
			if event.At <= want.Time {
				e.Apply(event)
			}
		}
		if want.Ended = nil; len(e.Alerts()) <= i {
			t.Fatalf("%+v is not known at its time", want)
		}
		got := e.Alerts()[i]
		if got.Ended = nil; !reflect.DeepEqual(got, want) {
			t.Errorf("at its time it is %+v, later %+v", got, want)
		}
	}
}

// sawtooth adds three falls of one step and a rise of three, which leaves the level as it was.
func sawtooth(step float64, i int) device.Milli {
	return device.Milli(math.Round(step * (1.5 - float64(i%4))))
}

func TestPrecursorIsRaisedOnlyWhenClearOfOneHalf(t *testing.T) {
	for verdict, step := range map[string]float64{"vasovagal": 300, "healthy": -300, "unclear": 0} {
		beats := changed(400, 0, 400, func(b *device.Beat, i int) {
			if step != 0 {
				b.SBP = 120_000 + sawtooth(step, i) + device.Milli(i*7%11)
			}
		})
		e := engineAfter(beats, markerAt(device.TiltUp, 380))
		raised, shown := ofKind(e.Alerts(), alert.AsymmetryPrecursor), e.Precursors()
		if len(shown) != 1 || shown[0].Window != "H" || shown[0].Verdict != verdict || shown[0].Mirror == nil {
			t.Fatalf("got %+v, want H %s", shown, verdict)
		}
		if (len(raised) == 1) != (step != 0) || len(raised) > 1 {
			t.Errorf("%s: raised %+v", verdict, raised)
		}
	}
}

func TestShiftNamesSignalAndDirectionOnce(t *testing.T) {
	plant := func(b *device.Beat, i int) { b.SBP = 120_000 + (b.SBP-120_000)/4 + sawtooth(2000, i) }
	beats := changed(1500, 600, 1500, plant)
	shifts := ofKind(engineAfter(beats).Alerts(), alert.AsymmetryShift)
	if len(shifts) != 1 || shifts[0].Priority != alert.Low || shifts[0].Stretch.Curve != "mi_sbp" || shifts[0].Time < beats[600].Time {
		t.Fatalf("got %+v, want one low advisory on SBP", shifts)
	}
	if s := shifts[0]; strings.Contains(s.Message, "has fallen") != (s.Stretch.From < 1) {
		t.Errorf("falls are the smaller changes here, but it says %q", s.Message)
	}

	for i := 400; i < len(beats); i += 10 {
		beats[i].SBP = 0
	}
	if shifts := ofKind(engineAfter(beats).Alerts(), alert.AsymmetryShift); len(shifts) > 0 {
		t.Errorf("a rejected window raised %+v", shifts)
	}
}

// engineFed takes the events as a live engine does, not knowing how many will come.
func engineFed(recording *device.Recording) *Engine {
	e := New(configs.Default())
	for _, event := range recording.Events() {
		e.Apply(event)
	}
	return e
}

func TestAnalyzeEqualsOneEngine(t *testing.T) {
	for _, patient := range []sim.Patient{sim.Cardioinhibitory, sim.POTS} {
		recording := simulated(t, patient, 2)
		recording.Beats = slices.Delete(recording.Beats, 900, 940)
		measured := Run(recording, configs.Default()).Result()
		if measured.Alerts = nil; !reflect.DeepEqual(WithoutAlerts(recording.Events(), configs.Default()).Result(), measured) {
			t.Error("the measures differ without the alerts")
		}
		if got, want := Analyze(recording, configs.Default()), engineFed(recording).Record().Result(); !reflect.DeepEqual(got, want) || len(want.Alerts) == 0 {
			t.Errorf("%s: the results differ, with %d and %d alerts", patient, len(got.Alerts), len(want.Alerts))
		}
	}
}
