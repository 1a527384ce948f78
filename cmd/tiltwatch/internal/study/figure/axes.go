package figure

import (
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
)

// extent is the ranges that panels share.
type extent struct {
	left, right, low, high float64
	// bars is the most in any strip.
	bars int
}

func (f *Figure) extent(row int) extent {
	e := extent{left: math.Inf(1), right: math.Inf(-1), low: math.Inf(1), high: math.Inf(-1), bars: 1}
	if f.Level != nil {
		e.low, e.high = *f.Level, *f.Level
	}
	for i, panels := range f.Panels {
		for _, p := range panels {
			e.take(p, i == row || !f.ScaleByRow)
		}
	}
	if e.low > e.high { // curves with no points
		e.low, e.high, e.left, e.right = 0, 1, 1, 2
	}
	if f.XNames != nil {
		e.left, e.right = -0.5, float64(len(f.XNames))-0.5
	}
	pad := max(0.05*(e.high-e.low), 1e-4)
	e.low, e.high = e.low-pad, e.high+pad
	return e
}

func (e *extent) take(p Panel, withY bool) {
	for _, c := range p.Curves {
		for i, x := range c.X {
			e.left, e.right = min(e.left, x), max(e.right, x)
			if withY {
				e.low, e.high = min(e.low, c.Y[i]-c.errorAt(i)), max(e.high, c.Y[i]+c.errorAt(i))
			}
		}
	}
	for _, s := range p.Strips {
		e.bars = max(e.bars, len(s.Bars))
	}
}

// barStep is the height of one bar, in units of y. The strips hang under the curves on the same axis.
func (e extent) barStep() float64 { return (e.high - e.low) / 26 }

func (e extent) stripTop(strip int) float64 {
	return e.low - e.barStep()*float64(strip*(max(2, e.bars)+1))
}

// barY is the middle of a bar, with the strip's bars centred in it.
func (e extent) barY(strip int, bar float64) float64 {
	return (e.stripTop(strip)+e.stripTop(strip+1))/2 + e.barStep()*(float64(e.bars-1)/2-bar)
}

func (f *Figure) plot(panel Panel, e extent, leftmost, lowest bool) *plot.Plot {
	p := plot.New()
	p.Title.Text, p.Title.Padding, p.Title.TextStyle.Font = panel.Title, 3, lettering(10).Font
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Tick.Label.Font = lettering(10).Font, lettering(8).Font
		axis.Padding, axis.Tick.Length = 0, 3
	}
	if leftmost {
		p.Y.Label.Text = f.YLabel
	}
	if lowest {
		p.X.Label.Text = f.XLabel
	}
	p.Add(drawing{panel, e, f.Level})
	p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = e.left, e.right, e.stripTop(len(panel.Strips)), e.high
	if f.LogX {
		p.X.Scale, p.X.Max = plot.LogScale{}, max(e.right, 1.1*e.left)
	}
	p.X.Tick.Marker = plot.ConstantTicks(f.xTicks(e))
	ticks := roundTicks(e.low, e.high)
	if len(panel.Strips) > 0 { // clear of the first strip's name
		ticks = slices.DeleteFunc(ticks, func(t plot.Tick) bool { return t.Value < e.low+e.barStep() })
	}
	for i, strip := range panel.Strips {
		if leftmost {
			ticks = append(ticks, plot.Tick{Value: e.barY(i, float64(e.bars-1)/2), Label: strip.Name})
		}
	}
	p.Y.Tick.Marker = plot.ConstantTicks(ticks)
	return p
}

func tick(v float64) plot.Tick { return plot.Tick{Value: v, Label: strconv.FormatFloat(v, 'g', 6, 64)} }

// oneTwoFive gives 1, 2 and 5 times each power of ten, from low to high.
func oneTwoFive(low, high float64) []float64 {
	var values []float64
	for power := int(math.Floor(math.Log10(low))); math.Pow10(power) <= high; power++ {
		values = append(values, math.Pow10(power), 2*math.Pow10(power), 5*math.Pow10(power))
	}
	return slices.DeleteFunc(values, func(v float64) bool { return v < low || v > high })
}

// roundTicks are multiples of a round step, so that 0 and 0.5 are among them.
func roundTicks(low, high float64) (ticks []plot.Tick) {
	span := max(high-low, 1e-6)
	step := oneTwoFive(span/7, span)[0]
	for i := int(math.Ceil(low / step)); float64(i)*step <= high; i++ {
		ticks = append(ticks, tick(float64(i)*step))
	}
	return ticks
}

func (f *Figure) xTicks(e extent) (ticks []plot.Tick) {
	switch {
	case f.XNames != nil:
		for i, name := range f.XNames {
			ticks = append(ticks, plot.Tick{Value: float64(i), Label: name})
		}
	case f.LogX:
		for _, v := range oneTwoFive(e.left, e.right) {
			ticks = append(ticks, tick(v))
		}
	default:
		ticks = roundTicks(e.left, e.right)
	}
	return ticks
}
