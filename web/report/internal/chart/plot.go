// Package chart draws plots on a figure, at exact places so that panels line up.
package chart

import (
	"slices"

	"tiltwatch/web/report/internal/sheet"
)

// Plot is a rectangle of a figure with two axes.
type Plot struct {
	*sheet.Figure
	Left, Top, Width, Height float64
	X, Y                     Axis
}

// Lettering is the style of ticks and keys.
var Lettering = sheet.Style{Size: 6.5, Colour: sheet.Muted}

// Bottom is where the plot ends.
func (p Plot) Bottom() float64 { return p.Top + p.Height }

// Across gives the place of a value of X.
func (p Plot) Across(x float64) float64 { return p.Left + p.Width*p.X.share(x) }

// At gives the place of a pair of values.
func (p Plot) At(x, y float64) sheet.Point {
	return sheet.Point{X: p.Across(x), Y: p.Bottom() - p.Height*p.Y.share(y)}
}

// Points gives the places of the pairs whose x is on the axis.
func (p Plot) Points(xs, ys []float64) []sheet.Point {
	var points []sheet.Point
	for i, x := range xs {
		if p.X.Min <= x && x <= p.X.Max {
			points = append(points, p.At(x, ys[i]))
		}
	}
	return points
}

// Grid draws the frame, the grid and the labels of the ticks.
func (p Plot) Grid() {
	var lines [][]sheet.Point
	for _, t := range p.X.Ticks {
		x := p.Across(t.Value)
		lines = append(lines, sheet.Segment(x, p.Top, x, p.Bottom()))
		p.Label(Lettering, x, p.Bottom()+8, sheet.Centre, t.Label)
	}
	for _, t := range p.Y.Ticks {
		y := p.At(0, t.Value).Y
		lines = append(lines, sheet.Segment(p.Left, y, p.Left+p.Width, y))
		p.Label(Lettering, p.Left-3, y+2.2, sheet.Right, t.Label)
	}
	p.Line(sheet.Pen{Colour: 0xd9dde3, Width: 0.3}, lines...)
	p.Line(sheet.Pen{Colour: 0x9aa1ac, Width: 0.4}, sheet.Box(p.Left, p.Top, p.Width, p.Height))
}

// Level draws a line across the plot at y.
func (p Plot) Level(pen sheet.Pen, y float64) {
	p.Line(pen, []sheet.Point{p.At(p.X.Min, y), p.At(p.X.Max, y)})
}

// Curve joins the pairs.
func (p Plot) Curve(pen sheet.Pen, xs, ys []float64) {
	if points := p.Points(xs, ys); len(points) > 0 {
		p.Line(pen, points)
	}
}

// Dots marks each point.
func (p Plot) Dots(colour sheet.Colour, size float64, points []sheet.Point) {
	p.Line(sheet.Pen{Colour: colour, Width: size}, slices.Collect(slices.Chunk(points, 1))...)
}

// Band fills the space between two curves.
func (p Plot) Band(colour sheet.Colour, opacity float64, xs, low, high []float64) {
	back := p.Points(xs, low)
	slices.Reverse(back)
	p.Fill(colour, opacity, append(p.Points(xs, high), back...))
}

// Say writes in the middle of a plot why it is empty.
func (p Plot) Say(reason string) {
	const inset = 5
	text := sheet.Text{Style: sheet.Small, Body: reason}
	p.Fill(sheet.Tint, 1, sheet.Box(p.Left, p.Top, p.Width, p.Height))
	p.Paragraph(text.Style, p.Left+inset, p.Top+(p.Height-sheet.Height(text, p.Width-2*inset))/2, p.Width-2*inset, sheet.Centre, reason)
}

// Key is an entry of a legend. One with an Opacity is a band under its line.
type Key struct {
	Label   string
	Pen     sheet.Pen
	Opacity float64
}

// Legend sets the keys in as many lines as they need.
func Legend(width float64, keys ...Key) *sheet.Figure {
	const sample, space, line = 18, 11, 10.5
	f := &sheet.Figure{Width: width, Height: line, Description: "Key"}
	x := 0.0
	for _, key := range keys {
		label := sheet.Small.Shorten(key.Label, width-sample-space, 1)
		length := sample + 3 + sheet.Small.Width(label)
		if x > 0 && x+length > width {
			x, f.Height = 0, f.Height+line
		}
		y := f.Height - line/2
		if key.Opacity > 0 {
			f.Fill(key.Pen.Colour, key.Opacity, sheet.Box(x, y-3.5, sample, 7))
		}
		f.Line(key.Pen, sheet.Segment(x+1, y, x+sample-1, y))
		f.Label(sheet.Small, x+sample+3, y+2.4, sheet.Left, label)
		f.Description += ", " + label
		x += length + space
	}
	return f
}
