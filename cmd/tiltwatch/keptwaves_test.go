package main

import (
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"tiltwatch/cmd/internal/rig"
	"tiltwatch/device"
	"tiltwatch/device/sim"
	"tiltwatch/stream/archive"
)

// The test sends nothing that would cause a commit, so only the samples' own timer can have written them.
// It waits until they are on disk and then kills; how soon they get there is shown under a fake clock in package archive.
func TestSamplesOutliveAKillValueForValue(t *testing.T) {
	const length device.Milli = 6000
	b, beats := newBench(t), madeUpTest(t, sim.Negative).Beats
	rows := rig.SampleRows(beats, 0, length+200)
	cut := strings.Index(rows, fmt.Sprintf("%.3f,", length.Float()))
	check(t, b.cable.Send(rig.SampleHeader+rows[:cut]))
	must(b.AwaitBeats(3))(t)
	id := b.sessions(t)[0].ID
	awaitStored := func(end device.Milli) {
		check(t, rig.Until("the samples to be stored", func() (bool, error) {
			var stretch struct {
				End device.Milli `json:"end_s"`
			}
			err := b.Call("GET", "/sessions/"+id+"/waves?from_s=0&to_s=1", nil, &stretch)
			return stretch.End == end, err
		}))
	}
	awaitStored(length)
	check(t, b.cable.Send(rows[cut:]))
	awaitStored(length + 200)
	b.Kill()

	store := must(archive.Open(b.data))(t)
	defer store.Close()
	runs := must(must(store.Load(id))(t).Waves.Between(0, 2*length))(t)
	for i, row := range strings.Fields(rows) {
		for channel, cell := range strings.Split(row, ",")[1:] {
			if want := float32(must(strconv.ParseFloat(cell, 32))(t)); runs[channel].Values[i] != want {
				t.Fatalf("row %s was stored with %g", row, runs[channel].Values[i])
			}
		}
	}
	b.restart(t)
	for _, query := range []string{"", "?from_s=0&to_s=61", "?from_s=5&to_s=4", "?from_s=x&to_s=4"} {
		requireStatus(t, "the stretch "+query, b.Call("GET", "/sessions/"+id+"/waves"+query, nil, nil), http.StatusBadRequest)
	}
	requireStatus(t, "an unknown test", b.Call("GET", "/sessions/x/waves?from_s=0&to_s=1", nil, nil), http.StatusNotFound)
}

// ecgInk gives the share of a lane's height over which the ECG's colour is spread: -1 without any.
const ecgInk = `((canvas) => {
	const {data, width, height} = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
	const rows = [];
	for (let i = 0; i < data.length; i += 4) if (data[i + 3] > 40 && data[i + 1] > data[i] + 100) rows.push(Math.floor(i / 4 / width));
	return rows.length ? (rows.at(-1) - rows[0]) / height : -1;
})(document.querySelector(%q))`

func TestTheSweepTellsBeatsFromAFlatLineAndFromAWaveThatHasStopped(t *testing.T) {
	b, beats := newBench(t), madeUpTest(t, sim.Negative).Beats
	page, ink := openTab(t, b.URL), fmt.Sprintf(ecgInk, "#sweep canvas")
	check(t, b.cable.Send(rig.SampleHeader))
	var sent device.Milli
	// while sends ten times as fast as a monitor would, until the page has done what is asked.
	while := func(rows func(from, to device.Milli) string, ask func()) {
		stop, stopped := make(chan struct{}), make(chan struct{})
		go func() {
			defer close(stopped)
			for tick := time.Tick(20 * time.Millisecond); ; sent += 200 {
				select {
				case <-stop:
					return
				case <-tick:
					_ = b.cable.Send(rows(sent, sent+200)) // a fault shows on the page
				}
			}
		}()
		defer func() { close(stop); <-stopped }()
		ask()
	}
	while(func(from, to device.Milli) string { return rig.SampleRows(beats, from, to) }, func() {
		for _, size := range [][2]int64{{390, 844}, {820, 1180}, {1366, 768}} {
			page.do(chromedp.EmulateViewport(size[0], size[1]))
			for range 2 {
				page.inView("#sweep, #rate-panel, #sbp-panel, #alarm")
				page.until(ink + " > 0.4")
				page.keys("v")
			}
		}
	})
	while(func(from, to device.Milli) string {
		var rows strings.Builder
		for at := from; at < to; at++ { // noise of 0.04 mV
			fmt.Fprintf(&rows, "%.3f,%.3f,30\n", at.Float(), float64(at*at%41)/1000)
		}
		return rows.String()
	}, func() { page.until("((share) => share >= 0 && share < 0.1)(" + ink + ")") })
	page.shows("#sweep .wave-status", "NO SIGNAL")
	page.until(ink + " === -1")
	page.requireAccessible("sweep")
}

func TestReplayAndReviewShowTheWavesOfTheFaint(t *testing.T) {
	server := serve(t, "demo", "--patient", "cardioinhibitory", "--speed", "100000")
	page := openTab(t, server.URL+"/#/review")
	page.press("Longest pause")
	page.until(fmt.Sprintf(ecgInk, ".wave-strip canvas") + " > 0.3")
	pause := must(server.Live())(t).Outcome.LongestPause
	page.until(fmt.Sprintf(`((from) => from < %g && from > %[1]g - 10)(document.querySelector(".wave-strip input").valueAsNumber)`, pause.Time.Float()-pause.Value))
	page.requireAccessible("strip")

	check(t, server.Call("PATCH", "/playback", object{"time_s": pause.Time - 500}, nil))
	page.press("Monitor")
	page.shows("#sweep .wave-status", "Paused")
	page.until(fmt.Sprintf(`document.querySelector("#sweep .plot").dataset.drawnTo == %s`, pause.Time-500))
	var later struct{ Runs []any }
	check(t, server.Call("GET", fmt.Sprintf("/waves?from_s=%s&to_s=%s", pause.Time-500, pause.Time+9000), nil, &later))
	if len(later.Runs) > 0 {
		t.Error("a replay gave waves that it has not got to")
	}
}
