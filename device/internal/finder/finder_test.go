package finder_test

import (
	"errors"
	"math"
	"slices"
	"testing"

	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/device/internal/finder"
	"tiltwatch/device/sim"
	"tiltwatch/stream"
	"tiltwatch/stream/alert"
)

const ecg, pressure = 0, 1

// steady gives a minute of beats, less those within a pause, in seconds.
func steady(pauseFrom, pauseTo device.Milli) (beats []device.Beat) {
	var last device.Milli
	for t, i := device.Milli(800), 0; t < 60_000; t, i = t+790+device.Milli(i%3)*10, i+1 {
		if t < pauseFrom*1000 || t > pauseTo*1000 {
			beats = append(beats, device.Beat{Time: t, RR: (t - last) * 1000, SBP: 118_000 + device.Milli(i%5)*700, DBP: 76_000})
			last = t
		}
	}
	return beats
}

// fault replaces a channel's samples from one second to another.
type fault struct {
	channel  int
	from, to float64
	value    float32
}

// found gives a recording of the beats' waves, in which the beats were found again.
func found(t *testing.T, beats []device.Beat, channels []device.Channel, faults ...fault) *device.Recording {
	t.Helper()
	r := &device.Recording{Info: device.Info{Channels: channels}, Waves: func(yield func(device.Samples, error) bool) {
		for s, err := range sim.Waves(beats) {
			for i := range s.Values {
				for _, f := range faults {
					if at := float64(s.First+int64(i)) / channels[s.Channel].Rate; f.channel == s.Channel && at >= f.from && at < f.to {
						s.Values[i] = f.value
					}
				}
			}
			if !yield(s, err) {
				return
			}
		}
	}}
	if err := finder.Fill(r); err != nil {
		t.Fatal(err)
	}
	return r
}

func only(kept int) []device.Channel {
	channels := sim.Channels()
	channels[1-kept].Kind = ""
	return channels
}

