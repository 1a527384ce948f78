package main

import (
	"fmt"
	"net"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"tiltwatch/cmd/internal/rig"
	"tiltwatch/device"
	"tiltwatch/device/sim"
	"tiltwatch/stream"
	"tiltwatch/stream/alert"
)

func TestLiveResultsEqualAnalyze(t *testing.T) {
	beats := madeUpTest(t, sim.Cardioinhibitory).Beats
	flags := []string{"--tilt", "400", "--ntg", "1120"}
	want := analyzed(t, append(flags, tempFile(t, "beats.csv", rig.Header+rig.Lines(beats...)))...)
	live := newBench(t, flags...).feed(t, beats)
	requireSameWindows(t, live, want)
	if len(want.Alerts) == 0 || len(live.Alerts) != len(want.Alerts) {
		t.Fatalf("%d alerts live, %d from analyze", len(live.Alerts), len(want.Alerts))
	}
	for i, a := range want.Alerts {
		if got := live.Alerts[i]; got.Time != a.Time || got.Message != a.Message {
			t.Errorf("live %+v, analyze %+v", got, a)
		}
	}
}

func TestUnpluggingMidLineLeavesAGapAndNoFalseBeat(t *testing.T) {
	beats := madeUpTest(t, sim.Healthy).Beats
	b := newBench(t)
	cut := rig.Lines(beats[100])
	check(t, b.cable.Send(rig.Header+rig.Lines(beats[:100]...)+cut[:len(cut)/2]))
	must(b.AwaitBeats(100))(t)
	check(t, b.cable.Unplug())
	must(b.Await("the alarm", hasAlert(alert.SignalLost)))(t)
	check(t, b.cable.Plug())
	check(t, b.AwaitLink("up"))
	// Joined, the two halves would make a perfect beat.
	check(t, b.cable.Send(cut[len(cut)/2:]+rig.Lines(beats[101:200]...)))
	live := must(b.AwaitBeats(199))(t)
	if live.Beats != 199 || live.Source.Gaps != 1 {
		t.Errorf("%d beats and %d gaps, want 199 and 1", live.Beats, live.Source.Gaps)
	}
	requireSameWindows(t, live, analyzed(t, tempFile(t, "beats.csv", rig.Header+rig.Lines(beats[:100]...)+rig.Lines(beats[101:200]...))))
}

func TestEveryTransportGivesTheSameTest(t *testing.T) {
	beats := madeUpTest(t, sim.Healthy).Beats[:900]
	text := rig.Header + rig.Lines(beats[:450]...) + "not a beat\n" + fmt.Sprintf("%s,,,,Tilt up\n", beats[449].Time+1) + rig.Lines(beats[450:]...)
	file := tempFile(t, "beats.csv", text)
	want := analyzed(t, file)

	box := must(net.Listen("tcp", "127.0.0.1:0"))(t)
	defer box.Close()
	go func() {
		if conn, err := box.Accept(); err == nil {
			_, _ = conn.Write([]byte(text))
			<-t.Context().Done()
			conn.Close()
		}
	}()
	for _, source := range [][]string{{"--stdin"}, {"--tcp", box.Addr().String()}, {"--follow", file}, {"--follow", filepath.Dir(file)}} {
		cmd := program(slices.Concat([]string{"monitor", "--data", t.TempDir(), "--listen", "127.0.0.1:0", "--no-browser"}, unhurried(t), source)...)
		cmd.Stdin = strings.NewReader(text)
		live := must(started(t, cmd).AwaitBeats(len(beats)))(t)
		requireSameWindows(t, live, want)
		if live.Source.Skipped != 1 || len(live.Source.Problems) != 1 || len(live.Markers) != 1 {
			t.Errorf("%v: %d bad lines %q, markers %v", source, live.Source.Skipped, live.Source.Problems, live.Markers)
		}
	}
}

