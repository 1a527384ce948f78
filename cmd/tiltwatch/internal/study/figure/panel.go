package figure

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Panel is one plot of a figure.
type Panel struct {
	Title  string
	Curves []Curve
	Strips []Strip
}

// Style is how a curve is drawn.
type Style int

// The styles.
const (
	Banded Style = iota // a line within a band of its error
	Joined              // dots with error bars, on a line
	Dots
)

// Curve is Y ± Error against X. Error may be nil, and NaN in places.
type Curve struct {
	Colour      color.NRGBA
	Style       Style
	X, Y, Error []float64
}

func (c Curve) errorAt(i int) float64 {
	if c.Error == nil || math.IsNaN(c.Error[i]) {
		return 0
	}
	return c.Error[i]
}

// Strip is a named row of bars under the curves.
type Strip struct {
	Name string
	Bars []Bar
}

// Bar marks some of the positions X, weakly or strongly.
type Bar struct {
	Colour      color.NRGBA
	X           []float64
	Pale, Solid []bool
}

// drawing is a panel as a [plot.Plotter].
type drawing struct {
	Panel
	extent
	level *float64
}

// pen draws in the units of the data.
type pen struct {
	draw.Canvas
	x, y func(float64) vg.Length
}

func (p pen) at(x, y float64) vg.Point { return vg.Point{X: p.x(x), Y: p.y(y)} }

func (p pen) segment(style draw.LineStyle, x1, y1, x2, y2 float64) {
	p.StrokeLines(style, []vg.Point{p.at(x1, y1), p.at(x2, y2)})
}

func faded(c color.NRGBA, opacity uint8) color.NRGBA {
	c.A = opacity
	return c
}

func (d drawing) Plot(c draw.Canvas, plt *plot.Plot) {
	p := pen{Canvas: c}
	p.x, p.y = plt.Transforms(&c)
	if d.level != nil {
		p.segment(draw.LineStyle{Color: color.Gray{Y: 120}, Width: 0.5, Dashes: []vg.Length{3, 2}}, d.left, *d.level, d.right, *d.level)
	}
	for _, curve := range d.Curves {
		p.curve(curve)
	}
	for i, strip := range d.Strips {
		p.segment(draw.LineStyle{Color: color.Gray{Y: 200}, Width: 0.4}, d.left, d.stripTop(i), d.right, d.stripTop(i))
		for j, bar := range strip.Bars {
			y := d.barY(i, float64(j))
			p.runs(draw.LineStyle{Color: faded(bar.Colour, 80), Width: 1.8}, bar.X, bar.Pale, y)
			p.runs(draw.LineStyle{Color: bar.Colour, Width: 3}, bar.X, bar.Solid, y)
		}
	}
}

func (p pen) curve(c Curve) {
	var line, upper, lower []vg.Point
	for i, x := range c.X {
		line = append(line, p.at(x, c.Y[i]))
		upper, lower = append(upper, p.at(x, c.Y[i]+c.errorAt(i))), append(lower, p.at(x, c.Y[i]-c.errorAt(i)))
		if c.Style == Joined {
			p.StrokeLines(draw.LineStyle{Color: c.Colour, Width: 0.7}, []vg.Point{lower[i], upper[i]})
		}
		if radius := map[Style]vg.Length{Joined: 2.2, Dots: 1.2}[c.Style]; radius > 0 {
			p.DrawGlyphNoClip(draw.GlyphStyle{Color: c.Colour, Radius: radius, Shape: draw.CircleGlyph{}}, line[i])
		}
	}
	if c.Style == Banded && c.Error != nil {
		slices.Reverse(lower)
		p.FillPolygon(faded(c.Colour, 50), append(upper, lower...))
	}
	if c.Style != Dots {
		p.StrokeLines(draw.LineStyle{Color: c.Colour, Width: 1.1}, line)
	}
}

// runs draws each run of marked positions, out to halfway to its neighbours.
func (p pen) runs(style draw.LineStyle, x []float64, marked []bool, y float64) {
	edge := func(i int) float64 { return (x[max(0, i-1)] + x[min(len(x)-1, i)]) / 2 }
	for from := 0; from < len(x); from++ {
		to := from
		for to < len(x) && marked[to] {
			to++
		}
		if to > from {
			p.segment(style, edge(from), y, edge(to), y)
		}
		from = to
	}
}
