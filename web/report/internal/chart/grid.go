package chart

import (
	"math"
	"slices"

	"tiltwatch/web/report/internal/sheet"
)

// Grid is rows of panels with the same axes, as a figure of its own.
type Grid struct {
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

// Distinct gives the i-th of a set of colours that colour-blind readers can tell apart, after Okabe and Ito.
func Distinct(i int) sheet.Colour {
	set := []sheet.Colour{0x000000, 0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x828282}
	return set[i%len(set)]
}

const (
	panelWidth, panelHeight = 150, 100
	narrowest               = 430
	margin, leftGutter      = 10, 52
	// Around a panel are its title, and the labels of its ticks.
	panelHead, panelFoot, panelGap = 14, 14, 12
)

// Trim drops the rows and columns that have no curve, and reports whether any are left.
func (g *Grid) Trim() bool {
	filled := func(p Panel) bool { return len(p.Series) > 0 }
	g.Panels = slices.DeleteFunc(g.Panels, func(row []Panel) bool { return !slices.ContainsFunc(row, filled) })
	if len(g.Panels) == 0 {
		return false
	}
	for column := range slices.Backward(g.Panels[0]) {
		if !slices.ContainsFunc(g.Panels, func(row []Panel) bool { return filled(row[column]) }) {
			for i, row := range g.Panels {
				g.Panels[i] = slices.Delete(row, column, column+1)
			}
		}
	}
	return true
}

// Figure draws a trimmed grid.
func (g *Grid) Figure() *sheet.Figure {
	columns := float64(len(g.Panels[0]))
	f := &sheet.Figure{Width: max(narrowest, margin+leftGutter+columns*(panelWidth+panelGap)), Description: g.Title}
	inner := f.Width - 2*margin
	f.Label(sheet.Style{Size: 10, Bold: true, Colour: sheet.Ink}, margin, margin+9, sheet.Left, g.Title)
	legend := Legend(inner, g.Legend...)
	f.Include(legend, margin, margin+14)
	top, step := margin+17+legend.Height, (f.Width-margin-leftGutter)/columns
	for row := range g.Panels {
		top = g.drawRow(Plot{Figure: f, Left: margin + leftGutter, Top: top + panelHead, Width: step - panelGap, Height: panelHeight}, row, step)
	}
	f.Paragraph(sheet.Small, margin, top+margin, inner, sheet.Left, g.Caption)
	f.Height = top + 2*margin + sheet.Height(sheet.Text{Style: sheet.Small, Body: g.Caption}, inner)
	return f
}

// drawRow starts from the place of the first plot, and gives where the row ends.
func (g *Grid) drawRow(p Plot, row int, step float64) (bottom float64) {
	p.X, p.Y = g.axes(row)
	p.Upright(sheet.Body, margin+8, p.Top+p.Height/2, g.YLabel)
	for column, panel := range g.Panels[row] {
		bottom = panel.draw(p, g.Level, g.mostBars(), column == 0) + panelFoot
		if row == len(g.Panels)-1 {
			p.Label(sheet.Body, p.Left+p.Width/2, bottom+4, sheet.Centre, g.XLabel)
		}
		p.Left, p.Y = p.Left+step, p.Y.Unlabelled()
	}
	return bottom
}

func (g *Grid) mostBars() (most int) {
	for _, p := range slices.Concat(g.Panels...) {
		for _, s := range p.Strips {
			most = max(most, len(s.Bars))
		}
	}
	return most
}

func (g *Grid) axes(row int) (x, y Axis) {
	left, right, low, high := math.Inf(1), math.Inf(-1), math.Inf(1), math.Inf(-1)
	if g.Level != nil {
		low, high = *g.Level, *g.Level
	}
	for i, panels := range g.Panels {
		for _, p := range panels {
			for _, s := range p.Series {
				below, above := s.bounds()
				for j, at := range s.X {
					if left, right = min(left, at), max(right, at); i == row || !g.ScaleByRow {
						low, high = min(low, below[j]), max(high, above[j])
					}
				}
			}
		}
	}
	if low > high || left > right { // series with no points
		low, high, left, right = 0, 1, 1, 2
	}
	pad := max(0.05*(high-low), 1e-4)
	return g.xAxis(left, right), Tight(low-pad, high+pad, 5)
}

func (g *Grid) xAxis(left, right float64) Axis {
	switch {
	case g.XNames != nil:
		named := Axis{Min: -0.5, Max: float64(len(g.XNames)) - 0.5}
		for i, name := range g.XNames {
			named.Ticks = append(named.Ticks, Tick{float64(i), name})
		}
		return named
	case g.LogX:
		return OneTwoFive(left, max(right, 1.1*left))
	}
	return Tight(left, max(right, left+1), 6)
}