func TestOperatorsMarkersMoveTheWindowsAtOnce(t *testing.T) {
	beats := madeUpTest(t, sim.Healthy).Beats[:1200]
	file := tempFile(t, "beats.csv", rig.Header+rig.Lines(beats...))
	b := newBench(t)
	b.feed(t, beats)

	var marker device.Marker
	check(t, b.Call("POST", "/markers", object{"kind": "tilt_up"}, &marker))
	if marker.Time < beats[len(beats)-1].Time || marker.Label != "Tilt up" {
		t.Errorf("a marker without a time is %+v", marker)
	}
	path := fmt.Sprint("/markers/", marker.ID)
	check(t, b.Call("PATCH", path, object{"time_s": 400}, nil))
	requireSameWindows(t, must(b.Live())(t), analyzed(t, file, "--tilt", "400"))
	check(t, b.Call("DELETE", path, nil, nil))
	requireSameWindows(t, must(b.Live())(t), analyzed(t, file))
}

func TestEveryScreenShowsTheSameHoweverItJoined(t *testing.T) {
	beats := madeUpTest(t, sim.Cardioinhibitory).Beats
	b := newBench(t)
	early, stalled := must(b.Watch("/ws"))(t), must(b.Watch("/ws"))(t)
	check(t, b.cable.Send(rig.Header))
	stalledAt := time.Now()
	for i, beat := range beats {
		if time.Since(stalledAt) > 10*time.Second { // the server hangs up on one that stalls for thirty
			check(t, stalled.Until(func() bool { return stalled.BeatCount() >= i }))
			stalledAt = time.Now()
		}
		check(t, b.cable.Send(rig.Lines(beat)))
		check(t, early.Until(func() bool { return early.BeatCount() > i }))
		switch i {
		case 600:
			check(t, b.Call("POST", "/markers", object{"kind": "tilt_up", "time_s": 450}, nil))
		case 900:
			check(t, b.Call("PATCH", "/markers/1", object{"time_s": 400}, nil))
		}
	}
	check(t, b.Call("POST", "/acknowledge", nil, nil))
	check(t, b.Call("POST", "/station/end", nil, nil))
	late := must(b.Watch("/ws"))(t)
	for name, screen := range map[string]*rig.Screen{"early": early, "stalled": stalled} {
		check(t, screen.Until(func() bool { return screen.State.Ended }))
		if !reflect.DeepEqual(screen.Shown, late.Shown) {
			t.Errorf("the %s screen differs from one that has just been opened", name)
		}
	}
	if early.Snapshots != 1 || len(late.Alerts) == 0 || len(late.Heat) == 0 || !strings.Contains(string(late.Alerts[0]), "acknowledged_s") {
		t.Errorf("%d snapshots, %d heat columns, alerts %s", early.Snapshots, len(late.Heat), late.Alerts)
	}
}

func TestSilenceSoundsByTimerUnlessBeatsComeInBatches(t *testing.T) {
	config := tempFile(t, "quick.toml", "[alerts]\nno_beat_s = 1.0\nsignal_lost_s = 1.5\n")
	beats := madeUpTest(t, sim.Healthy).Beats
	batched, single := newBench(t, "--config", config), newBench(t, "--config", config)
	batched.feed(t, beats[:20])
	single.pace(t, beats[:4])
	must(single.Await("no_beat", hasOpenAlert(alert.NoBeat)))(t)
	if hasAlert(alert.NoBeat)(must(batched.Await("signal_lost", hasOpenAlert(alert.SignalLost)))(t)) {
		t.Error("a batch raised no_beat")
	}
}

func TestAPreambleReachesNeitherPageNorDisk(t *testing.T) {
	export := "Name: Kowalska\r\nBirth date: 1990-01-31\r\n\r\n Time Beat RRI HR sBP dBP mBP\r\n [s] [1] [ms] [bpm] [mmHg] [mmHg] [mmHg]\r\n" +
		"0.92; 1; 920; 65.22; 120; 75; 90;\r\n1.89; 2; 970; 61.86; 121; 76; 91;\r\n"
	b := newBench(t)
	check(t, b.cable.Send(export))
	must(b.Await("two beats", func(r *stream.Result) bool { return r.Beats == 2 }))(t)
	seen := string(must(b.Watch("/ws"))(t).Setting)
	check(t, b.Stop())
	for _, entry := range must(os.ReadDir(b.data))(t) {
		seen += string(must(os.ReadFile(filepath.Join(b.data, entry.Name())))(t))
	}
	if seen += b.Errors(); strings.Contains(seen, "Kowalska") || strings.Contains(seen, "1990-01-31") || !strings.Contains(seen, "Task Force") {
		t.Error("the preamble was kept, or the format was not recognised")
	}
}
