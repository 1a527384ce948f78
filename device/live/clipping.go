package live

import (
	"math"
	"slices"
)

// isClipped reports whether a few seconds of a wave are cut flat, more than once, at their highest or lowest value.
func isClipped(values []float32, rate float64) bool {
	low, high, step := math.Inf(1), math.Inf(-1), math.Inf(1)
	for i, v := range values {
		if v := float64(v); !math.IsNaN(v) {
			low, high = min(low, v), max(high, v)
			if change := math.Abs(v - float64(values[max(i-1, 0)])); change > 0 && change < step {
				step = change
			}
		}
	}
	return cuts(values, float32(high), step, rate) > 1 || cuts(values, float32(low), step, rate) > 1
}

// cuts counts the flat stretches at a level that have a corner at each end. A round top that a coarse
// converter has flattened is no more than four of its steps lower at half its length to either side.
func cuts(values []float32, level float32, step, rate float64) (n int) {
	const shortestS, longestS, corner = 0.012, 0.5, 6
	for from := 0; from < len(values); from++ {
		skipped := slices.Index(values[from:], level)
		if skipped < 0 {
			break
		}
		from += skipped
		to := from
		for to < len(values) && values[to] == level {
			to++
		}
		length := to - from
		falls := func(i int) bool { return i >= 0 && i < len(values) && math.Abs(float64(values[i]-level)) > corner*step }
		if s := float64(length) / rate; length >= 3 && s >= shortestS && s <= longestS && falls(from-1-length/2) && falls(to+length/2) {
			n++
		}
		from = to
	}
	return n
}
