package lettering

import (
	"slices"

	"github.com/go-text/typesetting/di"
	"github.com/go-text/typesetting/font"
	"github.com/go-text/typesetting/font/opentype"
	"github.com/go-text/typesetting/shaping"
	"golang.org/x/image/math/fixed"
)

// Point is measured from the left end of a piece's baseline, with Y downwards.
type Point struct{ X, Y float64 }

func (l *Library) shape(text []rune, r run) (outlines [][]Point, width float64) {
	units := int(r.face.Upem())
	input := shaping.Input{Text: text, RunStart: r.from, RunEnd: r.to, Face: r.face, Script: r.script, Size: fixed.I(units), Direction: di.DirectionLTR}
	if r.level%2 == 1 {
		input.Direction = di.DirectionRTL
	}
	ems := func(v fixed.Int26_6) float64 { return float64(v) / float64(input.Size) }
	for _, glyph := range l.shaper.Shape(input).Glyphs {
		outline, _ := r.face.GlyphDataOutline(glyph.GlyphID) // a space has none
		outlines = append(outlines, flatten(outline, Point{width + ems(glyph.XOffset), -ems(glyph.YOffset)}, float64(units))...)
		width += ems(glyph.Advance)
	}
	return outlines, width
}

// flatten gives closed outlines of straight steps, too short to be seen in print.
func flatten(outline font.GlyphOutline, origin Point, units float64) (outlines [][]Point) {
	const steps = 6
	for _, segment := range outline.Segments {
		var points []Point
		for _, p := range segment.ArgsSlice() {
			points = append(points, Point{origin.X + float64(p.X)/units, origin.Y - float64(p.Y)/units})
		}
		if segment.Op == opentype.SegmentOpMoveTo || len(outlines) == 0 {
			outlines = append(outlines, points)
			continue
		}
		open := &outlines[len(outlines)-1]
		curve := slices.Insert(points, 0, (*open)[len(*open)-1])
		for step := 1; step < steps && segment.Op != opentype.SegmentOpLineTo; step++ {
			*open = append(*open, along(slices.Clone(curve), float64(step)/steps))
		}
		*open = append(*open, curve[len(curve)-1])
	}
	for i, points := range outlines {
		outlines[i] = append(points, points[0])
	}
	return outlines
}

// along gives a point of a Bézier curve by de Casteljau's rule, which uses up the curve's points.
func along(curve []Point, t float64) Point {
	for n := len(curve) - 1; n > 0; n-- {
		for i := range n {
			curve[i] = Point{curve[i].X + t*(curve[i+1].X-curve[i].X), curve[i].Y + t*(curve[i+1].Y-curve[i].Y)}
		}
	}
	return curve[0]
}
