package main

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"tiltwatch/cmd/internal/rig"
	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/device/format"
	"tiltwatch/device/sim"
	"tiltwatch/stream"
	"tiltwatch/stream/archive"
)

var realTime = flag.Bool("real-time", false, "send recorded waves at their own pace")

// requireLiveAsInFile sends a file's waves down a cable, and holds what a screen is shown to what analyze gives for the file.
func requireLiveAsInFile(t *testing.T, path string) {
	t.Helper()
	recording := must(format.ReadFile(path, configs.Default().Input))(t)
	tilt := fmt.Sprint(recording.Beats[55].Time)
	short := tempFile(t, "short.toml", "[windows]\nbeats = 50\nprovisional_beats = 30\nmargin_s = 1.0\n[alerts]\nno_beat_s = 60.0\nsignal_lost_s = 600.0\n")
	b := newBench(t, "--baud", "460800", "--tilt", tilt, "--config", short)
	screen := must(b.Watch("/ws"))(t)
	defer screen.Conn.Close()
	shown := make(chan error)
	go func() { shown <- screen.Until(func() bool { return screen.State.Ended }) }()

	recording.Markers = nil
	if *realTime {
		check(t, sim.Send(t.Context(), cableWriter{b}, recording, 1))
	} else {
		check(t, sim.Write(cableWriter{b}, recording))
	}
	// A line that is no row is reported once all before it have been read.
	check(t, b.cable.Send("the end\n"))
	must(b.Await("the last line", func(r *stream.Result) bool { return r.Source.Skipped > 0 }))(t)
	check(t, b.Call("POST", "/station/end", nil, nil))
	check(t, <-shown)

	for column, of := range map[string]func(device.Beat) device.Milli{
		"time_s": func(b device.Beat) device.Milli { return b.Time }, "rr_ms": func(b device.Beat) device.Milli { return b.RR },
		"sbp_mmhg": func(b device.Beat) device.Milli { return b.SBP }, "dbp_mmhg": func(b device.Beat) device.Milli { return b.DBP },
		"map_mmhg": func(b device.Beat) device.Milli { return b.MAP },
	} {
		if !slices.EqualFunc(screen.Beats[column], recording.Beats, func(got any, want device.Beat) bool { return got == of(want).Float() }) {
			t.Errorf("%s differs between the screen's %d beats and the file's %d", column, screen.BeatCount(), len(recording.Beats))
		}
	}
	want := analyzed(t, path, "--tilt", tilt, "--config", short)
	requireSameWindows(t, must(b.Live())(t), want)
	if !slices.ContainsFunc(want.Windows, func(w stream.Window) bool { return w.RR.Status == stream.OK && w.SBP.Status == stream.OK }) {
		t.Error("no window has curves to compare")
	}
}

type cableWriter struct{ *bench }

func (w cableWriter) Write(data []byte) (int, error) { return len(data), w.cable.Send(string(data)) }

func TestLiveWavesGiveTheBeatsAndCurvesOfTheirFile(t *testing.T) {
	t.Run("simulated", func(t *testing.T) {
		recording := madeUpTest(t, sim.Mixed)
		recording.Beats, recording.Markers = recording.Beats[:100], nil
		sim.AddWaves(recording)
		var text strings.Builder
		check(t, sim.Write(&text, recording))
		requireLiveAsInFile(t, tempFile(t, "waves.csv", text.String()))
	})
	t.Run("LabChart", func(t *testing.T) {
		path := filepath.FromSlash("../../../shared/data/waves/labchart/Subject_1.mat")
		if _, err := os.Stat(path); err != nil {
			t.Skip("the LabChart records are not in ../shared/data")
		}
		requireLiveAsInFile(t, path)
	})
}

