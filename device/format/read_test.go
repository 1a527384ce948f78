package format

import (
	"archive/zip"
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding/unicode"

	"tiltwatch/configs"
	"tiltwatch/device"
)

const novaStem = "nova/2024-03-05_09.12.44 "

func TestEverySampleGivesTheSameRecording(t *testing.T) {
	for name, format := range map[string]string{
		"tfm.BeatToBeat.csv": "Task Force Monitor", "tfm.xls": "Task Force Monitor (XLS)",
		"tfm.mat": "Task Force Monitor (MAT)", "tfm_german_compressed.mat": "Task Force Monitor (MAT)",
		"ohmeda.txt": "Finometer Ohmeda feed", "cnap_001_beats.csv": "CNAP Monitor", "beatscope.Txt": "BeatScope Easy",
		"nexfin": "Nexfin", "nexfin/REC-001_100.csv": "Nexfin", "nova/": "Finapres NOVA", novaStem + "reSYS.csv": "Finapres NOVA",
	} {
		t.Run(name, func(t *testing.T) {
			got, err := ReadFile(filepath.FromSlash("testdata/"+name), configs.Input{})
			if err != nil {
				t.Fatal(err)
			}
			want := fixture(t, "expected_map.csv")
			switch name {
			case "ohmeda.txt": // it has no markers
				want = strings.NewReplacer("14.280,,,,Tilt up,\n", "", "26.820,,,,Nitroglycerine,\n", "").Replace(want)
			case "beatscope.Txt": // a marker has the time of the beat that it sits on
				want = strings.NewReplacer("14.280", "14.580", "26.820", "27.120").Replace(want)
			}
			if plain := written(t, got); plain != want || got.Info.Format != format || got.Info.Skipped != 0 {
				t.Errorf("read as %+v:\n%s", got.Info, plain)
			}
			if said := fmt.Sprint(got.Info); strings.Contains(said, "Erika") || strings.Contains(said, "1990") {
				t.Errorf("the preamble is repeated: %s", said)
			}
		})
	}
}

