package fit

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/stream"
	"tiltwatch/stream/alert"
	"tiltwatch/stream/study"
)

// shortTilt has a beat a second, and is upright from 130 to 400 s. The pressure falls by so many mmHg in its last 100 s.
func shortTilt(fall device.Milli, end device.MarkerKind) *device.Recording {
	r := &device.Recording{Markers: []device.Marker{{Time: 130_000, Kind: device.TiltUp}, {Time: 400_000, Kind: end}}}
	for i := range device.Milli(400) {
		sbp := 120_000 + i%3*1000 - max(0, i-300)*fall*10
		r.Beats = append(r.Beats, device.Beat{Time: (i + 1) * 1000, RR: 990_000 + i%2*20_000, SBP: sbp, DBP: sbp * 2 / 3})
	}
	return r
}

func TestWhoFaintedAndWhen(t *testing.T) {
	late := shortTilt(0, device.TiltDown)
	late.Markers = append(late.Markers, device.Marker{Time: 390_000, Kind: device.Syncope}, device.Marker{Time: 380_000, Kind: device.Syncope})
	supine := shortTilt(0, device.TiltDown)
	supine.Markers = supine.Markers[1:]
	for _, c := range []struct {
		recording     *device.Recording
		outcome, want string
	}{
		{shortTilt(0, device.TiltDown), "", "false at 400"},
		{shortTilt(0, device.TiltDown), "VVS1", "true at 400"},
		{shortTilt(0, device.Syncope), "", "true at 400"},
		{shortTilt(0, device.Syncope), "POTS", "false at 400"},
		{late, "", "true at 380"},
		{shortTilt(0, device.TiltDown), "unwell", "give one of"},
		{shortTilt(0, device.Note), "mixed", "no tilt-down or syncope marker"},
		{supine, "", "no upright beat"},
	} {
		test, err := newTest("a", Source{Recording: c.recording, Outcome: c.outcome}, configs.Default())
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprint(test.fainted, " at ", test.end)
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%q with %v: got %q, want %q", c.outcome, c.recording.Markers, got, c.want)
		}
	}
}

// fitOn takes each name as a test: "faint 40" faints after a fall of 40 mmHg.
func fitOn(t *testing.T, warnings *bytes.Buffer, names ...string) (*Report, error) {
	t.Helper()
	centre := Centre{Name: "lab"}
	for _, name := range names {
		centre.Entries = append(centre.Entries, study.Entry{Name: name})
	}
	return Run(t.Context(), []Centre{centre}, Options{Protocol: configs.Default(), Repeats: 1, Warnings: warnings, Load: func(e study.Entry) (Source, error) {
		var outcome string
		var fall int64
		if _, err := fmt.Sscan(e.Name, &outcome, &fall); err != nil {
			return Source{}, errors.New("unreadable")
		}
		return Source{Recording: shortTilt(device.Milli(fall), device.TiltDown), Patient: e.Name, Outcome: outcome}, nil
	}})
}

func TestTheWrittenWeightsWarnAsTheFitSaysTheyDo(t *testing.T) {
	names := strings.Split("faint 40,faint 45,faint 50,faint 55,faint 60,broken,negative 0,negative 3,negative 6,negative 9,negative 12", ",")
	var warnings, config, text bytes.Buffer
	if _, err := fitOn(t, &warnings, names[1:]...); err == nil || !strings.Contains(err.Error(), "4 usable patients who fainted and 5 who did not") {
		t.Errorf("four faints: got %v", err)
	}
	report, err := fitOn(t, &warnings, names...)
	if err != nil {
		t.Fatal(err)
	}
	if err := errors.Join(report.Write(&text), report.WriteConfig(&config)); err != nil {
		t.Fatal(err)
	}
	if !strings.Contains(warnings.String(), "left out broken: unreadable") || !strings.HasPrefix(text.String(), "10 tests: 5 with a faint") {
		t.Errorf("%s\n%s", &warnings, &text)
	}
	protocol, err := configs.Parse("", "", config.Bytes())
	if err != nil {
		t.Fatal(err)
	}
	said := report.trials[0].fitted.leadsOn(report.tests, report.trials[0].variant, &protocol.Alerts.Warning)[warning][report.tests[0]][0]
	for fall, want := range map[device.Milli]float64{40: said, 3: noWarning} {
		var lead float64 = noWarning
		for _, a := range stream.Run(shortTilt(fall, device.TiltDown), protocol).Result().Alerts {
			if a.Kind == alert.SyncopeWarning {
				lead = max(lead, 400-a.Time.Float())
			}
		}
		if lead < want-1 || lead > want+1 || said < 10 {
			t.Errorf("a fall of %d mmHg is warned of %g s ahead, want %g", int(fall), lead, want)
		}
	}
}

func TestAFolderIsItsManifestOrElseItsFiles(t *testing.T) {
	dir := t.TempDir()
	for _, c := range []struct{ add, text, want string }{
		{"b.csv", "", "b.csv"}, {".hidden", "", "b.csv"}, {"a.csv", "", "a.csv b.csv"}, {"Index.csv", "file,group\nb.csv,mixed\n", "b.csv"},
	} {
		if err := os.WriteFile(filepath.Join(dir, c.add), []byte(c.text), 0o600); err != nil {
			t.Fatal(err)
		}
		entries, err := List(dir, study.Times{})
		var names []string
		for _, e := range entries {
			names = append(names, filepath.Base(e.Path))
		}
		if got := strings.Join(names, " "); err != nil || got != c.want {
			t.Errorf("with %s: got %q, %v; want %q", c.add, got, err, c.want)
		}
	}
}

func TestOnlyEarlierWeightsAreReplaced(t *testing.T) {
	path := filepath.Join(t.TempDir(), "lab.toml")
	for text, may := range map[string]bool{"": true, configHeading + " on 12 tests.\n": true, "[windows]\nbeats = 300\n": false} {
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		if err := CheckOutput(path); (err == nil) != may {
			t.Errorf("%q: got %v", text, err)
		}
	}
}
