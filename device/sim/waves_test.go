package sim

import (
	"math"
	"slices"
	"strings"
	"testing"

	"tiltwatch/configs"
	"tiltwatch/device"
)

var shortSteps = configs.Steps{SupineMin: 5, TiltMin: 2, RecoveryMin: 1}

func TestEachPulseSpansItsBeatsPressures(t *testing.T) {
	beats := generate(t, Cardioinhibitory, 1, shortSteps).Beats
	var calibrations, pauses int
	for i, b := range beats {
		pulse := Draw(beats, 1, begin(b)+transit, b.Time).Values
		foot, top, end := float64(pulse[0]), float64(slices.Max(pulse)), float64(pulse[len(pulse)-1])
		switch {
		case calibrates(beats, i):
			if calibrations++; top-float64(slices.Min(pulse)) > 0.1 {
				t.Errorf("the cuff calibrates in beat %d, but the wave moves", i)
			}
		case math.Abs(top-b.SBP.Float()) > 0.15 || b.RR < 5000*ms && math.Abs(foot-b.DBP.Float()) > 0.15:
			t.Errorf("beat %d is %s/%s, and its pulse %.2f/%.2f", i, b.SBP, b.DBP, top, foot)
		case b.RR > 5000*ms:
			quiet := Draw(beats, 0, begin(b)+500, b.Time-300).Values
			if pauses++; end >= foot || slices.Max(quiet) > 0.06 {
				t.Errorf("in the asystole the pressure goes from %g to %g, and the ECG reaches %g mV", foot, end, slices.Max(quiet))
			}
		}
		ecg := Draw(beats, 0, b.Time-200, b.Time+200)
		if r := milli(ecg.First+int64(slices.Index(ecg.Values, slices.Max(ecg.Values)))) * samplePeriod; max(r-b.Time, b.Time-r) > samplePeriod {
			t.Errorf("beat %d is at %s s, and its R at %s s", i, b.Time, r)
		}
	}
	if calibrations == 0 || pauses != 1 {
		t.Errorf("there were %d beats of calibration and %d pauses", calibrations, pauses)
	}
}

func TestWavesAreTheSameHoweverTheyAreCutAndBeforeLaterBeatsExist(t *testing.T) {
	beats := generate(t, Mixed, 2, shortSteps).Beats[:40]
	var runs, growing [2][]float32
	for s, err := range Waves(beats) {
		if err != nil || s.First != int64(len(runs[s.Channel])) {
			t.Fatalf("a run starts at %d after %d samples: %v", s.First, len(runs[s.Channel]), err)
		}
		runs[s.Channel] = append(runs[s.Channel], s.Values...)
	}
	for channel := range growing {
		for i, b := range beats {
			growing[channel] = append(growing[channel], Draw(beats[:i+1], channel, begin(b), b.Time+second).Values...)
		}
		if len(runs[channel]) == 0 || !slices.Equal(runs[channel], growing[channel]) {
			t.Errorf("channel %d differs", channel)
		}
	}
}

func TestWavesAreWrittenAsPlainSamplesWithTheirMarkers(t *testing.T) {
	r := &device.Recording{
		Beats:   []device.Beat{{Time: second, RR: 1000 * ms, SBP: 120 * mmHg, DBP: 80 * mmHg}},
		Markers: []device.Marker{{Time: 8, Kind: device.TiltUp, Label: "Tilt up"}},
		Info:    device.Info{Simulated: true},
	}
	AddWaves(r)
	var out strings.Builder
	if err := Write(&out, r); err != nil {
		t.Fatal(err)
	}
	lines := strings.Split(strings.TrimSpace(out.String()), "\n")
	if len(lines) != 3+sampleRate || lines[0] != "time_s,ecg_mv,pressure_mmhg" || lines[1] != "# SIMULATED" ||
		!strings.HasPrefix(lines[4], "0.008,") || lines[5] != "# Tilt up" {
		t.Errorf("%d lines, from %q", len(lines), lines[:6])
	}
}