func protocol(t *testing.T, settings string) configs.Protocol {
	t.Helper()
	p, err := configs.Parse("", "test", []byte(settings))
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func checkKinds(t *testing.T, result *stream.Result, want ...alert.Kind) {
	t.Helper()
	if !slices.EqualFunc(result.Alerts, want, func(a alert.Alert, kind alert.Kind) bool { return a.Kind == kind }) {
		t.Fatalf("got the alerts %+v, want %v", result.Alerts, want)
	}
}

func TestTheBeatsOfTheirOwnWavesAreFound(t *testing.T) {
	beats := steady(0, 0)
	r := found(t, beats, sim.Channels())
	if len(r.Beats) < len(beats)-1 || r.Info.Interval != "ecg" || len(r.Notices) > 0 {
		t.Fatalf("%d of %d beats, %+v", len(r.Beats), len(beats), r.Notices)
	}
	for i := 2; i < len(beats)-1; i++ {
		got, want := r.Beats[i], beats[i]
		if off := func(a, b device.Milli) float64 { return math.Abs((a - b).Float()) }; off(got.Time, want.Time) > 0.002 || off(got.RR, want.RR) > 1 ||
			off(got.SBP, want.SBP) > 0.5 || off(got.DBP, want.DBP) > 1 || got.MAP <= got.DBP || got.MAP >= got.SBP || got.Flags != 0 {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
}

func TestNoBeatComesByTheSamplesClock(t *testing.T) {
	r := found(t, steady(20, 50), sim.Channels())
	last := r.Beats[slices.IndexFunc(r.Beats, func(b device.Beat) bool { return b.Time > 50_000 })-1].Time
	for settings, after := range map[string]device.Milli{"": 3000, "[alerts]\nno_beat_s = 4.5": 4500} {
		result := stream.Analyze(r, protocol(t, settings))
		checkKinds(t, result, alert.NoBeat, alert.Pause)
		if a := result.Alerts[0]; a.Time != last+after || *a.Ended != result.Alerts[1].Time {
			t.Errorf("the last beat was at %s s, and the alert is %+v", last, a)
		}
	}
	// A stored test is read again from its record, perhaps under another limit.
	again := stream.Run(r, protocol(t, "[alerts]\nno_beat_s = 10.0")).Recording()
	if !slices.Equal(again.Notices, r.Notices) {
		t.Errorf("the record has the notices %+v, want %+v", again.Notices, r.Notices)
	}
}

func TestASuddenPauseIsBelievedOnlyIfThePressureRanDownWithIt(t *testing.T) {
	beats := steady(20, 26)
	pause := slices.IndexFunc(beats, func(b device.Beat) bool { return b.RR > 3_000_000 })
	beats[pause].DBP, beats[pause+1].DBP, beats[pause+1].SBP = 30_000, 38_000, 90_000
	for name, c := range map[string]struct {
		r        *device.Recording
		believed bool
	}{
		"both waves":     {found(t, beats, sim.Channels()), true},
		"the ECG alone":  {found(t, beats, only(ecg)), false},
		"the cuff alone": {found(t, beats, only(pressure)), false},
		"no fall":        {found(t, steady(20, 26), sim.Channels()), false},
	} {
		if list := stream.Analyze(c.r, protocol(t, "")).Outcome.Pauses.List; len(list) != 1 || (list[0].Doubt == "") != c.believed {
			t.Errorf("%s: got %+v", name, list)
		}
	}
}

func TestAnAsystoleThatOutlastsTheWavesIsNotCalledResolved(t *testing.T) {
	for until, want := range map[float64]bool{55: false, 70: true} {
		engine := stream.New(protocol(t, ""))
		for _, e := range found(t, steady(0, 0), only(ecg), fault{ecg, 50.2, until, 0}).Events() {
			engine.Apply(e)
		}
		engine.Apply(device.Event{Kind: device.Ended, At: engine.Now()})
		if alarms := engine.Alarms(engine.Now()); len(alarms) == 0 || alarms[0].Kind != alert.NoBeat || alarms[0].Unresolved != want {
			t.Errorf("flat until %g s: got %+v", until, alarms)
		}
	}
}

func TestASlowBeatIsNoSilence(t *testing.T) {
	r := found(t, steady(20, 21), sim.Channels())
	engine := stream.New(protocol(t, ""))
	for _, e := range r.Events() {
		if engine.Apply(e); engine.Feed().Silent {
			t.Fatalf("silent after %+v", e)
		}
	}
	if len(r.Notices) == 0 || len(engine.Alerts()) > 0 {
		t.Errorf("notices %+v, alerts %+v", r.Notices, engine.Alerts())
	}
}

func TestAnAcknowledgedAsystoleSoundsAgainWhenItIsLong(t *testing.T) {
	engine := stream.New(protocol(t, ""))
	var raised []device.Milli
	for _, e := range found(t, steady(10, 55), sim.Channels()).Events() {
		before := len(engine.Alerts())
		if engine.Apply(e); e.Watched && len(engine.Alerts()) > before {
			raised = append(raised, e.Span)
			engine.Apply(device.Event{Kind: device.Acknowledged, At: e.At})
		}
	}
	if want := []device.Milli{3000, 15_000, 30_000}; !slices.Equal(raised, want) {
		t.Errorf("raised after %v s, want %v", raised, want)
	}
}

func TestALostLeadIsATechnicalAlarm(t *testing.T) {
	r := found(t, steady(0, 0), sim.Channels(), fault{ecg, 20.5, 40.5, 0})
	result := stream.Analyze(r, protocol(t, ""))
	checkKinds(t, result, "lead_lost")
	if a := result.Alerts[0]; a.Priority != alert.Medium || a.Time > 23_000 || *a.Ended < 40_500 || *a.Ended > 46_000 {
		t.Errorf("got %+v, and intervals called %q", a, result.Source.Interval)
	}
	for _, b := range r.Beats[2 : len(r.Beats)-1] {
		if fromPulse := b.Time >= result.Alerts[0].Time && b.Time < *result.Alerts[0].Ended; fromPulse != (b.Flags&device.PulseInterval != 0) || b.RR < 785_000 || b.RR > 815_000 || b.SBP == 0 {
			t.Errorf("got %+v", b)
		}
	}
}

func TestMissingSamplesAreNoAsystole(t *testing.T) {
	none := float32(math.NaN())
	result := stream.Analyze(found(t, steady(0, 0), sim.Channels(), fault{ecg, 20.2, 40, none}, fault{pressure, 20.2, 40, none}), protocol(t, ""))
	checkKinds(t, result, alert.SignalLost)
	if result.Source.Gaps != 1 {
		t.Errorf("%d gaps", result.Source.Gaps)
	}
}

func TestFrequentCalibrationsRaiseNothing(t *testing.T) {
	var faults []fault
	for at := 6.9; at < 52; at += 9.6 {
		faults = append(faults, fault{pressure, at, at + 1.6, 92}, fault{pressure, at + 1.6, at + 3.2, 104})
	}
	for interval, channels := range map[string][]device.Channel{"ecg": sim.Channels(), "pulse": only(pressure)} {
		r := found(t, steady(0, 0), channels, faults...)
		result := stream.Analyze(r, protocol(t, ""))
		checkKinds(t, result)
		if result.Source.Interval != interval || !slices.ContainsFunc(r.Beats, func(b device.Beat) bool { return b.Flags&device.Calibrating != 0 }) {
			t.Errorf("intervals are called %q, want %q, with calibrations", result.Source.Interval, interval)
		}
		for _, b := range r.Beats {
			if b.SBP != 0 && b.SBP < 117_000 || b.RR > 850_000 {
				t.Errorf("%s: got %+v", interval, b)
			}
		}
	}
}

func TestAPrematureBeatIsCleanedAway(t *testing.T) {
	beats := steady(0, 0)
	beats[30].Time, beats[30].RR, beats[31].RR = beats[30].Time-250, beats[30].RR-250_000, beats[31].RR+250_000
	record := stream.Run(found(t, beats, only(ecg)), protocol(t, ""))
	for i, b := range record.Beats()[:len(beats)-2] {
		if want := i == 30 || i == 31; record.Marks(i).BadRR != want || (b.Flags == device.DoubtfulRR) != want {
			t.Errorf("beat %d is %+v, marked %+v", i, b, record.Marks(i))
		}
	}
}

func TestFillKeepsTheBeatsBeforeAnError(t *testing.T) {
	broken := errors.New("broken")
	r := &device.Recording{Info: device.Info{Channels: only(ecg)}, Waves: func(yield func(device.Samples, error) bool) {
		_ = yield(sim.Draw(steady(0, 0), ecg, 0, 10_000), nil) && yield(device.Samples{}, broken)
	}}
	if err := finder.Fill(r); !errors.Is(err, broken) || len(r.Beats) != 12 {
		t.Errorf("got %v and %d beats", err, len(r.Beats))
	}
}
