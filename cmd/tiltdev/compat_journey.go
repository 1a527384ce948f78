package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"tiltwatch/cmd/internal/rig"
)

// api goes through a lab's day that uses every route and fills every field. A release's new ones are added here.
func (w *workshop) api() (offer, error) {
	s := &survey{workshop: w, found: offer{}, ids: map[string]string{}}
	defer s.stop()
	s.files()
	s.liveTest()
	s.interruptedTests()
	s.storedTest()
	s.start("replay", filepath.Join(s.dir, "short.csv"))
	s.call("PATCH /playback", playback)
	s.note("tiltwatch sessions gives", []byte(s.run("sessions", "--format", "json", "--data", "data")))
	return s.found, s.err
}

// files makes a faint with asystole whose signal has a bad line and a held pressure, and a reference from healthy people.
func (s *survey) files() {
	lines := strings.SplitAfter(s.run("simulate", "--patient", "cardioinhibitory", "--seed", "1"), "\n")
	if len(lines) > 900 {
		lines[200] = "not a beat\n"
		for i := 800; i < 860; i++ {
			if cells := strings.Split(lines[i], ","); len(cells) == 5 {
				lines[i] = strings.Join([]string{cells[0], cells[1], "120", "70", cells[4]}, ",")
			}
		}
	}
	s.write("test.csv", strings.Join(lines, ""))
	s.write("short.csv", "time_s,rr_ms\n1,1000\n2.01,1010\n3,990\n")
	manifest := []string{"file,group\n"}
	for seed := range 6 {
		name := fmt.Sprint(seed, ".csv")
		s.run("simulate", "--patient", "negative", "--seed", fmt.Sprint(seed), "-o", name)
		manifest = append(manifest, name+",control\n")
	}
	s.write("manifest.csv", strings.Join(manifest, ""))
	s.run("cohort", "manifest.csv", "-o", "study")
	s.note("tiltwatch cohort gives", s.read("study/reference.json"))
	s.write("finapres.txt", strings.Repeat(":120 75 90 65 920-12\r", 5))
	for _, args := range [][]string{{"test.csv"}, {"test.csv", "--ntg", "1700"}, {"short.csv"}, {"finapres.txt"}} {
		s.note("tiltwatch analyze gives", []byte(s.run(append([]string{"analyze", "--format", "json"}, args...)...)))
	}
}

func (s *survey) source(name string) string {
	address, _ := json.Marshal(filepath.Join(s.dir, name)) // a string always can be
	return `"source": {"kind": "follow", "baud": 9600, "address": ` + string(address) + `}`
}

const (
	details  = `"subject": "S-1", "age": 30, "notes": "none"`
	playback = `{"playing": false, "speed": 1, "time_s": 1e6}`
)

func (s *survey) liveTest() {
	s.write("quick.toml", "[alerts]\nno_beat_s = 1.0\nsignal_lost_s = 1.0\n")
	s.start("monitor", "--config", filepath.Join(s.dir, "quick.toml"), "--reference", filepath.Join(s.dir, "study", "reference.json"))
	s.call("POST /station/check", `{`+s.source("absent.csv")+`, "protocol": "gdansk"}`)
	s.await(`"link":"down"`)
	s.snapshot("/ws")
	s.call("POST /station/clear", "")
	s.call("POST /station/start", `{`+s.source("test.csv")+`, "protocol": "gdansk", `+details+`}`)
	s.await(`"name":"recovery"`)
	s.await("Nothing has come")
	s.display("")
	s.ids["link"] = "view"
	for _, path := range []string{"/station", "/server", "/reference", "/health", "/links/{link}"} {
		s.call("GET "+path, "")
	}
	s.try("a refusal", func() error {
		_, err := s.send("PATCH /playback", "", nil)
		if refusal, ok := errors.AsType[*rig.StatusError](err); ok {
			s.note("a refusal gives", []byte(refusal.Body))
			return nil
		}
		return err
	})
}

// test uses the routes that every test has. look reads it as it is, and with a drug so early that its windows overlap.
func (s *survey) test(prefix string, look func()) {
	s.call("PUT "+prefix+"/outcome", `{"class": "mixed"}`)
	look()
	s.ids["marker"] = s.call("POST "+prefix+"/markers", `{"kind": "symptom", "label": "pale", "time_s": 100}`)
	s.call("PATCH "+prefix+"/markers/{marker}", `{"kind": "nitroglycerine", "label": "early", "time_s": 1700}`)
	look()
	s.call("DELETE "+prefix+"/markers/{marker}", "")
	for _, path := range []string{"/beats.csv", "/report.pdf", "/report.html"} {
		s.call("GET "+prefix+path, "")
	}
}

// display uses the routes of a test that runs on a clock.
func (s *survey) display(prefix string) {
	s.call("POST "+prefix+"/acknowledge", `{"alerts": [{"kind": "pause", "time_s": 1}]}`)
	s.call("POST "+prefix+"/acknowledge", "")
	s.call("PUT "+prefix+"/sound", `{"paused": true}`)
	s.test(prefix, func() {
		s.call("GET "+prefix+"/live", "")
		s.snapshot(prefix + "/ws")
	})
}

// running gives the id of the test that is being recorded.
func (s *survey) running() string {
	var live struct{ Session struct{ ID string } }
	s.try("GET /live", func() error {
		answer, err := s.send("GET /live", "", nil)
		if err != nil {
			return err
		}
		return json.Unmarshal(answer, &live)
	})
	return live.Session.ID
}

func (s *survey) interruptedTests() {
	first := s.running()
	s.start("monitor", "--follow", filepath.Join(s.dir, "0.csv"))
	s.await(`"name":"recovery"`)
	s.call("PUT /outcome", `{"class": ""}`) // which is answered once the beats are on disk
	s.ids["id"] = s.running()
	s.start("monitor", "--follow", filepath.Join(s.dir, "short.csv"))
	s.await(`"beats":3,`)
	s.snapshot("/ws")
	s.call("POST /sessions/{id}/resume", `{`+s.source("short.csv")+`}`)
	s.call("POST /station/end", "")
	s.call("GET /sessions/{id}/export", "")
	s.call("POST /station/clear", "")
	s.ids["id"] = first
	s.call("POST /sessions/{id}/end", "")
}

func (s *survey) storedTest() {
	s.test("/sessions/{id}", func() { s.call("GET /sessions/{id}", "") })
	s.call("PUT /sessions/{id}/details", `{`+details+`}`)
	for _, path := range []string{"/sessions", "/sessions/{id}/export", "/backup"} {
		s.call("GET "+path, "")
	}
	s.ids["replay"] = s.call("POST /replays", `{"patient": "mixed"}`)
	s.call("DELETE /replays/{replay}", "")
	s.ids["replay"] = s.call("POST /replays", `{"session": "{id}"}`)
	s.call("PATCH /replays/{replay}/playback", playback)
	s.display("/replays/{replay}")
	s.call("DELETE /sessions/{id}", "")

	s.upload(`{"preview": true}`, "test.csv")
	s.upload(`{"protocol": "italian", "kinds": [], `+details+`}`, "short.csv")
}
