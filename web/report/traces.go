package report

import (
	"math"
	"slices"

	"tiltwatch/device"
	"tiltwatch/stream"
	"tiltwatch/stream/alert"
	"tiltwatch/web/report/internal/chart"
	"tiltwatch/web/report/internal/sheet"
)

// gutter is the room left of a plot for its labels.
const gutter = 34

const traceWidth = 0.45

// An interval from longInterval on is drawn level, since a slope would pass for a gradual slowing.
const longInterval = 2 * second

// channel is a panel of a trace.
type channel struct {
	name, unit string
	// leastSpan keeps a steady signal from being blown up into a restless one.
	leastSpan float64
	signals   []signal
}

type signal struct {
	of     func(device.Beat) float64
	colour sheet.Colour
	// spansInterval is set for a value that belongs to the whole time since the beat before.
	spansInterval bool
}

func (t *test) channels() []channel {
	rate := channel{"Rate", "bpm", 30, []signal{{device.Beat.Rate, sheet.Ink, true}}}
	const dark, light, brown = 0x005c99, 0x6f9dc0, 0x8a4b00
	switch {
	case t.meanOnly():
		return []channel{{"Mean", "mmHg", 40, []signal{{meanOf, dark, false}}}, rate}
	case t.hasSystolic:
		return []channel{{"Pressure", "mmHg", 40, []signal{{systolicOf, dark, false}, {diastolicOf, light, false}, {meanOf, brown, false}}}, rate}
	}
	return []channel{rate}
}

// overview is a trace across the page, with a lane for each of the windows, the markers and the alerts that it has.
func (t *test) overview(p period, height float64) *sheet.Figure {
	return t.withLanes(p, sheet.Width, height, 10,
		laneSpec{"Windows", slices.ContainsFunc(t.result.Windows, func(w stream.Window) bool { return isNamed(&w) && w.Beats > 0 }), t.windowLane},
		t.remarksIn(p),
		laneSpec{"Alerts", slices.ContainsFunc(t.alerts, func(a alert.Alert) bool { return p.holds(a.Time) }), t.alertLane})
}

// detail is a short trace with a lane for its markers.
func (t *test) detail(p period, width, height float64) *sheet.Figure {
	return t.withLanes(p, width, height, int(width/40), t.remarksIn(p))
}

type laneSpec struct {
	name string
	used bool
	draw func(chart.Plot, period)
}

func (t *test) remarksIn(p period) laneSpec {
	return laneSpec{"Marks", slices.ContainsFunc(t.remarks(), func(m device.Marker) bool { return p.holds(m.Time) }), t.remarkLane}
}

// withLanes gives the trace the room of any lane that would be empty.
func (t *test) withLanes(p period, width, height float64, ticks int, lanes ...laneSpec) *sheet.Figure {
	from, to := t.beatsIn(p)
	lanes = slices.DeleteFunc(lanes, func(l laneSpec) bool { return !l.used || from == to })
	f := t.trace(p, width, height-float64(len(lanes))*laneHeight, ticks)
	for _, l := range lanes {
		l.draw(t.lane(f, p, l.name), p)
	}
	return f
}

func (t *test) timeAxis(p period, ticks int) chart.Axis {
	return chart.Time(p.from.Float(), p.to.Float(), t.result.Start.Float(), ticks, func(s float64) string { return t.clock(device.FromFloat(s)) })
}

// trace draws the raw beats of a period under a strip that names the phases.
func (t *test) trace(p period, width, height float64, ticks int) *sheet.Figure {
	const between, tickLabels = 7, 10.5
	f := &sheet.Figure{Width: width, Height: height, Description: "Raw beats from " + t.clock(p.from) + " to " + t.clock(p.to)}
	if from, to := t.beatsIn(p); from == to {
		chart.Plot{Figure: f, Width: width, Height: height}.Say("No beats were recorded here.")
		return f
	}
	axis, channels := t.timeAxis(p, ticks), t.channels()
	all := chart.Plot{Figure: f, Left: gutter, Top: laneHeight, Width: width - gutter, Height: height - laneHeight - tickLabels, X: axis}
	t.shadePhases(all, p)
	t.shadePauses(all, p)
	for i, c := range channels {
		plot := all
		plot.Height = (all.Height+between)/float64(len(channels)) - between
		plot.Top += float64(i) * (plot.Height + between)
		if i < len(channels)-1 {
			plot.X = axis.Unlabelled()
		}
		t.drawChannel(plot, p, c)
	}
	t.markMoments(all, p)
	t.labelPauses(all, p)
	return f
}

