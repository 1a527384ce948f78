package archive

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"testing"

	"tiltwatch/stream/alert"
)

// lost names the first value of stored that now has dropped or changed. It may have gained fields.
func lost(path string, stored, now any) string {
	switch stored := stored.(type) {
	case map[string]any:
		object, _ := now.(map[string]any)
		for name, value := range stored {
			if found := lost(path+"."+name, value, object[name]); found != "" {
				return found
			}
		}
	case []any:
		list, _ := now.([]any)
		if len(list) != len(stored) {
			return fmt.Sprintf("%s had %d items, and has %d", path, len(stored), len(list))
		}
		for i, value := range stored {
			if found := lost(fmt.Sprintf("%s[%d]", path, i), value, list[i]); found != "" {
				return found
			}
		}
	default:
		if stored != now {
			return fmt.Sprintf("%s was %.80v, and is %.80v", path, stored, now)
		}
	}
	return ""
}

// The program of release e1ec330 recorded a simulated faint with a bad line and a gap, took an operator's markers, corrections,
// acknowledgement and outcome, and exported it. A second test was left open. The two files are never written again.
func TestWhatTheFirstReleaseStoredOpensWhole(t *testing.T) {
	var stored map[string]any
	text, err := os.ReadFile("testdata/first_release.tiltwatch")
	check(t, err)
	check(t, json.Unmarshal(text, &stored))
	delete(stored, "tiltwatch_session")
	file, err := ReadSessionFile(os.DirFS("testdata"), "first_release.tiltwatch")
	check(t, err)

	tests := map[string]*Test{"the session file": file}
	for name, open := range map[string]func(*testing.T, string) *Archive{"the archive, read": opened, "the archive, migrated": claimed} {
		dir, _ := folderWith(t, "first_release.db", 0o600)
		a := open(t, dir)
		sessions, err := a.Sessions()
		if check(t, err); len(sessions) != 2 || sessions[0].Subject != "left open" || sessions[0].Ended || sessions[0].Beats != 28 {
			t.Errorf("%s lists %+v", name, sessions)
		}
		tests[name], err = a.Load(file.Session.ID)
		check(t, err)
	}
	imported := claimed(t, t.TempDir())
	check(t, imported.Add(file))
	tests["the session file, imported"], err = imported.Load(file.Session.ID)
	check(t, err)

	for name, test := range tests {
		var exported bytes.Buffer
		var now any
		check(t, test.Export(&exported))
		check(t, json.Unmarshal(exported.Bytes(), &now))
		if found := lost("", stored, now); found != "" {
			t.Errorf("%s: %s", name, found)
		}
		engine, err := test.Engine()
		check(t, err)
		result := engine.Record().Result()
		acknowledged := slices.DeleteFunc(slices.Clone(result.Alerts), func(a alert.Alert) bool { return a.Acknowledged == nil })
		if len(acknowledged) != 1 || len(result.Markers) != 7 {
			t.Fatalf("%s: acknowledged %v, markers %v", name, acknowledged, result.Markers)
		}
		// As the release itself gave them.
		const want = `993 beats, 1 gap, 1 skipped; {7 510 symptom Übelkeit, "bleich"}; pause; cardioinhibitory 2B, confirmed cardioinhibitory; MI(2) of H 0.511114`
		got := fmt.Sprintf("%d beats, %d gap, %d skipped; %v; %s; %s %s, confirmed %s; MI(2) of H %.6f", result.Beats, result.Source.Gaps, result.Source.Skipped,
			result.Markers[2], acknowledged[0].Kind, result.Outcome.Class, result.Outcome.Subtype, result.Outcome.Confirmed, result.Windows[0].RR.MI[70])
		if got != want {
			t.Errorf("%s:\n got %s\nwant %s", name, got, want)
		}
	}
}
