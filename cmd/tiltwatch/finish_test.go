package main

import (
	"encoding/csv"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

func TestAConclusionTravelsWithItsTest(t *testing.T) {
	const text = "=1+1 <b>王伟</b>\nsecond line"
	data, other, restored := t.TempDir(), t.TempDir(), t.TempDir()
	id := storeSimulated(t, data, 1)[0]
	server := serve(t, "--data", data)
	check(t, server.Call("PUT", "/sessions/"+id+"/conclusion", object{"class": "negative", "angle_deg": 70, "text": text, "doctor": "@Quill\x1b[2J"}, nil))
	check(t, server.Call("PUT", "/sessions/"+id+"/details", object{"subject": "renamed"}, nil))
	want := analyzed(t, id, "--data", data).Conclusion
	if want == nil || want.Text != text || *want.Angle != 70 || len(want.Changed) > 0 {
		t.Fatalf("got %+v", want)
	}
	exported := filepath.Join(t.TempDir(), "moved.tiltwatch")
	output(t, "export", id, "-o", exported, "--data", data)
	output(t, "import", exported, "--data", other)
	var backup []byte
	check(t, server.Call("GET", "/backup", nil, &backup))
	check(t, os.WriteFile(filepath.Join(restored, "tiltwatch.db"), backup, 0o600))
	for _, args := range [][]string{{exported}, {id, "--data", other}, {id, "--data", restored}} {
		if got := analyzed(t, args...).Conclusion; !reflect.DeepEqual(got, want) {
			t.Errorf("%v: got %+v", args, got)
		}
	}

	rows := must(csv.NewReader(strings.NewReader(output(t, "analyze", exported, "--format", "csv"))).ReadAll())(t)
	if !slices.ContainsFunc(rows, func(row []string) bool { return row[len(row)-1] == "'"+text }) {
		t.Error("the CSV does not have the conclusion as text")
	}
	if said := output(t, "analyze", exported, "--tilt", "100"); !strings.Contains(said, "> second line") || !strings.Contains(said, "OUT OF DATE") || strings.Contains(said, "\x1b") {
		t.Errorf("with another tilt-up: %.1500s", said)
	}
	if page := tempFile(t, "report.html", ""); output(t, "report", exported, "-o", page) != "" || !strings.Contains(string(must(os.ReadFile(page))(t)), "&lt;b&gt;王伟") {
		t.Error("the report does not have the conclusion as text")
	}
}

func TestThePausesOfARealFaint(t *testing.T) {
	// The file has five intervals of 3 s or more. The pulse before the first is 56.3/29.2 mmHg.
	pauses := analyzed(t, realData(t, "tilt/Cardioinhibitory_1.csv"), "--tilt", "120", "--down", "1595.85").Outcome.Pauses
	if first := pauses.List[0]; len(pauses.List) != 5 || first.Length != 3038 || *first.Mean != 38.2 || !first.Estimated || first.AfterSyncope != nil {
		t.Errorf("got %+v", pauses)
	}
}

func TestADoctorFinishesATestByKeyboardAndMouse(t *testing.T) {
	data := t.TempDir()
	file := tempFile(t, "faint.csv", output(t, "simulate", "--patient", "cardioinhibitory"))
	id := strings.TrimSpace(output(t, "import", file, "--data", data))
	address := reservedAddress(t)
	server := serve(t, "--data", data, "--listen", address)
	page := openTab(t, server.URL+"/#/review/sessions/"+id)
	has := func(name, words string) {
		t.Helper()
		page.until(fmt.Sprintf(`document.querySelector("[name=%s]").value.includes(%q)`, name, words))
	}
	page.shows("#upright", "10 min")
	page.shows("#pauses", "Saal")
	pause := analyzed(t, id, "--data", data).Outcome.Pauses.List[0]
	page.run(`document.querySelector("#pauses button").focus()`)
	page.keys("\r")
	page.until(`document.activeElement.ariaLabel === "Close-up"`)
	page.shows("#selection", pause.End().Clock())
	page.run(`document.activeElement.blur()`)
	page.drag("#pauses td", 0.5, 0.5)
	page.until(`document.activeElement.ariaLabel === "Close-up"`)

	page.shows("#finish-status", "draft")
	has("conclusion", "Lowest systolic")
	has("subtype", "2B")
	page.run(`document.querySelector("[name=subtype]").focus()`)
	page.keys(kb.ArrowUp + "\t" + kb.ArrowDown + "\t70\tnone\t" + kb.End + " <b>Fixed words\t")
	page.press("Save and finish")
	page.shows("#toast", "name is missing")
	page.typeInto("[name=doctor]", "Dr <i>Quill")
	page.do(chromedp.Reload())
	has("conclusion", "<b>Fixed words")
	server.Kill()
	page.run(`document.querySelector(".finish .primary").click()`)
	page.shows("#toast", "did not answer")
	serve(t, "--data", data, "--listen", address)
	page.do(chromedp.Reload())
	page.shows("#finish-status", "not saved")
	page.requireAccessible("an unsaved conclusion")
	page.run(`document.querySelector("[name=doctor]").focus()`)
	page.keys("\t\r")
	page.shows("#outcome", "Cardioinhibitory, 2A (confirmed)")
	page.until(`/^Finished by Dr <i>Quill, [-\d :]+\.$/.test(document.getElementById("finish-status").innerText) && !localStorage.getItem("conclusion ` + id + `")`)
	if c := analyzed(t, id, "--data", data).Conclusion; c.Recognised != "yes" || *c.Angle != 70 || c.Dose != "none" || len(c.Changed) > 0 {
		t.Errorf("got %+v", c)
	}

	page.press("Show " + pause.Start.Clock())
	page.keys("x")
	page.shows("#finish-changes", "Out of date")
	page.shows("#outcome", "out of date")
	page.requireAccessible("a conclusion that is out of date")
	page.press("Save and finish")
	page.until(`document.getElementById("finish-changes").hidden`)
	page.press("Withdraw")
	page.shows("dialog", "Withdraw the conclusion?")
	page.press("Withdraw")
	page.shows("#outcome", "(suggested)")
	has("conclusion", "<b>Fixed words")
}
