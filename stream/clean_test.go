package stream

import (
	"slices"
	"testing"

	"tiltwatch/configs"
	"tiltwatch/device"
)

func badBeats(t *track) (bad []int) {
	for i, s := range t.samples {
		if s.bad {
			bad = append(bad, i)
		}
	}
	return bad
}

func TestDetection(t *testing.T) {
	for name, c := range map[string]struct {
		spoil   func(b []device.Beat)
		rr, sbp []int
	}{
		"nothing":        {func([]device.Beat) {}, nil, nil},
		"ectopic":        {func(b []device.Beat) { b[50].RR, b[51].RR = 720_000, 1_120_000 }, []int{50, 51}, nil},
		"missed":         {func(b []device.Beat) { b[50].RR *= 2 }, []int{50}, nil},
		"extra":          {func(b []device.Beat) { b[50].RR, b[51].RR, b[52].RR = 1_000_000, 400_000, 800_000 }, []int{51, 52}, nil},
		"wild start":     {func(b []device.Beat) { b[0].RR, b[1].RR = 10_000_000, 10_000_000 }, []int{0, 1}, nil},
		"device's flags": {func(b []device.Beat) { b[9].Flags, b[20].Flags = device.DoubtfulRR, device.DoubtfulPressure }, []int{9}, []int{20}},
		"missing":        {func(b []device.Beat) { b[30].SBP = 500_000 }, nil, []int{30}},
		"dip":            {func(b []device.Beat) { b[40].SBP, b[41].SBP, b[42].SBP = 98_000, 96_000, 84_000 }, nil, []int{40, 41, 42}},
		"collapsed":      {func(b []device.Beat) { b[40].DBP = b[40].SBP - 10_000 }, nil, []int{40}},
		"held": {func(b []device.Beat) {
			for i := 41; i < 44; i++ {
				b[i].SBP, b[i].DBP = b[40].SBP, b[40].DBP
			}
		}, nil, []int{41, 42, 43}},
		"a true fall": {func(b []device.Beat) {
			for i := 60; i < len(b); i++ {
				b[i].RR -= device.Milli(min(i-60, 10)) * 25_000
				b[i].SBP -= device.Milli(min(i-60, 10)) * 3_000
				b[i].DBP -= device.Milli(min(i-60, 10)) * 2_000
			}
		}, nil, nil},
	} {
		beats := steadyBeats(100)
		c.spoil(beats)
		r := Run(&device.Recording{Beats: beats}, configs.Default())
		if rr, sbp := badBeats(&r.rr), badBeats(&r.sbp); !slices.Equal(rr, c.rr) || !slices.Equal(sbp, c.sbp) {
			t.Errorf("%s: bad RR %v and SBP %v, want %v and %v", name, rr, sbp, c.rr, c.sbp)
		}
	}
}

func TestNoIncrementSpansARecalibrationStep(t *testing.T) {
	beats := steadyBeats(100)
	for i := 50; i < len(beats); i++ {
		beats[i].SBP += 30_000
		beats[i].DBP += 30_000
	}
	r := Run(&device.Recording{Beats: beats}, configs.Default())
	if increments := r.sbp.increments(0, 100); len(increments) != 98 || slices.Max(increments) > 15_000 {
		t.Errorf("%d increments, the largest %d", len(increments), slices.Max(increments))
	}
}

func TestEachModeTreatsABadValueItsOwnWay(t *testing.T) {
	beats := steadyBeats(21)
	for i := range beats {
		beats[i].RR = device.Milli(990+i) * 1000
	}
	beats[10].RR = 2_000_000
	treated := func(mode string) device.Milli {
		r := Run(&device.Recording{Beats: beats}, withArtefacts(mode))
		if r.Beats()[10].RR != 2_000_000 {
			t.Errorf("%s changed the raw beat", mode)
		}
		return r.rr.samples[10].value
	}
	// The seven nearest are beats 6 to 9 and 11 to 13.
	for mode, want := range map[string]device.Milli{configs.ArtefactsPaper: 999_000, configs.ArtefactsDrop: 0, configs.ArtefactsKeep: 2_000_000} {
		if got := treated(mode); got != want {
			t.Errorf("%s: %v, want %v", mode, got, want)
		}
	}
	beats[10].Flags = device.AfterBreak
	if got := treated(configs.ArtefactsPaper); got != 1_004_000 {
		t.Errorf("after a gap: %v, want the median of beats 11 to 17", got)
	}
}

func TestOverFivePercentRejectsOneSignal(t *testing.T) {
	for _, c := range []struct {
		mode    string
		missing int
		want    Status
	}{{configs.ArtefactsPaper, 15, OK}, {configs.ArtefactsPaper, 16, Rejected}, {configs.ArtefactsDrop, 16, Rejected}, {configs.ArtefactsKeep, 16, OK}} {
		beats := steadyBeats(300)
		for i := range c.missing {
			beats[10*i].SBP = 0
		}
		w := windowNamed(Run(&device.Recording{Beats: beats}, withArtefacts(c.mode)).Result().Windows, Rolling, 1)
		if w.SBP.Status != c.want || (w.SBP.MI == nil) != (c.want == Rejected) || w.RR.Status != OK || w.Status != OK {
			t.Errorf("%+v: window %s, RR %s, SBP %s", c, w.Status, w.RR.Status, w.SBP.Status)
		}
	}
}

func TestIndicesTrailByFiveBeatsEvenWithoutPressure(t *testing.T) {
	beats := steadyBeats(100)
	for i := range beats {
		beats[i].SBP, beats[i].DBP = 0, 0
	}
	if got := engineAfter(beats).Settled(); got != 95 {
		t.Errorf("%d of 100 beats are settled", got)
	}
}
