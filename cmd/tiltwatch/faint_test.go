package main

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"tiltwatch/cmd/internal/rig"
	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/device/format"
	"tiltwatch/stream/alert"
)

func TestRealFaintsRunFromTheStartPageToTheReport(t *testing.T) {
	for name, c := range map[string]struct {
		down    device.Milli
		outcome string
		report  []string
	}{
		"Cardioinhibitory_13": {649_550, "Cardioinhibitory, 2B", []string{"58 mmHg", "5.3 s", "pause 5.3 s", "Hypotension"}},
		"Vasodepressor_9":     {1_528_000, "Vasodepressor", []string{"Hypotension", "Syncope warning"}},
	} {
		t.Run(name, func(t *testing.T) {
			beats := must(format.ReadFile(realData(t, "tilt/"+name+".csv"), configs.Input{}))(t).Beats
			b := &bench{cable: newCable(t), data: t.TempDir()}
			b.Server = serve(t, "--data", b.data)
			page := b.openTab(t)
			feedUntil := func(until device.Milli) {
				n := slices.IndexFunc(beats, func(b device.Beat) bool { return b.Time > until })
				page.catchUp(b.feed(t, beats[:n]))
				beats = beats[n:]
			}
			page.typeInto("[name=address]", b.cable.Port)
			page.press("Start recording")
			page.shows("#alarm", "Waiting for the first beat")
			check(t, b.AwaitLink("up"))
			feedUntil(123_000)
			b.mark(t, page, "t", 120_000)
			page.shows("#phase-name", "Tilted")
			feedUntil(c.down)
			page.shows(`.clinical #alarm[data-priority="high"]`, "!!!")
			feedUntil(c.down + 3000)
			b.mark(t, page, "f", c.down)
			page.shows("#phase", "Lower the table")
			page.requireAccessible("faint")
			for _, size := range [][2]int64{{390, 664}, {820, 1180}, {1024, 768}, {1366, 768}} {
				page.do(chromedp.EmulateViewport(size[0], size[1]))
				page.inView("#alarm strong, #phase-name, #actions .marker")
			}
			b.mark(t, page, "d", c.down+1000)
			page.shows("#phase-name", "Recovery")
			feedUntil(c.down + 100_000)
			page.press("End test")
			page.shows("dialog", "End this test?")
			page.press("End test")
			page.shows("#outcome", c.outcome)
			report := page.text(`fetch(document.querySelector("a[href$='report.html']").href).then((r) => r.text())`)
			for _, words := range append(c.report, c.outcome) {
				if !strings.Contains(report, words) {
					t.Errorf("the report lacks %q", words)
				}
			}
		})
	}
}

func TestASlowHeartsHypotensionIsRaisedWithinEightSeconds(t *testing.T) {
	const firstLow = 648_500
	alerts := analyzed(t, realData(t, "tilt/Cardioinhibitory_13.csv")).Alerts
	i := slices.IndexFunc(alerts, func(a alert.Alert) bool { return a.Kind == alert.Hypotension })
	if i < 0 || alerts[i].Time < firstLow || alerts[i].Time > firstLow+8000 {
		t.Errorf("got %+v", alerts)
	}
}

// slowed gives each beat an interval that is longer than its step, as of a rate of 43.
func slowed(beats []device.Beat) []device.Beat {
	for i := range beats {
		beats[i].RR += 400_000
	}
	return beats
}

func TestAcknowledgingNeverLowersTheBar(t *testing.T) {
	b := newBench(t, "--tilt", "200")
	page := b.openTab(t)
	page.allowSound()
	b.feed(t, level(0, 1500, 120))
	page.shows("#phase-next", "Nitroglycerine is due")
	page.until(`cues.length === 1 && !document.querySelector(".clinical")`)
	for i := range device.Milli(8) {
		b.feed(t, level(1500+20*i, 20, 116-4*i))
	}
	page.shows(`.bedside:not(.clinical) #alarm[data-priority="low"]`, "! Syncope caution")
	page.shows("#phase-next", "see the patient first")
	page.until(`cues.length === 2 && sounding.size === 0`)
	page.catchUp(b.feed(t, slowed(level(1660, 30, 80))))
	page.shows(".clinical #alarm", "!!! Syncope warning")
	page.shows(`#risk-panel[data-alarm="high"]`, "over 50")
	page.keys("a")
	page.until(`sounding.size === 0`)

	page.catchUp(b.feed(t, slowed(level(1690, 12, 64))))
	page.shows(`#sbp-panel[data-alarm="medium"]`, "under 80")
	page.until(`sounding.size === 1`)
	page.keys("av")
	page.until(`sounding.size === 0 && !document.querySelector(".clinical")`)
	page.shows(`#alarm[data-priority="high"]`, "Be ready to lower the table")
	page.until(`document.querySelector("#sbp-panel .reading").getAnimations().length === 1`)
}

