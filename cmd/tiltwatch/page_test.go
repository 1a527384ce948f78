package main

import (
	"fmt"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"tiltwatch/analysis"
	"tiltwatch/cmd/internal/rig"
	"tiltwatch/device"
	"tiltwatch/device/sim"
	"tiltwatch/stream"
)

func TestARecordingThroughASerialPortIsReadOffThePage(t *testing.T) {
	beats := madeUpTest(t, sim.Vasodepressor).Beats[:1100]
	want := analyzed(t, tempFile(t, "beats.csv", rig.Header+rig.Lines(beats...)), "--tilt", "400")
	b := newBench(t, "--tilt", "400")
	page := b.openTab(t)
	page.shows("#alarm", "Waiting for the first beat")
	b.feed(t, beats)

	last := beats[len(beats)-4:]
	page.shows("#rate", fmt.Sprintf("%.0f", 240_000/(last[0].RR+last[1].RR+last[2].RR+last[3].RR).Float()))
	page.shows("#sbp", fmt.Sprint((last[3].SBP+500)/1000*1000))
	page.shows("#phase-name", "Tilted")
	page.shows("#window-T1", "ok")
	page.shows("#window-T3", "awaits its marker")
	page.until(`document.documentElement.scrollHeight <= innerHeight && [...document.querySelectorAll("#bedside > *, #windows")]
		.every((e) => e.getBoundingClientRect().bottom <= innerHeight && e.scrollHeight <= e.clientHeight + 4 && e.scrollWidth <= e.clientWidth + 1)`)
	page.until(`[...document.querySelectorAll("#bedside canvas")].every((c) => c.getContext("2d").getImageData(0, 0, c.width, c.height).data.some(Boolean))`)
	page.requireAccessible("bedside")

	check(t, b.Call("POST", "/station/end", nil, nil)) // which settles the last beats
	rolling := want.Windows[len(want.Windows)-1]
	for id, curve := range map[string]*analysis.Curve{"mi_rr": rolling.RR.MI, "mi_sbp": rolling.SBP.MI, "gpi": rolling.RR.GPI} {
		page.until(fmt.Sprintf(`Math.abs(document.getElementById("curves-%s").innerText.match(/\(2\) ([\d.]+)/)[1] - %f) < 0.0056`, id, curve[analysis.QIndex(2)]))
	}
}

func TestAlarmsLatchSoundAndAreAcknowledgedOnEveryScreen(t *testing.T) {
	b := newBench(t)
	page := b.openTab(t)
	page.allowSound()
	// A hidden tab gets no frames, and must sound all the same.
	page.run(`window.frame = requestAnimationFrame; window.requestAnimationFrame = (draw) => { window.missed = draw; }`)
	check(t, b.cable.Send("rr_ms,sbp_mmhg\n800,120\n900,121\n4500,90\n"+strings.Repeat("800,118\n820,120\n", 20)))
	page.until(`sounding.size === 1`)
	page.run(`window.requestAnimationFrame = frame; window.missed?.()`)
	page.shows(`#alarm[data-priority="high"]`, "!!! Pause")
	page.requireAccessible("alarm")

	page.keys("p")
	page.shows("#alarm", "Sound paused")
	page.until(`sounding.size === 0`)
	page.keys("p")
	page.until(`sounding.size === 1`)

	must(b.AwaitBeats(43))(t)
	b.save(t)
	page.press("Archive")
	page.press("Replay")
	page.shows("#mode", "REPLAY")
	page.shows("#live-alarm", "Running test: !!! Pause")
	check(t, b.Call("POST", "/acknowledge", nil, nil)) // as another screen does
	page.until(`sounding.size === 0 && document.getElementById("live-alarm").hidden`)

	page.press("● Running test")
	page.shows("#alarm", "No alarm")
	b.Kill()
	page.shows("#lost", "NO CONNECTION")
	page.until(`sounding.size === 1 && document.getElementById("bedside").matches(".stale.disconnected")`)
	page.requireAccessible("lost")

	b.restart(t)
	page.until(`document.getElementById("lost").hidden`)
	if live := must(b.Live())(t); live.Beats != 43 || live.Alerts[0].Acknowledged == nil {
		t.Errorf("after the restart: %d beats, alerts %+v", live.Beats, live.Alerts)
	}
}

