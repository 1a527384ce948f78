package stream

import (
	"reflect"
	"slices"
	"testing"

	"tiltwatch/configs"
	"tiltwatch/device"
	"tiltwatch/device/sim"
)

func toCorrect(t *testing.T) *device.Recording {
	t.Helper()
	recording, err := sim.Generate(sim.Healthy, 3, configs.Steps{SupineMin: 7, TiltMin: 7})
	if err != nil {
		t.Fatal(err)
	}
	return recording
}

func judging(id int, action device.Action, from, to device.Beat) device.Correction {
	return device.Correction{ID: id, Action: action, Signal: "rr", From: from.Time, To: to.Time}
}

func TestAJudgementStandsOverTheCleaningInEveryMode(t *testing.T) {
	for _, mode := range []string{configs.ArtefactsPaper, configs.ArtefactsDrop, configs.ArtefactsKeep} {
		recording, protocol := toCorrect(t), configs.Default()
		protocol.Artefacts.Mode = mode
		halved := *Analyze(recording, protocol).Windows[0].FirstBeat + 100
		recording.Beats[halved].RR /= 2
		before := Run(recording, protocol)
		good := halved + 50
		for before.Marks(good).BadRR {
			good++
		}
		b := recording.Beats
		recording.Corrections = []device.Correction{judging(1, device.Accept, b[halved], b[halved]), judging(2, device.Exclude, b[good], b[good])}
		after := Run(recording, protocol)
		if before.Marks(halved).BadRR == (mode == configs.ArtefactsKeep) || after.Marks(halved).BadRR || !after.Marks(good).BadRR {
			t.Errorf("%s: the halved beat is %+v, and the excluded one %+v", mode, after.Marks(halved), after.Marks(good))
		}
		was, is := before.Result(), after.Result()
		if *was.Windows[0].RR.MI == *is.Windows[0].RR.MI || *was.Windows[0].SBP.MI != *is.Windows[0].SBP.MI {
			t.Errorf("%s: MI of RR should change, and MI of SBP not", mode)
		}
		if !slices.Equal(after.Recording().Beats, before.Beats()) || !reflect.DeepEqual(was.Alerts, is.Alerts) || !reflect.DeepEqual(is, Analyze(recording, protocol)) {
			t.Errorf("%s: the raw beats or the alerts changed, or Analyze differs", mode)
		}
	}
}

func TestARunningTestShowsItsCorrectionsAndCanTakeThemBack(t *testing.T) {
	recording, protocol := toCorrect(t), configs.Default()
	b, plain := recording.Beats, New(protocol)
	corrections := []device.Correction{judging(1, device.Exclude, b[240], b[243]), {ID: 2, Action: device.RemoveBeat, From: b[250].Time}}
	live := New(protocol)
	for _, event := range recording.Events() {
		plain.Apply(event)
		if live.Apply(event); event.Beat == b[300] {
			for i := range corrections {
				live.Apply(device.Event{Kind: device.CorrectionMade, Correction: &corrections[i]})
			}
		}
		live.Heat() // as a screen does
	}
	recording.Corrections = corrections
	whole := New(protocol)
	recording.Corrected().Play(whole.Apply)
	if !reflect.DeepEqual(live.Windows(), whole.Windows()) || !reflect.DeepEqual(live.Heat(), whole.Heat()) || reflect.DeepEqual(live.Windows(), plain.Windows()) {
		t.Error("the windows on show are not those of the corrected beats")
	}
	for _, c := range corrections {
		live.Apply(device.Event{Kind: device.CorrectionUndone, Correction: &device.Correction{ID: c.ID}})
	}
	if !reflect.DeepEqual(live.Windows(), plain.Windows()) || !reflect.DeepEqual(live.Record().Result(), plain.Record().Result()) {
		t.Error("taking them back leaves a trace")
	}
}

func TestANamedWindowIsMeasuredLikeAnyOther(t *testing.T) {
	recording := toCorrect(t)
	t1 := Analyze(recording, configs.Default()).Windows[1]
	recording.Corrections = []device.Correction{{ID: 4, Action: device.NameWindow, Name: "mine", From: *t1.Start, To: *t1.End}}
	windows := Analyze(recording, configs.Default()).Windows
	t1.Name, t1.Correction = "mine", 4
	if !reflect.DeepEqual(windows[len(windows)-2], t1) || windows[len(windows)-1].Name != Rolling {
		t.Errorf("over T1's beats it is %+v", windows[len(windows)-2])
	}
	if !IsOwnName("T1") || !IsOwnName("tilt_2") || IsOwnName("mine") {
		t.Error("a name in use is not told from a free one")
	}
}

func TestTheOutcomeFollowsAJudgedPause(t *testing.T) {
	recording := toCorrect(t)
	b := recording.Beats
	at := len(b) - 200
	recording.Beats = slices.Delete(b, at-5, at)
	b = recording.Beats
	pause := &b[at-5]
	pause.RR = 1000 * (pause.Time - b[at-6].Time)
	longest := func(corrections ...device.Correction) (seconds float64, doubt string) {
		recording.Corrections = corrections
		e := Run(recording, configs.Default()).Outcome().LongestPause
		return e.Value, e.Doubt
	}
	if seconds, doubt := longest(); seconds < 3 || doubt == "" {
		t.Fatalf("missed beats give %g s, with the doubt %q", seconds, doubt)
	}
	if _, doubt := longest(judging(1, device.Accept, *pause, *pause)); doubt != "" {
		t.Errorf("once accepted it is still in doubt: %s", doubt)
	}
	if seconds, doubt := longest(judging(1, device.Exclude, *pause, *pause)); seconds > 2 || doubt == "" {
		t.Errorf("once excluded it gives %g s, and the hole that it leaves the doubt %q", seconds, doubt)
	}
}
