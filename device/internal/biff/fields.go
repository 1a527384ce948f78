package biff

import (
	"unicode/utf16"

	"tiltwatch/device/internal/text"
)

// fields reads on through a record and its continuations. Past their end it gives zeros.
type fields struct {
	parts [][]byte
	short bool
}

func (f *fields) more() bool {
	for len(f.parts) > 0 && len(f.parts[0]) == 0 {
		f.parts = f.parts[1:]
	}
	return len(f.parts) > 0
}

func (f *fields) uint(bytes int) (v uint64) {
	for i := range bytes {
		if !f.more() {
			f.short = true
			break
		}
		v |= uint64(f.parts[0][0]) << (8 * i)
		f.parts[0] = f.parts[0][1:]
	}
	return v
}

// Options of a BIFF 8 string.
const (
	isWide      = 1
	hasPhonetic = 4
	hasStyles   = 8
)

func (f *fields) text(length int, unicode bool) string {
	if !unicode {
		var raw []byte
		for len(raw) < length && !f.short {
			raw = append(raw, byte(f.uint(1)))
		}
		decoded, _ := text.ToUTF8(raw, "")
		return decoded
	}
	options, trailing := f.uint(1), uint64(0)
	if options&hasStyles != 0 {
		trailing += 4 * f.uint(2)
	}
	if options&hasPhonetic != 0 {
		trailing += f.uint(4)
	}
	var units []uint16
	for len(units) < length && !f.short {
		if len(f.parts[0]) == 0 { // each continuation says anew how wide its characters are
			options = f.uint(1)
		}
		units = append(units, uint16(f.uint(1+int(options&isWide))))
	}
	for ; trailing > 0 && !f.short; trailing-- {
		f.uint(1)
	}
	return string(utf16.Decode(units))
}
