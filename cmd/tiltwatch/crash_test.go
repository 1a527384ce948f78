package main

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"database/sql"
	"path/filepath"

	"tiltwatch/cmd/internal/rig"
	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/device/format"
	"tiltwatch/device/sim"
	"tiltwatch/stream"
	"tiltwatch/stream/alert"
)

func (b *bench) storedBeats(t *testing.T, id string) []device.Beat {
	t.Helper()
	return must(format.ReadFile(tempFile(t, "stored.csv", output(t, "convert", id, "--data", b.data)), configs.Default().Input))(t).Beats
}

func TestKillsAtRandomMomentsLoseNothingConfirmed(t *testing.T) {
	const kills, perRound = 20, 70
	beats := madeUpTest(t, sim.Negative).Beats
	random := rand.New(rand.NewPCG(4, 4))
	b := newBench(t, "--tilt", "400")
	var confirmed []device.Beat
	for round := range kills {
		sent := beats[round*perRound:][:perRound]
		b.feed(t, sent[:perRound/2])
		// The marker's answer vouches for it, and for every beat before it.
		check(t, b.Call("POST", "/markers", object{"kind": "note", "label": fmt.Sprint("round ", round)}, nil))
		confirmed = append(confirmed, sent[:perRound/2]...)
		for _, beat := range sent[perRound/2:][:random.IntN(perRound/2)] {
			check(t, b.cable.Send(rig.Lines(beat)))
			time.Sleep(time.Duration(random.IntN(600)) * time.Microsecond)
		}
		b.Kill()
		check(t, b.cable.Unplug())
		check(t, b.cable.Plug())
		b.start(t, "--resume")
	}
	live, sessions := must(b.Live())(t), b.sessions(t)
	if len(sessions) != 1 || len(live.Markers) != kills+1 || live.Source.Gaps != kills-1 || live.Phases[len(live.Phases)-1].Start != 400_000 {
		t.Fatalf("%d sessions, %d markers, %d gaps, phases %v", len(sessions), len(live.Markers), live.Source.Gaps, live.Phases)
	}
	stored := b.storedBeats(t, sessions[0].ID)
	for i := range stored {
		if stored[i].Flags = 0; !slices.Contains(beats, stored[i]) || i > 0 && stored[i].Time <= stored[i-1].Time {
			t.Fatalf("stored beat %d was never sent, or is there twice: %+v", i, stored[i])
		}
	}
	for _, beat := range confirmed {
		if !slices.Contains(stored, beat) {
			t.Fatalf("the beat at %s s was lost", beat.Time)
		}
	}
	requireSameWindows(t, live, analyzed(t, sessions[0].ID, "--data", b.data))
}

func TestContinuingFromThePageKeepsWhatWasRecordedMeanwhile(t *testing.T) {
	untimed := func(n int) string { return "rr_ms,sbp_mmhg\n" + strings.Repeat("800,120\n820,122\n", n/2) }
	b := newBench(t, "--subject", "S-1")
	check(t, b.cable.Send(untimed(100)))
	must(b.AwaitBeats(100))(t)
	check(t, b.Call("POST", "/markers", object{"kind": "tilt_up", "time_s": 30}, nil))
	id := b.sessions(t)[0].ID
	b.Kill()
	check(t, b.cable.Unplug())
	check(t, b.cable.Plug())

	b.start(t)
	check(t, b.cable.Send(untimed(40)))
	must(b.AwaitBeats(40))(t)
	check(t, b.Call("POST", "/markers", object{"kind": "symptom", "time_s": 10}, nil))
	if offer := string(must(b.Watch("/ws"))(t).Setting); !strings.Contains(offer, `"interrupted":[{"id":"`+id) {
		t.Fatalf("no offer in %s", offer)
	}
	check(t, b.Call("POST", "/sessions/"+id+"/resume", nil, nil))
	check(t, b.cable.Send("110000,119\n")) // long enough that it cannot arrive late
	live := must(b.AwaitBeats(141))(t)
	sessions := b.sessions(t)
	if len(sessions) != 1 || sessions[0].Subject != "S-1" || live.Source.Gaps != 1 || len(live.Markers) != 2 || live.Markers[1].Time < 91_000 {
		t.Errorf("sessions %+v, %d gaps, markers %v", sessions, live.Source.Gaps, live.Markers)
	}
}

func TestAFollowedFileIsNotRecordedTwice(t *testing.T) {
	beats := madeUpTest(t, sim.Healthy).Beats
	start := rig.Header + rig.Lines(beats[:50]...) + beats[49].Time.String() + ",,,,Tilt up\n" + rig.Lines(beats[50:100]...)
	file, data := tempFile(t, "export.csv", start), t.TempDir()
	server := serve(t, "monitor", "--follow", file, "--data", data)
	must(server.AwaitBeats(100))(t)
	check(t, server.Call("POST", "/markers", object{"kind": "note"}, nil))
	server.Kill()
	check(t, os.WriteFile(file, []byte(start+rig.Lines(beats[100:300]...)), 0o600))
	live := must(serve(t, "monitor", "--resume", "--data", data).AwaitBeats(300))(t)
	requireSameWindows(t, live, analyzed(t, file))
	if len(live.Markers) != 2 || live.Source.Gaps != 0 {
		t.Errorf("markers %v, %d gaps", live.Markers, live.Source.Gaps)
	}
}

func TestAStalledDiskRaisesStorageStopsNothingAndCatchesUp(t *testing.T) {
	beats := madeUpTest(t, sim.Healthy).Beats
	b := newBench(t)
	b.feed(t, beats[:10])
	db := must(sql.Open("sqlite", filepath.Join(b.data, "tiltwatch.db")+"?_txlock=immediate&_pragma=busy_timeout(60000)"))(t)
	defer db.Close()
	stall := must(db.Begin())(t)

	b.feed(t, beats[10:200])
	requireStatus(t, "a marker that is not on disk", b.Call("POST", "/markers", object{"kind": "tilt_up"}, nil), http.StatusInsufficientStorage)
	must(b.Await("the storage alarm", hasAlert(alert.Storage)))(t)
	b.feed(t, beats[200:300])

	check(t, stall.Rollback())
	must(b.Await("the alarm to end", func(r *stream.Result) bool {
		return slices.ContainsFunc(r.Alerts, func(a alert.Alert) bool { return a.Kind == alert.Storage && a.Ended != nil })
	}))(t)
	check(t, b.Call("POST", "/station/end", nil, nil))
	if stored := analyzed(t, b.sessions(t)[0].ID, "--data", b.data); stored.Beats != 300 || len(stored.Markers) != 1 {
		t.Errorf("%d beats and %d markers were stored", stored.Beats, len(stored.Markers))
	}
}

func TestASecondMonitorIsRefusedAndHarmsNothing(t *testing.T) {
	b := newBench(t)
	if _, _, err := invoke(t, "monitor", "--data", b.data, "--no-browser"); err == nil || !strings.Contains(err.Error(), "already running") {
		t.Errorf("got %v", err)
	}
	b.feed(t, madeUpTest(t, sim.Healthy).Beats[:5])
	check(t, b.Stop())
	if sessions := b.sessions(t); len(sessions) != 1 || sessions[0].Beats != 5 || sessions[0].Ended {
		t.Errorf("sessions %+v", sessions)
	}
}
