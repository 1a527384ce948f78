package pulse

// ring holds a value for each of the last ticks, some 8 s of them.
type ring [1024]float32

func (r *ring) at(n int64) float32     { return r[n&1023] }
func (r *ring) set(n int64, v float32) { r[n&1023] = v }

// highest gives the largest value of the ticks [from, to], and its tick.
func (r *ring) highest(from, to int64) (top float32, at int64) {
	top, at = r.at(from), from
	for n := from + 1; n <= to; n++ {
		if v := r.at(n); v > top {
			top, at = v, n
		}
	}
	return top, at
}

// ticks gives a time in seconds as ticks.
func ticks(seconds float64) int64 { return int64(seconds*tickRate + 0.5) }

// recent is the last few values of something.
type recent struct {
	values [7]float64
	added  int
}

func (r *recent) add(v float64) {
	r.values[r.added%len(r.values)] = v
	r.added++
}

// median is 0 without values.
func (r *recent) median() float64 {
	sorted, n := r.values, min(r.added, len(r.values))
	for i := 1; i < n; i++ {
		for j := i; j > 0 && sorted[j] < sorted[j-1]; j-- {
			sorted[j], sorted[j-1] = sorted[j-1], sorted[j]
		}
	}
	return sorted[n/2]
}

// spanOf gives the distance from the lowest value to the highest.
func spanOf(values []float32) float32 {
	if len(values) == 0 {
		return 0
	}
	low, high := values[0], values[0]
	for _, v := range values {
		if v < low {
			low = v
		}
		if v > high {
			high = v
		}
	}
	return high - low
}

// extent is spanOf for the ticks [from, to].
func extent(r *ring, from, to int64) float32 {
	first, n := from&1023, max(0, to-from+1)
	if first+n <= int64(len(r)) {
		return spanOf(r[first : first+n])
	}
	var room [64]float32
	return spanOf(append(append(room[:0], r[first:]...), r[:(first+n)&1023]...))
}
