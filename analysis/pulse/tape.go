package pulse

import "math"

const (
	tickRate = 125
	tick     = 1.0 / tickRate
	// phases is how finely a tick is placed between two samples.
	phases    = 1 << phaseBits
	phaseBits = 5
	// history is how many seconds of samples stay behind the present tick.
	history = 6
	// bridged is the longest loss, in seconds, that is too short to hide a beat.
	bridged = 0.02
	// largest is beyond any signal in any unit, and keeps sums exact enough.
	largest = 1e7
)

var missing = float32(math.NaN())

func isMissing(v float32) bool { return v != v }

// run is samples without a jump in their numbers.
type run struct {
	first  int64
	values []float32
}

func (r *run) end() int64 { return r.first + int64(len(r.values)) }

// tape holds one channel's samples until they are used, and reads them smoothed.
type tape struct {
	rate, delay float64
	// kernels smooth at each phase after a sample. They begin half samples before it.
	kernels [phases][]float32
	half    int64
	// spread is the kernel's variance, in samples squared.
	spread float64

	// heldBack is added to the number of each sample.
	heldBack int64

	runs []run
	// used is the sample at the present tick.
	used int64
	// last stands in for the next spare samples, should they be missing.
	last  float32
	spare int
}

func newTape(rate, delay float64) *tape {
	t := &tape{rate: rate, delay: delay}
	kernel := convolve(humBox(rate, 50), humBox(rate, 60))
	t.half = int64(len(kernel) / 2)
	for i, k := range kernel {
		t.spread += k * math.Pow(float64(int64(i)-t.half), 2)
	}
	for p := range t.kernels {
		late := float64(p) / phases
		for _, k := range convolve(kernel, []float64{1 - late, late}) {
			t.kernels[p] = append(t.kernels[p], float32(k))
		}
	}
	return t
}

// holdBack lengthens the delay, so that the leads of an ECG show a beat together.
func (t *tape) holdBack(delay float64) {
	t.heldBack = int64(math.Round((delay - t.delay) * t.rate))
	t.delay += float64(t.heldBack) / t.rate
}

// humBox averages over one cycle of the mains. Its ends are weighted to cancel the hum exactly at any rate.
func humBox(rate, mains float64) []float64 {
	if rate < 2*mains {
		return []float64{1}
	}
	inner, turn := int((rate/mains-1)/2), 2*math.Pi*mains/rate
	box, hum := make([]float64, 2*inner+3), 0.0
	for i := -inner; i <= inner; i++ {
		hum += math.Cos(turn * float64(i))
	}
	end := -hum / (2 * math.Cos(turn*float64(inner+1)))
	sum := float64(2*inner+1) + 2*end
	for i := range box {
		box[i] = 1 / sum
	}
	box[0], box[len(box)-1] = end/sum, end/sum
	return box
}

func convolve(a, b []float64) []float64 {
	c := make([]float64, len(a)+len(b)-1)
	for i, x := range a {
		for j, y := range b {
			c[i+j] += x * y
		}
	}
	return c
}

// add takes samples from number first on. Any that it already has are ignored.
func (t *tape) add(first int64, values []float32) {
	if len(t.runs) == 0 || float64(first-t.end()) > history*t.rate {
		for len(t.runs) > 0 && t.spare > 0 {
			t.add(t.end(), []float32{missing})
		}
		t.runs = append(t.runs, run{first: first})
	}
	r := &t.runs[len(t.runs)-1]
	values = values[min(max(0, r.end()-first), int64(len(values))):]
	if old := min(t.used-int64(history*t.rate)-r.first, int64(len(r.values))); 2*old > int64(len(r.values)) {
		r.first, r.values = r.first+old, r.values[:copy(r.values, r.values[old:])]
	}
	from := len(r.values)
	for r.end() < first {
		r.values = append(r.values, missing)
	}
	r.values = append(r.values, values...)
	t.bridge(r.values[from:])
}

// bridge fills short losses in the fresh samples with the value before, and marks the rest as missing.
func (t *tape) bridge(fresh []float32) {
	for len(fresh) > 0 {
		if n := countValid(fresh); n > 0 {
			t.last, t.spare, fresh = fresh[n-1], max(1, int(bridged*t.rate)), fresh[n:]
			continue
		}
		if fresh[0] = missing; t.spare > 0 {
			fresh[0] = t.last
			t.spare--
		}
		fresh = fresh[1:]
	}
}

// countValid counts the values before the first that is missing or beyond any signal.
func countValid(values []float32) int {
	rest := values
	for ; len(rest) >= 4; rest = rest[4:] {
		if !(rest[0]*rest[0]+rest[1]*rest[1]+rest[2]*rest[2]+rest[3]*rest[3] < largest*largest/2) {
			break
		}
	}
	for len(rest) > 0 && size(rest[0]) < largest {
		rest = rest[1:]
	}
	return len(values) - len(rest)
}

func (t *tape) end() int64 { return t.runs[len(t.runs)-1].end() }

// tickOf gives the tick at or before a sample.
func (t *tape) tickOf(sample int64) int64 {
	return int64(math.Floor(float64(sample) * tickRate / t.rate))
}

