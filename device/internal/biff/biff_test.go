package biff

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"
	"unicode/utf8"
)

// The records are laid out by hand after [MS-XLS], with their numbers spelt out, so that a wrong constant shows.

func pack(values ...any) (data []byte) {
	for _, value := range values {
		switch v := value.(type) {
		case int:
			data = le.AppendUint16(data, uint16(v))
		case uint32:
			data = le.AppendUint32(data, v)
		case float64:
			data = le.AppendUint64(data, math.Float64bits(v))
		case string:
			data = append(data, v...)
		case []uint16:
			for _, unit := range v {
				data = le.AppendUint16(data, unit)
			}
		}
	}
	return data
}

func record(kind int, values ...any) []byte {
	body := pack(values...)
	return append(pack(kind, len(body)), body...)
}

func wide(text string) []uint16 { return utf16.Encode([]rune(text)) }

var (
	bof2, bof5, bof8 = record(0x0009, 0, 0x10), record(0x0809, 0x0500, 0x10), record(0x0809, 0x0600, 0x10)
	eof              = record(0x000A)
)

func part(bof []byte, records ...[]byte) []byte {
	return slices.Concat(bof, slices.Concat(records...), eof)
}

func namedSheet() []byte {
	globals := func(at int) []byte { return part(bof8, record(0x0085, uint32(at), 0, "\x03\x00RRI")) }
	return append(globals(len(globals(0))), part(bof8, record(0x0203, 0, 0, 0, 1.0))...)
}

// workbooks gives each one's cells as sheet!row,column=text.
var workbooks = map[string]struct {
	data []byte
	want string
}{
	"a double":       {part(bof8, record(0x0203, 2, 3, 0, 812.5)), "!2,3=812.5"},
	"binary residue": {part(bof8, record(0x0203, 0, 0, 0, math.Nextafter(0.3, 1))), "!0,0=0.3"},
	"the four kinds of RK": {part(bof8, record(0x027E, 0, 0, 0, uint32(0x3FF00000)), record(0x027E, 0, 1, 0, uint32(0x3FF00001)),
		record(0x027E, 0, 2, 0, uint32(0xFFFFFFEE)), record(0x027E, 0, 3, 0, uint32(12345<<2|3))), "!0,0=1 !0,1=0.01 !0,2=-5 !0,3=123.45"},
	"a run of RK": {part(bof8, record(0x00BD, 1, 4, 0, uint32(7<<2|2), 0, uint32(8<<2|2), 5)), "!1,4=7 !1,5=8"},
	"BIFF 2": {part(bof2, record(0x0002, 0, 0, "\x00\x00\x00", 800), record(0x0003, 0, 1, "\x00\x00\x00", 0.5),
		record(0x0004, 0, 2, "\x00\x00\x00\x03HUT")), "!0,0=800 !0,1=0.5 !0,2=HUT"},
	"a label of BIFF 5": {part(bof5, record(0x0204, 0, 0, 0, 4, "Zeit")), "!0,0=Zeit"},
	"narrow and wide labels": {part(bof8, record(0x0204, 0, 0, 0, 2, "\x00\xB5g"), record(0x0204, 0, 1, 0, 4, "\x01", wide("Łódź"))),
		"!0,0=µg !0,1=Łódź"},
	"shared text after styles and phonetics": {append(part(bof8, record(0x00FC, uint32(2), uint32(2), 1, "\x0C", 1, uint32(2), "a", "stylph", 1, "\x00b")),
		part(bof8, record(0x00FD, 0, 0, 0, uint32(1)), record(0x00FD, 1, 0, 0, uint32(0)))...), "!0,0=b !1,0=a"},
	"shared text that widens in a continuation": {append(part(bof8, record(0x00FC, uint32(1), uint32(1), 4, "\x00gr"), record(0x003C, "\x01", wide("ół"))),
		part(bof8, record(0x00FD, 0, 0, 0, uint32(0)))...), "!0,0=grół"},
	"the results of formulas": {part(bof8, record(0x0006, 0, 0, 0, 75.0), record(0x0006, 0, 1, 0, 0, 0, 0, 0xFFFF), record(0x0207, 2, "\x00up"),
		record(0x0006, 0, 2, 0, 2, 7, 0, 0xFFFF)), "!0,0=75 !0,1=up"},
	"a chart inside a sheet": {part(bof8, part(bof8, record(0x0203, 9, 9, 0, 9.0)), record(0x0203, 0, 0, 0, 1.0)), "!0,0=1"},
	"an unknown record":      {part(bof8, record(0x0031, "x"), record(0x0203, 0, 0, 0, 1.0)), "!0,0=1"},
	"padding":                {append(part(bof8, record(0x0203, 0, 0, 0, 1.0)), make([]byte, 9)...), "!0,0=1"},
	"a named sheet":          {namedSheet(), "RRI!0,0=1"},
}

