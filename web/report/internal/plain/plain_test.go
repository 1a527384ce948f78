package plain

import (
	"encoding/csv"
	"fmt"
	"io"
	"regexp"
	"strings"
	"testing"
	"unicode/utf8"

	"tiltwatch/analysis"
	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/device/sim"
	"tiltwatch/stream"
)

func simulated(t *testing.T) *device.Recording {
	t.Helper()
	recording, err := sim.Generate(sim.Cardioinhibitory, 1, configs.Default().Steps)
	if err != nil {
		t.Fatal(err)
	}
	return recording
}

func rendered(t *testing.T, write func(io.Writer, *stream.Result) error, recording *device.Recording) (string, *stream.Result) {
	t.Helper()
	var out strings.Builder
	result := stream.Run(recording, configs.Default()).Result()
	if err := write(&out, result); err != nil {
		t.Fatal(err)
	}
	return out.String(), result
}

func requireMatches(t *testing.T, text string, patterns ...string) {
	t.Helper()
	for _, pattern := range patterns {
		if !regexp.MustCompile(pattern).MatchString(text) {
			t.Errorf("nothing matches %s in\n%.6000s", pattern, text)
		}
	}
}

func TestTextNamesTheMeanPressure(t *testing.T) {
	for want, sbp := range map[string]device.Milli{`no SBP, mean pressure in steps of 0\.5`: 0, `SBP in steps of 120 mmHg,\s+mean\s+pressure`: 120_000} {
		text, _ := rendered(t, Text, &device.Recording{Beats: []device.Beat{
			{Time: 800, RR: 800_000, SBP: sbp, MAP: 90_000}, {Time: 1600, RR: 800_000, SBP: sbp, MAP: 90_500},
		}})
		requireMatches(t, text, want)
	}
}

func TestTextOfAWholeTest(t *testing.T) {
	recording := simulated(t)
	recording.Markers = append(recording.Markers, device.Marker{Time: 61_000, Kind: device.Note, Label: "cough\x1b[2J " + strings.Repeat("long ", 40)})
	text, result := rendered(t, Text, recording)
	h, smallest := result.Windows[0], analysis.QIndex(-3)
	requireMatches(t, text, `^SIMULATED`, `20:00 +marker +Tilt up`, `1:01 +marker +cough`, `tilt +1000 +0\.\d{3}`,
		fmt.Sprintf(`(?s)Asymmetry of SBP.*?\n  H +%.2f ±%.2f`, h.SBP.MI[smallest], h.SBP.MISD[smallest]),
		fmt.Sprintf(`H +%.0f +%.1f`, h.Variability.RR.Time.Value.Mean, h.Variability.RR.Time.Value.SD),
		fmt.Sprintf(`activation of reflexes +%.4f`, result.Variability.Tilts[0].A.Value.Value))
	for line := range strings.SplitSeq(text, "\n") {
		if utf8.RuneCountInString(line) > pageWidth || strings.ContainsAny(line, "\x1b") || strings.Contains(line, "NaN") {
			t.Errorf("bad line %q", line)
		}
	}
}

func TestTextSaysWhatIsLacking(t *testing.T) {
	beats := simulated(t).Beats[:150]
	for i := range beats {
		beats[i].SBP, beats[i].DBP = 0, 0
	}
	text, _ := rendered(t, Text, &device.Recording{Beats: beats})
	requireMatches(t, text, "no pressure", "With no tilt-up", `rolling\*`, "too short: needs 180 s", "needs 300 beats, has 150")
	if strings.Contains(text, "Asymmetry of SBP") || strings.Contains(text, "Response to the tilt") {
		t.Errorf("a table of pressure or of the tilt, with neither:\n%s", text)
	}
	text, _ = rendered(t, Text, &device.Recording{Beats: beats[:19]})
	if strings.Count(text, "too short") != 1 || !strings.Contains(text, "needs 60 beats, has 19") {
		t.Errorf("19 beats should be called too short once:\n%s", text)
	}
	text, _ = rendered(t, Text, &device.Recording{Beats: beats, Markers: []device.Marker{{Time: 60_900, Kind: device.TiltUp}}})
	requireMatches(t, text, `1:00 +marker +Tilt up`, "No beats in .*T2, p5", "No marker for T3, N, h")
	text, _ = rendered(t, Text, &device.Recording{})
	requireMatches(t, text, "0 beats")
}

func TestCSVHasOneRowForEachValue(t *testing.T) {
	recording := simulated(t)
	for i, kind := range []device.MarkerKind{device.Nitroglycerine, device.TiltUp} { // a second dose, and a second tilt
		recording.Markers = append(recording.Markers, device.Marker{Time: []device.Milli{2_500_000, 2_950_000}[i], Kind: kind})
	}
	text, result := rendered(t, CSV, recording)
	rows, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	seen := map[string]bool{}
	for _, row := range rows {
		key := strings.Join(row[:9], ",")
		if value, note := row[9], row[12]; seen[key] || value == "" && note == "" {
			t.Fatalf("%v comes twice, or has neither value nor reason", row)
		}
		seen[key] = true
	}
	t1 := result.Windows[1]
	requireMatches(t, text, `1,test,ok,,simulated,,,,,1,`, `2,T3,missing,rr,mi,,,,,,,,its marker is missing`, `1,nitroglycerine_2,ok,rr,mean,`,
		fmt.Sprintf(`1,T1,ok,rr,gpi,2,,,,%s,%s,`, Cell(t1.RR.GPI[70]), Cell(t1.RR.GPISD[70])),
		fmt.Sprintf(`1,T1,ok,rr,hf,,,,,%s,,ms\^2`, Cell(t1.Variability.RR.Spectrum.Value.HF)),
		fmt.Sprintf(`1,T1,ok,sbp,fractal_alpha,,,5,,%s,`, Cell(t1.Variability.SBP.Fractal.Value.Alpha[0])))
}

func TestEveryDeclaredMeasureIsWritten(t *testing.T) {
	text, _ := rendered(t, Text, simulated(t))
	for _, m := range stream.Metrics(stream.TextView) {
		requireMatches(t, text, regexp.QuoteMeta(asciiMinus(m.Label)))
	}
	text, _ = rendered(t, CSV, simulated(t))
	for _, m := range stream.Metrics(stream.DataView) {
		requireMatches(t, text, ","+m.Signal+","+m.Key+",")
	}
}
