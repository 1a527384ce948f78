package main

import (
	"fmt"
	"net/http"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"tiltwatch/device"
	"tiltwatch/device/sim"
	"tiltwatch/stream"
)

func TestCorrectionsHoldEverywhereAndCanBeTakenBack(t *testing.T) {
	data := t.TempDir()
	id := storeSimulated(t, data, 1)[0]
	server, path := serve(t, "--data", data), "/sessions/"+id+"/corrections"
	raw := analyzed(t, id, "--data", data)
	var excluded, named device.Correction
	check(t, server.Call("POST", path, object{"action": "exclude", "signal": "rr", "from_s": 200, "to_s": 204}, &excluded))
	check(t, server.Call("POST", path, object{"action": "window", "name": "=rest", "from_s": 30, "to_s": 330}, &named))

	corrected := analyzed(t, id, "--data", data)
	if h := corrected.Windows[0]; h.RR.Artefacts < raw.Windows[0].RR.Artefacts+4 || *h.RR.MI == *raw.Windows[0].RR.MI {
		t.Fatalf("H has %d artefacts", h.RR.Artefacts)
	}
	var shown stream.Result
	check(t, server.Call("GET", "/sessions/"+id, nil, &shown))
	requireSameWindows(t, &shown, corrected)
	exported := filepath.Join(t.TempDir(), "moved.tiltwatch")
	output(t, "export", id, "-o", exported, "--data", data)
	requireSameWindows(t, analyzed(t, exported), corrected)
	if converted := analyzed(t, tempFile(t, "plain.csv", output(t, "convert", exported))); !reflect.DeepEqual(converted.Windows[0], corrected.Windows[0]) {
		t.Error("convert loses the correction")
	}
	if csv := output(t, "analyze", exported, "--format", "csv"); !strings.Contains(csv, "\n1,'=rest,ok,rr,rmssd,") {
		t.Error("the named window is not in the CSV as text")
	}
	var report []byte
	if check(t, server.Call("GET", "/sessions/"+id+"/report.html", nil, &report)); !strings.Contains(string(report), "1 correction by eye") {
		t.Error("the report does not count it")
	}

	for status, bodies := range map[int][]object{
		http.StatusBadRequest: {
			{"action": "exclude", "signal": "rr"}, {"action": "exclude", "signal": "ecg", "from_s": 1, "to_s": 9}, {"action": "erase", "from_s": 1},
			{"action": "accept", "signal": "rr", "from_s": 9, "to_s": 1}, {"action": "accept", "signal": "rr", "from_s": 1e5, "to_s": 2e5},
		},
		http.StatusConflict: {{"action": "add", "from_s": 100.4}, {"action": "window", "name": "T1", "from_s": 1, "to_s": 99}},
	} {
		for _, body := range bodies {
			requireStatus(t, fmt.Sprint(body), server.Call("POST", path, body, nil), status)
		}
	}
	for _, c := range []device.Correction{excluded, named} {
		check(t, server.Call("DELETE", fmt.Sprint(path, "/", c.ID), nil, nil))
	}
	requireStatus(t, "twice", server.Call("DELETE", fmt.Sprint(path, "/", named.ID), nil, nil), http.StatusNotFound)
	if !reflect.DeepEqual(analyzed(t, id, "--data", data), raw) {
		t.Error("taking them back leaves a trace")
	}
}

func TestExcludingTheFutureSilencesNoAlarm(t *testing.T) {
	b := newBench(t)
	check(t, b.cable.Send("time_s,rr_ms,sbp_mmhg,dbp_mmhg\n"))
	steady := level(0, 30, 120)
	b.feed(t, steady)
	var c device.Correction
	check(t, b.Call("POST", "/corrections", object{"action": "exclude", "signal": "both", "from_s": 0, "to_s": 9999}, &c))
	result := b.feed(t, level(30, 15, 50))
	if c.To != steady[len(steady)-1].Time || len(result.Corrections) != 1 || !strings.Contains(fmt.Sprint(result.Alerts), "hypotension") {
		t.Errorf("%+v gives %+v", c, result.Alerts)
	}
}