func TestAChannelIsCalibratedOnTheStartPageAndKeptWithTheTest(t *testing.T) {
	b := &bench{cable: newCable(t), data: t.TempDir()}
	b.Server = serve(t, "monitor", "--data", b.data)
	volts := make(chan float64)
	go func() {
		level, start := 0.5, time.Now()
		for n := device.Milli(0); t.Context().Err() == nil; n += 10 {
			select {
			case level = <-volts:
			case <-time.After(time.Until(start.Add(time.Duration(n) * time.Millisecond))):
			}
			_ = b.cable.Send(fmt.Sprintf("%s,0,%g\n", n, level)) // a fault shows on the page
		}
	}()
	page := openTab(t, b.URL)
	page.typeInto("input[name=address]", b.cable.Port)
	page.press("Check that beats arrive")
	page.shows(".channels .wave-title", "Pressure")
	page.run(`{ const preset = document.querySelector("select[name=preset]"); preset.value = "brachial"; preset.onchange(); }`)
	page.run(`document.getElementById("pressure-calibration").open = true`)
	for _, point := range []struct {
		name, value string
		volts       float64
	}{{"low", "40", 0.5}, {"high", "160", 2}} {
		volts <- point.volts
		page.until(fmt.Sprintf(`fetch("/api/v1/station/levels/pressure").then((r) => r.json()).then(({mean}) => mean === %g)`, point.volts))
		page.typeInto("input[name=pressure-"+point.name+"-value]", point.value)
		page.press("Read " + point.name)
		page.shows("#pressure-calibration", fmt.Sprintf("level reads %g", point.volts))
	}
	page.press("Set gain and offset")
	page.shows("#pressure-calibration", "The gain is now 80, and the offset 0 mmHg")
	page.requireAccessible("the start page with waves")
	page.press("Start recording")
	must(b.Await("the calibrated channel", func(r *stream.Result) bool {
		return strings.Contains(fmt.Sprint(r.Source.Columns), "mmHg = 80 × value; 1 s late")
	}))(t)
	b.save(t)
	store := must(archive.Open(b.data))(t)
	defer store.Close()
	stored := must(must(store.Load(b.sessions(t)[0].ID))(t).Engine())(t).Record().Protocol()
	if want := (configs.Channel{Gain: 80, Delay: 1}); stored.Input.Waves.Pressure != want {
		t.Errorf("the test keeps %+v", stored.Input.Waves)
	}
}

// wedges tells for each lane of the sweep whether anything is drawn above it.
const wedges = `[...document.querySelectorAll("#sweep canvas")].map((canvas) =>
	canvas.getContext("2d").getImageData(canvas.width / 4, 3, canvas.width / 2, 2).data.some(Boolean)).join()`

func TestTheBedsideTellsACalibratingCuffAndShowsWhichWaveGivesTheBeats(t *testing.T) {
	var beats []device.Beat
	for i := range device.Milli(600) {
		beats = append(beats, device.Beat{Time: 800 * (i + 1), RR: 800_000, SBP: 120_000 + 1000*(i%2), DBP: 75_000})
	}
	for i := 21; i < 25; i++ {
		beats[i].SBP = beats[20].SBP
	}
	b := newBench(t)
	page, sent := openTab(t, b.URL), beats[23].Time
	check(t, b.cable.Send(rig.SampleHeader+rig.SampleRows(beats, 0, sent)))
	// The page takes a wave that has stopped off the screen, so each look follows more samples.
	showsWith := func(change func(rows string) string, step device.Milli, expression, want string) {
		page.await(want, func() (bool, error) {
			err := b.cable.Send(change(rig.SampleRows(beats, sent, sent+step)))
			sent += step
			return page.text(expression) == want, err
		})
	}
	asDrawn := func(rows string) string { return rows }
	showsWith(asDrawn, 1, `document.getElementById("pressure-note").textContent`, "cuff calibrating")
	showsWith(asDrawn, 200, wedges, "true,false")
	withoutECG := func(rows string) string { return regexp.MustCompile(`,.*,`).ReplaceAllString(rows, ",0,") }
	showsWith(withoutECG, 200, wedges, "false,true")
	page.shows("#alarm", "ECG lost")
	page.shows("#rate-note", "pulse 800 ms")
}

func TestAThinnedWavePassesThroughEverySampleAndKeepsASpike(t *testing.T) {
	page := openTab(t, serve(t, "monitor", "--data", t.TempDir()).URL)
	page.until(`import("/js/waves/polyline.js").then(({Polyline}) => {
		const ys = Array.from({length: 2000}, (_, i) => 30 * Math.sin(i / 40) + 0.1 * Math.sin(i * i) + (i === 777 ? 5 : 0));
		const corners = [], add = (x, y) => corners.push([x, y]);
		const line = new Polyline({moveTo: add, lineTo: add});
		line.moveTo(0, ys[0]);
		ys.forEach((y, x) => line.lineTo(x, y));
		line.finish();
		return corners.length < 300 && ys.every((y, x) => {
			const next = Math.max(1, corners.findIndex(([at]) => at >= x));
			const [[x0, y0], [x1, y1]] = corners.slice(next - 1);
			return Math.abs(y0 + (y1 - y0) * (x - x0) / (x1 - x0) - y) < 0.301;
		});
	})`)
}
