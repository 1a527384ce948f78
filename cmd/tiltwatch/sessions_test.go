package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"mime/multipart"
	"net/http"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"tiltwatch/cmd/internal/rig"
	"tiltwatch/device"
	"tiltwatch/device/sim"
	"tiltwatch/stream"
	"tiltwatch/stream/archive"
)

const awkwardText = "=1+1, \"Żółć\"; '); DROP TABLE events;-- <img src=x onerror=alert(1)>"

func TestASessionSurvivesConvertExportAndBackup(t *testing.T) {
	b := newBench(t, "--subject", awkwardText, "--tilt", "400")
	b.feed(t, madeUpTest(t, sim.Mixed).Beats)
	check(t, b.Call("POST", "/markers", object{"kind": "symptom", "label": awkwardText, "time_s": 900}, nil))
	check(t, b.Call("POST", "/markers", object{"kind": "note", "label": "tilt down soon", "time_s": 910}, nil))
	check(t, b.Call("PUT", "/outcome", object{"class": "mixed"}, nil))
	id, dir := b.sessions(t)[0].ID, t.TempDir()
	want := analyzed(t, id, "--data", b.data)
	requireSameWindows(t, must(b.Live())(t), want)

	plain := output(t, "convert", id, "--data", b.data)
	converted := analyzed(t, tempFile(t, "plain.csv", plain))
	requireSameWindows(t, converted, want)
	if !reflect.DeepEqual(converted.Alerts, want.Alerts) || !reflect.DeepEqual(converted.Markers, want.Markers) || want.Markers[1].Label != awkwardText {
		t.Errorf("markers %v, want %v; or the alerts differ", converted.Markers, want.Markers)
	}
	if strings.Contains(plain, `,"=1+1`) {
		t.Error("a spreadsheet would run the label")
	}

	moved, restored := t.TempDir(), t.TempDir()
	output(t, "export", id, "-o", filepath.Join(dir, "one.tiltwatch"), "--data", b.data)
	output(t, "import", filepath.Join(dir, "one.tiltwatch"), "--data", moved)
	output(t, "backup", filepath.Join(restored, "tiltwatch.db"), "--data", b.data)
	for _, data := range []string{moved, restored} {
		copied := (&bench{data: data}).sessions(t)
		if !reflect.DeepEqual(analyzed(t, id, "--data", data), want) || copied[0].Subject != awkwardText || copied[0].Confirmed != "mixed" {
			t.Errorf("the copy differs: %+v", copied)
		}
	}
	if _, _, err := invoke(t, "import", filepath.Join(dir, "one.tiltwatch"), "--data", moved); err == nil || !strings.Contains(err.Error(), "already") {
		t.Errorf("importing twice: %v", err)
	}
}

func TestReplayShowsWhatWasKnownThenAndLeavesTheLiveTestAlone(t *testing.T) {
	beats := madeUpTest(t, sim.Mixed).Beats
	b := newBench(t)
	b.feed(t, beats[:700])
	check(t, b.Call("POST", "/markers", object{"kind": "tilt_up", "time_s": 300}, nil))
	then := b.feed(t, beats[700:900])
	b.feed(t, beats[900:1000])
	check(t, b.Call("PATCH", "/markers/1", object{"time_s": 400}, nil))
	now := must(b.Live())(t)

	var opened struct{ ID string }
	check(t, b.Call("POST", "/replays", object{"session": b.sessions(t)[0].ID}, &opened))
	replay := "/replays/" + opened.ID
	for _, place := range []struct {
		time device.Milli
		want *stream.Result
	}{{1e9, now}, {beats[899].Time, then}, {1e9, now}} {
		var shown stream.Result
		check(t, b.Call("PATCH", replay+"/playback", object{"time_s": place.time}, nil))
		check(t, b.Call("GET", replay+"/live", nil, &shown))
		requireSameWindows(t, &shown, place.want)
		if !reflect.DeepEqual(shown.Markers, place.want.Markers) {
			t.Errorf("at %s s: markers %v, want %v", place.time, shown.Markers, place.want.Markers)
		}
	}
	check(t, b.Call("POST", replay+"/markers", object{"kind": "tilt_down"}, nil))
	requireSameWindows(t, must(b.Live())(t), now)
	requireStatus(t, "winding a live test", b.Call("PATCH", "/playback", object{"time_s": 5}, nil), http.StatusConflict)
	requireStatus(t, "deleting a running test", b.Call("DELETE", "/sessions/"+b.sessions(t)[0].ID, nil, nil), http.StatusConflict)
}