func TestSmallCases(t *testing.T) {
	const three = "0.8 800 120, 1.61 810 121, 2.4 790 119"
	for _, c := range []struct{ name, content, want, note string }{
		{"seconds", "0.812\n0.805\n", "0.812 812, 1.617 805", "read as seconds"},
		{"seconds under a header of ms", "rr_ms\n0.812\n0.805\n", "0.812 812, 1.617 805", "read as seconds"},
		{"decimal comma", "RR;SBP\n812,5;121,3\n", "0.813 812.5 121.3", ""},
		{"decimal comma, no header", "812,5;121,3\n800,0;120,1\n", "0.813 812.5 121.3, 1.613 800 120.1", "No header"},
		{"decimal comma, one column", "RR\n812,5\n800\n", "0.813 812.5, 1.613 800", ""},
		{"decimal comma, bare", "0,812\n1,004\n0,9\n", "0.812 812, 1.816 1004, 2.716 900", "seconds"},
		{"grouped thousands", "RR;SBP\n990;120\n1.040;121\n980;122\n", "0.99 990 120, 2.03 1040 121, 3.01 980 122", ""},
		{"marker row", "rr_ms,marker\n800,\n,Tilt up\n810,\n", "0.8 800, 1.61 810, @0.8 tilt_up Tilt up", ""},
		{"marker in a value's column", "time,rr\n0.8,800\n1.0,NTG\n1.61,810\n", "0.8 800, 1.61 810, @1 nitroglycerine NTG", ""},
		{"marker in a list", "800\n810\nTilt up\n790\n", "0.8 800, 1.61 810, 2.4 790, @1.61 tilt_up Tilt up", ""},
		{"supine before and after", "time_s,rr_ms,marker\n0.8,800,supine\n1.6,800,HUT\n2.4,800,supine\n",
			"0.8 800, 1.6 800, 2.4 800, @0.8 note supine, @1.6 tilt_up HUT, @2.4 tilt_down supine", ""},
		{"marker without words", "time_s,rr_ms,marker\n0.8,800,\n1.0,,\n1.61,810,\n", "0.8 800, 1.61 810", ""},
		{"beat without values", "time_s,rr_ms\n0.8,800\n1.6,\n2.41,810\n", "0.8 800, 1.6 0, 2.41 810", ""},
		{"units in the cells", "RR,SBP\n800 ms,120mmHg\n810ms,121 mm Hg\n790 ms,119 mmHg\n", three, ""},
		{"spreadsheet error", "RR,SBP\n800,120\n#REF!,121\n", "0.8 800 120, 0.8 0 121", ""},
		{"grouped thousands, mostly", "1,114\n1,066\n975\n", "1.114 1114, 2.18 1066, 3.155 975", ""},
		{"dashes under the header", "RR;SBP\n-;-\n800;\"  NAN\"\n", "0.8 800", ""},
		{"two decimals after a comma", "812,50\n800,25\n790,75\n", "0.813 812.5, 1.613 800.25, 2.404 790.75", ""},
		{"same time", "time_s,rr_ms\n0.8,800\n0.8,810\n1.6,790\n", "0.8 800, 0.8 810, 1.6 790", ""},
		{"time starts again", "time_s,rr_ms\n5,800\n5.8,800\n0.8,800\n1.6,800\n", "5 800, 5.8 800, |, 6.6 800, 7.4 800", "starts again"},
		{"midnight", "time,rr,sbp\n23:59:58.900,800,120\n23:59:59.710,810,121\n00:00:00.500,790,119\n", three, ""},
		{"date and time", "time;rr;sbp\n05.03.2024 09:12:00,800;800;120\n05.03.2024 09:12:01,610;810;121\n05.03.2024 09:12:02,400;790;119\n", three, ""},
		{"clock in whole seconds", "time,rr,sbp\n09:12:00,800,120\n09:12:01,810,121\n09:12:01,790,119\n", three, "steps of 1 s"},
		{"seconds since 1970", "timestamp,rr,sbp\n1709629920.8,800,120\n1709629921.61,810,121\n1709629922.4,790,119\n", three, ""},
		{"minutes, unsaid", "t RRI SAP\n0.013333 800 120\n0.026833 810 121\n0.04 790 119\n", three, "min"},
		{"milliseconds, unsaid", "Zeit\tIBI\tSYS\n800\t800\t120\n1610\t810\t121\n2400\t790\t119\n", three, "ms"},
		{"title, units, blanks, quotes", "RR and SBP, 2024\n\nTIME;x;Rr;Sys\n(s);;(ms);(mmHg)\n\"0,8\";a;\"800\";120\n;;;\n1,61;b;810;121\n2,4;c;790;119", three, ""},
		{"title above a list", "RR intervals at rest\n800\n810\n", "0.8 800, 1.61 810", ""},
		{"header as a comment", "# time rr sbp\n0.8 800 120\n1.61 810 121\n2.4 790 119\n", three, ""},
		{"no header", "0.8,800,120\n1.61,810,121\n2.4,790,119\n", three, "No header"},
		{"RR that is a pressure", "RR (mmHg),RR (ms),RR sys\n90,800,120\n91,810,121\n90,790,119\n", three, ""},
		{"kPa", "RR,SBP [kPa]\n800,16\n", "0.8 800 120.01", ""},
		{"impossible pressures", "rr_ms,sbp_mmhg\n800,0\n800,500\n800,6e19\n800,NaN\n800,120\n", "0.8 800, 1.6 800, 2.4 800, 3.2 800, 4 800 120", ""},
		{"long first intervals", "10000\n10000\n800\n", "10 10000, 20 10000, 20.8 800", ""},
		{"bad line without times", "rr_ms\n800\n8x0\n810\n", "0.8 800, |, 1.61 810", ""},
		{"bad line that was no beat", "time_s,rr_ms\n0.8,800\noops\n1.61,810\n", "0.8 800, 1.61 810", ""},
		{"summary row", "id;RR\n1;800\n2;810\nMean;805\n", "0.8 800, 1.61 810", ""},
		{"stray quote", "time_s,rr_ms,marker\n0.8,800,\n1.0,,\"oops\n1.61,810,\n", "0.8 800, 1.61 810", ""},
		{"qualified names", "Time from start (s),ECG_R-R_ms,Finger Systolic Blood Pressure\n0.8,800,120\n1.61,810,121\n2.4,790,119\n", three, ""},
		{"exact name first", "ECG RR,RR,Mean SBP,SBP\n900,800,90,120\n", "0.8 800 120", ""},
		{"a name that NOVA has too", "time_s,rr_int_ms\n0.8,800\n", "0.8 800", ""},
		{"pressure in another unit", "RR,SBP (cmH2O)\n800,163\n", "0.8 800", "--sbp-column"},
		{"pressure in tenths", "RR,SBP\n800,1203\n", "0.8 800", "no value between"},
		{"rows numbered by R", "\"rr\" \"sbp\"\n\"1\" 800 120\n\"2\" 810 121\n\"3\" 790 119\n", three, ""},
		{"each line one cell", "\"t,rr,sbp\";\n\"0.8,800,120\";\n\"1.61,810,121\";\n\"2.4,790,119\";\n", three, ""},
		{"numbers kept from Excel", "rr,sbp\n=\"800\",'120'\n", "0.8 800 120", ""},
		{"colon before the ms", "time,rr,sbp\n05-Mar-2024 09:12:00:800,800,120\n05-Mar-2024 09:12:01:610,810,121\n05-Mar-2024 09:12:02:400,790,119\n", three, ""},
		{"date and whole seconds", "time;rr;sbp\n05.03.2024 09:12:00;800;120\n05.03.2024 09:12:01;810;121\n05.03.2024 09:12:01;790;119\n", three, "steps of 1 s"},
		{"one wrong time", "time_s,rr_ms\n49.2,800\n50,800\n0,800\n51.6,800\n", "49.2 800, 50 800, 50.8 800, 51.6 800", "line 4"},
		{"rate without a header", "600 100\n610 98\n590 102\n620 97\n580 103\n", "0.6 600, 1.21 610, 1.8 590, 2.42 620, 3 580", "No header"},
		{"marker row of zeros", "time_s,rr_ms,sbp_mmhg,marker\n0.8,800,,\n1.0,0,0,HUT\n1.6,800,,\n", "0.8 800, 1.6 800, @1 tilt_up HUT", ""},
		{"marker as a comment", "800\n810\n790\n# NTG\n800\n", "0.8 800, 1.61 810, 2.4 790, 3.2 800, @2.4 nitroglycerine NTG", ""},
		{"label on every beat", "rr,event\n800,0.0\n800,FALSE\n800,tilt\n800,tilt\n", "0.8 800, 1.6 800, 2.4 800, 3.2 800, @2.4 tilt_up tilt", ""},
		{"two columns of labels", "rr,marker,comment\n800,,HUT\n800,NTG,pale\n", "0.8 800, 1.6 800, @0.8 tilt_up HUT, @1.6 nitroglycerine NTG, @1.6 symptom pale", ""},
		{"steps in an unknown column", "rr,phase\n800,tilt\n", "0.8 800", "--marker-column 2"},
		{"a second table", "time_s,rr_ms\n0.8,800\ntime_s,cuff\n1,120\n", "0.8 800", "not read (line 3"},
		{"CNAP gap and events", cnapHeader + "0.86;120;70;70;;\n5.86;121;70;70;;\n5.86;121;70;70;;Changed Finger\n6.0;;;;130;\n6.71;125;70;70;;\n",
			"0.86 860 120 70, |, 5.86 0 121 70, 6.71 850 125 70, @5.86 note Changed Finger", ""},
		{"BeatScope ceiling", "Time (s);Systolic Pressure (mmHg);Pulse Interval (ms)\n0.0;120;800\n0.8;121;4095\n5.0;122;800\n",
			"0.8 800 120, 0.8 0 121, |, 5.8 800 122", ""},
		{"NOVA in one file", "Time(sec);fiSYS(mmHg);reSYS(mmHg);IBI(ms);RR-int(ms);Marker\n0.0;;;;800;\n0.2;110;120;805;;\n0.8;;;;810;HUT\n1.0;111;121;805;;\n",
			"0.8 800 120, 1.61 810 121, @0.8 tilt_up HUT", ""},
		{"NOVA without an ECG", "Time(sec);reSYS(mmHg);IBI(ms);RR-int(ms)\n0.0;120;;\n0.01;;800;\n0.81;121;810;\n", "0.81 800 120, 1.62 810 121", ""},
		{"Task Force marks", "Time Beat RRI HR sBP dBP\n0.80;1;800;75;120;70;\n 1.00  UM:Tilt up\n 1.10\n 1.20  60\n1.61;2;810;74;NAN;NAN;\n",
			"0.8 800 120 70, 1.61 810, @1 tilt_up Tilt up, @1.1 note , @1.2 note 60", ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			r := mustRead(t, c.content)
			if got := outline(r); got != c.want || !strings.Contains(strings.Join(r.Info.Notes, " "), c.note) {
				t.Errorf("got  %s %+v\nwant %s, and a note with %q", got, r.Info, c.want, c.note)
			}
		})
	}
}

