package main

import (
	"fmt"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

func TestTheEmergencyMarkersAreAlwaysOneActionAway(t *testing.T) {
	b := newBench(t, "--tilt", "10")
	page := b.openTab(t)
	page.catchUp(b.feed(t, level(0, 100, 120)))
	page.shows("#phase-name", "Tilted")
	undo := func(left string) {
		t.Helper()
		page.press("Undo")
		b.awaitMarkers(t, left)
		page.toasted("Undone")
	}

	page.keys("m")
	page.shows("dialog", "Note at")
	page.keys(kb.Escape)
	page.keys("m")
	page.typeInto("dialog input", "sick and dazed"+kb.F2)
	b.awaitMarkers(t, "Tilt up|sick and dazed|Syncope")
	page.shows("#phase-name", "Lower the table")

	page.keys("m")
	page.typeInto("dialog input", "pale")
	page.rest(2100 * time.Millisecond) // the operator has turned to the patient
	page.keys("d")
	page.toasted("The syncope risk is off")
	page.keys(kb.Escape)
	const noted = "Tilt up|sick and dazed|Syncope|pale"
	down := b.awaitMarkers(t, noted+"|Tilt down")[4]
	check(t, b.Call("DELETE", fmt.Sprint("/markers/", down.ID), nil, nil))

	page.press("End test")
	page.shows("dialog", "End this test?")
	page.physicalKey("KeyF", "φ")
	b.awaitMarkers(t, noted+"|Syncope")
	page.until(`!document.querySelector("dialog")`)
	page.toasted("Syncope at")
	undo(noted)

	page.press("Archive")
	page.shows("#emergency", "Tilt down")
	page.typeInto("[type=search]", "fd"+kb.F4)
	b.awaitMarkers(t, noted+"|Tilt down")
}

func TestASlipGetsANoticeWithUndoThatEndsWithItsPatient(t *testing.T) {
	b := newBench(t)
	page := b.openTab(t)
	page.catchUp(b.feed(t, level(2916, 360, 120)))
	const sinceTheStart = `([6-9]|[1-4]\d):\d\d` // by the device's clock it is past 54:00
	page.until(`/^` + sinceTheStart + `/.test(document.getElementById("phase-time").innerText)`)
	page.allowSound()
	for i, c := range []struct{ code, letter, notice string }{
		{"KeyN", "ν", "is not upright"}, {"KeyT", "т", "Tilt up at " + sinceTheStart}, {"KeyN", "n", ", saved"}, {"KeyN", "N", "second dose"}, {"KeyD", "δ", "risk is off"},
	} {
		page.run(`cues.length = 0`)
		page.physicalKey(c.code, c.letter)
		page.toasted(c.notice + ".*Undo")
		page.shows("#phase-name", []string{"Nitroglycerine", "Tilted", "Nitroglycerine", "Nitroglycerine", "Recovery"}[i])
		page.until(`cues.length === 1 && !document.querySelector("dialog")`)
	}
	page.run(`document.querySelector("#toast button").focus()`) // which would keep it up for ever
	check(t, b.Call("POST", "/station/end", nil, nil))
	page.until(`document.getElementById("toast").innerText === ""`)
}

func TestTheViewAndThePulseToneAreRememberedForEachScreen(t *testing.T) {
	b := newBench(t, "--tilt", "200")
	page := b.openTab(t)
	b.feed(t, level(0, 10, 120))
	page.until(`[...lettering].some((text) => text.includes("Needs 60 beats"))`)
	page.catchUp(b.feed(t, level(10, 300, 120)))
	page.keys("vb")
	page.until(`lettering.has("close-pressure: supine 120") && lettering.has("close-pressure: supine 78") && lettering.has("close-rate: supine 59")`)
	page.until(`document.querySelector(".close-up").clientHeight > innerHeight / 2 && document.getElementById("sound-blocked").hidden`)
	page.requireAccessible("clinical")
	b.feed(t, level(310, 1, 90))
	page.until(`cues.length === 1 && cues[0].detune.value < 0`)

	page.do(chromedp.Reload())
	page.shows(".clinical", "supine 120/78")
	other := openTab(t, b.URL)
	other.shows("#windows", "0–5 min")
}
