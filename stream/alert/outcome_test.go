package alert

import (
	"strings"
	"testing"

	"tiltwatch/configs"
	"tiltwatch/device"
)

// tilt is a test whose patient was tilted at 120 s, and is marked as it goes.
type tilt struct {
	*patient
	markers []device.Marker
	down    *device.Milli
}

func newTilt() *tilt { return &tilt{patient: resting().tilted()} }

func (t *tilt) faint() {
	t.slide(120, 55).steady(10, 800, 55)
	t.markers = append(t.markers, device.Marker{Kind: device.Syncope, Time: t.clock})
	t.lower()
}

func (t *tilt) lower() {
	t.down = new(t.clock + 1)
	t.steady(80, 800, 120)
}

func (t *tilt) outcome() Outcome {
	test := Test{Beats: t.beats, Gaps: make([]bool, len(t.beats)), Markers: t.markers, Tilts: []Tilt{{Up: &t.posture.Since, Down: t.down}}, Ended: true}
	for i := 1; i < len(t.beats); i++ {
		test.Gaps[i] = t.beats[i].GapAfter(t.beats[i-1])
	}
	return Suggest(test, new(configs.Default()))
}

func TestTheLongestPauseIsOfTheWholeTiltAndItsRecovery(t *testing.T) {
	for name, c := range map[string]struct {
		course func(*tilt)
		class  Class
		pause  float64
		doubt  string
	}{
		"Syncope is marked minutes late": {func(t *tilt) {
			t.steady(1, 14_000, 118).steady(9, 800, 118).steady(1, 24_000, 118).steady(110, 800, 120)
			t.faint()
		}, Cardioinhibitory, 24, ""},
		"a minute and a half after tilt-down": {func(t *tilt) { t.faint(); t.steady(30, 800, 120).steady(1, 9000, 90) }, Cardioinhibitory, 9, ""},
		"a lost electrode long before the faint": {func(t *tilt) {
			t.steady(1, 8000, 120).steady(800, 800, 120)
			t.faint()
		}, Vasodepressor, 8, "lost electrode"},
		"a slowing and a collapse long before the faint": {func(t *tilt) {
			t.steady(4, 1000, 110).steady(4, 1400, 90).steady(1, 5000, 60).steady(12, 1000, 60).steady(800, 800, 120)
			t.faint()
		}, Cardioinhibitory, 5, ""},
		"missed beats without a faint": {func(t *tilt) { t.steady(1, 4000, 120).steady(50, 800, 120); t.lower() }, Negative, 4, "missed beats"},
		"24 s without a faint":         {func(t *tilt) { t.steady(1, 24_000, 120).steady(50, 800, 120); t.lower() }, Undetermined, 24, "lost electrode"},
		"flagged by the device": {func(t *tilt) {
			t.steady(1, 7000, 120)
			t.beats[len(t.beats)-1].Flags = device.DoubtfulRR
			t.faint()
		}, Vasodepressor, 7, "did not vouch"},
		"a hole in the recording": {func(t *tilt) { t.clock += 30_000; t.faint() }, Vasodepressor, 0.8, "no beat was recorded for 30 s from 7:20"},
	} {
		test := newTilt()
		c.course(test)
		o := test.outcome()
		if got := o.LongestPause; o.Class != c.class || got.Value != c.pause || !strings.Contains(got.Doubt, c.doubt) || (got.Doubt == "") != (c.doubt == "") {
			t.Errorf("%s: %s with %+v: %q", name, o.Class, *got, o.Evidence)
		}
	}
}

func TestTheLowestPressureIsSmoothedOverSeconds(t *testing.T) {
	slow := newTilt()
	slow.steady(4, 800, 30).steady(100, 800, 120) // a calibration
	slow.steady(1, 5200, 103).steady(1, 1900, 67).steady(1, 3300, 69).steady(1, 3800, 57).steady(1, 5000, 47).steady(1, 1500, 61).steady(4, 1500, 85)
	slow.lower()
	if got := slow.outcome().LowestSBP; got.Value != 57 || got.Doubt != "" {
		t.Errorf("got %+v, want 57 mmHg", *got)
	}
}

func TestTheLowestPressureSaysWhenItIsInDoubt(t *testing.T) {
	for doubt, course := range map[string]func(*tilt){
		"may be the cuff":     func(t *tilt) { t.steady(20, 800, 40).steady(600, 800, 120) },
		"may have been lower": func(t *tilt) { t.slide(120, 90).steady(20, 800, 0) },
	} {
		test := newTilt()
		course(test)
		test.markers = []device.Marker{{Kind: device.Syncope, Time: test.clock}}
		test.lower()
		if got := test.outcome().LowestSBP; !strings.Contains(got.Doubt, doubt) {
			t.Errorf("got %+v, want that it %s", *got, doubt)
		}
	}
}

