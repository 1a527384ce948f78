package report

import (
	"math"
	"slices"

	"tiltwatch/web/report/internal/chart"
	"tiltwatch/web/report/internal/sheet"
)

// series is one stretch's line in a panel, or the reason why it has none.
type series struct {
	x, y   []float64
	reason string
}

// panel is one of the plots that all stretches share.
type panel struct {
	measure, xLabel string
	of              func(stretch) series
	// axes gets every x and every y.
	axes func(x, y []float64) (chart.Axis, chart.Axis)
}

var panels = []panel{
	{"density", "frequency, Hz", func(s stretch) series {
		if p := s.RR.Spectrum.Value; p != nil {
			return series{x: p.Hz, y: p.Density}
		}
		return series{reason: s.RR.Spectrum.Reason}
	}, func(x, y []float64) (chart.Axis, chart.Axis) {
		const depth = 1e-5
		top := max(1, slices.Max(y))
		return chart.Fixed(0, slices.Max(x), 0, 0.1, 0.2, 0.3, 0.4, 0.5, 1, 2), chart.Decades(max(slices.Min(y), depth*top), top)
	}},
	{"fractal_alpha", "time scale τ, s", func(s stretch) series {
		if f := s.RR.Fractal.Value; f != nil {
			return series{x: f.Tau, y: f.Alpha}
		}
		return series{reason: s.RR.Fractal.Reason}
	}, func(x, y []float64) (chart.Axis, chart.Axis) {
		scales := chart.OneTwoFive(0.99*slices.Min(x), 1.01*slices.Max(x))
		return scales, chart.Linear(min(0, slices.Min(y)), max(1.5, slices.Max(y)), 4)
	}},
	{"share", "change, ms", func(s stretch) series {
		if d := s.Increments.Value; d != nil {
			return series{x: d.Delta, y: d.Share}
		}
		return series{reason: s.Increments.Reason}
	}, func(_, y []float64) (chart.Axis, chart.Axis) {
		return chart.Fixed(-100, 100, -100, -50, 0, 50, 100), chart.Decades(max(1e-4, slices.Min(y)), 1)
	}},
}

var panelTitle = bold(7.5)

func variabilityPlots(stretches []stretch) sheet.Block {
	const head, height, foot, margin = 12, 75, 21, 5
	f := &sheet.Figure{Width: sheet.Width, Height: head + height + foot, Description: "Spectrum, fractal spectrum and distribution of changes of RR"}
	columns := len(panels)
	if len(stretches) == 1 { // its Poincaré plot joins the row, and it needs no key
		columns++
	}
	place := func(i int) chart.Plot {
		step := (sheet.Width + margin) / float64(columns)
		return chart.Plot{Figure: f, Left: gutter + float64(i)*step, Top: head, Width: step - gutter - margin, Height: height}
	}
	for i, p := range panels {
		p.draw(place(i), stretches)
	}
	if len(stretches) == 1 {
		plot := place(len(panels))
		plot.X = poincareAxis(stretches)
		plot.Y, plot.Width = plot.X, height
		f.Upright(chart.Lettering, plot.Left-gutter+11, head+height/2, "next RR, ms")
		drawPoincare(plot, stretches[0])
		return f
	}
	var keys []chart.Key
	for _, s := range stretches {
		keys = append(keys, chart.Key{Label: s.name, Pen: s.pen})
	}
	return sheet.Stack{f, chart.Legend(sheet.Width, keys...), tight, poincarePlots(stretches)}
}

func (p panel) draw(plot chart.Plot, stretches []stretch) {
	plot.Label(panelTitle, plot.Left, plot.Top-4, sheet.Left, titleOf(p.measure))
	var x, y []float64
	for _, s := range stretches {
		line := p.of(s)
		x, y = append(x, line.x...), append(y, line.y...)
	}
	if len(x) == 0 {
		plot.Say(sentence(p.of(stretches[0]).reason))
		return
	}
	plot.X, plot.Y = p.axes(x, y)
	plot.Grid()
	plot.Label(chart.Lettering, plot.Left+plot.Width/2, plot.Bottom()+17, sheet.Centre, p.xLabel)
	for _, s := range stretches {
		line := p.of(s)
		plot.Curve(s.pen, line.x, line.y)
	}
}

func poincarePlots(stretches []stretch) *sheet.Figure {
	const head, foot, between, side = 12, 21, 15, 81
	f := &sheet.Figure{Width: sheet.Width, Height: head + side + foot, Description: "Poincaré plots of RR"}
	axis := poincareAxis(stretches)
	f.Upright(chart.Lettering, 7, head+side/2, "next RR, ms")
	for i, s := range stretches {
		plot := chart.Plot{Figure: f, Left: gutter + float64(i)*(side+between), Top: head, Width: side, Height: side, X: axis, Y: axis}
		if i > 0 {
			plot.Y = axis.Unlabelled()
		}
		drawPoincare(plot, s)
	}
	return f
}

// poincareAxis is one scale for all, so that the clouds can be compared.
func poincareAxis(stretches []stretch) chart.Axis {
	const margin = 15 // ms
	low, high := math.Inf(1), 0.0
	for _, s := range stretches {
		if p := s.Poincare.Value; p != nil {
			all := slices.Concat(p.RR, p.Next)
			low, high = min(low, slices.Min(all).Float()), max(high, slices.Max(all).Float())
		}
	}
	return chart.Tight(min(low, high)-margin, high+margin, 3)
}

func drawPoincare(plot chart.Plot, s stretch) {
	plot.Label(panelTitle, plot.Left, plot.Top-4, sheet.Left, s.name)
	plot.Label(chart.Lettering, plot.Left+plot.Width/2, plot.Bottom()+17, sheet.Centre, "Poincaré plot: RR, ms")
	plot.Grid()
	p := s.Poincare.Value
	if p == nil {
		plot.Say(sentence(s.Poincare.Reason))
		return
	}
	plot.Line(sheet.Pen{Colour: sheet.Rule, Width: 0.4}, sheet.Segment(plot.Left, plot.Bottom(), plot.Left+plot.Width, plot.Top))
	points := make([]sheet.Point, len(p.RR))
	for i := range points {
		points[i] = plot.At(p.RR[i].Float(), p.Next[i].Float())
	}
	plot.Dots(darker(s.pen.Colour), 1.1, points)
}
