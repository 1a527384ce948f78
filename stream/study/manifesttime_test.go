package study

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

// outcomeOf gives an entry's tilt in seconds or its fault, and then its notes.
func outcomeOf(e Entry) string {
	if e.Fault != nil {
		return e.Fault.Error()
	}
	return fmt.Sprint(*e.Times[0], " s", e.Notes)
}

func TestManifestTimesAsText(t *testing.T) {
	for cell, want := range map[string]string{
		"20:00": "1200 s[]", "0:20:00": "1200 s[]", "2:05,5": "125.5 s[]", "75:30": "4530 s[]", "1:02:03": "3723 s[]", "0 days 00:20:00": "1200 s[]",
		"12:20:00 AM": "1200 s[]", "20 min": "1200 s[]", "0": "0 s[]", "0.5 s": "0.5 s[]",
		"20:00:00": "took for hours", "09:13:30": "time of day", "1:20:00 PM": "time of day", "0,0138888889": "fraction of a day, 1200 s", "20:75": "mm:ss",
	} {
		entries, _, err := readText(t, "file;group;Tilt (mm:ss)\na.csv;x;"+cell+"\n", Times{})
		if err != nil || !strings.Contains(outcomeOf(entries[0]), want) {
			t.Errorf("%s: got %+v, %v, want %s", cell, entries, err, want)
		}
	}
}

func TestManifestTimeCellsUnderAHiddenSheet(t *testing.T) {
	const minute = 1.0 / 24 / 60
	cases := []struct {
		value float64
		style excelize.Style
		want  string
	}{
		{20 * minute, excelize.Style{NumFmt: 21}, "1200 s[]"}, {20.5 * minute, excelize.Style{NumFmt: 45}, "1230 s[]"}, {65 * minute, excelize.Style{NumFmt: 46}, "3900 s[]"},
		{20 * minute, excelize.Style{CustomNumFmt: new(`[$-F400]h:mm:ss\ AM/PM`)}, "1200 s[]"}, {20 * minute, excelize.Style{CustomNumFmt: new("[mm]:ss")}, "1200 s[]"},
		{20 * minute, excelize.Style{NumFmt: 20}, "1200 s[]"}, {1230 * minute, excelize.Style{NumFmt: 20}, "1230 s[the manifest's cell C8 holds 20:30"},
		{1200, excelize.Style{CustomNumFmt: new(`0 "secs shown"`)}, "1200 s[]"}, {1200, excelize.Style{NumFmt: 2}, "1200 s[]"},
		{1530 * minute, excelize.Style{NumFmt: 46}, "took for hours"}, {20 * minute, excelize.Style{}, "fraction of a day"},
	}
	book := excelize.NewFile()
	_ = book.SetSheetRow("Sheet1", "A1", &[]any{"file", "group", "tilt_s"})
	shown, _ := book.NewSheet("Now")
	book.SetActiveSheet(shown)
	_ = book.SetSheetVisible("Sheet1", false)
	_ = book.SetSheetRow("Now", "A1", &[]any{"file", "group", "tilt_s"})
	for i, c := range cases {
		_ = book.SetSheetRow("Now", fmt.Sprint("A", i+2), &[]any{fmt.Sprint(i, ".csv"), "x", c.value})
		style, _ := book.NewStyle(&c.style)
		_ = book.SetCellStyle("Now", fmt.Sprint("C", i+2), fmt.Sprint("C", i+2), style)
	}
	saved, err := book.WriteToBuffer()
	if err != nil {
		t.Fatal(err)
	}
	entries, _, err := readText(t, saved.String(), Times{})
	if err != nil || len(entries) != len(cases) {
		t.Fatal(entries, err)
	}
	for i, c := range cases {
		if got := outcomeOf(entries[i]); !strings.Contains(got, c.want) {
			t.Errorf("row %d: got %s, want %s", i+2, got, c.want)
		}
	}
}

func TestOneGroupAndOneFileInTwoSpellings(t *testing.T) {
	dir := t.TempDir()
	manifest := "file,group\ns1.csv,\u00FCbel\nS1.CSV,U\u0308BEL\nu\u0308.csv,u\u0308bel\u200B\n"
	for name, content := range map[string]string{"s1.csv": "800\n", "\u00FC.csv": "810\n", "m.csv": manifest} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	// Where letter case counts, a second name for the file does what Windows does.
	if err := os.Link(filepath.Join(dir, "s1.csv"), filepath.Join(dir, "S1.CSV")); err != nil && !os.IsExist(err) {
		t.Skip(err)
	}
	entries, err := ReadManifest(filepath.Join(dir, "m.csv"), Times{})
	if err != nil {
		t.Fatal(err)
	}
	if _, err := os.Stat(entries[2].Path); err != nil || entries[2].Group != "\u00FCbel" || !strings.Contains(fmt.Sprint(entries[1].Fault), "repeats an earlier row") {
		t.Errorf("got %+v, %v", entries, err)
	}
}
