package format

import (
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding/unicode"

	"tiltwatch/configs"
)

func TestAVisibleSheetWins(t *testing.T) {
	book := excelize.NewFile()
	_ = book.SetSheetName("Sheet1", "Beat-To-Beat")
	shown, _ := book.NewSheet("Now")
	book.SetActiveSheet(shown)
	_ = book.SetSheetCol("Beat-To-Beat", "A1", &[]any{"RR", 700})
	_ = book.SetSheetCol("Now", "A1", &[]any{"RR", 800})
	_ = book.SetSheetVisible("Beat-To-Beat", false)
	saved, err := book.WriteToBuffer()
	if err != nil {
		t.Fatal(err)
	}
	for part, want := range [][2]string{{"0.8 800", "which is hidden, give --part 2"}, {"0.8 800", "first visible"}, {"0.7 700", "from a hidden sheet"}} {
		if r, err := readString(saved.String(), configs.Input{Part: part}); err != nil || outline(r) != want[0] || !strings.Contains(said(r), want[1]) {
			t.Errorf("part %d: got %+v, %v", part, r, err)
		}
	}
	_, err = readString(saved.String(), configs.Input{Part: 3})
	wantError(t, err, "sheets with beats is 2")
}

func TestXLSStreamNamesAndHiddenSheets(t *testing.T) {
	xls := fixture(t, "tfm.xls")
	wide := func(name string) string {
		encoded, _ := unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewEncoder().String(name)
		return encoded
	}
	shouted := strings.Replace(xls, wide("Workbook"), wide("WORKBOOK"), 1)
	wantSame(t, mustRead(t, shouted), mustRead(t, xls))
	// The sheet's state and kind stand before its name.
	hidden := strings.Replace(xls, "\x00\x00\x0c\x00Beat-To-Beat", "\x01\x00\x0c\x00Beat-To-Beat", 1)
	if got := said(mustRead(t, hidden)); shouted == xls || !strings.Contains(got, "hidden sheet") {
		t.Errorf("got %q", got)
	}
}