const cnapHeader = "Time [s];Beat Sys [mmHg];Beat Dia [mmHg];Beat HR [bpm];NBP Sys [mmHg];Event\n"

func TestRefusals(t *testing.T) {
	for _, c := range [][2]string{
		{"time_s,rr_ms\n0.8,400\n1.6,405\n2.4,398\n", "time and RR disagree"},
		{"time_s,rr_ms\n0.013,800\n0.027,810\n0.040,790\n0.053,800\n", "time and RR disagree"},
		{"time_s,rr_ms\n3.2,800\n2.4,800\n1.6,800\n0.8,800\n", "run backwards"},
		{"rr_ms,sbp_mmhg\n812,5,121,3\n", "line 2: more cells than the header has columns, as if the numbers had a decimal comma"},
		{"RR,SBP\n800,120\n812,5,121,3\n790,119\n", "decimal comma"},
		{"RR,SBP\n812,5\n800,1\n", "decimal comma"},
		{"812,5,121,3\n800,1,120,2\n", "decimal comma"},
		{"rr,sbp,dbp\n800,70,120\n", "under the diastolic"},
		{"RR (samples),SBP\n425,120\n", "column 1 is in samples"},
		{"rr\n" + strings.Repeat("800\n", 300) + strings.Repeat("0.8\n", 20), "20 intervals are in seconds"},
		{series("", func(time, _ float64) string { return fmt.Sprintf("%.3f", time) }), "times of beats"},
		{strings.Repeat("12\n", fileGuessRows) + "800\n810\n", "do not look like RR"},
		{"rr\n800\ntime,x\n" + strings.Repeat("some words\n", 6000) + "rr\n810\n", "far more other text"},
		{"", "an empty file"},
		{"\x89PNG\r\n\x1a\n\x00\x00", "a picture"},
		{"%PDF-1.4", "a PDF"},
		{strings.Repeat("\x01\x02\xF3", 99), "binary file"},
		{"Dear colleague,\nplease see below.\n", "no table of beats"},
		{"rr_ms\n", "no beat under it"},
		{"Time LFnu-RRI HFnu-RRI\n0.8;800;20;\n1.6;800;21;\n", "variability"},
		{"time,HR,SBP\n0.8,75,120\n", "no column of RR"},
		{"120\n121\n119\n", "do not look like RR"},
		{"RR\n120\n121\n", "no RR interval"},
		{"a,b,c,d,e\n1,2,3,4,5\n2,3,4,5,6\n", "--rr-column"},
		{"rr_ms,marker\n800," + strings.Repeat("x", device.MaxLabelRunes+1) + "\n", "line 2: a marker's label is over 500"},
		{"rr_ms,marker\n" + strings.Repeat(",x\n800,\n", device.MaxMarkers+1), "over 10000 markers"},
		{"rr_ms\n800\n" + strings.Repeat("8", device.MaxLineBytes+1), "line 3: the line is over 64 KiB"},
		{"MATLAB 7.3 MAT-file" + strings.Repeat(" ", 105) + "\x00\x02IM", "-v7"},
		{fixture(t, "tfm.mat")[:3000], "cut off"},
		{fixture(t, "tfm.xls")[:3000], "cut off"},
	} {
		_, err := readString(c[0], configs.Input{})
		wantError(t, err, c[1])
	}
}

