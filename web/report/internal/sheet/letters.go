package sheet

import (
	"fmt"
	"strings"
	"sync"
	"unicode"

	"codeberg.org/go-fonts/liberation/liberationsansregular"

	"tiltwatch/web/report/internal/lettering"
)

// otherLetters is asked only about text that the embedded font cannot set.
var otherLetters = sync.OnceValue(func() *lettering.Library {
	return lettering.NewLibrary(liberationsansregular.TTF, lettering.SystemFolders())
})

func (f face) has(r rune) bool {
	_, known := f[r]
	return known
}

// withCodes names each letter that cannot be printed, so that nothing is lost.
func withCodes(text string, printable func(rune) bool) string {
	var b strings.Builder
	for _, r := range text {
		if printable(r) {
			b.WriteRune(r)
		} else {
			fmt.Fprintf(&b, "[U+%04X]", r)
		}
	}
	return b.String()
}

// room is what a line must allow for a letter. A browser takes those that the embedded font lacks from a font of its own choice.
func (f face) room(r rune) float64 {
	const allowance, emoji = 1.03, 1.4
	if width, known := f[r]; known {
		return width
	}
	width, found := otherLetters().Advance(r)
	switch {
	case !found:
		return f.width(withCodes(string(r), f.has))
	case unicode.Is(unicode.So, r):
		return max(width, emoji)
	}
	return allowance * width
}

// width measures text whose letters the font has.
func (f face) width(text string) (width float64) {
	for _, r := range text {
		width += f[r]
	}
	return width
}

// pieces gives a line from left to right. Those that are not drawn as outlines have only the embedded font's letters.
func (f face) pieces(line string) []lettering.Piece {
	pieces := []lettering.Piece{{Text: line}}
	if strings.ContainsFunc(line, func(r rune) bool { return !f.has(r) }) {
		pieces = otherLetters().Set(line, f.has)
	}
	for i := range pieces {
		if p := &pieces[i]; !p.Drawn {
			p.Text = withCodes(p.Text, f.has)
			p.Width = f.width(p.Text)
		}
	}
	return pieces
}

// Width measures one line.
func (s Style) Width(line string) (width float64) {
	for _, p := range s.face().pieces(line) {
		width += p.Width
	}
	return width * s.Size
}

// part is a piece of a label in its place: text for the embedded font, or else a drawing of the text.
type part struct {
	text    string
	at      Point
	width   float64
	drawing *Figure
}

func (l *label) parts() (parts []part) {
	const thickening = 0.035 // many fonts have no bold
	at := Point{l.At.X - float64(l.Anchor)*l.Width(l.Text), l.At.Y}
	for _, piece := range l.face().pieces(l.Text) {
		p := part{text: piece.Text, at: at, width: l.Size * piece.Width}
		if piece.Drawn {
			outlines := make(runs, len(piece.Outlines))
			for i, outline := range piece.Outlines {
				for _, point := range outline {
					outlines[i] = append(outlines[i], Point{at.X + l.Size*point.X, at.Y + l.Size*point.Y})
				}
			}
			p.drawing = new(Figure)
			if p.drawing.Fill(l.Colour, 1, outlines...); l.Bold {
				p.drawing.Line(Pen{Colour: l.Colour, Width: thickening * l.Size}, outlines...)
			}
		}
		parts, at.X = append(parts, p), at.X+p.width
	}
	return parts
}
