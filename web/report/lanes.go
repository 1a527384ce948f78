package report

import (
	"fmt"
	"math"

	"tiltwatch/stream/alert"
	"tiltwatch/web/report/internal/chart"
	"tiltwatch/web/report/internal/sheet"
)

const (
	laneHeight               = 9.75
	alarmColour sheet.Colour = 0xb3261e
)

// windowPens has the page's Okabe-Ito hues, and a dash for each that tells them apart in grey.
var windowPens = map[string]sheet.Pen{
	"H":  {Colour: 0x56b4e9, Width: 1.3},
	"T1": {Colour: 0xe69f00, Width: 1.1, Dash: []float64{5, 2.4}},
	"T2": {Colour: 0x009e73, Width: 1.1, Dash: []float64{2, 2.2}},
	"T3": {Colour: 0xcc79a7, Width: 1.1, Dash: []float64{5, 2.4, 0.1, 2.4}},
	"N":  {Colour: 0xd55e00, Width: 1.2, Dash: []float64{0.1, 2.2}},
}

func penOf(window string) sheet.Pen {
	if pen, ok := windowPens[window]; ok {
		return pen
	}
	return sheet.Pen{Colour: sheet.Muted, Width: 1}
}

// lane adds a named strip at the foot of a figure.
func (t *test) lane(f *sheet.Figure, p period, name string) chart.Plot {
	plot := chart.Plot{Figure: f, Left: gutter, Top: f.Height + 1, Width: f.Width - gutter, Height: laneHeight - 2, X: t.timeAxis(p, 1)}
	f.Height += laneHeight
	f.Label(chart.Lettering, 0, plot.Bottom()-1.5, sheet.Left, name)
	f.Fill(sheet.Tint, 1, sheet.Box(plot.Left, plot.Top, plot.Width, plot.Height))
	return plot
}

func (t *test) windowLane(lane chart.Plot, p period) {
	style := bold(6.5)
	free := 0.0
	for _, w := range t.result.Windows {
		pen, named := windowPens[w.Name]
		if !named || w.Beats == 0 || *w.End < p.from || *w.Start > p.to {
			continue
		}
		left, right := lane.Across(w.Start.Float()), lane.Across(w.End.Float())
		lane.Fill(pen.Colour, 0.6, sheet.Box(left, lane.Top, max(0.5, right-left-0.7), lane.Height))
		if x, width := max(left+2, free), style.Width(w.Name); x+width < right {
			lane.Label(style, x, lane.Bottom()-1.5, sheet.Left, w.Name)
			free = x + width + 3
		}
	}
}

// remarkLane ticks every marker, and gives it its number where the next leaves room.
func (t *test) remarkLane(lane chart.Plot, p period) {
	style := sheet.Style{Size: 6.5, Colour: sheet.Ink}
	remarks, last := t.remarks(), math.Inf(-1)
	for i, m := range remarks {
		if !p.holds(m.Time) {
			continue
		}
		x, label := lane.Across(m.Time.Float()), fmt.Sprint(i+1)
		next := lane.Left + lane.Width + sheet.Gutter
		if i+1 < len(remarks) && p.holds(remarks[i+1].Time) {
			next = lane.Across(remarks[i+1].Time.Float())
		}
		if x-last > 0.5 {
			lane.Line(sheet.Pen{Colour: sheet.Ink, Width: 0.6}, sheet.Segment(x, lane.Top+0.3, x, lane.Bottom()-0.3))
		}
		switch room := style.Width(label) + 2; {
		case next-x > room:
			lane.Label(style, x+1.3, lane.Bottom()-1.5, sheet.Left, label)
		case x-max(last, lane.Left) > 2*room:
			lane.Label(style, x-1.3, lane.Bottom()-1.5, sheet.Right, label)
		}
		last = x
	}
}

// alertLane has a filled triangle for each high alert, over an open one for each other.
func (t *test) alertLane(lane chart.Plot, p period) {
	var high, others [][]sheet.Point
	drawn := map[string]bool{}
	for _, a := range t.alerts {
		x := lane.Across(a.Time.Float())
		place := fmt.Sprint(int(x), a.Priority)
		if !p.holds(a.Time) || drawn[place] {
			continue
		}
		drawn[place] = true
		if a.Priority == alert.High {
			high = append(high, triangle(x, lane.Bottom()-0.7, 6.3))
		} else {
			others = append(others, triangle(x, lane.Bottom()-1, 4.5))
		}
	}
	lane.Line(sheet.Pen{Colour: sheet.Muted, Width: 0.5}, others...)
	lane.Fill(alarmColour, 1, high...)
}
