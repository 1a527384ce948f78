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
	report := output(t, "fit", realData(t, "tilt"), "--repeats", "2")
	for _, line := range []string{"Trends  ", "Weights in force"} {
		if f := figures(t, report, line); f[0] < 90 || f[1] < 85 || f[2] < 45 {
			t.Errorf("%s: sensitivity, specificity and lead are %v, want 90%%, 85%% and 45 s at least", line, f[:3])
		}
	}
	if f := figures(t, report, "Suggested outcome"); f[0] < 90 || f[1] < 75 {
		t.Errorf("faint or not, and same class, are %v, want 90%% and 75%% at least", f)
	}
	_, weights, _ := strings.Cut(report, "[alerts.warning.with_dbp]")
	theirOwnTests := strings.HasPrefix(report, "95 tests: 43 with a faint")
	if theirOwnTests && !strings.Contains(output(t, "protocol", "gdansk"), strings.TrimSpace(weights)) {
		t.Errorf("the shipped weights are not those of the fit:%s", weights)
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