func listed(sheets []Sheet) string {
	var cells []string
	for _, sheet := range sheets {
		for _, cell := range sheet.Cells {
			cells = append(cells, fmt.Sprintf("%s!%d,%d=%s", sheet.Name, cell.Row, cell.Column, cell.Text))
		}
	}
	return strings.Join(cells, " ")
}

func TestEveryKindOfCellIsRead(t *testing.T) {
	for name, c := range workbooks {
		if sheets, err := Read(c.data); !Is(c.data) || err != nil || listed(sheets) != c.want {
			t.Errorf("%s: got %q, %v; want %q", name, listed(sheets), err, c.want)
		}
	}
}

func TestOtherFilesAreNoWorkbooks(t *testing.T) {
	for _, data := range []string{"", "rr_ms\n800\n810\n", "\t\x00\n\x00r\x00r\x00\n\x00", "PK\x03\x04\x14\x00\x00\x00\x08"} {
		if Is([]byte(data)) {
			t.Errorf("%q was taken for a workbook", data)
		}
	}
}

func compoundFile(t testing.TB) []byte {
	t.Helper()
	data, err := os.ReadFile("../../format/testdata/tfm.xls")
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestAWorkbookIsFoundInItsCompoundFile(t *testing.T) {
	if sheets, err := Read(compoundFile(t)); err != nil || !strings.Contains(listed(sheets), "=sBP") {
		t.Errorf("got %.200s, %v", listed(sheets), err)
	}
}

func TestWhatCannotBeReadWholeIsRefused(t *testing.T) {
	whole, compound := part(bof8, record(0x0203, 0, 0, 0, 1.0)), compoundFile(t)
	boastful := slices.Clone(compound)
	le.PutUint32(boastful[44:], math.MaxUint32)
	for name, c := range map[string]struct {
		data []byte
		want string
	}{
		"cut in a record":          {whole[:len(whole)-7], "damaged"},
		"cut between records":      {whole[:len(whole)-4], "damaged"},
		"half a number":            {part(bof8, record(0x0203, 0, 0, 0, uint32(1))), "damaged"},
		"a label shorter than due": {part(bof8, record(0x0204, 0, 0, 0, 9, "\x00ab")), "damaged"},
		"shared text that is none": {part(bof8, record(0x00FD, 0, 0, 0, uint32(0))), "damaged"},
		"a password":               {part(bof8, record(0x002F, 0)), "password"},
		"half a compound file":     {compound[:len(compound)/2], "damaged"},
		"more sectors than it has": {boastful, "damaged"},
		"another Office document":  {bytes.ReplaceAll(compound, pack(wide("Workbook")), pack(wide("WordText"))), "no workbook"},
	} {
		if sheets, err := Read(c.data); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %.80q, %v; want %q", name, listed(sheets), err, c.want)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, c := range workbooks {
		f.Add(c.data)
	}
	f.Add(compoundFile(f))
	f.Fuzz(func(t *testing.T, data []byte) {
		Is(data)
		sheets, _ := Read(data)
		for _, sheet := range sheets {
			if len(sheet.Cells) > len(data) {
				t.Fatalf("%d cells from %d bytes", len(sheet.Cells), len(data))
			}
			for _, cell := range sheet.Cells {
				if cell.Row < 0 || cell.Column < 0 || !utf8.ValidString(cell.Text) {
					t.Fatalf("the cell %+v", cell)
				}
			}
		}
	})
}
