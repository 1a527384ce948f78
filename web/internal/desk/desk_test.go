package desk

import (
	"encoding/json"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/stream/alert"
)

// playerOf plays the intervals, in ms, at a steady pressure.
func playerOf(sbp device.Milli, intervals ...device.Milli) *Player {
	var recording device.Recording
	var clock device.Milli
	for _, rr := range intervals {
		clock += rr
		recording.Beats = append(recording.Beats, device.Beat{Time: clock, RR: rr * 1000, SBP: sbp})
	}
	return NewPlayer(Tape{Events: recording.Events(), Protocol: configs.Default()}, Playback{Playing: true, Speed: 1})
}

func steady(n int) (intervals []device.Milli) {
	for i := range device.Milli(n) {
		intervals = append(intervals, 990+i%2*20)
	}
	return intervals
}

type received struct {
	Type  string
	State state
	Beats struct {
		Time []float64 `json:"time_s"`
	}
	Alerts tail[alert.Alert]
}

func next(t *testing.T, w *Watcher) (m received) {
	t.Helper()
	text, err := w.Next(t.Context())
	if err == nil {
		err = json.Unmarshal(text, &m)
	}
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestAWatcherThatFallsBehindGetsASnapshotWithEveryAlert(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := playerOf(120_000, append([]device.Milli{800, 900, 4500}, steady(600)...)...)
		go p.Run(t.Context())
		w := p.Watch()
		next(t, w)
		time.Sleep(306*time.Second + 500*time.Millisecond)
		m := next(t, w)
		if m.Type != "snapshot" || len(m.Beats.Time) != 303 || m.Alerts.Items[0].Kind != alert.Pause {
			t.Errorf("a %s with %d beats and alerts %v", m.Type, len(m.Beats.Time), m.Alerts.Items)
		}
		if next(t, w).Type != "update" {
			t.Error("updates did not go on")
		}
	})
}

func TestASoundPauseRunsOutAndAHigherPriorityBreaksThrough(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		p := playerOf(72_000, append(append(steady(200), 4500), steady(100)...)...) // a medium alarm throughout
		go p.Run(t.Context())
		pauseAfter := func(wait time.Duration) device.Milli {
			time.Sleep(wait)
			w := p.Watch()
			defer w.Close()
			return next(t, w).State.SoundPause
		}
		time.Sleep(30 * time.Second)
		p.PauseSound(true)
		if left, later := pauseAfter(20*time.Second), pauseAfter(101*time.Second); left != 100_000 || later != 0 {
			t.Errorf("%s s are left after 20 s, and %s s after 121 s", left, later)
		}
		p.PauseSound(true)
		if before, after := pauseAfter(50*time.Second), pauseAfter(5*time.Second); before == 0 || after != 0 {
			t.Errorf("%s s are left before the high alarm, and %s s after", before, after)
		}
	})
}

func TestANewHighAlarmBreaksASoundPauseOverAnother(t *testing.T) {
	p := playerOf(50_000, append(steady(30), 4500, 1000)...)
	p.at(t, 20)
	p.PauseSound(true)
	if before, after := p.at(t, 29).SoundPause, p.at(t, 35).SoundPause; before == 0 || after != 0 {
		t.Errorf("%s s are left before the pause of the heart, and %s s after", before, after)
	}
}

func TestALongSilenceIsReportedEachTimeItDoubles(t *testing.T) {
	limits, now := configs.Default().Alerts, time.Now()
	watch := silenceWatch{since: now, paced: 3}
	var told []device.Milli
	for quiet := range 130 {
		if event, due := watch.due(now.Add(time.Duration(quiet)*time.Second), &limits); due {
			told = append(told, event.Span/1000)
		}
	}
	if !slices.Equal(told, []device.Milli{3, 15, 30, 60, 120}) {
		t.Errorf("told at %d s", told)
	}
}

func TestSilence(t *testing.T) {
	const s, ms = time.Second, time.Millisecond
	repeat := func(n int, waits ...time.Duration) (all []time.Duration) {
		for range n {
			all = append(all, waits...)
		}
		return all
	}
	for name, c := range map[string]struct {
		waits   []time.Duration
		after   time.Duration
		batched bool
	}{
		"beat by beat":               {repeat(5, s), 3 * s, false},
		"a backlog, then singly":     {append(repeat(50, ms), s, s), 3 * s, false},
		"one hiccup":                 {append(repeat(20, s), 2*s, ms), 3 * s, false},
		"the first batch":            {repeat(6, ms), 15 * s, true},
		"batches on a slow line":     {repeat(4, 4*s, 150*ms, 150*ms, 150*ms), 15 * s, true},
		"a batch every half minute":  {repeat(3, 30*s, ms, ms, ms), 60 * s, true},
		"batches after a long break": {repeat(2, 3600*s, ms, ms), 120 * s, true},
		"no beat ever":               {nil, 15 * s, true},
	} {
		limits, now := configs.Default().Alerts, time.Now()
		watch := silenceWatch{since: now}
		for _, wait := range c.waits {
			now = now.Add(wait)
			watch.beat(now)
		}
		_, early := watch.due(now.Add(c.after-ms), &limits)
		event, due := watch.due(now.Add(c.after), &limits)
		_, twice := watch.due(now.Add(c.after+ms), &limits)
		if early || !due || twice || event.Batched != c.batched {
			t.Errorf("%s: early %v, due %v, twice %v, %+v", name, early, due, twice, event)
		}
	}
}

func TestAFeedIsFittedOntoAnInterruptedTest(t *testing.T) {
	last, came := device.Beat{Time: 500_000, RR: 800_000}, time.Now()
	for name, c := range map[string]struct{ first, want device.Milli }{
		"the device's clock ran on": {545_000, 545_000},
		"the clock started again":   {900, 540_000},
	} {
		joined := newContinuation(nil, []device.Beat{last}, came, Source{Kind: "serial"})
		admit := func(e device.Event) []device.Event { return joined.admit(e, came.Add(40*time.Second)) }
		admit(device.Event{Kind: device.MarkerPlaced, Marker: device.Marker{Time: c.first - 100}})
		events := admit(device.Event{Kind: device.BeatArrived, Beat: device.Beat{Time: c.first, RR: 900_000}})
		if len(events) != 2 || events[0].Marker.Time != c.want-100 || events[1].Beat.Time != c.want || !events[1].Beat.GapAfter(last) {
			t.Errorf("%s: %+v", name, events)
		}
	}
}

func TestASourceReadsBackFromTheArchive(t *testing.T) {
	for _, s := range []Source{{"serial", `\\.\COM12`, 9600}, {"follow", `C:\Task Force\exports 2`, 0}, {"tcp", "box:4001", 0}, {Kind: "stdin"}} {
		if got := parseSource(s.String()); got != s {
			t.Errorf("%+v came back as %+v", s, got)
		}
	}
}
