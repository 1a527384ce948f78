package main

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"tiltwatch/analysis/cohort"
	"tiltwatch/configs"
	"tiltwatch/device/sim"
	"tiltwatch/stream"
	"tiltwatch/stream/alert"
	"tiltwatch/stream/archive"
)

func resultFile(t *testing.T, dir, name string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(dir, name))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// resultRow gives the first row of a table that starts with these cells.
func resultRow(t *testing.T, dir, name string, start ...string) []string {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(resultFile(t, dir, name))).ReadAll()
	i := slices.IndexFunc(rows, func(row []string) bool { return slices.Equal(row[:len(start)], start) })
	if err != nil || i < 0 {
		t.Fatalf("%s has no row %v: %v", name, start, err)
	}
	return rows[i]
}

func TestCohortFromAManifest(t *testing.T) {
	steps := tempFile(t, "short.toml", "[steps]\nsupine_min = 6.5\ntilt_min = 0.5\nnitroglycerine_min = 0.0\nrecovery_min = 0.0")
	manifest, sum := "file,group\n", 0.0
	for i, patient := range []string{"mixed", "mixed", "healthy", "healthy", "healthy"} {
		path := tempFile(t, "test.csv", output(t, "simulate", "--patient", patient, "--seed", strconv.Itoa(i), "--config", steps))
		manifest += path + "," + strings.Replace(patient, "mixed", "=omdlenie ń<", 1) + "\n"
		var result stream.Result
		if err := json.Unmarshal([]byte(output(t, "analyze", path, "--format", "json")), &result); err != nil {
			t.Fatal(err)
		}
		if patient == "healthy" {
			sum += result.Windows[0].SBP.MI[20]
		}
	}
	manifest += "lost.csv,healthy\n" + tempFile(t, "rest.csv", "rr_ms\n800\n810\n820\n") + ",healthy\n"
	dir := t.TempDir()
	stdout, stderr, err := invoke(t, "cohort", tempFile(t, "study.csv", manifest), "-o", dir, "--data", t.TempDir())
	if err != nil || !strings.HasPrefix(stdout, "SIMULATED") || !strings.Contains(stdout, "5 of 7") ||
		!strings.Contains(stderr, "left out lost.csv") || !strings.Contains(stderr, "no tilt-up") {
		t.Fatalf("%v\n%s\n%s", err, stdout, stderr)
	}

	mean, _ := strconv.ParseFloat(resultRow(t, dir, "groups.csv", "healthy", "H", "sbp", "mi", "-3")[8], 64)
	if math.Abs(mean-sum/3) > 1e-9 {
		t.Errorf("the group's mean is %g, and that of analyze %g", mean, sum/3)
	}
	resultRow(t, dir, "tests.csv", "'=omdlenie ń<", "H", "sbp", "mi", "-3", "", "", "t_control", "healthy", "2", "3")
	resultRow(t, dir, "windows.csv", "healthy", "T1", "rr", "3", "0", "0", "3")
	resultRow(t, dir, "recordings.csv", "lost.csv", "healthy", "false")
	resultRow(t, dir, "anova.csv", "group:signal")

	reference, err := cohort.ParseReference([]byte(resultFile(t, dir, "reference.json")))
	if err != nil {
		t.Fatal(err)
	}
	if band, _ := reference.Groups[0].Band("H", cohort.MISBP); !reference.Simulated || band.N != 3 || math.Abs(band.Mean[20]-mean) > 1e-4 {
		t.Errorf("the reference's band is %+v", band)
	}
	if _, err := png.DecodeConfig(strings.NewReader(resultFile(t, dir, "figures/mi.png"))); err != nil {
		t.Error(err)
	}
	if svg := resultFile(t, dir, "figures/mi.svg"); !strings.Contains(svg, "omdlenie ń&lt;, H (n = 2, 2)") || !strings.Contains(svg, "SIMULATED") || strings.Contains(svg, "NaN") {
		t.Errorf("the figure lacks its titles:\n%.2000s", svg)
	}
}

func TestCohortFromTheArchiveReplacesAnEarlierRun(t *testing.T) {
	data, dir := t.TempDir(), t.TempDir()
	a, err := archive.Create(data)
	if err != nil {
		t.Fatal(err)
	}
	for i, confirmed := range []alert.Class{alert.Mixed, "", alert.Negative} {
		recording, _ := sim.Generate(sim.Healthy, uint64(i), configs.Steps{SupineMin: 1, TiltMin: 1})
		test := archive.NewTest(archive.Details{}, configs.Default(), "test", "test")
		test.Events, test.Session.Confirmed = recording.Events(), confirmed
		if err := a.Add(test); err != nil {
			t.Fatal(err)
		}
	}
	a.Close()
	stale := filepath.Join(dir, "reference.json")
	if err := os.WriteFile(stale, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	stdout := output(t, "cohort", "--archive", "--data", data, "-o", dir)
	for _, want := range []string{"2 of 3 recordings: negative 1, mixed 1", "not confirmed", "There is no reference file"} {
		if !strings.Contains(stdout, want) {
			t.Errorf("no %q in\n%s", want, stdout)
		}
	}
	if _, err := os.Stat(stale); err == nil {
		t.Error("the earlier run's reference is still there")
	}
}

func TestCohortNamesMistakes(t *testing.T) {
	manifest := tempFile(t, "groups.csv", fmt.Sprintf("file,group\n%s,a\n", tempFile(t, "a.csv", "rr_ms\n800\n810\n820\n")))
	for want, args := range map[string][]string{
		"either a MANIFEST or --archive": {},
		"no stored session":              {"--archive"},
		`--control is "b"`:               {manifest, "--control", "b"},
		"--alpha is 5":                   {manifest, "--alpha", "5"},
		`--anova-q has "0.25"`:           {manifest, "--anova-q", "-1,0.25"},
		"no recording could be used":     {tempFile(t, "m.csv", "file,group\nlost.csv,a\n")},
		"would replace the manifest":     {manifest, "-o", filepath.Dir(manifest)},
	} {
		_, _, err := invoke(t, append([]string{"cohort", "-o", t.TempDir(), "--data", t.TempDir()}, args...)...)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %v, want %q", args, err, want)
		}
	}
}
