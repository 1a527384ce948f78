// Package biff reads the values of a legacy Excel workbook (.xls, BIFF 2 to 8).
package biff

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/richardlehane/mscfb"
)

// Sheet is a worksheet's cells, in the order in which they are stored.
type Sheet struct {
	Name   string
	Hidden bool
	Cells  []Cell
}

// Cell is a number or a text. Rows and columns count from 0.
type Cell struct {
	Row, Column int
	Text        string
}

// Record types. Those of BIFF 2 have a byte more before the value.
const (
	recInteger2   = 0x0002
	recNumber2    = 0x0003
	recLabel2     = 0x0004
	recFormula    = 0x0006
	recEOF        = 0x000A
	recPassword   = 0x002F
	recContinue   = 0x003C
	recSheet      = 0x0085
	recMulRK      = 0x00BD
	recRichLabel  = 0x00D6
	recStrings    = 0x00FC
	recSharedText = 0x00FD
	recNumber     = 0x0203
	recLabel      = 0x0204
	recResultText = 0x0207
	recRK         = 0x027E
	recBOF        = 0x0809

	versionBIFF8 = 0x0600
)

var (
	errDamaged = errors.New("the workbook is damaged or cut off: save it again")
	le         = binary.LittleEndian
)

const compoundMagic = "\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1"

// Is reports whether data starts as a workbook does.
func Is(data []byte) bool {
	bare := len(data) > 8 && isBOF(le.Uint16(data)) && data[2] >= 4 && data[2] <= 16 && data[2]%2 == 0 && data[3] == 0 && data[4] == 0
	return bare || bytes.HasPrefix(data, []byte(compoundMagic))
}

func isBOF(kind uint16) bool {
	return kind == 0x0009 || kind == 0x0209 || kind == 0x0409 || kind == recBOF
}

// Read gives the sheets of a workbook.
func Read(data []byte) ([]Sheet, error) {
	if bytes.HasPrefix(data, []byte(compoundMagic)) {
		var err error
		if data, err = workbookStream(data); err != nil {
			return nil, err
		}
	}
	b := book{listed: map[int]Sheet{}}
	for offset := 0; offset+4 <= len(data); {
		kind, parts, size := nextRecord(data[offset:])
		switch {
		case size == 0:
			return nil, errDamaged
		case kind == recPassword:
			return nil, errors.New("the workbook has a password: save it without one")
		}
		b.take(kind, &fields{parts: parts}, offset)
		if offset += size; b.depth == 0 && len(data) >= offset+2 && !isBOF(le.Uint16(data[offset:])) {
			break // padding follows
		}
	}
	if b.depth != 0 || b.damaged {
		return nil, errDamaged
	}
	return b.sheets, nil
}

func workbookStream(data []byte) ([]byte, error) {
	// The library allocates what these counts of sectors claim.
	for _, at := range []int{40, 44, 64, 72} {
		if len(data) < 512 || int64(le.Uint32(data[at:])) > int64(len(data)/512) {
			return nil, errDamaged
		}
	}
	compound, err := mscfb.New(bytes.NewReader(data))
	if err != nil {
		return nil, errDamaged
	}
	// Names in a compound file ignore letter case. A file may hold both, and Book is the older form.
	for _, name := range []string{"Workbook", "Book"} {
		if i := slices.IndexFunc(compound.File, func(entry *mscfb.File) bool { return strings.EqualFold(entry.Name, name) && len(entry.Path) == 0 }); i >= 0 {
			stream, err := io.ReadAll(io.LimitReader(compound.File[i], int64(len(data))))
			if err != nil {
				return nil, errDamaged
			}
			return stream, nil
		}
	}
	return nil, errors.New("this is an Office document that is no workbook, or one with a password: give the beats as CSV or as an open workbook")
}

// nextRecord gives a record with its continuations, and their size in all, which is 0 if they are cut off.
func nextRecord(data []byte) (kind uint16, parts [][]byte, size int) {
	kind = le.Uint16(data)
	for size+4 <= len(data) && (size == 0 || le.Uint16(data[size:]) == recContinue) {
		end := size + 4 + int(le.Uint16(data[size+2:]))
		if end > len(data) {
			return 0, nil, 0
		}
		parts, size = append(parts, data[size+4:end]), end
	}
	return kind, parts, size
}

type book struct {
	sheets  []Sheet
	listed  map[int]Sheet // by the offset of the sheet
	strings []string
	unicode bool
	depth   int // charts nest inside sheets
	formula Cell
	damaged bool
}

func (b *book) take(kind uint16, f *fields, offset int) {
	switch {
	case isBOF(kind):
		if offset == 0 {
			b.unicode = f.uint(2) == versionBIFF8
		}
		if b.depth++; b.depth == 1 {
			b.sheets = append(b.sheets, b.listed[offset])
		}
	case kind == recEOF:
		b.depth--
	case kind == recSheet:
		at := int(f.uint(4))
		hidden := f.uint(2)&3 != 0
		b.listed[at] = Sheet{Name: f.text(int(f.uint(1)), b.unicode), Hidden: hidden}
	case kind == recStrings:
		for f.uint(8); f.more(); {
			b.strings = append(b.strings, f.text(int(f.uint(2)), true))
		}
	case b.depth == 1 && kind == recResultText:
		b.put(b.formula, f.text(int(f.uint(2)), b.unicode))
	case b.depth == 1:
		b.takeCell(kind, f)
	}
}

func (b *book) takeCell(kind uint16, f *fields) {
	cell := Cell{Row: int(f.uint(2)), Column: int(f.uint(2))}
	if f.uint(2); kind <= recLabel2 {
		f.uint(1)
	}
	switch kind {
	case recNumber, recNumber2:
		b.put(cell, decimal(math.Float64frombits(f.uint(8))))
	case recInteger2:
		b.put(cell, decimal(float64(f.uint(2))))
	case recRK, recMulRK:
		for ; f.more(); cell.Column++ {
			b.put(cell, decimal(unpackRK(uint32(f.uint(4)))))
			if f.more() {
				f.uint(2) // the next cell's style, or the last column
			}
		}
	case recLabel, recRichLabel:
		b.put(cell, f.text(int(f.uint(2)), b.unicode))
	case recLabel2:
		b.put(cell, f.text(int(f.uint(1)), false))
	case recSharedText:
		if i := f.uint(4); i < uint64(len(b.strings)) {
			b.put(cell, b.strings[i])
		} else {
			b.damaged = true
		}
	case recFormula:
		if result := f.uint(8); result>>48 != 0xFFFF {
			b.put(cell, decimal(math.Float64frombits(result)))
		}
		b.formula = cell
	default:
		return
	}
	b.damaged = b.damaged || f.short
}

func (b *book) put(cell Cell, text string) {
	sheet := &b.sheets[len(b.sheets)-1]
	cell.Text = text
	sheet.Cells = append(sheet.Cells, cell)
}

func decimal(v float64) string { return strconv.FormatFloat(v, 'g', 15, 64) }

// unpackRK reads 30 bits of an integer or of a double's top, which may be in hundredths.
func unpackRK(rk uint32) float64 {
	v := math.Float64frombits(uint64(rk&^3) << 32)
	if rk&2 != 0 {
		v = float64(int32(rk) >> 2)
	}
	if rk&1 != 0 {
		v /= 100
	}
	return v
}
