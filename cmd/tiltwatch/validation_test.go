package main

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"tiltwatch/configs"
	"tiltwatch/stream"
	"tiltwatch/stream/alert"
)

func TestIndicesEqualThePlainFormulasOnRealRest(t *testing.T) {
	t.Parallel()
	files := must(filepath.Glob(filepath.Join(realData(t, "rest"), "*.expected.json")))(t)
	if len(files) == 0 {
		t.Fatal("no expected values")
	}
	for _, file := range files {
		var want struct {
			Tilt    float64 `json:"tilt_s"`
			NTG     float64 `json:"ntg_s"`
			Windows []stream.Window
		}
		check(t, json.Unmarshal(must(os.ReadFile(file))(t), &want))
		got := analyzed(t, strings.Replace(file, ".expected.json", ".csv", 1), "--tilt", fmt.Sprint(want.Tilt), "--ntg", fmt.Sprint(want.NTG), "--artefacts", "keep")
		for i, w := range want.Windows {
			g := got.Windows[i]
			worst := max(math.Abs(*g.RR.Porta-*w.RR.Porta), math.Abs(*g.RR.Guzik-*w.RR.Guzik))
			for q := range got.Q {
				worst = max(worst, math.Abs(g.RR.MI[q]-w.RR.MI[q]), math.Abs(g.RR.GPI[q]-w.RR.GPI[q]), math.Abs(g.SBP.MI[q]-w.SBP.MI[q]))
			}
			if g.Name != w.Name || *g.FirstBeat != *w.FirstBeat || worst > 1e-9 {
				t.Errorf("%s: %s from beat %d is %g off %s from beat %d", file, g.Name, *g.FirstBeat, worst, w.Name, *w.FirstBeat)
			}
		}
	}
}

func TestALostElectrodeIsNoAsystole(t *testing.T) {
	result := analyzed(t, realData(t, "posture/12726_beats.csv"), "--markers", realData(t, "posture/12726_events.csv"))
	if class := result.Outcome.Class; class == alert.Cardioinhibitory || result.Outcome.Faint != nil || !hasAlert(alert.Pause)(result) {
		t.Errorf("got %s, want no faint, but a pause alarm: %v", class, result.Outcome.Evidence)
	}
}

// figures gives the numbers of a line of the fit's report, without their intervals.
func figures(t *testing.T, report, line string) (values []float64) {
	t.Helper()
	text := regexp.MustCompile(`(?m)^` + line + `.*`).FindString(report)
	for _, match := range regexp.MustCompile(`(\d+)(%| s) \(`).FindAllStringSubmatch(text, -1) {
		values = append(values, must(strconv.ParseFloat(match[1], 64))(t))
	}
	if len(values) < 2 {
		t.Fatalf("no line %q in:\n%s", line, report)
	}
	return values
}

func TestWarningAndOutcomeOnRealTilts(t *testing.T) {
	t.Parallel()
	report := output(t, "fit", realData(t, "tilt"), realData(t, "graz"), "--repeats", "2")
	for line, least := range map[string][3]float64{"Warning  ": {88, 90, 40}, "Caution  ": {94, 78, 60}, "Weights in force": {88, 90, 40}} {
		if f := figures(t, report, line); f[0] < least[0] || f[1] < least[1] || f[2] < least[2] {
			t.Errorf("%s: sensitivity, specificity and lead are %v, want %v at least", line, f[:3], least)
		}
	}
	if f := figures(t, report, "Suggested outcome"); f[0] < 90 || f[1] < 75 {
		t.Errorf("faint or not, and same class, are %v, want 90%% and 75%% at least", f)
	}
	if theirOwnTests := strings.HasPrefix(report, "432 tests: 90 with a faint"); theirOwnTests {
		_, config, _ := strings.Cut(report, "# Weights")
		fitted, shipped := must(configs.Parse("", "", []byte("#"+config)))(t).Alerts, configs.Default().Alerts
		if fitted.Warning != shipped.Warning || fitted.Caution != shipped.Caution {
			t.Errorf("the shipped weights are not those of the fit:%s", config)
		}
	}
}

func TestFitSetsAThirdAsideAndCrossesCentres(t *testing.T) {
	t.Parallel()
	centres := []string{t.TempDir(), t.TempDir()}
	for seed := range 12 {
		for _, patient := range []string{"mixed", "negative"} {
			file := filepath.Join(centres[seed%2], fmt.Sprint(patient, seed, ".csv"))
			output(t, "simulate", "--patient", patient, "--protocol", "fast-italian", "--seed", fmt.Sprint(seed), "-o", file)
		}
	}
	report := output(t, "fit", centres[0], centres[1], "--set-aside", "--repeats", "1")
	for _, want := range []string{"16 tests: 8 with a faint", "set aside. 8 tests: 4 with a faint", "Warning at " + centres[1], "on 16 tests", "asymmetry_shift came before"} {
		if !strings.Contains(report, want) {
			t.Errorf("%q is not in:\n%s", want, report)
		}
	}
	sway := output(t, "fit", centres[0], "--repeats", "1", "--config", tempFile(t, "old.toml", "[alerts.warning]\nsway_s = 600\n"))
	if !strings.Contains(sway, "without DBP") || !strings.Contains(sway, "model = 'sway'") || strings.Contains(sway, "Caution") {
		t.Errorf("under the sway model:\n%s", sway)
	}
	if _, _, err := invoke(t, "fit", centres[0], centres[0]); err == nil || !strings.Contains(err.Error(), "twice") {
		t.Errorf("got %v", err)
	}
}

func TestFitGivesAConfigForOwnTests(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	simulate := func(patient string, n int) {
		for seed := range n {
			output(t, "simulate", "--patient", patient, "--protocol", "fast-italian", "--seed", fmt.Sprint(seed), "-o", filepath.Join(dir, fmt.Sprint(patient, seed, ".csv")))
		}
	}
	simulate("mixed", 6)
	if _, _, err := invoke(t, "fit", dir); err == nil || !strings.Contains(err.Error(), "6 usable patients who fainted and 0 who did not") {
		t.Errorf("faints alone: got %v", err)
	}
	simulate("negative", 6)
	config := filepath.Join(t.TempDir(), "weights.toml")
	if f := figures(t, output(t, "fit", dir, "--repeats", "1", "-o", config), "Trends  "); f[0] < 100 {
		t.Errorf("sensitivity %v%% on plain simulated faints", f[0])
	}
	if !hasAlert(alert.SyncopeWarning)(analyzed(t, filepath.Join(dir, "mixed0.csv"), "--config", config)) {
		t.Error("the fitted weights give no warning")
	}
	own := tempFile(t, "lab.toml", "[windows]\nbeats = 300\n")
	if _, _, err := invoke(t, "fit", dir, "--repeats", "1", "-o", own); err == nil {
		t.Error("a lab's own config was replaced")
	}
}