func TestEvidenceCountsFromTheStartOfTheTest(t *testing.T) {
	test := &tilt{patient: &patient{Monitor: NewMonitor(new(configs.Default().Alerts)), clock: 2_916_000}}
	test.steady(150, 800, 120).tilted().steady(3874, 800, 120)
	test.faint()
	if evidence := test.outcome().Evidence[0]; evidence != "Syncope was marked at 1:00:00." {
		t.Error(evidence)
	}
}

func TestAFaintIsToldFromRateAndMeanAlone(t *testing.T) {
	for want, course := range map[Class]func(*patient){
		Negative:      func(p *patient) { p.ramp(600, 85, 85, 90, 88) },
		Mixed:         func(p *patient) { p.ramp(60, 85, 60, 90, 50) },
		Vasodepressor: func(p *patient) { p.ramp(400, 85, 85, 90, 52) }, // too slow for the last five minutes to show
	} {
		test := &tilt{patient: meanOnly()}
		course(test.patient)
		test.down = new(test.clock)
		test.ramp(60, 70, 70, 90, 90)
		if o := test.outcome(); o.Class != want || o.LowestSBP != nil || o.LowestMAP == nil || strings.Contains(strings.Join(o.Evidence, " "), "SBP") {
			t.Errorf("got %s, want %s: %q", o.Class, want, o.Evidence)
		}
	}
}

func TestOrthostaticHypotensionNeedsABaselineThatCanBeTrusted(t *testing.T) {
	for name, c := range map[string]struct {
		supine  [][2]device.Milli // so many beats at an SBP
		upright [2]device.Milli   // at first, and from minute five on
		class   Class
		says    string
	}{
		"a settled rest":      {[][2]device.Milli{{150, 140}}, [2]device.Milli{110, 110}, OrthostaticHypotension, "30 under the supine 140"},
		"a minute's rest":     {[][2]device.Milli{{75, 140}}, [2]device.Milli{110, 110}, Negative, "baseline is too short"},
		"a rest that settles": {[][2]device.Milli{{90, 140}, {60, 118}}, [2]device.Milli{110, 110}, Negative, "no sustained fall"},
		"a late drift":        {[][2]device.Milli{{150, 150}}, [2]device.Milli{150, 125}, Negative, "cuff's drift"},
		"a late fall":         {[][2]device.Milli{{150, 120}}, [2]device.Milli{120, 95}, OrthostaticHypotension, "25 under"},
	} {
		p := &patient{Monitor: NewMonitor(new(configs.Default().Alerts))}
		for _, part := range c.supine {
			p.steady(int(part[0]), 800, part[1])
		}
		p.posture = Posture{Upright: true, Since: p.clock}
		test := &tilt{patient: p.steady(375, 800, c.upright[0]).steady(500, 800, c.upright[1])}
		test.lower()
		if o := test.outcome(); o.Class != c.class || !strings.Contains(strings.Join(o.Evidence, " "), c.says) {
			t.Errorf("%s: got %s: %q", name, o.Class, o.Evidence)
		}
	}
}

func TestASlowingNearTheLimitIsCalledClose(t *testing.T) {
	for rate, want := range map[float64]struct {
		class Class
		close bool
	}{80: {Vasodepressor, false}, 74: {Vasodepressor, true}, 70: {Mixed, true}, 60: {Mixed, false}} {
		test := &tilt{patient: meanOnly().ramp(40, rate, rate, 90, 50).ramp(10, rate, rate, 50, 50)}
		test.down = new(test.clock)
		test.ramp(60, rate, rate, 90, 90)
		if o := test.outcome(); o.Class != want.class || strings.Contains(strings.Join(o.Evidence, " "), "close call") != want.close {
			t.Errorf("from 85 to %g bpm: %s: %q", rate, o.Class, o.Evidence)
		}
	}
}

func TestATiltThatEndsOnAFallIsNotCalledUneventful(t *testing.T) {
	test := &tilt{patient: meanOnly().ramp(600, 85, 85, 150, 150).ramp(60, 85, 85, 150, 105)}
	test.down = new(test.clock)
	test.ramp(60, 70, 70, 140, 140)
	if evidence := strings.Join(test.outcome().Evidence, " "); !strings.Contains(evidence, "ended on a fall") || strings.Contains(evidence, "no sustained fall") {
		t.Error(evidence)
	}
}