func TestAnAsystoleIsCountedAndThenDrawnAsAPause(t *testing.T) {
	const joined = 2916 // the device's clock
	b := newBench(t, "--config", tempFile(t, "quick.toml", "[alerts]\nno_beat_s = 1.0\nsignal_lost_s = 2.0\n"))
	page := b.openTab(t)
	beats := level(joined, 400, 118)
	for i := range beats {
		beats[i].SBP += device.Milli(i%3) * 500 // equal pressures would be crossed out as held
	}
	b.feed(t, beats[:397])
	b.pace(t, beats[397:])
	page.shows("#alarm", "!!! No beat")
	page.until(`(document.querySelector("#alarm button").click(), Number(document.getElementById("silence").innerText) >= 4)`)
	page.until(`((n) => document.querySelector('#alarm[data-priority="high"] p').innerText.startsWith("No beat for " + n + " s"))(document.getElementById("silence").innerText)`)
	page.until(`document.getElementById("rate").innerText === "" && document.getElementById("sbp").innerText === "–"`)
	page.requireAccessible("asystole")

	const end = joined + 424
	b.feed(t, append([]device.Beat{{Time: end * 1000, RR: 24_000_000, SBP: 118_000}}, level(end, 30, 118)...))
	page.until(`lettering.has("close-rate: Pause 24.0 s") && lettering.has("strip: Pause 24.0 s")`)
	check(t, b.Call("POST", "/station/end", nil, nil))
	page.shows("#phase-next", "Test ended")
	for _, zoom := range []string{"Whole test", "10 min", "2 min"} {
		page.press(zoom)
		page.run(`lettering.clear()`)
		page.until(`lettering.has("rate-lane: Pause 24.0 s") && lettering.has("heat-lane: 7:00")`)
		// Neither trace's colour may stand in the middle of the pause.
		page.until(`["rate-lane", "pressure-lane"].every((id) => {
			const canvas = document.querySelector("#" + id + " canvas");
			const {data, width} = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
			const columns = (is) => [...new Set(data.keys().filter((i) => i % 4 === 0 && data[i + 3] > 60 && is(...data.subarray(i, i + 3))).map((i) => (i / 4) % width))];
			const red = columns((r, g) => r > 190 && g < 40);
			const [from, to] = [Math.min(...red) + 3, Math.max(...red) - 3];
			const trace = columns((r, g, b) => (r < 90 && g > 200) || (r > 240 && g > 160 && g < 180 && b < 155));
			return to > from && trace.length > 100 && !trace.some((x) => x > from && x < to);
		})`)
	}
}

func TestAFeedWithoutAClockIsNeitherStaleNorEarly(t *testing.T) {
	const line = ":118 70 85200 300\r"
	b := &bench{cable: newCable(t), data: t.TempDir()}
	check(t, b.cable.Send(strings.Repeat(":200100130200 300\r", 20))) // the patient before
	b.start(t, "--config", tempFile(t, "quick.toml", "[alerts]\nsignal_lost_s = 4.0\n"))
	check(t, b.cable.Send(strings.Repeat(line, 10)))
	must(b.AwaitBeats(10))(t)
	must(b.Await("the silence", hasOpenAlert(alert.SignalLost)))(t)
	var marker device.Marker
	check(t, b.Call("POST", "/markers", object{"kind": "syncope"}, &marker))
	check(t, b.cable.Send(line))
	live := must(b.AwaitBeats(11))(t)
	check(t, b.Call("POST", "/station/end", nil, nil))
	stored := b.storedBeats(t, b.sessions(t)[0].ID)
	if len(stored) != 11 || stored[0].SBP != 118_000 || live.Source.Gaps != 1 || stored[10].Time < marker.Time-2 {
		t.Errorf("%d gaps, the marker at %s s, beats %v", live.Source.Gaps, marker.Time, stored)
	}
}

func TestAMarkerAddedInReviewAppliesInTheReplay(t *testing.T) {
	data := t.TempDir()
	output(t, "import", tempFile(t, "old.csv", rig.Header+rig.Lines(slices.Concat(level(0, 600, 120), level(600, 60, 55))...)), "--data", data)
	b := &bench{data: data, Server: serve(t, "--data", data)}
	id := b.sessions(t)[0].ID
	page := openTab(t, b.URL+"/#/review/sessions/"+id)
	page.shows("#outcome", "(suggested)")
	page.typeInto("form.marker-row input", "2:00\r")
	page.shows("#page", "Syncope warning")
	page.press("Replay")
	page.shows("#phase-name", "Supine")
	check(t, b.Call("PATCH", page.text(`location.hash.slice(1)`)+"/playback", object{"time_s": 630}, nil))
	page.shows("#phase", "Tilted")
	page.shows("#phase-time", "8:30")
}

func TestPractiseAnswersTheMarkersThroughToTheReport(t *testing.T) {
	b := &bench{data: t.TempDir()}
	b.Server = serve(t, "--data", b.data)
	page := openTab(t, b.URL)
	page.press("Practise")
	page.shows("#mode", "PRACTICE")
	path := page.text(`location.hash.slice(1)`)
	check(t, b.Call("PATCH", path+"/playback", object{"playing": false}, nil))
	var clock float64
	after := func(key, phase string, seconds float64) {
		t.Helper()
		page.keys(key)
		page.shows("#phase-name", phase)
		clock = must(b.Watch(path+"/ws"))(t).State.Clock + seconds
		check(t, b.Call("PATCH", path+"/playback", object{"time_s": clock}, nil))
	}
	after("v", "Supine", 400)
	after("t", "Tilted", 400)
	after("n", "Nitroglycerine", 205)
	page.shows("#looks", "lost consciousness")
	page.keys(" ")
	page.until(`sounding.size === 1 && document.getElementById("speed").value === "1"`)
	check(t, b.Call("PATCH", path+"/playback", object{"playing": false}, nil))
	after("f", "Lower the table", 5)
	after("d", "Recovery", 90)
	page.press("End test")
	page.shows("dialog", "End this test?")
	page.press("End test")
	page.shows("#outcome", "Mixed")
	var report []byte
	check(t, b.Call("GET", fmt.Sprint(path, "/report.html"), nil, &report))
	if text := string(report); !strings.Contains(text, "SIMULATED") || strings.Contains(text, "STILL RUNNING") || len(b.sessions(t)) > 0 {
		t.Error("the report is not that of an ended, simulated test, or the archive has it")
	}
}
