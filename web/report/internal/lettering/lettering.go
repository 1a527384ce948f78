// Package lettering draws the letters that the report's own font cannot set, as outlines taken from the fonts
// on this computer. It joins and orders them as their scripts ask. Lengths are for a size of 1.
package lettering

import (
	"bytes"
	"slices"
	"sync"
	"unicode"

	"github.com/go-text/typesetting/bidi"
	"github.com/go-text/typesetting/font"
	"github.com/go-text/typesetting/language"
	"github.com/go-text/typesetting/shaping"
)

// Library is the report's own font, and after it those in some folders. It opens none before a letter is asked for.
type Library struct {
	own     func() *font.Face
	others  func() []*installed
	mu      sync.Mutex
	faces   map[rune]*font.Face
	shaper  shaping.HarfbuzzShaper
	ordered bidi.Paragraph
}

// NewLibrary takes the report's own font as a TrueType file.
func NewLibrary(own []byte, folders []string) *Library {
	return &Library{
		own: sync.OnceValue(func() *font.Face {
			face, _ := font.ParseTTF(bytes.NewReader(own)) // without it, the others serve
			return face
		}),
		others: sync.OnceValue(func() []*installed { return findInstalled(folders) }),
		faces:  map[rune]*font.Face{},
	}
}

// draws is false for a letter that is only a picture, as a colour emoji is, or is in a kind of outline that cannot be read.
func draws(face *font.Face, r rune) bool {
	if face == nil {
		return false
	}
	glyph, listed := face.NominalGlyph(r)
	outline, _ := face.GlyphDataOutline(glyph)
	return listed && glyph != 0 && (len(outline.Segments) > 0 || unicode.IsSpace(r))
}

// steers reports a character that is not seen, and only changes how its neighbours are drawn.
func steers(r rune) bool { return unicode.In(r, unicode.Join_Control, unicode.Variation_Selector) }

func (l *Library) faceOf(r rune) *font.Face {
	face, known := l.faces[r]
	if known || unicode.Is(unicode.Co, r) { // each font has its own meaning for a private code
		return face
	}
	if draws(l.own(), r) {
		face = l.own()
	}
	for i := 0; face == nil && i < len(l.others()); i++ {
		face = l.others()[i].faceWith(r)
	}
	l.faces[r] = face
	return face
}

// Advance gives the width of a letter on its own, and false where no font has it.
func (l *Library) Advance(r rune) (float64, bool) {
	if steers(r) {
		return 0, true
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	face := l.faceOf(r)
	if face == nil {
		return 0, false
	}
	glyph, _ := face.NominalGlyph(r)
	return float64(face.HorizontalAdvance(glyph)) / float64(face.Upem()), true
}

// Piece is a part of a line. Unless it is Drawn, it is left to the caller: the caller can set it, or no font can.
type Piece struct {
	Text     string
	Drawn    bool
	Width    float64
	Outlines [][]Point
}

// run is letters that are set in one go. A nil face leaves them to the caller.
type run struct {
	from, to int
	face     *font.Face
	script   language.Script
	level    bidi.Level
}

// Set gives the pieces of a line from left to right. plain tells the letters that the caller can set, where they run that way.
func (l *Library) Set(line string, plain func(rune) bool) (pieces []Piece) {
	l.mu.Lock()
	defer l.mu.Unlock()
	text := []rune(line)
	for _, r := range asSeen(l.runs(text, plain)) {
		piece := Piece{Text: string(text[r.from:r.to]), Drawn: r.face != nil}
		if piece.Drawn {
			piece.Outlines, piece.Width = l.shape(text, r)
		}
		pieces = append(pieces, piece)
	}
	return pieces
}

func (l *Library) runs(text []rune, plain func(rune) bool) (runs []run) {
	directions := l.ordered.Segment(text, bidi.LeftToRight)
	for n := range directions.NumRuns() {
		direction := directions.Run(n)
		for i := direction.Start; i < direction.End; i++ {
			r, last := text[i], len(runs)-1
			next := run{from: i, to: i + 1, level: direction.Level}
			attaches := i > direction.Start && runs[last].face != nil && (steers(r) || unicode.IsMark(r) && draws(runs[last].face, r))
			switch {
			case attaches:
				next.face, next.script = runs[last].face, runs[last].script
			case steers(r):
				next.face = l.own()
			case !plain(r) || !direction.IsLeftToRight():
				if next.face = l.faceOf(r); next.face != nil {
					next.script = language.LookupScript(r)
				}
			}
			if i > direction.Start && next.face == runs[last].face && next.script == runs[last].script {
				runs[last].to++
			} else {
				runs = append(runs, next)
			}
		}
	}
	return runs
}

// asSeen puts runs in order from left to right, by rule L2 of Unicode's bidirectional algorithm.
func asSeen(runs []run) []run {
	var deepest bidi.Level
	for _, r := range runs {
		deepest = max(deepest, r.level)
	}
	for level := deepest; level > 0; level-- {
		for from := 0; from < len(runs); from++ {
			to := from
			for to < len(runs) && runs[to].level >= level {
				to++
			}
			slices.Reverse(runs[from:to])
			from = to
		}
	}
	return runs
}
