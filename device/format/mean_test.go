package format

import (
	"fmt"
	"strings"
	"testing"
	"testing/fstest"

	"tiltwatch/configs"
	"tiltwatch/device"
)

func TestMeanPressureInFilesAndFeeds(t *testing.T) {
	const alone, unread = "0.8 800 (90), 1.61 810 (91)", "0.8 800, 1.61 810"
	cases := []struct{ content, want, note string }{
		{"time_s,rr_ms,map_mmhg\n0.8,800,90\n1.61,810,91\n", alone, "the pressure is the mean"},
		{"RR;MAP [kPa]\n800;12\n", "0.8 800 (90.007)", ""},
		{"RR;SBP (kPa);Mean\n800;16;12\n", "0.8 800 120.01 (90.007)", ""},
		{"RR;Mean\n[ms];[mmHg]\n800;75\n", "0.8 800 (75)", ""},
		{"RR,MAP\n800,90 mmHg\n810,91mmHg\n", alone, ""},
		{"\"rr\" \"map\"\n\"1\" 800 90\n\"2\" 810 91\n", alone, ""},
		{"RR,Mean,MAP\n800,805,90\n810,805,91\n", alone, "Column 2 does not look like"},
		{"RR,SBP,MAP\n800,120,90\n810,121,error\n790,119,\n", "0.8 800 120 (90), 1.61 810 121, 2.4 790 119", ""},
		{"time,rr,map,marker\n0.8,800,90,\n1.6,,88,HUT\n", "0.8 800 (90), 1.6 0 (88), @1.6 tilt_up HUT", ""},
		{"Time,IBI,HR,Sys,Dia,MAP_mmHg\n0.8,800,75,120,75,90\n", "0.8 800 120 75 (90)", ""}, // no Nexfin, whose times would move
		{"Time(sec);fiMAP(mmHg);reMAP(mmHg);reSYS(mmHg);RR-int(ms)\n0.0;;;;800\n0.2;80;90;120;\n0.8;;;;810\n1.0;81;91;121;\n",
			"0.8 800 120 (90), 1.61 810 121 (91)", ""},

		{"rr,mean\n800,800\n810,805\n", unread, "--map-column 2"},
		{"rr,mean\n0.8,0.8\n0.81,0.805\n", unread, "--map-column 2"},
		{"rr,mean\n800,75\n810,74.5\n", unread, "--map-column 2"}, // the rate
		{"rr,map\n800,left\n810,right\n", unread, "--map-column 2"},
		{"rr,map\n800,1\n810,2\n", unread, "only RR is analysed"},
		{"rr,Mean (cm/s)\n800,55\n810,56\n", unread, "only RR is analysed"},
		{"rr;Mean\n[ms];[cm/s]\n800;55\n810;56\n", unread, "only RR is analysed"},
		{"rr,mean_bpm,NBP Mean,Mean SBP\n800,60,90,120\n810,61,90,120\n", unread, "only RR is analysed"},
		{"rr,sbp,dbp,mean\n800,120,75,120\n810,121,76,120.5\n", "0.8 800 120 75, 1.61 810 121 76", "--map-column 4"},
		{"Mean RR at rest\n800\n810\n", unread, ""},
	}
	for _, name := range []string{"MAP", "mBP", "mean", "Mean Pressure (mmHg)", "Mean arterial pressure", "Finger MAP", "mean_bp_mmhg", "Mitteldruck", "Ciśnienie średnie"} {
		cases = append(cases, struct{ content, want, note string }{"RR," + name + "\n800,90\n810,91\n", alone, "the pressure is the mean"})
	}
	for _, c := range cases {
		r := mustRead(t, c.content)
		notes := strings.Join(r.Info.Notes, " ")
		if got := outline(r); got != c.want || !strings.Contains(notes, c.note) || hasMean(r.Beats) && strings.Contains(notes, "only RR") {
			t.Errorf("%q: got %s and %q, want %s and a note with %q", c.content, got, notes, c.want, c.note)
		}
		wantSame(t, &newFeed(configs.Input{}).send("\n"+c.content).end().Recording, r)
	}
}

func TestAMeanThatBeginsLateIsJudgedToo(t *testing.T) {
	for value, want := range map[string]device.Milli{"90": 90_000, "0.8": 0} {
		r := mustRead(t, "rr,mean\n"+strings.Repeat("800,\n", fileSettleRows)+"800,"+value+"\n")
		said := fmt.Sprint(r.Info.Columns, r.Info.Notes)
		if got := r.Beats[fileSettleRows].MAP; got != want || strings.Contains(said, "MAP: column") != (want > 0) {
			t.Errorf("%s was read as %s: %s", value, got, said)
		}
	}
}

func TestTheUserChoosesTheMean(t *testing.T) {
	for want, in := range map[string]configs.Input{
		"0.8 800 (75)": {MAPColumn: "mean"}, "0.8 800": {MAPColumn: "none"}, "0.8 800 (90)": {}, "0.8 800 90": {SBPColumn: "MAP"},
	} {
		if r, err := readString("rr,mean,MAP\n800,75,90\n", in); err != nil || outline(r) != want {
			t.Errorf("%+v: got %v, %v", in, r, err)
		}
	}
}

func TestNOVAFolderPrefersTheReconstructedMean(t *testing.T) {
	files := fstest.MapFS{"a RR-int.csv": {Data: []byte("Time(sec);RR-int(ms);\n0.0;800;\n")}}
	for _, c := range [][2]string{{"fiMAP", "80"}, {"reMAP", "90"}} {
		files["a "+c[0]+".csv"] = &fstest.MapFile{Data: fmt.Appendf(nil, "Time(sec);%s(mmHg);\n0.2;%s;\n", c[0], c[1])}
		if r, err := ReadFS(files, ".", configs.Input{}); err != nil || outline(r) != "0.8 800 ("+c[1]+")" {
			t.Errorf("with %s: got %v, %v", c[0], r, err)
		}
	}
}

func TestTheMeanComesAfterEveryOtherPlainColumn(t *testing.T) {
	r := &device.Recording{
		Beats:   []device.Beat{{Time: 10_800, RR: 800_000, MAP: 90_000}, {Time: 11_600, RR: 800_000, MAP: 88_500, Flags: device.Recalibrated}},
		Markers: []device.Marker{{Time: 11_000, Kind: device.TiltUp, Label: "Go"}},
	}
	const rows = "10.800,800,,,,,,90\n11.000,,,,Go,tilt_up,,\n11.600,800,,,,,recalibrated,88.5\n"
	if got := written(t, r); got != plainHeader+",marker_kind,flags,map_mmhg\n"+rows {
		t.Errorf("got %s", got)
	}
	wantSame(t, mustRead(t, rows), r) // as a feed that was joined after its header
}
