package main

import (
	"archive/zip"
	"bytes"
	"encoding/json"
	"fmt"
	"io/fs"
	"net/http"
	"os"
	"strings"
	"testing"

	"tiltwatch/analysis/cohort"
	"tiltwatch/cmd/internal/rig"
	"tiltwatch/stream/archive"
)

// storeSimulated imports n short simulated tests, and gives their IDs.
func storeSimulated(t *testing.T, data string, n int) (ids []string) {
	t.Helper()
	steps := tempFile(t, "short.toml", "[steps]\nsupine_min = 7.0\ntilt_min = 7.0\nnitroglycerine_min = 0.0\nrecovery_min = 1.0\n")
	for i := range n {
		file := tempFile(t, "test.csv", output(t, "simulate", "--patient", "healthy", "--seed", fmt.Sprint(i), "--config", steps))
		ids = append(ids, strings.TrimSpace(output(t, "import", file, "--subject", fmt.Sprint("S", i), "--data", data)))
	}
	return ids
}

func studyResults(t *testing.T, server *rig.Server, request any) (id string, files fs.FS) {
	t.Helper()
	var study struct{ ID string }
	check(t, server.Call("POST", "/studies", request, &study))
	var body []byte
	check(t, rig.Until("the study's results", func() (bool, error) {
		err := server.Call("GET", "/studies/"+study.ID+"/results.zip", nil, &body)
		return bytes.HasPrefix(body, []byte("PK")), err
	}))
	return study.ID, must(zip.NewReader(bytes.NewReader(body), int64(len(body))))(t)
}

func TestAStudyInThePageGivesWhatCohortWrites(t *testing.T) {
	data, dir := t.TempDir(), t.TempDir()
	ids := storeSimulated(t, data, 4)
	const hostile = "=1+1 ../<b>"
	manifest := fmt.Sprintf("file,group\n%s,zed\n%s,zed\n%s,%s\n%s,%[4]s\n", ids[0], ids[1], ids[2], hostile, ids[3])
	output(t, "cohort", tempFile(t, "manifest.csv", manifest), "-o", dir, "--data", data)
	start := func() *rig.Server {
		return started(t, program("--data", data, "--listen", "127.0.0.1:0", "--no-browser"))
	}
	server := start()
	id, files := studyResults(t, server, json.RawMessage(fmt.Sprintf(`{"groups": {"zed": [%q, %q], %q: [%q, %q]}}`, ids[0], ids[1], hostile, ids[2], ids[3])))

	check(t, fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if got, _ := fs.ReadFile(files, name); err == nil && !entry.IsDir() && string(got) != resultFile(t, dir, name) {
			t.Errorf("%s differs from what cohort writes", name)
		}
		return err
	}))
	if groups := resultFile(t, dir, "groups.csv"); strings.Contains(groups, "\n=") || !strings.Contains(groups, hostile) {
		t.Error("a group's name is lost, or would run as a formula")
	}

	check(t, server.Call("POST", "/studies/"+id+"/reference", nil, nil))
	server.Kill()
	server = start()
	var reference *cohort.Reference
	if check(t, server.Call("GET", "/reference", nil, &reference)); reference == nil || reference.Control != "zed" {
		t.Fatalf("after a restart the bands are %+v", reference)
	}
	check(t, server.Call("DELETE", "/reference", nil, nil))
	if check(t, server.Call("GET", "/reference", nil, &reference)); reference != nil {
		t.Error("the bands stay")
	}
	for name, groups := range map[string]any{"none": object{}, "a list": ids, "an empty one": object{"a": nil}, "twice": object{"a": ids, "b": ids}} {
		requireStatus(t, "groups: "+name, server.Call("POST", "/studies", object{"groups": groups}, nil), http.StatusBadRequest)
	}
}

func TestTestsAreLabelledAndStudiedInTheArchive(t *testing.T) {
	data := t.TempDir()
	ids := storeSimulated(t, data, 5)
	server := serve(t, "--data", data)
	check(t, server.Call("PUT", "/labels", object{"label": "control", "sessions": ids[:2]}, nil))
	page := openTab(t, server.URL+"/#/archive")
	tick := func(name string) {
		page.until(fmt.Sprintf(`((e) => { e.focus(); return document.activeElement === e; })(document.querySelector('[aria-label^="Select %s"]'))`, name))
		page.keys(" ")
	}
	tick("S2")
	tick("S3")
	page.typeInto("[name=label]", "<i>treated\r")
	page.shows(".sessions td", "<i>treated")
	tick("all")
	page.shows(".selection", "Groups: control 2, <i>treated 2. 1 test with no label will be left out.")
	page.requireAccessible("selection")
	page.press("Run the study")
	page.shows("h2", "Study, with SIMULATED tests")
	page.shows(`[aria-label="Tests left out"]`, "S4")
	page.shows(`[aria-label="Measures in H"]`, "RR: RMSSD, ms")
	page.until(`document.querySelector("img.figure").naturalWidth > 0`)
	page.requireAccessible("study")
	page.press("Use as reference bands")
	page.toasted("now the bands")
	page.press("Archive")
	page.shows("p", "Reference bands in use: control, <i>treated.")

	exported := tempFile(t, "moved.tiltwatch", "")
	output(t, "export", ids[2], "-o", exported, "--data", data)
	elsewhere := t.TempDir()
	output(t, "import", exported, "--data", elsewhere)
	var sessions []archive.Session
	if check(t, json.Unmarshal([]byte(output(t, "sessions", "--format", "json", "--data", elsewhere)), &sessions)); sessions[0].Label != "<i>treated" {
		t.Errorf("the label became %q", sessions[0].Label)
	}
}

func TestTheKeyboardKeepsItsPlaceWhenTheArchiveIsDrawnAnew(t *testing.T) {
	data := t.TempDir()
	for i, subject := range []string{"A", "B", "C"} {
		output(t, "import", tempFile(t, "old.csv", rig.Header+rig.Lines(level(0, 60+i, 120)...)), "--subject", subject, "--data", data)
	}
	page := openTab(t, serve(t, "--data", data).URL+"/#/archive")
	const link = `document.querySelector('.sessions tr:has([aria-label="Select B"]) a')`
	page.until(link + ` !== null`)
	page.run(`window.old = ` + link + `; old.focus(); document.querySelector("[type=search]").dispatchEvent(new Event("input"))`)
	page.until(`!old.isConnected && document.activeElement === ` + link)
}
