package report

import (
	"cmp"

	"tiltwatch/device"
	"tiltwatch/web/report/internal/chart"
	"tiltwatch/web/report/internal/sheet"
)

// mm is a millimetre in points.
const mm = 72 / 25.4

const (
	paperSpeed = 25 // mm/s
	// The colours of ECG paper.
	fineGrid, boldGrid sheet.Colour = 0xf7d9d6, 0xe59a94
)

// stripRow draws the lanes on ECG paper, with the beats above and the times below.
func (t *test) stripRow(lanes []waveLane, row period) *sheet.Figure {
	const head, foot = 11, 13
	width := (row.to - row.from).Float() * paperSpeed * mm
	figure := &sheet.Figure{Width: sheet.Width, Height: head + foot, Description: "Waves from " + t.clock(row.from) + " to " + t.clock(row.to)}
	paper := chart.Plot{Figure: figure, Left: sheet.Width - width, Top: head, Width: width, X: chart.Axis{Min: row.from.Float(), Max: row.to.Float()}}
	for _, lane := range lanes {
		paper.Height += lane.height * mm
	}
	figure.Height += paper.Height
	drawPaper(paper)
	plot := paper
	for _, lane := range lanes {
		plot.Height, plot.Y = lane.height*mm, lane.axis(row)
		lane.draw(plot, row)
		plot.Top = plot.Bottom()
	}
	for at := row.from; at < row.to; at += second {
		paper.Label(chart.Lettering, paper.Across(at.Float()), paper.Bottom()+8, sheet.Centre, t.clock(at))
	}
	t.markFoundBeats(paper, row)
	t.markOnPaper(paper, row)
	return figure
}

func drawPaper(p chart.Plot) {
	var lines [2][][]sheet.Point // every fifth is in the first
	for i := 0; float64(i) < p.Width/mm+0.5; i++ {
		x := p.Left + float64(i)*mm
		lines[min(1, i%5)] = append(lines[min(1, i%5)], sheet.Segment(x, p.Top, x, p.Bottom()))
	}
	for i := 0; float64(i) < p.Height/mm+0.5; i++ {
		y := p.Top + float64(i)*mm
		lines[min(1, i%5)] = append(lines[min(1, i%5)], sheet.Segment(p.Left, y, p.Left+p.Width, y))
	}
	p.Line(sheet.Pen{Colour: fineGrid, Width: 0.2}, lines[1]...)
	p.Line(sheet.Pen{Colour: boldGrid, Width: 0.4}, lines[0]...)
}

// draw leaves the line open wherever samples are missing, and greys that time.
func (l *waveLane) draw(plot chart.Plot, row period) {
	var trace chart.Trace
	last := row.from.Float()
	reach := func(at float64) {
		if at-last <= 1.5/l.Rate {
			return
		}
		trace.Break()
		left, right := plot.Across(last), plot.Across(at)
		plot.Fill(sheet.Rule, 0.7, sheet.Box(left, plot.Top, right-left, plot.Height))
		if words := "no samples"; right-left > chart.Lettering.Width(words) {
			plot.Label(chart.Lettering, (left+right)/2, plot.Top+plot.Height/2+2, sheet.Centre, words)
		}
	}
	for at, v := range l.values(row) {
		reach(at)
		trace.Add(plot.At(at, v))
		last = at
	}
	reach(row.to.Float())
	backedLabel(plot, plot.Left+2, plot.Top+7.5, l.caption())
	ink := sheet.Pen{Colour: sheet.Ink, Width: 0.6}
	plot.Line(ink, trace.Lines()...)
	switch l.Kind {
	case device.ECG: // the step of 1 mV that begins any strip
		base, top := plot.Bottom()-5*mm, plot.Bottom()-5*mm-plot.Height/l.span
		plot.Line(ink, []sheet.Point{{X: 0, Y: base}, {X: 3, Y: base}, {X: 3, Y: top}, {X: 10, Y: top}, {X: 10, Y: base}, {X: 13, Y: base}})
	case device.Pressure:
		for v := plot.Y.Min; v < plot.Y.Max; v += l.span / 4 {
			plot.Label(chart.Lettering, plot.Left-2, min(plot.Bottom(), plot.At(0, v).Y+2.2), sheet.Right, number(v, 0))
		}
	}
}

func backedLabel(plot chart.Plot, x, base float64, text string) {
	style := sheet.Style{Size: 6.5, Bold: true, Colour: sheet.Ink}
	x = min(x, plot.Left+plot.Width-style.Width(text)-2)
	plot.Fill(sheet.White, 0.8, sheet.Box(x-1, base-6, style.Width(text)+2, 7.5))
	plot.Label(style, x, base, sheet.Left, text)
}

func (t *test) markFoundBeats(paper chart.Plot, row period) {
	for _, b := range t.beats {
		if x := paper.Across(b.Time.Float()); row.holds(b.Time) {
			paper.Fill(sheet.Ink, 1, []sheet.Point{{X: x - 2, Y: paper.Top - 4.5}, {X: x + 2, Y: paper.Top - 4.5}, {X: x, Y: paper.Top - 0.5}})
		}
		left, right := paper.Across((b.Time - b.RR/1000).Float()), paper.Across(b.Time.Float())
		if right-left < 20 {
			continue
		}
		style := chart.Lettering
		if t.isPause(b) {
			style.Bold, style.Colour = true, alarmColour
		}
		paper.Label(style, (left+right)/2, paper.Top-2, sheet.Centre, number(b.RR.Float(), 0))
	}
}

func (t *test) markOnPaper(paper chart.Plot, row period) {
	markers := t.result.Markers
	if at, _, how, ok := t.faint(); ok && len(t.markers(device.Syncope)) == 0 {
		markers = append([]device.Marker{{Time: at, Label: "Faint, " + how}}, markers...)
	}
	var level int
	for _, m := range markers {
		if x := paper.Across(m.Time.Float()); row.holds(m.Time) {
			paper.Line(sheet.Pen{Colour: sheet.Muted, Width: 0.6, Dash: []float64{2, 2}}, sheet.Segment(x, paper.Top, x, paper.Bottom()))
			backedLabel(paper, x+2, paper.Bottom()-2-8*float64(level%2), chart.Lettering.Shorten(cmp.Or(m.Label, m.Kind.Label()), 120, 1))
			level++
		}
	}
}