// ready gives the first tick that cannot be read yet.
func (t *tape) ready() int64 {
	if len(t.runs) == 0 {
		return math.MinInt64
	}
	return t.tickOf(t.end() - t.half - 3)
}

// resumes gives the first tick from n on that may have samples.
func (t *tape) resumes(n int64) int64 {
	for i := range t.runs {
		if r := &t.runs[i]; len(r.values) > 0 && t.tickOf(r.end()) >= n {
			return max(n, t.tickOf(r.first))
		}
	}
	return math.MaxInt64
}

// waiting gives the seconds of samples that are held.
func (t *tape) waiting() float64 {
	var n int
	for i := range t.runs {
		n += len(t.runs[i].values)
	}
	return float64(n) / t.rate
}

// read gives the smoothed values of the ticks from n on.
func (t *tape) read(n int64, out *[stride]float32) {
	scale := t.rate * phases / tickRate
	var places [stride]int64
	for i := range places {
		places[i] = int64(float64(n+int64(i))*scale + 0.5)
	}
	t.used = places[stride-1] >> phaseBits
	t.smoothAt(places[:], out[:])
	// Runs lie seconds apart, so nothing is left to read in one when the next begins.
	if len(t.runs) > 1 && t.used >= t.runs[1].first {
		t.runs = t.runs[1:]
		t.smoothAt(places[:], out[:])
	}
}

// smoothAt gives the smoothed value at each place, which counts phases. Most of the detector's time is spent here.
func (t *tape) smoothAt(places []int64, out []float32) {
	var values []float32
	var first int64
	if len(t.runs) > 0 {
		values, first = t.runs[0].values, t.runs[0].first+t.half
	}
	for i, place := range places {
		from, kernel := int(place>>phaseBits-first), t.kernels[place&(phases-1)]
		if from < 0 || from > len(values)-len(kernel) {
			out[i] = missing
			continue
		}
		var even, odd float32 // a kernel's length is even
		at, samples := 0, values[from:][:len(kernel)]
		for ; at <= len(kernel)-8; at += 8 {
			k, v := (*[8]float32)(kernel[at:at+8]), (*[8]float32)(samples[at:at+8])
			even = even + k[0]*v[0] + k[2]*v[2] + k[4]*v[4] + k[6]*v[6]
			odd = odd + k[1]*v[1] + k[3]*v[3] + k[5]*v[5] + k[7]*v[7]
		}
		for ; at < len(kernel)-1; at += 2 {
			even += kernel[at] * samples[at]
			odd += kernel[at+1] * samples[at+1]
		}
		out[i] = even + odd
	}
}

func (t *tape) smoothed(sample int64) float32 {
	var value [1]float32
	t.smoothAt([]int64{sample << phaseBits}, value[:])
	return value[0]
}

// span gives n samples from number first on, or none unless all are at hand.
func (t *tape) span(first int64, n int) []float32 {
	if len(t.runs) == 0 {
		return nil
	}
	r := &t.runs[0]
	if from := first - r.first; from >= 0 && from+int64(n) <= int64(len(r.values)) {
		return r.values[from : from+int64(n)]
	}
	return nil
}

// around gives the raw samples within reach ticks of tick n.
func (t *tape) around(n, reach int64) []float32 {
	return t.span(int64(float64(n-reach)*t.rate/tickRate), int(float64(2*reach)*t.rate/tickRate))
}

// summit places, between samples, the peak of sign×wave that lies within about a tick of tick n. It gives
// its time in ticks, and its height before smoothing. A slope of the baseline, for each tick, is taken off.
func (t *tape) summit(n int64, sign, slope float64) (at, height float64) {
	perTick := t.rate / tickRate
	step := max(1, int64(perTick/2))
	centre := int64(math.Round(float64(n) * perTick))
	middle := centre
	value := func(sample int64) float64 {
		return sign * (float64(t.smoothed(sample)) - slope*float64(sample-centre)/perTick)
	}
	before, top, after := value(middle-step), value(middle), value(middle+step)
	for moved := step; float64(moved) <= max(1, 1.5*perTick); moved += step {
		if after > top && after >= before {
			middle += step
			before, top, after = top, after, value(middle+step)
		} else if before > top {
			middle -= step
			before, top, after = value(middle-step), before, top
		}
	}
	if !(top >= before && top >= after && 2*top > before+after) {
		return float64(middle) / perTick, sign * top
	}
	bend := 2*top - before - after
	shift := (after - before) / (2 * bend)
	top += bend * (shift*shift + t.spread/float64(step*step)) / 2
	return (float64(middle) + shift*float64(step)) / perTick, sign * top
}

// resolved reports whether the deflection at tick n is more than the flicker of a converter's last bits.
func (t *tape) resolved(n int64) bool {
	const leastSteps = 6
	samples := t.around(n, 12)
	span := spanOf(samples)
	for i := 1; i < len(samples); i++ {
		if step := size(samples[i] - samples[i-1]); step > 0 && leastSteps*step <= span {
			return true
		}
	}
	return false
}
