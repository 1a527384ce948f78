package format

import (
	"fmt"
	"strings"
	"testing"
	"testing/fstest"

	"tiltwatch/configs"
)

func TestAFolderIsSortedIntoRecordings(t *testing.T) {
	const markers, nova = "time_s,label\n10,Tilt up\n", "Time(sec);RR-int(ms);Marker;Region;\n1.0;800;;;\n1.8;800;;;\n"
	beats, samples := resting.list(), "time_s,ecg_mv,marker\n"+strings.Repeat("0.1,0.2,\n", 50)
	for want, files := range map[string][]string{
		"[{a [a.csv]} {b [b.txt]} {c [c.png]}]": {"a.csv", beats, "b.txt", beats, "c.png", "\x89PNG", ".DS_Store", "", "Thumbs.db", "", "sub/d.csv", beats},
		"[{r [r.hea r.atr s1.dat s1.hea]} {t [t.hea other.dat]}]": {
			"r.hea", "r/1 1 250 10\ns1 10\n", "r.atr", "", "s1.hea", "s1 1 250 10\ns1.dat 16\n", "s1.dat", "", "t.hea", "t 1 250 10\nother.dat 16\n", "other.dat", "",
		},
		"[{P10 [P10RR-int.csv P10SV.csv]} {P1 [P1RR-int.csv P1SV.csv]}]":                 {"P1RR-int.csv", nova, "P1SV.csv", "", "P10RR-int.csv", nova, "P10SV.csv", ""},
		"[{R [R_100.csv R_040.csv R_103.bin]} {R_101 [R_101.csv]}]":                      {"R_100.csv", beats, "R_040.csv", "", "R_103.bin", "", "R_101.csv", beats},
		"[{x [x.BeatToBeat.csv x.HRV.csv]}]":                                             {"x.BeatToBeat.csv", "", "x.HRV.csv", ""},
		"[{ [IBI.csv EDA.csv tags.csv]}]":                                                {"IBI.csv", "1600000000.0, IBI\n1.5,0.8\n", "EDA.csv", "", "tags.csv", ""},
		"[{day 3 [day 3.csv events.csv]}]":                                               {"day 3.csv", beats, "events.csv", markers},
		"[{s1_rr [s1_rr.csv]} {s2_marks [s2_marks.csv]}]":                                {"s1_rr.csv", beats, "s2_marks.csv", markers},
		"[{s10_rr [s10_rr.csv]} {s1_rr [s1_rr.csv s1_marks.csv]} {events [events.csv]}]": {"s1_rr.csv", beats, "s10_rr.csv", beats, "s1_marks.csv", markers, "events.csv", markers},
		"[{a [a.csv]} {a_ecg [a_ecg.csv]}]":                                              {"a.csv", beats, "a_ecg.csv", samples},
	} {
		fsys := fstest.MapFS{}
		for i := 0; i < len(files); i += 2 {
			fsys[files[i]] = &fstest.MapFile{Data: []byte(files[i+1])}
		}
		if got := fmt.Sprint(Exports(fsys)); got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}

func TestAnEmpaticasOtherFilesAreNoRecordings(t *testing.T) {
	fsys := fstest.MapFS{
		"IBI.csv":  {Data: []byte(resting.text("1600000000.000000, IBI\n", func(b truth) string { return sprintf("%f,%f", b.time, b.rr/1000) }))},
		"HR.csv":   {Data: []byte("1600000010.000000\n1.000000\n" + strings.Repeat("70.5\n", 99))},
		"tags.csv": {Data: []byte("1600000100.25\n")},
	}
	if r, err := ReadFS(fsys, ".", configs.Input{}); err != nil || len(r.Beats) != len(resting) {
		t.Errorf("the folder gives %v", err)
	}
}
