package sheet

import (
	"math"
	"strings"
	"sync"
	"unicode"

	"codeberg.org/go-fonts/liberation/liberationsansbold"
	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"golang.org/x/text/unicode/norm"
)

// Style is how text is set. The zero Colour is black.
type Style struct {
	Size   float64
	Bold   bool
	Colour Colour
}

// pixel is a CSS pixel. Browsers round lines and borders to it, so heights are multiples of it.
const pixel = 0.75

// Leading is the distance between lines.
func (s Style) Leading() float64 { return math.Ceil(1.22*s.Size/pixel) * pixel }

// baseline is the distance from the top of a line to where its letters stand.
func (s Style) baseline() float64 { return s.Leading()/2 + 0.346*s.Size }

// face holds the width of each letter that a font has, for a size of 1.
type face map[rune]float64

// Liberation Sans has the widths of Arial and Helvetica, so a browser with any of them breaks lines alike.
var (
	regularFace = sync.OnceValue(func() face { return readFace(liberationsansregular.TTF) })
	boldFace    = sync.OnceValue(func() face { return readFace(liberationsansbold.TTF) })
)

func readFace(ttf []byte) face {
	parsed, err := sfnt.Parse(ttf)
	if err != nil {
		panic(err) // the font is compiled in
	}
	const lastLetter, em = 0x2e7f, 2048
	widths := face{}
	var buffer sfnt.Buffer
	for r := rune(' '); r <= lastLetter; r++ {
		glyph, err := parsed.GlyphIndex(&buffer, r)
		// The embedded font is set from left to right, so Hebrew is drawn as other scripts are.
		if err != nil || glyph == 0 || unicode.Is(unicode.Hebrew, r) {
			continue
		}
		if advance, err := parsed.GlyphAdvance(&buffer, glyph, fixed.I(em), font.HintingNone); err == nil {
			widths[r] = float64(advance) / float64(fixed.I(em))
		}
	}
	return widths
}

func (s Style) face() face {
	if s.Bold {
		return boldFace()
	}
	return regularFace()
}

// clean joins accents to their letters, and takes out the codes that would steer a renderer.
func clean(text string) string {
	text = strings.Map(func(r rune) rune {
		switch {
		case r == '\n' || r == '\r' || r == '\u2028' || r == '\u2029':
			return '\n'
		case unicode.IsControl(r):
			return ' '
		case unicode.Is(unicode.Bidi_Control, r) || r == '\ufeff' || r == '\u00ad':
			return -1
		}
		return r
	}, strings.ReplaceAll(text, "\r\n", "\n"))
	return norm.NFC.String(text)
}

// wrap breaks text into lines. Each keeps its closing space or newline, so that joined they are the text again.
func (s Style) wrap(text string, width float64) []string {
	const slack = 0.99 // a browser must never need more lines than were counted here
	text = clean(text)
	f, room := s.face(), slack*width/s.Size
	var lines []string
	for text != "" {
		end := f.lineEnd(text, room)
		lines, text = append(lines, text[:end]), text[end:]
	}
	return lines
}

// lineEnd gives the length of the first line. A word longer than a line is broken anywhere.
func (f face) lineEnd(text string, room float64) int {
	mayEnd := 0
	for i, r := range text {
		if r == '\n' {
			return i + 1
		}
		if room -= f.room(r); i > 0 && unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana) {
			mayEnd = i // these are written without spaces, and a line may end before any
		}
		switch {
		case r == ' ':
			mayEnd = i + 1
		case room < 0 && mayEnd > 0:
			return mayEnd
		case room < 0 && i > 0:
			return i
		}
	}
	return len(text)
}

// Shorten gives text as one paragraph, ending in an ellipsis if it needs more than so many lines.
func (s Style) Shorten(text string, width float64, most int) string {
	text = strings.Join(strings.FieldsFunc(clean(text), func(r rune) bool { return r == ' ' || r == '\n' }), " ")
	lines := s.wrap(text, width)
	if len(lines) <= most {
		return text
	}
	last := []rune(strings.TrimSpace(lines[most-1] + lines[most]))
	for len(last) > 0 && len(s.wrap(string(last)+"…", width)) > 1 {
		last = last[:len(last)-1]
	}
	return strings.Join(lines[:most-1], "") + string(last) + "…"
}
