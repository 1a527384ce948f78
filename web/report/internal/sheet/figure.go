package sheet

import (
	"fmt"
	"strconv"
	"strings"
)

// Colour is 0xRRGGBB.
type Colour uint32

// The neutral colours.
const (
	Ink   Colour = 0x14181f
	Muted Colour = 0x565e6b
	Rule  Colour = 0xc9ced6
	Faint Colour = 0xe6e9ed
	Tint  Colour = 0xf3f5f7
	White Colour = 0xffffff
)

func (c Colour) String() string { return fmt.Sprintf("#%06x", uint32(c)) }

func (c Colour) rgb() (r, g, b int) { return int(c >> 16), int(c >> 8 & 0xff), int(c & 0xff) }

// Point is measured from the top left.
type Point struct{ X, Y float64 }

// Pen is how a line is drawn. Dash alternates drawn and skipped lengths.
type Pen struct {
	Colour Colour
	Width  float64
	Dash   []float64
}

// Anchor is the part of a label's width that lies left of its point.
type Anchor float64

// The anchors.
const (
	Left   Anchor = 0
	Centre Anchor = 0.5
	Right  Anchor = 1
)

// Figure is a drawing of a fixed size.
type Figure struct {
	Width, Height float64
	// Description is read out in place of the picture.
	Description string
	Shapes      []Shape
}

// Shape is one of the three things that can be drawn.
type Shape struct {
	Stroke *stroke
	Area   *area
	Label  *label
}

type stroke struct {
	Pen
	Runs runs
}

type area struct {
	Colour  Colour
	Opacity float64
	Runs    runs
}

type label struct {
	Style
	At     Point
	Anchor Anchor
	Text   string
	// Upright text reads from the foot of the page to its top.
	Upright bool
}

// runs is separate polylines. One of a single point is a dot.
type runs [][]Point

// Line draws each run of points as a line of its own, and a run of one point as a dot.
func (f *Figure) Line(pen Pen, lines ...[]Point) {
	if len(lines) > 0 {
		f.Shapes = append(f.Shapes, Shape{Stroke: &stroke{pen, lines}})
	}
}

// Fill paints the inside of each outline.
func (f *Figure) Fill(colour Colour, opacity float64, outlines ...[]Point) {
	if len(outlines) > 0 {
		f.Shapes = append(f.Shapes, Shape{Area: &area{colour, opacity, outlines}})
	}
}

// Label writes one line with its baseline at y.
func (f *Figure) Label(style Style, x, y float64, anchor Anchor, text string) {
	if text = strings.TrimRight(strings.ReplaceAll(clean(text), "\n", " "), " "); text != "" {
		f.Shapes = append(f.Shapes, Shape{Label: &label{style, Point{x, y}, anchor, text, false}})
	}
}

// Upright writes one line upwards, centred on y, with its baseline at x.
func (f *Figure) Upright(style Style, x, y float64, text string) {
	f.Shapes = append(f.Shapes, Shape{Label: &label{style, Point{x, y}, Centre, clean(text), true}})
}

// Paragraph writes wrapped text below y. The anchor places each line within the width.
func (f *Figure) Paragraph(style Style, x, y, width float64, anchor Anchor, text string) {
	for i, line := range style.wrap(text, width) {
		f.Label(style, x+float64(anchor)*width, y+float64(i)*style.Leading()+style.baseline(), anchor, line)
	}
}

// Include draws another figure with its top left at x, y.
func (f *Figure) Include(other *Figure, x, y float64) {
	moved := func(lines runs) (shifted runs) {
		for _, run := range lines {
			points := make([]Point, len(run))
			for i, p := range run {
				points[i] = Point{p.X + x, p.Y + y}
			}
			shifted = append(shifted, points)
		}
		return shifted
	}
	for _, s := range other.Shapes {
		switch {
		case s.Stroke != nil:
			f.Line(s.Stroke.Pen, moved(s.Stroke.Runs)...)
		case s.Area != nil:
			f.Fill(s.Area.Colour, s.Area.Opacity, moved(s.Area.Runs)...)
		default:
			l := *s.Label
			l.At = Point{l.At.X + x, l.At.Y + y}
			f.Shapes = append(f.Shapes, Shape{Label: &l})
		}
	}
}

// Segment gives a straight line.
func Segment(x0, y0, x1, y1 float64) []Point { return []Point{{x0, y0}, {x1, y1}} }

// Box gives the closed outline of a rectangle.
func Box(x, y, width, height float64) []Point {
	return []Point{{x, y}, {x + width, y}, {x + width, y + height}, {x, y + height}, {x, y}}
}

func (f *Figure) height(float64) float64 { return f.Height }

func (f *Figure) draw(c *canvas, x, y, _ float64) {
	c.placed = append(c.placed, placed{f, Point{x, y}})
}

// path gives the runs as SVG path data, in whole tenths of a point and relative steps to keep it short.
func (r runs) path() string {
	var data []byte
	for _, run := range r {
		var x, y int
		for i, p := range run {
			nextX, nextY := int(10*p.X+0.5), int(10*p.Y+0.5)
			data = append(data, "Ml "[min(i, 2)])
			data = strconv.AppendInt(data, int64(nextX-x), 10)
			data = strconv.AppendInt(append(data, ' '), int64(nextY-y), 10)
			x, y = nextX, nextY
		}
		if len(run) == 1 {
			data = append(data, "h0"...)
		}
	}
	return string(data)
}
