package main

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"tiltwatch/cmd/internal/rig"
)

// byMouseAndByKeyboard runs a journey twice on an empty archive, with the real tilt tests imported.
// use presses the last visible button or link that starts with the words.
func byMouseAndByKeyboard(t *testing.T, files []string, journey func(t *testing.T, server *rig.Server, page *tab, use func(words string))) {
	t.Helper()
	var paths []string
	for _, name := range files {
		paths = append(paths, must(filepath.Abs(realData(t, "tilt/"+name+".csv")))(t))
	}
	for _, way := range []string{"mouse", "keyboard"} {
		t.Run(way, func(t *testing.T) {
			server := serve(t, "--data", t.TempDir())
			page := openTab(t, server.URL+"/#/archive")
			use := page.press
			if way == "keyboard" {
				use = func(words string) {
					t.Helper()
					page.until(fmt.Sprintf(`((e) => { e.focus(); return e.tabIndex >= 0 && document.activeElement === e; })(
						[...document.querySelectorAll("button, a")].findLast((e) => e.checkVisibility() && !e.disabled && e.innerText.startsWith(%q)))`, words))
					page.keys(kb.Enter)
				}
			}
			page.shows("#page", "Choose a folder")
			page.do(chromedp.SetUploadFiles(chromedp.CSS("input[multiple]:not([webkitdirectory])"), paths, chromedp.NodeReady))
			page.shows(".import [role=status]", fmt.Sprint(len(files), " ready"))
			use(fmt.Sprint("Import ", len(files)))
			page.shows(".import [role=status]", fmt.Sprint(len(files), " imported"))
			journey(t, server, page, use)
		})
	}
}

// reviewWithSuggestedMarkers opens a stored test, accepts its markers and gives its route.
func reviewWithSuggestedMarkers(page *tab, subject string, use func(string)) string {
	page.t.Helper()
	page.enter(fmt.Sprintf(`.sessions tr:has([aria-label^="Select %s"]) a[href^="#/review"]`, subject), kb.Enter)
	page.shows("#suggestions", "The signals suggest tilt up at")
	use("Accept these markers")
	page.until(`document.getElementById("suggestions").hidden && document.activeElement.ariaLabel === "Close-up"`)
	return strings.TrimPrefix(page.text("location.hash"), "#/review")
}

func TestADoctorsJourneyFromFilesToAComparison(t *testing.T) {
	byMouseAndByKeyboard(t, []string{"Cardioinhibitory_1", "Control_53"}, func(t *testing.T, server *rig.Server, page *tab, use func(string)) {
		path := reviewWithSuggestedMarkers(page, "Cardioinhibitory_1", use)
		page.shows("h3", "Close-up of the faint")
		page.shows("#outcome", "Cardioinhibitory")
		page.shows("#pauses", "3.0")
		page.typeInto("[name=doctor]", "Dr Quill")
		use("Save and finish")
		page.shows("#finish-status", "Finished by Dr Quill")
		var report []byte
		check(t, server.Call("GET", path+"/report.html", nil, &report))
		if !strings.Contains(string(report), "Dr Quill") || !strings.Contains(string(report), "Tilt up (from the signals)") {
			t.Error("the report lacks the name, or hides that the markers were guessed")
		}

		use("Archive")
		page.enter(`[aria-label^="Select all"]`, " ")
		use("Compare the two")
		page.shows(".comparison", "has no tilt-up, so it cannot be aligned")
		use("Archive")
		reviewWithSuggestedMarkers(page, "Control_53", use)
		use("Archive")
		use("Compare the two")
		page.shows(`[aria-label="Outcomes"]`, "Cardioinhibitory (confirmed)")
		page.shows(".comparison", "The subject codes differ")
		const meanRR = `[...[...document.querySelectorAll('[aria-label="Measures in T1"] tr')].find((e) => e.innerText.startsWith("RR: Mean")).querySelectorAll("td")]
			.map((e) => Number(e.innerText.replace("−", "-")))`
		page.until(`(([a, b, d]) => { window.before = d; return Math.abs(d) > 20 && Math.abs(b - a - d) <= 1; })(` + meanRR + `)`)
		page.requireAccessible("comparison")
		use("Swap A and B")
		page.until(meanRR + `[2] === -before`)
	})
}

func TestAResearchersJourneyFromFilesToReferenceBands(t *testing.T) {
	files := []string{"Control_53", "Control_27", "Vasodepressor_11", "Vasodepressor_17"}
	byMouseAndByKeyboard(t, files, func(t *testing.T, server *rig.Server, page *tab, use func(string)) {
		for i, subject := range files {
			reviewWithSuggestedMarkers(page, subject, use)
			if i == 0 {
				use("Next doubtful")
				use("Exclude")
				page.shows("#selection", "(excluded)")
			}
			use("Archive")
			page.enter(fmt.Sprintf(`[aria-label^="Select %s"]`, subject), " ")
			page.typeInto(".selection [name=label]", subject[:4])
			use("Set label")
			page.until(fmt.Sprintf(`[...document.querySelectorAll('.sessions tr:has([aria-label^="Select %s"]) td')].some((e) => e.innerText === %q)`, subject, subject[:4]))
			use("Select none")
			page.until(`document.querySelector(".selection").hidden`)
		}
		page.enter(`[aria-label^="Select all"]`, " ")
		page.shows(".selection", "Vaso 2")
		use("Run the study")
		page.until(`document.querySelector("img.figure").naturalWidth > 0`)
		var zipped []byte
		check(t, server.Call("GET", strings.TrimPrefix(page.text(`document.querySelector("a[href$=zip]").pathname`), "/api/v1"), nil, &zipped))
		if !strings.Contains(string(zipped), "groups.csv") {
			t.Error("the download lacks the groups")
		}
		use("Use as reference bands")
		page.toasted("now the bands")
	})
}
