package desk

import (
	"context"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/device/sim"
	"tiltwatch/stream"
	"tiltwatch/stream/alert"
	"tiltwatch/stream/archive"
)

// waveLab is a station on fake time, and a patient whose waves can be sent to it.
type waveLab struct {
	*Station
	t     *testing.T
	store *archive.Archive
	rows  []string
	link  io.Writer
	halt  func()
}

func succeed(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// withWaveLab gives a patient with these intervals, in ms.
func withWaveLab(t *testing.T, intervals []device.Milli, test func(*testing.T, *waveLab)) {
	t.Helper()
	var r device.Recording
	var clock device.Milli
	for i, rr := range intervals {
		clock += rr
		r.Beats = append(r.Beats, device.Beat{Time: clock, RR: rr * 1000, SBP: 115_000 + device.Milli(i%7)*900, DBP: 75_000})
	}
	sim.AddWaves(&r)
	var text strings.Builder
	succeed(t, sim.Write(&text, &r))
	synctest.Test(t, func(t *testing.T) {
		store, err := archive.Create(t.TempDir())
		succeed(t, err)
		defer store.Close()
		l := &waveLab{t: t, store: store, rows: slices.Collect(strings.Lines(text.String()))[1:]}
		l.boot()
		defer func() { l.halt() }()
		test(t, l)
	})
}

func (l *waveLab) boot() {
	station, err := NewStation(l.store, "test")
	succeed(l.t, err)
	ctx, cancel := context.WithCancel(l.t.Context())
	go station.Run(ctx)
	l.Station, l.halt = station, func() {
		cancel()
		succeed(l.t, station.Close())
		if pipe, ok := l.link.(io.Closer); ok {
			pipe.Close()
		}
	}
}

// piped gives a plan whose source is what the lab sends.
func (l *waveLab) piped(waves configs.Waves) Plan {
	plan := Plan{Source: Source{Kind: "stdin"}, Protocol: configs.Default()}
	plan.Protocol.Input.Waves = waves
	plan.Stdin, l.link = io.Pipe()
	return plan
}

// send plays the rows from one second to another in real time.
func (l *waveLab) send(from, to float64) {
	for rows := range slices.Chunk(l.rows[int(from*250):int(to*250)], 25) {
		time.Sleep(100 * time.Millisecond)
		_, err := io.WriteString(l.link, strings.Join(rows, ""))
		succeed(l.t, err)
	}
	time.Sleep(50 * time.Millisecond)
	synctest.Wait()
}

func (l *waveLab) engineNow() *stream.Engine {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.engine
}

func (l *waveLab) raised(kind alert.Kind) (times []float64) {
	for _, a := range l.engineNow().Alerts() {
		if a.Kind == kind {
			times = append(times, a.Time.Float())
		}
	}
	return times
}

func TestAnAsystoleIsTimedByTheSamplesAndTheirEndIsALostSignal(t *testing.T) {
	withWaveLab(t, slices.Concat(steady(10), []device.Milli{7000}, steady(12)), func(t *testing.T, l *waveLab) {
		succeed(t, l.Start(l.piped(configs.Waves{})))
		l.send(0, 14)
		if at := l.raised(alert.NoBeat); len(at) != 1 || math.Abs(at[0]-13) > 0.3 {
			t.Errorf("the last beat was at 10 s, and no_beat came at %v", at)
		}
		l.send(14, 25)
		time.Sleep(3200 * time.Millisecond)
		if lost := l.raised(alert.SignalLost); len(lost) != 1 {
			t.Errorf("3 s after the samples stopped, signal_lost was raised at %v", lost)
		}
		if time.Sleep(time.Minute); len(l.raised(alert.NoBeat)) != 1 {
			t.Errorf("no_beat was raised at %v", l.raised(alert.NoBeat))
		}
	})
}

func TestAMarkerLandsOnTheSamplesClockAlsoInAPause(t *testing.T) {
	withWaveLab(t, slices.Concat(steady(110), []device.Milli{7000}, steady(3)), func(t *testing.T, l *waveLab) {
		succeed(t, l.Start(l.piped(configs.Waves{Pressure: configs.Channel{Delay: 1}})))
		for _, stretch := range [][2]float64{{100, 106.3}, {106.3, 115.5}} {
			l.send(stretch[0], stretch[1])
			m, err := PlaceMarker(t.Context(), l, MarkerChange{Kind: device.Note})
			if succeed(t, err); math.Abs(m.Time.Float()-stretch[1]-0.05) > 0.02 {
				t.Errorf("a marker 50 ms after the sample of %g s is at %s s", stretch[1], m.Time)
			}
		}
	})
}

func TestAResumedTestGoesOnAfterAGapWithItsOwnChannelSettings(t *testing.T) {
	for name, from := range map[string]float64{"the sender's clock ran on": 30, "it started again": 0} {
		withWaveLab(t, steady(45), func(t *testing.T, l *waveLab) {
			succeed(t, l.Start(l.piped(configs.Waves{Pressure: configs.Channel{Gain: 0.9, Offset: 30}})))
			l.send(0, 10)
			l.halt()
			time.Sleep(20 * time.Second)
			l.boot()
			succeed(t, l.Resume(t.Context(), l.Interrupted()[0].ID, l.piped(configs.Waves{})))
			l.send(from, from+10)
			m, err := PlaceMarker(t.Context(), l, MarkerChange{Kind: device.Note})
			succeed(t, err)
			e := l.engineNow()
			last := e.Beats()[len(e.Beats())-1]
			if e.Feed().Gaps != 1 || last.SBP < 133_000 || last.SBP > 139_000 || m.Time-last.Time > 1600 || len(l.raised(alert.NoBeat)) > 0 ||
				m.Time < 39_800 || m.Time > 42_500 {
				t.Errorf("%s: %d gaps, the last beat %+v, a marker at %s s, alerts %+v", name, e.Feed().Gaps, last, m.Time, e.Alerts())
			}
		})
	}
}

func TestATestThatWasStartedByMistakeTakesItsWavesIntoTheInterruptedOne(t *testing.T) {
	withWaveLab(t, steady(45), func(t *testing.T, l *waveLab) {
		succeed(t, l.Start(l.piped(configs.Waves{})))
		l.send(0, 10)
		l.halt()
		time.Sleep(20 * time.Second)
		l.boot()
		id := l.Interrupted()[0].ID
		succeed(t, l.Start(l.piped(configs.Waves{})))
		l.send(0, 10)
		succeed(t, l.Resume(t.Context(), id, Plan{}))
		l.send(10, 15)
		succeed(t, l.End(t.Context()))
		test, err := l.store.Load(id)
		succeed(t, err)
		runs, err := test.Waves.Between(20_000, 60_000)
		if succeed(t, err); len(runs) != 2 || len(runs[0].Values) != 15*250-1 { // without a header, the first row is not trusted
			t.Fatalf("after the gap there are %d runs, the first of %d from %d", len(runs), len(runs[0].Values), runs[0].First)
		}
		for _, b := range l.engineNow().Beats() {
			if i := int64(b.Time/4) - runs[0].First; i >= 0 && runs[0].Values[i] < 0.9 {
				t.Errorf("the beat at %s s is not on an R wave", b.Time)
			}
		}
	})
}

func TestAFollowedFileOfSamplesIsResumedWithoutAGapOrADoubleBeat(t *testing.T) {
	withWaveLab(t, steady(45), func(t *testing.T, l *waveLab) {
		file, err := os.Create(filepath.Join(t.TempDir(), "waves.csv"))
		succeed(t, err)
		defer file.Close()
		l.link = struct{ io.Writer }{file}
		l.rows[1000] += "# Tilt up\n"
		l.send(0, 3)
		succeed(t, l.Start(Plan{Source: Source{Kind: "follow", Address: filepath.Dir(file.Name())}, Protocol: configs.Default()}))
		l.send(3, 15)
		l.halt()
		l.send(15, 30)
		l.boot()
		succeed(t, l.Resume(t.Context(), l.Interrupted()[0].ID, Plan{}))
		l.send(30, 40.8)
		e := l.engineNow()
		var seconds []string
		for _, b := range e.Beats() {
			seconds = append(seconds, strconv.Itoa(int(math.Round(b.Time.Float()))))
		}
		if e.Feed().Gaps != 0 || len(e.Markers()) != 1 || len(seconds) < 38 || len(slices.Compact(slices.Clone(seconds))) != len(seconds) || seconds[len(seconds)-1] != "40" {
			t.Errorf("%d gaps, markers %v, beats at %v", e.Feed().Gaps, e.Markers(), seconds)
		}
	})
}

func TestALevelIsReadAtTheInputWhateverTheGain(t *testing.T) {
	withWaveLab(t, steady(1), func(t *testing.T, l *waveLab) {
		l.rows = nil
		for i := range device.Milli(1000) {
			l.rows = append(l.rows, (4*i).String()+",0,"+[]string{"1.49", "1.51"}[i%2]+"\n")
		}
		succeed(t, l.Check(l.piped(configs.Waves{Pressure: configs.Channel{Gain: 80, Offset: 5}})))
		l.send(0, 4)
		if level, err := l.Level(device.Pressure); err != nil || math.Abs(level.Mean-1.5) > 1e-3 || math.Abs(level.Spread-0.02) > 1e-4 {
			t.Errorf("%+v, %v", level, err)
		}
		time.Sleep(2 * time.Second)
		if level, err := l.Level(device.Pressure); err == nil {
			t.Errorf("with no samples the level is %+v", level)
		}
	})
}