func TestReplayOfAFileEndsAsAnalyzeDoes(t *testing.T) {
	file := tempFile(t, "beats.csv", rig.Header+rig.Lines(madeUpTest(t, sim.Mixed).Beats...))
	want := analyzed(t, file, "--tilt", "400")
	server := serve(t, "replay", file, "--tilt", "400", "--speed", "5000")
	screen := must(server.Watch("/ws"))(t)
	check(t, screen.Until(func() bool { return screen.State.Ended }))
	if !reflect.DeepEqual(must(server.Live())(t), want) {
		t.Error("the replay's result differs")
	}
}

func upload(t *testing.T, server *rig.Server, choices object, files map[string]string, answer any) error {
	t.Helper()
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	check(t, form.WriteField("choices", string(must(json.Marshal(choices))(t))))
	for name, content := range files {
		must(must(form.CreateFormFile("file", name))(t).Write([]byte(content)))(t)
	}
	check(t, form.Close())
	request := must(http.NewRequest(http.MethodPost, server.URL+"/api/v1/import", &body))(t)
	request.Header.Set("Content-Type", form.FormDataContentType())
	return rig.Do(http.DefaultClient, request, answer)
}

func TestImportCorrectAndDelete(t *testing.T) {
	beats := madeUpTest(t, sim.Healthy).Beats
	files := map[string]string{"../../Kowalska.csv": rig.Header + rig.Lines(beats[:400]...) + beats[399].Time.String() + ",,,,Event 1\n" + rig.Lines(beats[400:900]...)}
	b := &bench{data: t.TempDir()}
	b.Server = serve(t, "monitor", "--data", b.data)

	var preview struct{ Markers []device.Marker }
	check(t, upload(t, b.Server, object{"preview": true}, files, &preview))
	if len(preview.Markers) != 1 || preview.Markers[0].Kind != device.Note || len(b.sessions(t)) != 0 {
		t.Fatalf("preview %+v", preview)
	}
	var session archive.Session
	check(t, upload(t, b.Server, object{"subject": "S-2", "kinds": []string{"tilt_up"}}, files, &session))
	path := "/sessions/" + session.ID
	check(t, b.Call("PATCH", path+"/markers/1", object{"time_s": 400}, nil))
	check(t, b.Call("PUT", path+"/details", object{"subject": "S-3", "age": 31}, nil))
	stored := analyzed(t, session.ID, "--data", b.data)
	if got := fmt.Sprint(stored.Markers, b.sessions(t)[0].Subject, stored.Windows[0].Status); got != "[{1 400 tilt_up Event 1}]S-3ok" {
		t.Errorf("stored %s", got)
	}
	for route, start := range map[string]string{path + "/report.pdf": "%PDF", path + "/beats.csv": "time_s", path + "/export": `{"tiltwatch`, "/backup": "SQLite"} {
		var file []byte
		if check(t, b.Call("GET", route, nil, &file)); !bytes.HasPrefix(file, []byte(start)) || bytes.Contains(file, []byte("Kowalska")) {
			t.Errorf("%s gave %.30q, or names the file", route, file)
		}
	}
	requireStatus(t, "a picture", upload(t, b.Server, nil, map[string]string{"a.png": "\x89PNG\r\n\x1a\n"}, nil), http.StatusBadRequest)

	check(t, b.Call("DELETE", path, nil, nil))
	requireStatus(t, "a deleted session", b.Call("GET", path, nil, nil), http.StatusNotFound)
	check(t, b.Stop())
	if bytes.Contains(must(os.ReadFile(filepath.Join(b.data, "tiltwatch.db")))(t), []byte("S-3")) {
		t.Error("the deleted session can still be read in the file")
	}
}
