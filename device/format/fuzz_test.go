package format

import (
	"testing"
	"testing/fstest"
	"time"
	"unicode/utf8"

	"tiltwatch/configs"
	"tiltwatch/device"
)

func wantWellFormed(t *testing.T, r *device.Recording) {
	t.Helper()
	for i, b := range r.Beats {
		if b != b.Plausible() || i > 0 && b.Time < r.Beats[i-1].Time {
			t.Fatalf("beat %d is %+v", i, b)
		}
	}
	for _, m := range r.Markers {
		if m.Kind.Label() == "" || !utf8.ValidString(m.Label) || utf8.RuneCountInString(m.Label) > device.MaxLabelRunes {
			t.Fatalf("a marker is %+v", m)
		}
	}
}

func addLineSeeds(add func(string), f *testing.F) {
	for _, name := range append([]string{novaStem + "RR-int.csv"}, lineFormats...) {
		content := fixture(f, name)
		add(content[:min(len(content), 900)])
	}
	for _, content := range []string{"800\n810\n", "0,8;800\n1,6;800\n", "# rr\n\"8\n00\"", "\xFF\xFEr\x00r\x00\n\x008\x00", "t rr marker\n9:00:01 800 a b\nHUT\n"} {
		add(content)
	}
}

func fuzzFile(t *testing.T, content string) {
	if r, err := readString(content, configs.Input{}); err == nil {
		wantWellFormed(t, r)
	}
}

func FuzzText(f *testing.F) {
	addLineSeeds(func(content string) { f.Add(content) }, f)
	f.Fuzz(fuzzFile)
}

func FuzzMAT(f *testing.F) {
	f.Add(fixture(f, "tfm.mat")[:8500])
	f.Add(fixture(f, "tfm_german_compressed.mat"))
	f.Fuzz(fuzzFile)
}

func FuzzXLS(f *testing.F) {
	f.Add(fixture(f, "tfm.xls"))
	f.Add(fixture(f, "tfm.xls")[512:4000]) // its records, without their container
	f.Fuzz(fuzzFile)
}

func FuzzLive(f *testing.F) {
	addLineSeeds(func(content string) {
		f.Add(content, content[len(content)/2:], "", "")
		f.Add(content, content, "2", "1")
	}, f)
	f.Fuzz(func(t *testing.T, before, after, rrColumn, timeColumn string) {
		live := newFeed(configs.Input{RRColumn: rrColumn, TimeColumn: timeColumn}).send(before)
		live.Break(time.Second)
		wantWellFormed(t, &live.send(after).end().Recording)
	})
}

func FuzzFolder(f *testing.F) {
	f.Add(fixture(f, novaStem+"RR-int.csv"), fixture(f, novaStem+"reSYS.csv"), fixture(f, novaStem+"Markers.csv"))
	f.Fuzz(func(t *testing.T, intervals, pressures, markers string) {
		fsys := fstest.MapFS{"a RR-int.csv": {Data: []byte(intervals)}, "a reSYS.csv": {Data: []byte(pressures)}, "a Markers.csv": {Data: []byte(markers)}}
		if r, err := ReadFS(fsys, ".", configs.Input{}); err == nil {
			wantWellFormed(t, r)
		}
	})
}
