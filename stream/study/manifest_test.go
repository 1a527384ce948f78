package study

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding/unicode"

	"tiltwatch/stream/archive"
)

func readText(t *testing.T, text string, usual Times) (entries []Entry, dir string, err error) {
	t.Helper()
	dir = t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "manifest"), []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	entries, err = ReadManifest(filepath.Join(dir, "manifest"), usual)
	return entries, dir, err
}

func TestManifestsAsSpreadsheetsSaveThem(t *testing.T) {
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String("file\tgroup\tntg_s\ttilt_s\r\nsub/a.csv\tübel\t\t120.5\r\n")
	book := excelize.NewFile()
	_ = book.SetSheetRow("Sheet1", "A1", &[]any{"file", "group", "tilt_s"})
	_ = book.SetSheetRow("Sheet1", "A2", &[]any{"sub/a.csv", "übel", 120.5})
	workbook, err := book.WriteToBuffer()
	if err != nil {
		t.Fatal(err)
	}
	for name, text := range map[string]string{
		"plain":            "# a study; one site\nfile,group,tilt_s,ntg_s\nsub/a.csv,übel,120.5,NA\n\n",
		"outcome as group": "\uFEFFOutcome, File, age, tilt_s\nübel, \"sub/a.csv\", 31, 120.5",
		"group first":      "file,outcome,group,tilt_s\rsub/a.csv,mixed,übel,120.5\r",
		"German Windows":   "file;group;tilt_s\r\nsub\\a.csv;\xfcbel;120,5\r\n;;\r\n",
		"title and units":  "sep=;\nOur \"first\" study, 2024\n\nFile;Group;Tilt up (s)\n;;[s]\nsub/a.csv;übel;120,5 s\n",
		"padded":           "file,group,tilt_s\nsub/a.csv,übel\x00\x00,120.5\n",
		"UTF-16":           utf16,
		"workbook":         workbook.String(),
	} {
		entries, dir, err := readText(t, text, Times{new(60.0), nil, new(900.0)})
		if err != nil || len(entries) != 1 {
			t.Fatalf("%s: %+v, %v", name, entries, err)
		}
		e := entries[0]
		if e.Fault != nil || e.Path != filepath.Join(dir, "sub", "a.csv") || e.Group != "übel" || *e.Times[0] != 120.5 || e.Times[1] != nil || *e.Times[2] != 900 {
			t.Errorf("%s: %+v", name, e)
		}
	}
}

func TestAGuessOrAnUnreadTimeIsWarnedOf(t *testing.T) {
	for _, c := range []struct{ text, group, warning string }{
		{"file;group\na.csv;\xbf\xf3\xb3\xe6\n", "żółć", "Windows 1250"},
		{"file;group\na.csv;s\xe9v\xe8re\n", "sévère", "Windows 1252"},
		{"file,group,tilt_s,down_min\na.csv,a,1,2\n", "a", `"down_min" is not read`},
		{"file,group,tilt_s,tilt_angle,Tilt down\na.csv,a,1,60,2\n", "a", ""},
	} {
		entries, _, err := readText(t, c.text, Times{})
		if err != nil {
			t.Fatal(err)
		}
		if said := strings.Join(entries[0].Notes, "\n"); entries[0].Group != c.group || !strings.Contains(said, c.warning) || (said == "") != (c.warning == "") {
			t.Errorf("%q gave %+v", c.text, entries)
		}
	}
}

func TestABadRowIsNamedAndTheRestGoOn(t *testing.T) {
	rows := [][2]string{
		{"a.csv,VVS,10,20", "<nil>"},
		{"b.csv,vvs,ten", `line 3 of the manifest: tilt_s is "ten"`},
		{"c.csv,,10", "the group is empty"},
		{"d.csv,VVS,30,20", "down_s 20 is not after tilt_s 30"},
		{"./a.csv,VVS,10,20", "repeats an earlier row"},
		{"e.csv,VVS,10,5,20,5", "more cells"},
		{"f.csv,VVS,-1", "give seconds"},
		{"a.csv,vvs,100,200", "<nil>"},
	}
	text := "file,group,tilt_s,down_s\n"
	for _, row := range rows {
		text += row[0] + "\n"
	}
	entries, _, err := readText(t, text, Times{})
	if err != nil {
		t.Fatal(err)
	}
	for i, row := range rows {
		if got := fmt.Sprint(entries[i].Fault); !strings.Contains(got, row[1]) {
			t.Errorf("%s gave %s, want %s", row[0], got, row[1])
		}
	}
	if last := entries[len(rows)-1]; last.Group != "VVS" || len(last.Notes) != 1 {
		t.Errorf("a file listed again gave %+v", last)
	}
}

func TestWhatIsNoManifestSaysSo(t *testing.T) {
	for text, want := range map[string]string{
		"": "is no manifest", "\xD0\xCF\x11\xE0": "save it as .xlsx", "time_s,rr_ms\n1,800\n": "columns file and group", "file,group\n": "lists no recording", "title\nfile,group\n\"a.csv,b\n": "line 3",
	} {
		if _, _, err := readText(t, text, Times{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v, want %q", text, err, want)
		}
	}
}

func TestSimulatedAndUnconfirmedSessionsStayOutOfARealStudy(t *testing.T) {
	entries, err := FromSessions([]archive.Session{
		{ID: "3", Confirmed: "mixed", Simulated: true}, {ID: "2", Suggested: "mixed"}, {ID: "1", Confirmed: "negative", Suggested: "mixed"},
	})
	if err != nil || entries[0].Group != "negative" || entries[0].Fault != nil || entries[1].Fault == nil || entries[2].Fault == nil {
		t.Errorf("%+v, %v", entries, err)
	}
}