// drag moves the mouse over an element, from and to shares of its width.
func (p *tab) drag(selector string, from, to float64) {
	p.t.Helper()
	box := must(chromedp.Run(p.ctx, chromedp.Evaluate[[]float64](fmt.Sprintf(
		`((e) => { e.scrollIntoView({block: "center"}); const r = e.getBoundingClientRect(); return [r.x, r.width, r.y + r.height / 2]; })(document.querySelector(%q))`, selector))))(p.t)
	at := func(share float64) float64 { return box[0] + share*box[1] }
	left := []chromedp.MouseOption{chromedp.ButtonLeft, chromedp.ClickCount(1)}
	p.do(chromedp.MouseEvent("mousePressed", at(from), box[2], left...), chromedp.MouseEvent("mouseMoved", at((from+to)/2), box[2], chromedp.ButtonLeft),
		chromedp.MouseEvent("mouseMoved", at(to), box[2], chromedp.ButtonLeft), chromedp.MouseEvent("mouseReleased", at(to), box[2], left...))
}

func TestARealFaintIsReviewedAndCorrectedByMouseAndKeyboard(t *testing.T) {
	data := t.TempDir()
	id := strings.TrimSpace(output(t, "import", realData(t, "tilt/Cardioinhibitory_1.csv"), "--tilt", "120", "--down", "1595.85", "--data", data))
	server := serve(t, "--data", data)
	page := openTab(t, server.URL+"/#/review/sessions/"+id)
	await := func(what string, done func(*stream.Result) bool) {
		t.Helper()
		page.await(what, func() (bool, error) {
			var result stream.Result
			err := server.Call("GET", "/sessions/"+id, nil, &result)
			return err == nil && done(&result), err
		})
	}
	page.shows("h3", "Close-up of the faint")
	page.requireAccessible("review with traces")

	const tiltUp = `.trace[aria-label="The whole test"] [aria-label^="Tilt up"]`
	page.drag(tiltUp, 0.5, 1.5)
	page.shows("#toast", "Tilt up moved from 2:00")
	page.press("Undo")
	page.until(fmt.Sprintf(`document.querySelector(%q).ariaLabel.includes("2:00")`, tiltUp))
	page.run(fmt.Sprintf(`document.querySelector(%q).focus()`, tiltUp))
	page.physicalKey("ArrowRight", "ArrowRight")
	await("the marker a second later", func(r *stream.Result) bool { return r.Markers[0].Time == 121_000 })

	page.keys("w")
	page.shows("#selection", "not used for the indices")
	page.keys("c")
	page.shows("#selection", "(accepted)")
	page.keys("wx")
	page.shows("#selection", "(excluded)")
	page.keys("z")
	page.shows("#corrections", "windows: 1")

	page.drag(`.trace[aria-label="The whole test"]`, 0.2, 0.5)
	page.typeInto("[name=window]", "<b>calm\r")
	page.shows(`[aria-label="Asymmetry by window"] th`, "<b>calm, named in review")
	page.press("Both")
	page.press("Exclude")
	page.shows(`[aria-label="Asymmetry by window"] td`, "values are bad or missing, over the limit of")
	page.press("Show the beats of <b>calm")
	page.until(`document.activeElement.ariaLabel === "Close-up"`)
	page.requireAccessible("review with corrections")
	await("three corrections", func(r *stream.Result) bool { return len(r.Corrections) == 3 })
}

func TestBeatsAreEditedOnTheECG(t *testing.T) {
	data := t.TempDir()
	steps := tempFile(t, "short.toml", "[steps]\nsupine_min = 1.0\ntilt_min = 1.0\nnitroglycerine_min = 0.0\nrecovery_min = 0.5\n")
	file := tempFile(t, "waves.csv", output(t, "simulate", "--waves", "--patient", string(sim.Healthy), "--config", steps))
	id := strings.TrimSpace(output(t, "import", file, "--data", data))
	raw := analyzed(t, id, "--data", data)
	page := openTab(t, serve(t, "--data", data).URL+"/#/review/sessions/"+id)
	page.shows(".wave-title", "ECG")
	page.drag(".wave-lanes canvas", 0.5, 0.5)
	page.press("Remove this beat")
	page.shows("#toast", "Beat removed")
	page.typeInto("[name=offset]", "300")
	page.press("Add a beat at the cursor")
	page.shows("#toast", "Beat added")
	page.until(`document.querySelector("[name=offset]").value === "0"`)
	page.typeInto("[name=offset]", "20")
	page.press("Move it to the cursor")
	page.shows("#toast", "Beat moved by 20 ms")
	if edited := analyzed(t, id, "--data", data); edited.Beats != raw.Beats || len(edited.Corrections) != 3 {
		t.Errorf("%d beats became %d, by %+v", raw.Beats, edited.Beats, edited.Corrections)
	}
}