// series gives 400 rows under header, from each beat's end in seconds and its RR in ms.
func series(header string, row func(time, rr float64) string) string {
	lines, time := []string{header}, 0.0
	for i := range 400 {
		rr := float64(600 + i*37%100)
		time += rr / 1000
		lines = append(lines, row(time, rr))
	}
	return strings.Join(lines, "\n") + "\n"
}

func TestDoubtsAboutTheTimesAreSaid(t *testing.T) {
	n := 0.0
	for want, row := range map[string]func(time, rr float64) string{
		"--time-at start": func(time, rr float64) string { return fmt.Sprintf("%.3f,%g", time-rr/1000, rr) },
		"repeat the row":  func(time, rr float64) string { return fmt.Sprintf("%.3f,%g\n%.3[1]f,%[2]g", time, rr) },
		"resampled":       func(_, rr float64) string { n += 0.625; return fmt.Sprintf("%.3f,%g", n, rr) },
		"steps of 1 s":    func(time, rr float64) string { return fmt.Sprintf("%.0f,%g", time, rr) },
	} {
		r := mustRead(t, series("time_s,rr_ms", row))
		if notes := strings.Join(r.Info.Notes, " "); !strings.Contains(notes, want) || strings.Contains(outline(r), "|") {
			t.Errorf("want no gap and a note with %q, got %q and %.200s", want, notes, outline(r))
		}
	}
}

