package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"tiltwatch/cmd/internal/rig"
	"tiltwatch/device/sim"
)

// enter presses a control by keyboard.
func (p *tab) enter(selector, key string) {
	p.t.Helper()
	p.until(fmt.Sprintf(`((e) => { e?.focus(); return document.activeElement === e; })(document.querySelector(%q))`, selector))
	p.keys(key)
}

func TestAFolderIsImportedWithARowForEachRecording(t *testing.T) {
	beats := madeUpTest(t, sim.Healthy).Beats
	part := func(n int) string { return rig.Header + rig.Lines(beats[:300+n]...) }
	var counts strings.Builder
	for _, b := range beats[:250] {
		fmt.Fprintln(&counts, b.RR.Float()*0.4)
	}
	header, samples := recordInVolts(t)
	dir := filepath.Join(t.TempDir(), "study")
	for name, content := range map[string]string{
		"S1 2021-03-05.csv": part(1), "S2 again.csv": part(1), "S3.csv": part(3), "old.csv": part(4), "P5/rr.csv": part(5), "P6/rr.csv": part(6),
		"counts.txt": counts.String(), "photo.png": "\x89PNG\r\n\x1a\n", "index.csv": "file,group,tilt_s\nP5/rr.csv,<b>ill,1:40\n",
		"W/" + filepath.Base(header): string(must(os.ReadFile(header))(t)), "W/" + filepath.Base(samples): string(must(os.ReadFile(samples))(t)),
	} {
		check(t, os.MkdirAll(filepath.Dir(filepath.Join(dir, name)), 0o700))
		check(t, os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600))
	}
	b := &bench{data: t.TempDir()}
	output(t, "import", tempFile(t, "earlier.csv", part(4)), "--subject", "<i>E-1", "--data", b.data)
	b.Server = serve(t, "monitor", "--data", b.data)
	page := openTab(t, b.URL)
	page.press("Archive")
	page.shows("#page", "Choose a folder")
	page.do(chromedp.SetUploadFiles(chromedp.CSS("input[webkitdirectory]"), []string{dir}, chromedp.NodeReady))
	page.shows(".import [role=status]", "5 ready, 3 in doubt or a repeat, 1 with a fault")
	for _, words := range []string{
		"The same recording as study/S1 2021-03-05.csv", "Already in the archive, as <i>E-1", "and 1 more file", "Tilt up 1:40", "label “<b>ill”",
		"give their rate with “RR sample rate”",
	} {
		page.shows(".imports", words)
	}

	page.enter(`[aria-label="Details of study/counts.txt"]`, kb.Enter)
	page.typeInto(".imports [name=rr_sample_rate]", "400")
	page.requireAccessible("import of a folder")
	page.press("Read with these settings")
	page.shows(".import [role=status]", "6 ready")
	page.typeInto(`[aria-label="Subject code of study/P6/rr.csv"]`, "<b>6")
	page.enter(`tbody:has([aria-label="Details of study/S3.csv"]) [type=checkbox]`, " ")
	page.enter(".import .primary", kb.Enter)
	page.shows(".import [role=status]", "5 imported")
	page.shows(".sessions", "2021-03-05")

	var stored []string
	for _, s := range b.sessions(t) {
		stored = append(stored, s.Subject+s.Label)
		if strings.HasPrefix(s.Subject, "S1") {
			var report []byte
			if check(t, b.Call("GET", "/sessions/"+s.ID+"/report.html", nil, &report)); !strings.Contains(string(report), "5 Mar 2021") || strings.Contains(string(report), "Imported") {
				t.Error("the report does not give the test's own date")
			}
		}
		if s.Subject == "P5" && fmt.Sprint(analyzed(t, s.ID, "--data", b.data).Markers) != "[{1 100 tilt_up Tilt up}]" {
			t.Error("the manifest's tilt-up was not stored")
		}
	}
	want := []string{"<b>6", "<i>E-1", "P5<b>ill", "S1 2021-03-05", "counts", strings.TrimSuffix(filepath.Base(header), ".hea")}
	if slices.Sort(stored); !slices.Equal(stored, slices.Sorted(slices.Values(want))) {
		t.Errorf("stored %q", stored)
	}
	page.press("Select the imported")
	page.shows(".selection", "5 tests selected")

	page.run(`((files) => {
		files.items.add(new File(["rr_ms\n800\n810\n"], "<img src=x>.csv"));
		document.querySelector(".drop").dispatchEvent(new DragEvent("drop", {dataTransfer: files, bubbles: true}));
	})(new DataTransfer())`)
	page.shows(".imports", "<img src=x>.csv")
	page.press("Import 1 recording")
	page.shows(".sessions", "<img src=x>")
}
