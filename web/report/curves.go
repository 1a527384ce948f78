package report

import (
	"slices"

	"tiltwatch/analysis"
	"tiltwatch/analysis/cohort"
	"tiltwatch/device/phrase"
	"tiltwatch/stream"
	"tiltwatch/web/report/internal/chart"
	"tiltwatch/web/report/internal/sheet"
)

// index is one of the three curves of a window.
type index struct {
	title, key string
	of         func(*stream.Window) (signal *stream.Signal, value, sd *analysis.Curve)
}

func (t *test) indices() []index {
	indices := []index{
		{"MI of RR", cohort.MIRR, func(w *stream.Window) (*stream.Signal, *analysis.Curve, *analysis.Curve) {
			return &w.RR.Signal, w.RR.MI, w.RR.MISD
		}},
		{"MI of SBP", cohort.MISBP, func(w *stream.Window) (*stream.Signal, *analysis.Curve, *analysis.Curve) {
			return &w.SBP, w.SBP.MI, w.SBP.MISD
		}},
		{"GPI of RR", cohort.GPI, func(w *stream.Window) (*stream.Signal, *analysis.Curve, *analysis.Curve) {
			return &w.RR.Signal, w.RR.GPI, w.RR.GPISD
		}},
	}
	if !t.hasSystolic {
		return slices.Delete(indices, 1, 2)
	}
	return indices
}

// curves has a column for each window and a row for each index, so that no curve is known by its colour alone.
func (t *test) curves(windows []*stream.Window) *sheet.Figure {
	const head, across, down, panelHeight, foot = 27, 9, 11, 80, 12
	f := &sheet.Figure{Width: sheet.Width, Description: "Asymmetry curves against q, by window"}
	indices := t.indices()
	rows, columns, gap := len(indices), len(windows), float64(across)
	single := len(windows) == 1
	if single {
		rows, columns, gap = 1, len(indices), gutter+across
	}
	f.Height = head + float64(rows)*(panelHeight+down) - down + foot
	width := (sheet.Width-gutter+gap)/float64(columns) - gap
	for i := range rows * columns {
		row, column := i/columns, i%columns
		w, of := windows[i%len(windows)], indices[i/len(windows)]
		plot := chart.Plot{
			Figure: f, Left: gutter + float64(column)*(width+gap), Top: head + float64(row)*(panelHeight+down), Width: width, Height: panelHeight,
			X: chart.Fixed(-5, 5, -4, -2, 0, 2, 4), Y: chart.Fixed(0, 1, 0, 0.25, 0.5, 0.75, 1),
		}
		if row == 0 {
			t.nameWindow(plot, w)
		}
		if row < rows-1 {
			plot.X = plot.X.Unlabelled()
		}
		if column == 0 || single {
			f.Upright(bold(7.5), plot.Left-gutter+7, plot.Top+panelHeight/2, of.title)
		} else {
			plot.Y = plot.Y.Unlabelled()
		}
		t.drawCurve(plot, w, of)
	}
	return f
}

func (t *test) nameWindow(plot chart.Plot, w *stream.Window) {
	plot.Label(bold(7.5), plot.Left, 8, sheet.Left, windowTitle(w))
	detail := phrase.Count(w.Beats, "beat")
	if w.Beats > 0 {
		detail += " from " + t.clock(*w.Start)
	}
	plot.Label(chart.Lettering, plot.Left, 17, sheet.Left, detail)
}

const noiseOpacity = 0.22

var noiseEdge = sheet.Pen{Colour: sheet.Muted, Width: 0.35}

func (t *test) drawCurve(plot chart.Plot, w *stream.Window, of index) {
	plot.Grid()
	signal, value, sd := of.of(w)
	if value == nil {
		plot.Say(sentence(noCurve(w, signal)))
		return
	}
	q := t.result.Q[:]
	t.drawReference(plot, w.Name, of.key)
	low, high := make([]float64, len(q)), make([]float64, len(q))
	for i := range q {
		low[i], high[i] = value[i]-2*sd[i], value[i]+2*sd[i]
	}
	colour := penOf(w.Name).Colour
	if t.Reference == nil {
		plot.Band(colour, noiseOpacity, q, low, high)
	} else { // colours and fills are then the groups'
		colour = sheet.Ink
		plot.Curve(noiseEdge, q, low)
		plot.Curve(noiseEdge, q, high)
	}
	plot.Level(sheet.Pen{Colour: sheet.Muted, Width: 0.4}, 0.5)
	plot.Curve(sheet.Pen{Colour: darker(colour), Width: 1.5}, q, value[:])
	if w.Provisional {
		style := bold(6.5)
		plot.Label(style, plot.Left+plot.Width/2, plot.Top+8, sheet.Centre, "provisional")
	}
}

// darker keeps a hue, and gives it the contrast that a line needs on paper.
func darker(c sheet.Colour) sheet.Colour {
	const kept = 75 // per cent
	return (c>>16*kept/100)<<16 | (c>>8&0xff*kept/100)<<8 | c&0xff*kept/100
}

func (t *test) curveKey() []sheet.Block {
	const noise = "± 2 SD expected between like windows of one person"
	line := sheet.Pen{Colour: sheet.Ink, Width: 1.5}
	if t.Reference == nil {
		return []sheet.Block{chart.Legend(sheet.Width, chart.Key{Label: "This test, " + noise, Pen: line, Opacity: noiseOpacity})}
	}
	return append([]sheet.Block{chart.Legend(sheet.Width, chart.Key{Label: "This test", Pen: line}, chart.Key{Label: noise, Pen: noiseEdge})}, t.referenceKey()...)
}