func TestAListOnOneLine(t *testing.T) {
	list := series("", func(_, rr float64) string { return fmt.Sprint(rr) })
	for _, separator := range []string{",", ", ", " ", ";"} {
		wantSame(t, mustRead(t, strings.Join(strings.Fields(list), separator)), mustRead(t, list))
	}
}

func TestLayoutGivenByTheUser(t *testing.T) {
	for content, in := range map[string]configs.Input{
		"a!b!c!d\n120!x!0.8!0\n121!y!0.81!800\n":        {Separator: "!", RRColumn: "c", SBPColumn: "A", TimeColumn: "d", TimeUnit: "ms", TimeAt: "start"},
		"a b c\nP 120 800\nP 121 810\n":                 {RRColumn: "3", SBPColumn: "2"},
		"x\ty\n120\t800\n121\t810\n":                    {RRColumn: "2", SBPColumn: "x", Separator: `\t`},
		"Time,RR,SBP\n9:00,800,120\n9:00,810,121\n":     {TimeColumn: "none"},
		"$BP,120,75\n$BP,121,74.07407\n":                {RRColumn: "3", SBPColumn: "2", RRUnit: "bpm"},
		"RRI,Period,SBP\n500,800,120\n500,810,121\n":    {RRColumn: "period"},
		"RRI;Period;SBP\n500;800;120\n500;810;121\n\n ": {RRColumn: "2"},
	} {
		r, err := readString(content, in)
		if err != nil {
			t.Errorf("%q: %v", content, err)
			continue
		}
		if got := outline(r); got != "0.8 800 120, 1.61 810 121" {
			t.Errorf("%q gave %s", content, got)
		}
		wantSame(t, &newFeed(in).send("\n"+content).end().Recording, r)
	}
	_, err := readString("RR,SBP\n800,120\n", configs.Input{SBPColumn: "Finger"})
	wantError(t, err, `none is "Finger"`)
	_, err = readString("x,y\n800,120\n", configs.Input{RRColumn: "z"})
	wantError(t, err, `no header has a column "z"`)
}

var lineFormats = []string{"expected.csv", "expected_map.csv", "tfm.BeatToBeat.csv", "ohmeda.txt", "cnap_001_beats.csv", "beatscope.Txt", "nexfin/REC-001_100.csv"}

