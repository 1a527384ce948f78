package format

import (
	"archive/zip"
	"bytes"
	"io/fs"
	"strings"
	"testing"
	"testing/fstest"
	"time"
	"unicode/utf8"

	"github.com/xuri/excelize/v2"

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

// FuzzXLSX changes the XML within the workbook, since a changed zip only fails its checksum.
func FuzzXLSX(f *testing.F) {
	saved, err := excelize.NewFile().WriteToBuffer()
	if err != nil {
		f.Fatal(err)
	}
	empty, err := zip.NewReader(bytes.NewReader(saved.Bytes()), int64(saved.Len()))
	if err != nil {
		f.Fatal(err)
	}
	parts := fstest.MapFS{}
	for _, part := range empty.File {
		data, _ := fs.ReadFile(empty, part.Name)
		parts[part.Name] = &fstest.MapFile{Data: data}
	}
	workbook := func(t testing.TB, rows, shared string) string {
		const namespace = ` xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">`
		parts["xl/worksheets/sheet1.xml"] = &fstest.MapFile{Data: []byte("<worksheet" + namespace + "<sheetData>" + rows + "</sheetData></worksheet>")}
		parts["xl/sharedStrings.xml"] = &fstest.MapFile{Data: []byte("<sst" + namespace + shared + "</sst>")}
		return zipped(t, parts)
	}
	const rows, shared = `<row r="1"><c r="A1" t="s"><v>0</v></c><c r="B1" t="inlineStr"><is><t>SBP</t></is></c></row>` +
		`<row r="3"><c r="A3"><v>800</v></c><c r="B3"><f>1+1</f><v>120.5</v></c></row>`, `<si><t>RR</t></si>`
	if got := outline(mustRead(f, workbook(f, rows, shared))); got != "0.8 800 120.5" {
		f.Fatal("the seed gives", got)
	}
	f.Add(rows, shared)
	f.Fuzz(func(t *testing.T, rows, shared string) { fuzzFile(t, workbook(t, rows, shared)) })
}

func FuzzExports(f *testing.F) {
	f.Add("r.hea", "r/1 1 250 10\ns 10\n", "s.hea", "s 1 250\nr.hea 16\n")
	f.Add("İ.BeatToBeat.csv", "", "a_100.csv", "time,label\n1,Tilt\n")
	f.Fuzz(func(t *testing.T, name, content, other, otherContent string) {
		if !fs.ValidPath(name) || !fs.ValidPath(other) || name == "." || other == "." || strings.Contains(name+other, "/") {
			return
		}
		fsys, sorted := fstest.MapFS{name: {Data: []byte(content)}, other: {Data: []byte(otherContent)}}, 0
		for _, export := range Exports(fsys) {
			sorted += len(export.Files)
		}
		if listed := (&folder{fsys: fsys, dir: "."}).entries(); sorted != len(listed) {
			t.Errorf("%d files of %d are in a recording", sorted, len(listed))
		}
	})
}

func FuzzOhmeda(f *testing.F) {
	f.Add(":126 86102 77780-12\r:********* 77780\r?126 86102 581040\r")
	f.Fuzz(func(t *testing.T, lines string) {
		wantWellFormed(t, &newFeed(configs.Input{}).send(":120 75 90 75 800\r"+lines).end().Recording)
	})
}

func FuzzMarkerFile(f *testing.F) {
	for _, content := range []string{"time_s,label\n90,\"Tilt\nup\"\n", "Notes\n1.5 min NTG\n", "Ereignis;Zeit\n;[min]\nHUT;09:13:30\n"} {
		f.Add(content)
	}
	f.Fuzz(func(t *testing.T, content string) {
		r := &device.Recording{Start: new(day / 3)}
		if (&folder{fsys: fstest.MapFS{"a": {Data: []byte(content)}}, dir: ".", in: &configs.Input{}}).addMarkers(r, "a") == nil {
			wantWellFormed(t, r)
		}
	})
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

func FuzzNOVA(f *testing.F) {
	f.Add(fixture(f, novaStem+"RR-int.csv"), fixture(f, novaStem+"reSYS.csv"), fixture(f, novaStem+"Markers.csv"))
	f.Fuzz(func(t *testing.T, intervals, pressures, markers string) {
		fsys := fstest.MapFS{"a RR-int.csv": {Data: []byte(intervals)}, "a reSYS.csv": {Data: []byte(pressures)}, "a Markers.csv": {Data: []byte(markers)}}
		if r, err := ReadFS(fsys, ".", configs.Input{}); err == nil {
			wantWellFormed(t, r)
		}
	})
}
