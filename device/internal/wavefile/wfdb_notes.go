package wavefile

import (
	"cmp"
	"encoding/binary"
	"io"
	"io/fs"
	"path"
	"slices"
	"strings"

	"tiltwatch/device/internal/samples"
	"tiltwatch/device/internal/text"
)

// Codes of the words in a WFDB annotation file.
const (
	annotationNote     = 22
	lastAnnotationCode = 49
	annotationSkip     = 59
	annotationText     = 63
)

// readWFDBNotes makes markers of the comments in the annotation files beside a record.
// Their beat and rhythm labels are passed over.
func (f *file) readWFDBNotes(h *wfdbHeader, account *samples.Account) {
	const mostBytes = 8 << 20
	dir := path.Dir(h.name)
	entries, _ := fs.ReadDir(f.fsys, dir) // a folder that cannot be listed has none to offer
	var notes []comment
	for _, entry := range entries {
		name := path.Join(dir, entry.Name())
		if stem(name) != stem(h.name) || name == h.name || !f.exists(name) || slices.ContainsFunc(h.signals, func(s wfdbSignal) bool { return s.file == name }) {
			continue
		}
		c := f.open(name)
		data, _ := io.ReadAll(io.LimitReader(c, mostBytes)) // what is not whole has no end mark
		c.Close()
		notes = append(notes, annotatedNotes(data, h.rate, f.in.Encoding)...)
	}
	placeComments(notes, account)
}

// annotatedNotes gives nothing unless data is an annotation file from end to end.
func annotatedNotes(data []byte, rate float64, codePage string) (notes []comment) {
	var tick int64
	for last := 0; len(data) >= 2; {
		word := int(binary.LittleEndian.Uint16(data))
		code, value := word>>10, word&1023
		switch data = data[2:]; {
		case word == 0 && len(data) == 0:
			return notes
		case code <= lastAnnotationCode && word != 0:
			tick, last = tick+int64(value), code
		case code == annotationSkip && len(data) >= 4:
			tick += int64(int32(uint32(binary.LittleEndian.Uint16(data))<<16 | uint32(binary.LittleEndian.Uint16(data[2:]))))
			data = data[4:]
		case code == annotationText && len(data) >= value+value%2:
			label, _ := text.ToUTF8(data[:value], codePage)
			label, data = strings.TrimRight(label, "\x00"), data[value+value%2:]
			if resolution, found := strings.CutPrefix(label, "## time resolution: "); found {
				stated, _ := text.Number(resolution)
				rate = cmp.Or(stated, rate)
			} else if last == annotationNote && tick > 0 { // at 0 are the file's own definitions
				notes = append(notes, comment{float64(tick) / rate, label})
			}
		case code <= annotationSkip || code == annotationText:
			return nil
		}
	}
	return nil
}
