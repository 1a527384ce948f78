// Package text takes bytes apart into lines, cells and numbers, however people
// and their spreadsheets saved them.
package text

import (
	"bytes"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	utf16 "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// sniffBytes tell UTF-16 and UTF-32 from other text.
const sniffBytes = 8

// wideEncoding gives the encoding of text that starts with start, or nil for a
// byte encoding. A byte-order mark alone is not trusted: line noise can look like one.
func wideEncoding(start []byte) encoding.Encoding {
	var pattern strings.Builder
	marked := bytes.HasPrefix(start, []byte("\xFF\xFE")) || bytes.HasPrefix(start, []byte("\xFE\xFF"))
	for _, b := range start[:min(len(start), sniffBytes)] {
		if marked && b <= 6 {
			b = 0 // the high byte of a Polish, Greek or Cyrillic letter
		}
		switch b {
		case 0:
			pattern.WriteByte('0')
		case 0xFF:
			pattern.WriteByte('F')
		case 0xFE:
			pattern.WriteByte('E')
		default:
			pattern.WriteByte('x')
		}
	}
	switch p := pattern.String(); {
	case p == "FE00x000":
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case p == "00EF000x":
		return utf32.UTF32(utf32.BigEndian, utf32.UseBOM)
	case p == "x0x0x0x0", strings.HasPrefix(p, "FE") && strings.Count(p, "x0") >= 2:
		return utf16.UTF16(utf16.LittleEndian, utf16.UseBOM)
	case p == "0x0x0x0x", strings.HasPrefix(p, "EF") && strings.Count(p, "0x") >= 2:
		return utf16.UTF16(utf16.BigEndian, utf16.UseBOM)
	}
	return nil
}

// Narrow gives UTF-16 and UTF-32 as UTF-8, and other data as it is.
func Narrow(data []byte) []byte {
	if wide := wideEncoding(data); wide != nil {
		data, _ = wide.NewDecoder().Bytes(data) // bad bytes become U+FFFD
	}
	return data
}

// IsBinary reports whether data is mostly not text.
func IsBinary(data []byte) bool {
	start, controls := data[:min(len(data), 4096)], 0
	for _, b := range start {
		if b < ' ' && b != '\t' && b != '\r' && b != '\n' {
			controls++
		}
	}
	return controls*20 > len(start) && wideEncoding(start) == nil
}

// polishBytes are ą ć ę ł ń ś ź ż and some of their capitals in Windows-1250.
// German letters are the same in both code pages.
var polishBytes = []byte{0xB9, 0xE6, 0xEA, 0xB3, 0xF1, 0x9C, 0x9F, 0xBF, 0xA5, 0xCA, 0x8C, 0x8F, 0xAF, 0xA3}

// ToUTF8 decodes a line that is not UTF-8 in the named code page, or else in
// Windows-1250 or 1252. It reports whether it had to guess.
func ToUTF8(line []byte, codePage string) (decoded string, guessed bool) {
	if utf8.Valid(line) {
		return string(line), false
	}
	page, err := htmlindex.Get(codePage)
	if err != nil && strings.ContainsFunc(string(line), isLatinAccent) {
		return strings.ToValidUTF8(string(line), "\uFFFD"), true // UTF-8 with a stray byte
	}
	if guessed = err != nil; guessed {
		page = charmap.Windows1252
		for _, b := range polishBytes {
			if bytes.IndexByte(line, b) >= 0 {
				page = charmap.Windows1250
			}
		}
	}
	line, _ = page.NewDecoder().Bytes(line) // bad bytes become U+FFFD
	return string(line), guessed
}

func isLatinAccent(r rune) bool { return r >= 'À' && r <= 'ž' }

// HasNoise reports control characters outside a quoted cell, which only a bad link writes.
func HasNoise(line string) bool {
	inQuotes, previous := false, ','
	for _, r := range line {
		if r == '"' {
			inQuotes = !inQuotes && strings.ContainsRune(",;|\t\"", previous)
		} else if r != '\t' && !inQuotes && unicode.IsControl(r) {
			return true
		}
		previous = r
	}
	return false
}
