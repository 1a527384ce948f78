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