func TestALabsDayWithoutATerminal(t *testing.T) {
	beats := madeUpTest(t, sim.Mixed).Beats
	b := &bench{cable: newCable(t), data: t.TempDir()}
	b.Server = serve(t, "--data", b.data)
	page := b.openTab(t)
	page.typeInto("[name=address]", b.cable.Port)
	page.press("Check that beats arrive")
	check(t, b.AwaitLink("up"))
	b.feed(t, beats[:3])
	page.shows("#check-result", "3 beats")
	page.requireAccessible("start")
	page.typeInto("[name=subject]", "<b>S-7</b>")
	page.press("Start recording")
	page.shows("#who", "<b>S-7</b>")
	check(t, b.AwaitLink("up"))
	b.feed(t, beats[3:480])

	page.keys("n") // the wrong key
	page.toasted("saved")
	page.keys("u")
	b.awaitMarkers(t, "")
	page.press("Tilt up")
	page.shows("#phase-name", "Tilted")
	page.catchUp(b.feed(t, beats[480:]))
	page.run(`for (const key of "du") document.body.dispatchEvent(new KeyboardEvent("keydown", {key, bubbles: true}))`) // before any answer
	page.toasted("Undone: Tilt down")
	page.keys("m")
	page.typeInto("dialog input", "=1+1 <i>tired</i>\r")
	page.until(`!document.querySelector("dialog")`)
	b.awaitMarkers(t, "Tilt up|=1+1 <i>tired</i>")
	page.press("Markers…")
	page.until(`document.querySelectorAll("div.marker-row").length === 2 && document.querySelectorAll("div.marker-row select")[1].value === "note"`)
	page.typeInto(".marker-row input", "6:40\r")
	must(b.Await("the backdated marker", func(r *stream.Result) bool { return r.Markers[0].Time == device.FromFloat(400) }))(t)
	page.requireAccessible("markers")
	page.press("Close")

	page.press("End test")
	page.press("Cancel")
	page.until(`!document.querySelector("dialog")`)
	if b.sessions(t)[0].Ended {
		t.Fatal("cancelling ended the test")
	}
	page.press("End test")
	page.shows("dialog", "End this test?")
	page.press("End test")
	page.shows("#outcome", "(suggested)")
	page.press("Confirm outcome")
	page.shows("#outcome", "(confirmed)")
	page.shows("#page", "RMSSD")
	page.requireAccessible("review")
	page.press("Next patient")
	page.until(fmt.Sprintf(`document.querySelector("[name=address]")?.value === %q && !document.querySelector("[name=subject]").value`, b.cable.Port))

	page.press("Archive")
	page.shows(".sessions", "<b>S-7</b>")
	page.do(chromedp.SetUploadFiles(chromedp.CSS("input[type=file]"), []string{tempFile(t, "old.csv", rig.Header+"0,,,,HUT\n"+rig.Lines(beats[:90]...))}, chromedp.NodeReady))
	page.shows(".imports", "90 beats")
	page.typeInto("[name=subject]", "OLD-1")
	page.requireAccessible("archive")
	page.press("Import")
	page.shows(".sessions", "OLD-1")
	page.typeInto("[type=search]", "s-7")
	page.until(`document.querySelectorAll(".sessions tbody tr").length === 1`)
	page.press("Delete")
	page.shows("dialog", "Delete the test of <b>S-7</b>?")
	page.press("Delete")
	page.shows("#page", "No test matches")
	if left := b.sessions(t); len(left) != 1 || left[0].Subject != "OLD-1" {
		t.Errorf("left in the archive: %+v", left)
	}
}

func TestTheDemoIsMarkedAndRunsToAFaint(t *testing.T) {
	server := serve(t, "demo")
	page := openTab(t, server.URL)
	page.shows("#simulated", "SIMULATED")
	check(t, server.Call("PATCH", "/playback", object{"time_s": 3000}, nil)) // past its end
	page.shows("#window-T3", "ok")
	page.shows(`#alarm[data-priority="none"]`, "The test has ended")
	var kinds []string
	for _, m := range must(server.Live())(t).Markers {
		kinds = append(kinds, string(m.Kind))
	}
	if got := strings.Join(kinds, " "); !strings.Contains(got, "tilt_up nitroglycerine") || !strings.Contains(got, "syncope") {
		t.Errorf("markers: %s", got)
	}
}

func TestTheBreathingGuideShowsNoVitalSignAndIsRecorded(t *testing.T) {
	b := newBench(t)
	b.feed(t, madeUpTest(t, sim.Healthy).Beats[:20])
	page := openTab(t, b.URL+"/breathing.html")
	page.press("Start paced breathing")
	page.shows("#cue", "Breathe out")
	page.shows("#cue", "Breathe in")
	page.until(`!/\d/.test(document.body.innerText)`)
	page.requireAccessible("breathing")
	page.press("Stop paced breathing")
	page.shows("#cue", "as you like")
	if markers := must(b.Live())(t).Markers; len(markers) != 2 || markers[0].Label != "Paced breathing on" || markers[1].Label != "Paced breathing off" {
		t.Errorf("markers %v", markers)
	}
}