func (t *test) drawChannel(plot chart.Plot, p period, c channel) {
	low, high := t.valueRange(p, c)
	if low > high {
		plot.Say(c.name + " was not recorded here.")
		return
	}
	plot.Y = chart.Linear(low, high, min(7, max(3, int(plot.Height/14))))
	plot.Grid()
	plot.Upright(chart.Lettering, 7, plot.Top+plot.Height/2, c.name+", "+c.unit)
	for _, s := range c.signals {
		t.drawSignal(plot, p, s)
	}
}

// valueRange holds every low value, since a pause or a collapse is one beat. A few stray high ones may lie beyond it.
func (t *test) valueRange(p period, c channel) (low, high float64) {
	const strayShare, headroom = 0.01, 1.2
	low, high = math.Inf(1), math.Inf(-1)
	for _, s := range c.signals {
		if values := t.sorted(p, s.of); len(values) > 0 {
			last := len(values) - 1
			low, high = min(low, values[0]), max(high, min(values[last], headroom*values[last-int(strayShare*float64(last))]))
		}
	}
	if lacking := c.leastSpan - (high - low); lacking > 0 && low <= high {
		low, high = max(0, low-lacking/2), high+lacking/2
	}
	return low, high
}

func (t *test) drawSignal(plot chart.Plot, p period, s signal) {
	const roomForDots = 0.45 // points of width for each beat
	from, to := t.beatsIn(p)
	var line chart.Trace
	var dots []sheet.Point
	beyond := math.Inf(-1)
	for i := from; i < to; i++ {
		b := t.beats[i]
		v := s.of(b)
		if v == 0 || t.Record.Marks(i).Gap || t.isPause(b) {
			line.Break()
		}
		if v == 0 {
			continue
		}
		if interval := b.RR / 1000; s.spansInterval && interval >= longInterval && i > 0 {
			line.Add(plot.At(max(b.Time-interval, t.beats[i-1].Time).Float(), v))
		}
		point := plot.At(b.Time.Float(), v)
		if line.Add(point); s.spansInterval && t.isPause(b) {
			line.Break()
		}
		if plot.Width/float64(to-from) >= roomForDots || t.isPause(b) {
			dots = append(dots, point)
		}
		if v > plot.Y.Max && point.X > beyond+1 {
			plot.Fill(s.colour, 1, triangle(point.X, plot.Top, 2.5))
			beyond = point.X
		}
	}
	plot.Line(sheet.Pen{Colour: s.colour, Width: traceWidth}, line.Lines()...)
	plot.Dots(s.colour, 1.15, dots)
}

// triangle stands on the point given.
func triangle(x, y, size float64) []sheet.Point {
	return []sheet.Point{{X: x - size/1.7, Y: y}, {X: x + size/1.7, Y: y}, {X: x, Y: y - size}, {X: x - size/1.7, Y: y}}
}

func (t *test) shadePhases(plot chart.Plot, p period) {
	if t.unmarked() {
		return
	}
	for i, phase := range t.result.Phases {
		shown := t.phasePeriod(i).within(p)
		left, right := plot.Across(shown.from.Float()), plot.Across(shown.to.Float())
		if phase.Upright && right > left {
			plot.Fill(0xeceff3, 1, sheet.Box(left, 0, right-left, plot.Bottom()))
		}
		style := bold(6.5)
		for _, name := range []string{t.phaseName(i), sentence(phase.Name), shortPhaseNames[phase.Name]} {
			if style.Width(name)+4 < right-left {
				plot.Label(style, left+2.5, laneHeight-2.8, sheet.Left, name)
				break
			}
		}
	}
}

var shortPhaseNames = map[stream.PhaseName]string{stream.Nitroglycerine: "NTG", stream.Recovery: "Rec."}

// markMoments draws a line at each change of phase, and a dashed one at each faint.
func (t *test) markMoments(plot chart.Plot, p period) {
	mark := func(pen sheet.Pen, at device.Milli, top float64) {
		if x := plot.Across(at.Float()); p.holds(at) {
			plot.Line(pen, sheet.Segment(x, top, x, plot.Bottom()))
		}
	}
	for _, phase := range t.result.Phases[1:] {
		mark(sheet.Pen{Colour: sheet.Muted, Width: 0.5}, phase.Start, 0)
	}
	for _, at := range t.faints() {
		mark(sheet.Pen{Colour: alarmColour, Width: 0.9, Dash: []float64{2, 2.2}}, at, plot.Top)
	}
}
