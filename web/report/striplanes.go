package report

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"slices"
	"strings"

	"tiltwatch/device"
	"tiltwatch/web/report/internal/chart"
)

// The heights of lanes and the usual gain, in mm and mm/mV.
const ecgHeight, pulseHeight, usualGain = 25, 20, 10

// waveLane is one channel of a strip. All its rows have one scale, so a flat line between beats stays flat.
type waveLane struct {
	device.Channel
	runs []device.Samples
	// height is in mm, and span is what that stands for.
	height, span float64
	// floor is the value at the foot of a lane that is not an ECG's.
	floor float64
}

// waveLanes gives two leads at most, and the pressure or else the plethysmogram. A channel without values here gets none.
func waveLanes(channels []device.Channel, runs []device.Samples, p period) (lanes []waveLane) {
	ofKind := func(kind device.ChannelKind) (found []waveLane) {
		for place, channel := range channels {
			lane := waveLane{Channel: channel, runs: slices.DeleteFunc(slices.Clone(runs), func(s device.Samples) bool { return s.Channel != place })}
			if low, high := lane.extremes(p); channel.Kind == kind && low <= high {
				lane.scale(p)
				found = append(found, lane)
			}
		}
		return found
	}
	leads, pulses := ofKind(device.ECG), append(ofKind(device.Pressure), ofKind(device.Pleth)...)
	return slices.Concat(leads[:min(2, len(leads))], pulses[:min(1, len(pulses))])
}

// scale never raises an ECG's gain above the usual, nor closes in on a pressure.
func (l *waveLane) scale(p period) {
	low, high := l.extremes(p)
	switch l.height = pulseHeight; l.Kind {
	case device.ECG:
		l.height, l.span = ecgHeight, float64(ecgHeight)/usualGain
		for _, run := range l.runs {
			first := device.FromFloat(l.timeOf(run.First))
			for from := first - (first-p.from)%rowLength; from.Float() < l.timeOf(run.End()); from += rowLength {
				for low, high := l.extremes(period{from, from + rowLength}); high-low > l.span; {
					l.span *= 2
				}
			}
		}
	case device.Pressure:
		const step, least = 20, 80 // the least gives a square of 5 mm for each step
		l.floor = step * math.Floor(low/step)
		l.span = max(least, 2*step*math.Ceil((high-l.floor)/(2*step)))
		l.floor = min(l.floor, max(0, step*math.Round(((low+high)/2-l.span/2)/step)))
		l.floor = max(l.floor, step*math.Ceil((high-l.span)/step))
	default:
		l.span = cmp.Or(1.1*(high-low), 1)
		l.floor = (low + high - l.span) / 2
	}
}

// axis centres an ECG in each row, since its baseline wanders.
func (l *waveLane) axis(row period) chart.Axis {
	floor := l.floor
	if low, high := l.extremes(row); l.Kind == device.ECG && low <= high {
		floor = (low + high - l.span) / 2
	}
	return chart.Axis{Min: floor, Max: floor + l.span}
}

func (l *waveLane) caption() string {
	kind, scale := "Pleth", "no scale"
	switch l.Kind {
	case device.ECG:
		kind, scale = "ECG", fmt.Sprintf("%.3g mm/mV", l.height/l.span)
	case device.Pressure:
		kind, scale = "Pressure", "mmHg"
	}
	if name := chart.Lettering.Shorten(l.Name, 90, 1); !strings.HasPrefix(strings.ToLower(name), strings.ToLower(kind)) {
		kind += " " + name
	}
	return strings.TrimSpace(kind) + ", 25 mm/s, " + scale
}

// timeOf gives when the body gave a sample, in seconds.
func (l *waveLane) timeOf(sample int64) float64 { return float64(sample)/l.Rate - l.Delay.Float() }

// values gives the time and the value of each sample in a period that has one.
func (l *waveLane) values(p period) iter.Seq2[float64, float64] {
	return func(yield func(float64, float64) bool) {
		for _, run := range l.runs {
			for i := max(0, int((p.from.Float()-l.timeOf(run.First))*l.Rate)); i < len(run.Values); i++ {
				at, v := l.timeOf(run.First+int64(i)), float64(run.Values[i])
				if at > p.to.Float() {
					break
				}
				if at >= p.from.Float() && !math.IsNaN(v-v) && !yield(at, v) {
					return
				}
			}
		}
	}
}

// extremes gives them the wrong way round where there are no values.
func (l *waveLane) extremes(p period) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, v := range l.values(p) {
		low, high = min(low, v), max(high, v)
	}
	return low, high
}
