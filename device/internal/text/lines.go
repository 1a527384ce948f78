package text

import (
	"bytes"
	"strings"

	"golang.org/x/text/transform"

	"tiltwatch/device"
)

// Line is one line, in UTF-8.
type Line struct {
	Number int
	Text   string
	// End is CR or LF, or 0 for a last line without either. The LF of a CRLF is
	// an empty line with the same number.
	End byte
	// TooLong says that the line is past the limit, and its text was dropped.
	TooLong bool
	// Guessed says that the line's code page was guessed.
	Guessed bool
}

// Splitter cuts bytes that arrive in any pieces into lines.
type Splitter struct {
	// CodePage names the encoding of text that is not Unicode. It may be empty.
	CodePage string

	sniffed   bool
	wide      transform.Transformer
	undecoded []byte

	half    []byte
	begun   bool
	tooLong bool
	afterCR bool
	number  int
}

// Write calls take for each line that data completes.
func (s *Splitter) Write(data []byte, take func(Line)) {
	data = s.narrow(data)
	for {
		end := bytes.IndexAny(data, "\r\n")
		if end < 0 {
			s.extend(data, take)
			return
		}
		s.extend(data[:end], take)
		s.finishLine(data[end], take)
		data = data[end+1:]
	}
}

// Flush gives the last line, if it has no line end.
func (s *Splitter) Flush(take func(Line)) {
	if !s.sniffed {
		s.sniffed = true
		s.Write(s.undecoded, take)
	}
	if len(s.half) > 0 {
		s.finishLine(0, take)
	}
}

// Reset forgets the half line and the encoding.
func (s *Splitter) Reset() { *s = Splitter{CodePage: s.CodePage, number: s.number} }

// narrow turns UTF-16 and UTF-32 into UTF-8.
func (s *Splitter) narrow(data []byte) []byte {
	if !s.sniffed {
		data, s.undecoded = append(s.undecoded, data...), nil
		mayBeWide := len(data) < 2 || data[0] == 0 || data[0] >= 0xFE || data[1] == 0
		if mayBeWide && len(data) < sniffBytes {
			s.undecoded = data
			return nil
		}
		s.sniffed = true
		if wide := wideEncoding(data); wide != nil {
			s.wide = wide.NewDecoder()
		}
	}
	if s.wide == nil {
		return data
	}
	data = append(s.undecoded, data...)
	narrowed := make([]byte, 2*len(data))
	written, read, _ := s.wide.Transform(narrowed, data, false) // half a character waits for its rest
	s.undecoded = bytes.Clone(data[read:])
	return narrowed[:written]
}

// extend reports a line as soon as it is too long, since its end may never come.
func (s *Splitter) extend(data []byte, take func(Line)) {
	switch {
	case s.tooLong:
	case len(s.half)+len(data) > device.MaxLineBytes:
		s.half, s.tooLong = s.half[:0], true
		take(Line{Number: s.number + 1, TooLong: true})
	default:
		s.half = append(s.half, data...)
	}
}

func (s *Splitter) finishLine(end byte, take func(Line)) {
	if restOfCRLF := s.afterCR && end == '\n' && len(s.half) == 0 && !s.tooLong; !restOfCRLF {
		s.number++
	}
	if !s.begun {
		s.half, s.begun = bytes.TrimPrefix(s.half, []byte("\uFEFF")), true
	}
	line := Line{Number: s.number, End: end}
	line.Text, line.Guessed = ToUTF8(s.half, s.CodePage)
	if end == 0 {
		line.Text = strings.TrimRight(line.Text, "\x00\x1A") // padding, and the DOS end of file
	}
	s.half, s.tooLong, s.afterCR = s.half[:0], false, end == '\r'
	take(line)
}
