package samples

import (
	"math"
	"slices"

	"tiltwatch/analysis"
)

// look is what a few seconds of a signal resemble.
type look int

const (
	looksFlat look = iota
	// looksHeld changes only in steps, as a value for each beat does.
	looksHeld
	looksECG
	looksPulse
	looksOther
	looks
)

// glance is one window's look, with its middle value and the height of its beats.
type glance struct {
	look          look
	level, height float64
}

func glanceAt(values []float32, rate float64) glance {
	changes, low, high := 0, values[0], values[0]
	for i, v := range values[1:] {
		if v != values[i] {
			changes, low, high = changes+1, min(low, v), max(high, v)
		}
	}
	const mostBeatsASecond = 4
	switch {
	case changes == 0:
		return glance{looksFlat, float64(low), 0}
	case float64(changes) <= mostBeatsASecond*float64(len(values))/rate:
		return glance{looksHeld, float64(low+high) / 2, float64(high - low)}
	}
	x, rate := smooth(values, rate)
	g := glance{looksOther, median(slices.Clone(x)), float64(high - low)}
	// A spike stands above or below the wave on both sides of it. A step or an upstroke does not.
	reach := int(math.Round(0.05 * rate))
	up, down, moves, rises, falls := make([]float64, len(x)), make([]float64, len(x)), make([]float64, len(x)), make([]float64, len(x)), make([]float64, len(x))
	for i := reach; i < len(x)-reach; i++ {
		before, after := x[i]-x[i-reach], x[i]-x[i+reach]
		up[i], down[i], moves[i] = min(before, after), -max(before, after), math.Abs(before)
		rises[i], falls[i] = before-after, after-before
	}
	rise, risesRecur := peaks(rises, rate)
	fall, _ := peaks(falls, rate)
	usual, sharpest := median(moves), 0.0
	// Between a trigger's spikes nothing moves, while an ECG has its P and T waves.
	lively := moves[len(moves)*3/4]
	for _, side := range [][]float64{up, down} {
		spike, recurs := peaks(side, rate)
		if sharpest = max(sharpest, spike); recurs && spike > 4*usual && spike < 150*lively && spike > 0.5*max(rise, fall) {
			g.look, g.height = looksECG, spike
			return g
		}
	}
	// A pulse rises faster than it falls, and falls for most of the time.
	if risesRecur && rise > 1.2*fall && fall > 0.1*rise && sharpest < 0.5*rise && median(rises) < 0 {
		g.look, g.height = looksPulse, rise
	}
	return g
}

// smooth thins the values to under 250 Hz, and averages over 20 ms, which takes out mains hum.
func smooth(values []float32, rate float64) ([]float64, float64) {
	step, width := max(1, int(rate/125)), max(1, int(math.Round(rate/50)))
	x := make([]float64, 0, len(values)/step)
	for i := 0; i+width <= len(values); i += step {
		sum := 0.0
		for _, v := range values[i : i+width] {
			sum += float64(v)
		}
		x = append(x, sum/float64(width))
	}
	return x, rate / float64(step)
}

// peaks gives the usual height of the tall peaks of x, and whether they recur as heartbeats do.
func peaks(x []float64, rate float64) (height float64, recur bool) {
	var tallest, heights, intervals []float64
	for stretch := range slices.Chunk(x, int(2*rate)) {
		tallest = append(tallest, slices.Max(stretch))
	}
	threshold, apart, last := 0.55*median(tallest), int(0.25*rate), -1
	for i, v := range x {
		if v <= threshold || v <= 0 || last >= 0 && i-last < apart || v < slices.Max(x[max(0, i-apart):min(len(x), i+apart)]) {
			continue
		}
		if heights = append(heights, v); last >= 0 {
			intervals = append(intervals, float64(i-last)/rate)
		}
		last = i
	}
	if len(intervals) < 2 {
		return threshold / 0.55, false
	}
	usual, near, covered := median(intervals), 0, 0.0
	for _, interval := range intervals {
		if covered += interval; math.Abs(interval-usual) < 0.3*usual {
			near++
		}
	}
	return median(heights), usual > 0.28 && usual < 2 && 3*near >= 2*len(intervals) && covered > 0.5*float64(len(x))/rate
}

// median sorts the values.
func median(values []float64) float64 {
	middle, _ := analysis.Middle(values)
	return middle
}
