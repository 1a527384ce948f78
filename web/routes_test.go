package web

import (
	"bytes"
	"encoding/json"
	"mime/multipart"
	"strings"
	"testing"

	"tiltwatch/device"
)

func TestALiveTestIsOperated(t *testing.T) {
	b := newBench(t, Options{Version: "v7"})
	id := b.record(20)
	b.walk([]step{
		{"GET /server", "", 200, `"version":"v7","may_operate":true,"has_archive":true`},
		{"GET /reference", "", 200, "null"},
		{"GET /links/view", "", 404, "--listen"},
		{"GET /catalogue", "", 200, `"key":"pause"`},
		{"GET /station", "", 200, `"name":"italian"`},
		{"GET /live", "", 200, `"beats":20`},
		{"POST /markers", `{"kind": "tilt_up", "time_s": 5}`, 201, `{"id":1,"time_s":5,"kind":"tilt_up","label":"Tilt up"}`},
		{"PATCH /markers/1", `{"kind": "syncope"}`, 200, `{"id":1,"time_s":5,"kind":"syncope","label":"Syncope"}`},
		{"GET /beats.csv", "", 200, "5.000,,,,Syncope"},
		{"DELETE /markers/1", "", 200, `"id":1`},
		{"DELETE /markers/1", "", 404, "no marker 1"},
		{"POST /acknowledge", `{"alerts": [{"kind": "pause", "time_s": 24}]}`, 204, ""},
		{"GET /live", "", 200, `"acknowledged_s"`},
		{"PUT /outcome", `{"class": "mixed"}`, 204, ""},
		{"GET /sessions", "", 200, `"confirmed":"mixed"`},
		{"GET /report.pdf", "", 200, "%PDF"},
		{"PATCH /playback", `{"time_s": 5}`, 409, "a live test"},
		{"POST /station/start", `{"source": {"kind": "follow", "address": "next.csv"}}`, 409, "end it first"},
		{"POST /station/clear", "", 409, "end it first"},
		{"DELETE /sessions/" + id, "", 409, ""},
		{"POST /station/end", "", 204, ""},
		{"POST /station/end", "", 409, "no test is running"},
		{"POST /station/clear", "", 204, ""},
		{"POST /markers", `{"kind": "note"}`, 409, "no test has been started"},
		{"GET /sessions/" + id, "", 200, `"ended":true`},
	})
}

func TestABadRequestIsNamedAndChangesNothing(t *testing.T) {
	b := newBench(t, Options{})
	id := b.record(5)
	b.walk([]step{
		{"POST /markers", `{"kind": "faint"}`, 400, "give tilt_up"},
		{"POST /markers", `{}`, 400, "give tilt_up"},
		{"POST /markers", `{"kind": "note"`, 400, "cannot read"},
		{"POST /markers", `{"kind": "note", "time": 5}`, 400, "unknown field"},
		{"POST /markers", `{"kind": "note", "time_s": -1}`, 400, "from 0"},
		{"POST /markers", `{"kind": "note", "time_s": "soon"}`, 400, ""},
		{"POST /markers", `{"kind": "note", "time_s": 1e300}`, 400, ""},
		{"POST /markers", `{"kind": "note", "label": "` + strings.Repeat("x", device.MaxLabelRunes+1) + `"}`, 400, "shorten"},
		{"POST /markers", `{"label": "` + strings.Repeat("x", maxRequestBytes) + `"}`, 413, "256 KiB"},
		{"PATCH /markers/first", `{}`, 404, "no marker"},
		{"PUT /outcome", `{"class": "fine"}`, 400, "give one of"},
		{"PUT /sessions/" + id + "/details", `{"age": 200}`, 400, "0 to 120"},
		{"GET /sessions/20200101-0000-none", "", 404, ""},
		{"POST /station/start", `{"protocol": "paris"}`, 400, "paris"},
		{"POST /replays", `{"patient": "robot"}`, 400, "robot"},
		{"POST /import", `{}`, 400, "multipart"},
		{"GET /live", "", 200, `"markers":[]`},
	})
}

func (b *bench) openedReplay(request string) string {
	b.t.Helper()
	var opened struct{ ID string }
	check(b.t, json.Unmarshal([]byte(b.ask("POST /api/v1/replays", request).body), &opened))
	return " /replays/" + opened.ID
}

