package chart

import (
	"math"

	"tiltwatch/web/report/internal/sheet"
)

// Panel is one plot of a [Grid], with bars of significance beneath.
type Panel struct {
	Title  string
	Series []Series
	Strips []Strip
}

// Style is how a series is drawn.
type Style int

// The styles.
const (
	Banded Style = iota // a line within a band of its error
	Joined              // dots with error bars, on a line
	Dotted
)

// Series is Y ± Error against X. Error may be nil, and NaN in places.
type Series struct {
	Colour      sheet.Colour
	Style       Style
	X, Y, Error []float64
}

func (s Series) bounds() (low, high []float64) {
	for i, y := range s.Y {
		e := 0.0
		if s.Error != nil && !math.IsNaN(s.Error[i]) {
			e = s.Error[i]
		}
		low, high = append(low, y-e), append(high, y+e)
	}
	return low, high
}

// Strip is a named row of bars under the curves.
type Strip struct {
	Name string
	Bars []Bar
}

// Bar marks some of the positions X, weakly or strongly.
type Bar struct {
	Colour      sheet.Colour
	X           []float64
	Pale, Solid []bool
}

// draw gives where its strips end. Each has room for so many bars.
func (panel Panel) draw(p Plot, level *float64, bars int, namesStrips bool) (bottom float64) {
	const barStep = 3.5
	p.Label(sheet.Body, p.Left+p.Width/2, p.Top-4, sheet.Centre, sheet.Body.Shorten(panel.Title, p.Width, 1))
	curves, strip := p, p
	strip.Y, strip.Height = Fixed(0, 1), barStep*float64(max(2, bars)+1)
	if len(panel.Strips) > 0 {
		curves.X = p.X.Unlabelled()
	}
	curves.Grid()
	if level != nil {
		p.Level(sheet.Pen{Colour: sheet.Muted, Width: 0.4, Dash: []float64{3, 2}}, *level)
	}
	for _, s := range panel.Series {
		s.draw(p)
	}
	bottom = p.Bottom()
	for i, s := range panel.Strips {
		if strip.Top, strip.X = bottom, curves.X; i == len(panel.Strips)-1 {
			strip.X = p.X
		}
		strip.Grid()
		middle := strip.Top + strip.Height/2
		if bottom = strip.Bottom(); namesStrips {
			p.Label(Lettering, p.Left-3, middle+3, sheet.Right, s.Name)
		}
		for j, bar := range s.Bars {
			y := middle + barStep*(float64(j)-float64(bars-1)/2)
			p.Fill(bar.Colour, 0.3, p.runs(bar.X, bar.Pale, y, 1.5)...)
			p.Fill(bar.Colour, 1, p.runs(bar.X, bar.Solid, y, 2.5)...)
		}
	}
	return bottom
}

func (s Series) draw(p Plot) {
	low, high := s.bounds()
	switch s.Style {
	case Dotted:
		p.Dots(s.Colour, 2, p.Points(s.X, s.Y))
		return
	case Joined:
		for i, x := range s.X {
			p.Line(sheet.Pen{Colour: s.Colour, Width: 0.6}, []sheet.Point{p.At(x, low[i]), p.At(x, high[i])})
		}
		p.Dots(s.Colour, 3.5, p.Points(s.X, s.Y))
	case Banded:
		if s.Error != nil {
			p.Band(s.Colour, 0.2, s.X, low, high)
		}
	}
	p.Curve(sheet.Pen{Colour: s.Colour, Width: 0.9}, s.X, s.Y)
}

// runs gives a box for each run of marked positions, out to halfway to its neighbours.
func (p Plot) runs(x []float64, marked []bool, y, height float64) (boxes [][]sheet.Point) {
	edge := func(i int) float64 { return p.Across((x[max(0, i-1)] + x[min(len(x)-1, i)]) / 2) }
	for from := 0; from < len(x); from++ {
		to := from
		for to < len(x) && marked[to] {
			to++
		}
		if to > from {
			boxes = append(boxes, sheet.Box(edge(from), y-height/2, edge(to)-edge(from), height))
		}
		from = to
	}
	return boxes
}
