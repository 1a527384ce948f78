// Package figure draws grids of curves with their errors, and bars of significance beneath.
package figure

import (
	"image/color"
	"io"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Figure is a grid of panels with the same axes.
type Figure struct {
	Title, Caption, XLabel, YLabel string
	Legend                         []Key
	Panels                         [][]Panel
	// XNames puts these names at x = 0, 1, 2 …
	XNames []string
	LogX   bool
	// ScaleByRow gives each row its own range of y.
	ScaleByRow bool
	// Level is a line to compare the curves with.
	Level *float64
}

// Key says what a colour stands for.
type Key struct {
	Name   string
	Colour color.NRGBA
}

// Colour gives the i-th of a set that colour-blind readers can tell apart, after Okabe and Ito.
func Colour(i int) color.NRGBA {
	set := []color.NRGBA{
		{0, 0, 0, 255}, {0, 114, 178, 255}, {213, 94, 0, 255}, {0, 158, 115, 255},
		{204, 121, 167, 255}, {230, 159, 0, 255}, {86, 180, 233, 255}, {130, 130, 130, 255},
	}
	return set[i%len(set)]
}

const (
	panelWidth, panelHeight vg.Length = 215, 190
	narrowest               vg.Length = 540
	margin, lineHeight      vg.Length = 12, 15
	dotsPerInch                       = 144
)

// Trim drops the rows and columns that have no curve, and reports whether any are left.
func (f *Figure) Trim() bool {
	filled := func(p Panel) bool { return len(p.Curves) > 0 }
	f.Panels = slices.DeleteFunc(f.Panels, func(row []Panel) bool { return !slices.ContainsFunc(row, filled) })
	if len(f.Panels) == 0 {
		return false
	}
	for column := range slices.Backward(f.Panels[0]) {
		if !slices.ContainsFunc(f.Panels, func(row []Panel) bool { return filled(row[column]) }) {
			for i, row := range f.Panels {
				f.Panels[i] = slices.Delete(row, column, column+1)
			}
		}
	}
	return true
}

// PNG writes a trimmed figure as a picture.
func (f *Figure) PNG(w io.Writer) error {
	canvas := vgimg.NewWith(vgimg.UseWH(f.size()), vgimg.UseDPI(dotsPerInch))
	f.draw(draw.New(canvas))
	_, err := vgimg.PngCanvas{Canvas: canvas}.WriteTo(w)
	return err
}

// SVG writes a trimmed figure as vectors. There is no PDF, since gonum's garbles every letter beyond ASCII.
func (f *Figure) SVG(w io.Writer) error {
	canvas := vgsvg.New(f.size())
	page := draw.New(canvas)
	page.SetColor(color.White)
	page.Fill(page.Path())
	f.draw(page)
	var svg strings.Builder
	if _, err := canvas.WriteTo(&svg); err != nil {
		return err
	}
	// Arial has the same widths, and is on the computers that lack Liberation.
	_, err := io.WriteString(w, strings.ReplaceAll(svg.String(), "font-family:Liberation Sans", "font-family:Liberation Sans,Arial,sans-serif"))
	return err
}

func lettering(size vg.Length) text.Style {
	return text.Style{
		Color: color.Black, Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}, Handler: plot.DefaultTextHandler,
	}
}

func (f *Figure) width() vg.Length {
	return max(narrowest, panelWidth*vg.Length(len(f.Panels[0]))+4*margin)
}

func (f *Figure) size() (width, height vg.Length) {
	_, above := f.flow(f.legendItems())
	_, below := f.flow(f.captionItems())
	return f.width(), panelHeight*vg.Length(len(f.Panels)) + above + below + lineHeight + 4*margin
}

// item is a word of the caption, or a key of the legend.
type item struct {
	words  string
	colour color.Color
}

const swatch vg.Length = 20

func (f *Figure) legendItems() (items []item) {
	for _, key := range f.Legend {
		items = append(items, item{key.Name + "    ", key.Colour})
	}
	return items
}

func (f *Figure) captionItems() (items []item) {
	for word := range strings.FieldsSeq(f.Caption) {
		items = append(items, item{words: word + " "})
	}
	return items
}

// flow sets items in lines, and gives each one's place from the top left.
func (f *Figure) flow(items []item) (places []vg.Point, height vg.Length) {
	var x vg.Length
	for i, it := range items {
		width := lettering(9).Width(it.words)
		if it.colour != nil {
			width += swatch
		}
		if i == 0 || x+width > f.width()-2*margin {
			x, height = 0, height+lineHeight
		}
		places, x = append(places, vg.Point{X: x, Y: -height}), x+width
	}
	return places, height
}

func (f *Figure) drawItems(c draw.Canvas, top vg.Length, items []item) {
	places, _ := f.flow(items)
	for i, it := range items {
		at := places[i].Add(vg.Point{X: c.Min.X, Y: top})
		if it.colour != nil {
			c.StrokeLine2(draw.LineStyle{Color: it.colour, Width: 2}, at.X, at.Y+4, at.X+swatch-4, at.Y+4)
			at.X += swatch
		}
		c.FillText(lettering(9), at, it.words)
	}
}

func (f *Figure) draw(page draw.Canvas) {
	c := draw.Crop(page, margin, -margin, margin, -margin)
	_, above := f.flow(f.legendItems())
	_, below := f.flow(f.captionItems())
	c.FillText(lettering(13), vg.Point{X: c.Min.X, Y: c.Max.Y - lineHeight}, f.Title)
	f.drawItems(c, c.Max.Y-lineHeight-2, f.legendItems())
	f.drawItems(c, c.Min.Y+below, f.captionItems())

	plots := make([][]*plot.Plot, len(f.Panels))
	for i, row := range f.Panels {
		for j, panel := range row {
			plots[i] = append(plots[i], f.plot(panel, f.extent(i), j == 0, i == len(f.Panels)-1))
		}
	}
	tiles := draw.Tiles{Rows: len(plots), Cols: len(plots[0]), PadX: 8, PadY: 10}
	for i, row := range plot.Align(plots, tiles, draw.Crop(c, 0, 0, below+margin/2, -above-lineHeight-margin)) {
		for j, tile := range row {
			plots[i][j].Draw(tile)
		}
	}
}