func TestAReplayIsWoundAndKeepsNothing(t *testing.T) {
	b := newBench(t, Options{})
	id := b.record(20)
	b.walk([]step{{"POST /station/end", "", 204, ""}})
	request := `{"session": "` + id + `"}`
	replay := b.openedReplay(request)
	b.walk([]step{
		{"PATCH" + replay + "/playback", `{"time_s": 10}`, 204, ""},
		{"GET" + replay + "/live", "", 200, `"beats":10,`},
		{"POST" + replay + "/markers", `{"kind": "tilt_up"}`, 201, `"time_s":10`},
		{"GET /sessions/" + id, "", 200, `"markers":[]`},
		{"DELETE" + replay, "", 204, ""},
		{"GET" + replay + "/live", "", 404, "has been closed"},
	})

	watched, unwatched := b.openedReplay(request), b.openedReplay(request)
	conn, _ := b.dial(strings.TrimSpace(watched) + "/ws")
	b.hear(conn, `"mode":"replay"`)
	for range maxReplays - 1 {
		b.openedReplay(request)
	}
	b.walk([]step{{"GET" + watched + "/live", "", 200, ""}, {"GET" + unwatched + "/live", "", 404, ""}})
}

func (b *bench) upload(choices, content string) answer {
	b.t.Helper()
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	check(b.t, form.WriteField("choices", choices))
	file, err := form.CreateFormFile("file", `..\..\Kowalska.csv`)
	check(b.t, err)
	_, _ = file.Write([]byte(content))
	check(b.t, form.Close())
	return b.ask("POST /api/v1/import", body.String(), "Content-Type", form.FormDataContentType())
}

func TestWhatAnImportAnswers(t *testing.T) {
	b := newBench(t, Options{})
	recording := beatRows(1, 9) + "9.5,,,,Event 1\n"
	id := b.record(5)
	b.walk([]step{{"POST /station/end", "", 204, ""}})
	exported := b.ask("GET /api/v1/sessions/"+id+"/export", "").body
	for _, c := range []struct {
		choices, content string
		status           int
		words            string
	}{
		{`{"preview": true}`, recording, 200, `"kind":"note"`},
		{`{"preview": true, "kinds": ["tilt_up"]}`, recording, 200, `"kind":"tilt_up"`},
		{`{"preview": true}`, exported, 200, `"session_file":true`},
		{`{"kinds": []}`, recording, 400, "0 kinds were given for 1"},
		{`{"kinds": ["faint"]}`, recording, 400, "no kind of marker"},
		{`{"name": "x"}`, recording, 400, "unknown field"},
		{`{}`, "\x89PNG\r\n\x1a\n", 400, ""},
		{`{}`, exported, 409, "already"},
		{`{"subject": "S-2"}`, recording, 201, `"subject":"S-2"`},
	} {
		if got := b.upload(c.choices, c.content); got.status != c.status || !strings.Contains(got.body, c.words) {
			t.Errorf("%s, %.20q: got %d %.200s", c.choices, c.content, got.status, got.body)
		}
	}
	if all := b.ask("GET /api/v1/sessions", "").body; strings.Count(all, `"id"`) != 2 || strings.Contains(b.ask("GET /api/v1/backup", "").body, "Kowalska") {
		t.Errorf("the file's name was kept, or the archive holds %s", all)
	}
}

func TestEachFileHasItsTypeAndPolicy(t *testing.T) {
	b := newBench(t, Options{})
	id := b.record(5)
	for path, want := range map[string][3]string{
		"/":                   {"text/html", pagePolicy, ""},
		"/js/main.js":         {"text/javascript", pagePolicy, ""},
		"/css/theme.css":      {"text/css", pagePolicy, ""},
		"/api/v1/report.html": {"text/html", reportPolicy, ""},
		"/api/v1/beats.csv":   {"text/csv", pagePolicy, "attachment; filename=tiltwatch-" + id + ".csv"},
	} {
		h := b.ask("GET "+path, "").header
		mediaType, _, _ := strings.Cut(h.Get("Content-Type"), ";")
		if got := [3]string{mediaType, h.Get("Content-Security-Policy"), h.Get("Content-Disposition")}; got != want || h.Get("Cache-Control") != "no-store" {
			t.Errorf("%s has %v", path, h)
		}
	}
	if !strings.HasPrefix(pagePolicy, "default-src 'none'") || strings.Contains(pagePolicy, "unsafe") {
		t.Errorf("the policy is %q", pagePolicy)
	}
}