func TestAsPeopleSaveThem(t *testing.T) {
	for _, name := range lineFormats {
		want := mustRead(t, fixture(t, name))
		clean := strings.ToValidUTF8(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(fixture(t, name)), "?")
		little, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(clean)
		big, _ := unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder().String(clean)
		for change, saved := range map[string]string{
			"BOM": "\uFEFF" + clean, "UTF-16LE": little, "UTF-16BE": big, "CR": strings.ReplaceAll(clean, "\n", "\r"),
			"blank rows": strings.ReplaceAll(clean, "\n", "\r\n\r\n"), "title": "Tilt test 12\n" + clean,
			"no last line end": strings.TrimSpace(clean), "tabs": strings.ReplaceAll(clean, ";", "\t"),
		} {
			t.Run(name+"/"+change, func(t *testing.T) {
				wantSame(t, mustRead(t, saved), want)
				live := newFeed(configs.Input{})
				for i := range len(saved) {
					live.send(saved[i : i+1])
				}
				wantSame(t, &live.end().Recording, want)
			})
		}
	}
}

func TestCodePages(t *testing.T) {
	for saved, want := range map[string]string{"\xDCbelkeit": "Übelkeit", "nudno\x9Cci": "nudności", "caf\xE8": "cafè", "nudności\xFF": "nudności\uFFFD"} {
		if got := mustRead(t, "rr_ms,marker\n800,"+saved+"\n").Markers[0].Label; got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	if wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String("Żółć\nrr\n800\n"); outline(mustRead(t, wide)) != "0.8 800" {
		t.Error("UTF-16 that starts with other than Latin-1 is misread")
	}
	r, err := readString("rr_ms,marker\n800,ma\xF1ana\n", configs.Input{Encoding: "windows-1252"})
	if err != nil || r.Markers[0].Label != "mañana" {
		t.Errorf("got %v, %v", r, err)
	}
}

func TestACutLastLineIsNeverMisread(t *testing.T) {
	contents := []string{"rr_ms,sbp_mmhg\n812.25,120.50\n800.00,121.25\n790.75,119.75\n805.25,118.25\n", "800\n810\n790\n1005\n"}
	for _, name := range lineFormats {
		contents = append(contents, fixture(t, name))
	}
	for _, content := range contents {
		whole := mustRead(t, content)
		for cut := strings.LastIndexAny(strings.TrimSpace(content), "\r\n") + 1; cut < len(content); cut++ {
			got := mustRead(t, content[:cut])
			last, want := got.Beats[len(got.Beats)-1], whole.Beats[len(got.Beats)-1]
			if last.SBP == 0 || last.DBP == 0 { // cut just after a separator, which looks like a missing value
				want.SBP, want.DBP = min(last.SBP, 1)*want.SBP, 0
			}
			want.MAP *= min(last.MAP, 1)
			if last != want || len(got.Beats) < len(whole.Beats)-1 || !slices.Equal(got.Markers[:len(whole.Markers)], whole.Markers) {
				t.Errorf("ending in %q: got %+v, want %+v", content[max(0, cut-30):cut], last, want)
			}
		}
	}
}

// The labels overflow one record of shared strings, so some are cut in two, in both widths of character.
func TestXLSWithLongSharedStrings(t *testing.T) {
	r := mustRead(t, fixture(t, "long_labels.xls"))
	if len(r.Markers) != 40 || len(r.Beats) != 40 {
		t.Fatalf("got %d markers and %d beats", len(r.Markers), len(r.Beats))
	}
	for i, m := range r.Markers {
		want := func(word string) string { return fmt.Sprintf("%d %send", i+1, strings.Repeat(word+" ", 40)) }
		if m.Label != want("żółć") && m.Label != want("abcd") || r.Beats[i].RR.Float() != float64(801+i) {
			t.Errorf("row %d has %q and %+v", i+1, m.Label, r.Beats[i])
		}
	}
}

func TestXLSX(t *testing.T) {
	book := excelize.NewFile()
	if _, err := book.NewSheet("Data"); err != nil {
		t.Fatal(err)
	}
	const nine = 9.0 / 24 // a spreadsheet's clock counts days
	for i, row := range [][]any{{"Tilt; test"}, {}, {"Time", "RR [ms]", "SBP", "Event"},
		{nine, 800, 120.25}, {nine + 0.5/86400, nil, nil, "Tilt up"}, {nine + 0.81/86400, 810}, {nine + 1.6/86400, 790, 119}} {
		if err := book.SetSheetRow("Data", fmt.Sprint("B", i+1), &row); err != nil {
			t.Fatal(err)
		}
	}
	saved, err := book.WriteToBuffer()
	if err != nil {
		t.Fatal(err)
	}
	if got := outline(mustRead(t, saved.String())); got != "0.8 800 120.25, 1.61 810, 2.4 790 119, @1.3 tilt_up Tilt up" {
		t.Error(got)
	}
}

func zipped(t testing.TB, files fstest.MapFS) string {
	t.Helper()
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	if err := w.AddFS(files); err != nil || w.Close() != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestFolders(t *testing.T) {
	file := func(content string) *fstest.MapFile { return &fstest.MapFile{Data: []byte(content)} }
	want := mustRead(t, fixture(t, "expected_map.csv"))
	export := fstest.MapFS{
		"p/a.BeatToBeat.csv": file(fixture(t, "tfm.BeatToBeat.csv")), "p/a.OscBP.csv": file("Time sBP dBP\n1.0;120;80;\n"),
		"p/photo.png": file("\x89PNG\r\n\x1a\n"), "__MACOSX/x": file("800\n"),
	}
	for _, fsys := range []fstest.MapFS{export, {"a.zip": file(zipped(t, export))}, {
		"b.csv":     file(strings.NewReplacer("Tilt up", "", "14.280,,,,", "").Replace(fixture(t, "expected_map.csv"))),
		"notes.csv": file("Zeit;Ereignis\n14,28;Tilt up\n26,82;Nitroglycerine\n"),
	}} {
		got, err := ReadFS(fsys, ".", configs.Input{})
		if err != nil {
			t.Fatal(err)
		}
		wantSame(t, got, want)
	}
	_, err := ReadFS(export, "p/a.OscBP.csv", configs.Input{})
	wantError(t, err, "arm cuff pressures, which holds no beats")
	_, err = ReadFS(fstest.MapFS{"a.txt": file("800\n"), "b.txt": file("810\n")}, ".", configs.Input{})
	wantError(t, err, "more than one recording")
	letters := fstest.MapFS{}
	for i := range 2 * mostBeatless {
		letters[fmt.Sprint(i)] = file("hello\n")
	}
	_, err = ReadFS(letters, ".", configs.Input{})
	wantError(t, err, "over 50 files")
}

func TestNOVAColumnsAreFoundByName(t *testing.T) {
	r, err := ReadFS(fstest.MapFS{
		"a RR-int.csv": {Data: []byte("Marker;RR-int(ms);Time(sec);\n;800;0.0;\nHUT;810;0.8;\n")},
		"a reSYS.csv":  {Data: []byte("No;Time(sec);reSYS(mmHg);Marker;Region;\n1;0.2;120;;;\n2;1.0;121;;;\n")},
	}, ".", configs.Input{})
	if err != nil || outline(r) != "0.8 800 120, 1.61 810 121, @0.8 tilt_up HUT" {
		t.Errorf("got %+v, %v", r, err)
	}
}

func TestZipBombIsRefusedUnread(t *testing.T) {
	var zipped bytes.Buffer
	w := zip.NewWriter(&zipped)
	if _, err := w.CreateRaw(&zip.FileHeader{Name: "a.csv", UncompressedSize64: device.MaxUnpackedBytes + 1}); err != nil || w.Close() != nil {
		t.Fatal(err)
	}
	_, err := readString(zipped.String(), configs.Input{})
	wantError(t, err, "unpacks to over 512 MiB")
}

func TestMarkerFiles(t *testing.T) {
	add := func(r *device.Recording, content string) error {
		path := filepath.Join(t.TempDir(), "notes.txt")
		if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		return AddMarkers(r, path, configs.Input{Markers: map[string]string{"phase 2": "tilt_up"}})
	}
	for _, content := range []string{
		"90,Phase-2\n", "My notes\n90.0   Phase-2", "label\ttime (min)\nPhase-2\t1,5\n", "1:30;Phase-2\n", "0:01:30 Phase-2\n",
		"1.5 min Phase-2\n", "time,label\n90 s,Phase-2\x00\n", "time;label\n[min];\n1,5;Phase-2\n", "Time,Note\n09:13:30,\"Phase-2\"\n",
	} {
		r := &device.Recording{Start: mustRead(t, fixture(t, "beatscope.Txt")).Start}
		if err := add(r, content); err != nil || outline(r) != "@90 tilt_up Phase-2" {
			t.Errorf("%q: got %s, %v", content, outline(r), err)
		}
	}
	for content, want := range map[string]string{
		"09:13:30,HUT\n": "time of day", "time,label\n90,5,HUT\n": "line 2: the time cannot be read", "90,HUT\nlater,NTG\n": "line 2", "hello\n": "no markers",
		"": "no markers", "time,label\n": "no markers", "time,label\nNaN,HUT\n90,NTG\n": "line 2", "time,label\n,HUT\n90,NTG\n": "line 2", "time,label\n#REF!,HUT\n90,NTG\n": "line 2",
		"soon,HUT\n90,NTG\n": "line 1",
	} {
		wantError(t, add(&device.Recording{}, content), want)
	}
	r := mustRead(t, fixture(t, "beatscope.Txt"))
	wantError(t, add(r, "09:13,HUT\n"), "h:mm or mm:ss")
	if err := add(r, "14280,HUT\n"); err != nil || !strings.Contains(fmt.Sprint(r.Info.Notes), "outside the recording") {
		t.Errorf("got %v and %q", err, r.Info.Notes)
	}
}

func TestRealRecordings(t *testing.T) {
	root := filepath.Join("..", "..", "..", "shared", "data")
	paths, _ := filepath.Glob(filepath.Join(root, "*", "*"))
	if len(paths) == 0 {
		t.Skipf("the real recordings are not at %s", root)
	}
	for _, path := range paths {
		if name := filepath.Base(path); name == "index.csv" || strings.HasSuffix(name, ".json") || strings.Contains(name, "events") ||
			filepath.Base(filepath.Dir(path)) == "waves" {
			continue
		}
		data, _ := os.ReadFile(path)
		r := mustRead(t, string(data))
		if rows := bytes.Count(bytes.TrimSpace(data), []byte("\n")); r.Info.Skipped > 0 || len(r.Beats) < rows || len(r.Info.Notes) > 0 && r.Beats[0].DBP > 0 {
			t.Errorf("%s: %d beats of %d rows, %+v", path, len(r.Beats), rows, r.Info)
		}
		wantSame(t, &newFeed(configs.Input{}).send(string(data)).end().Recording, r)
	}
	posture, err := ReadFile(filepath.Join(root, "posture"), configs.Input{})
	if err != nil {
		t.Fatal(err)
	}
	var steps string
	for _, m := range posture.Markers {
		if m.Kind != device.Note {
			steps += string(m.Kind) + " "
		}
	}
	if steps != strings.Repeat("tilt_up tilt_down ", 6) {
		t.Errorf("the posture changes are %s", steps)
	}
}

func BenchmarkRead(b *testing.B) {
	for _, beats := range []int{3500, 35_000, 350_000} {
		var content strings.Builder
		content.WriteString(plainHeader + "\n")
		for i := range beats {
			fmt.Fprintf(&content, "%.3f,%.1f,%.1f,%d,\n", float64(i)*0.8, 800+float64(i%7), 120+float64(i%9)/3, 70+i%5)
		}
		b.Run(fmt.Sprint(beats), func(b *testing.B) {
			for b.Loop() {
				mustRead(b, content.String())
			}
		})
	}
}
