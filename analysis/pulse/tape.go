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
	last, spare, most := t.last, t.spare, max(1, int(bridged*t.rate))
	fresh := r.values[from:]
	for i, v := range fresh {
		switch {
		case v < largest && v > -largest:
			last, spare = v, most
		case spare > 0:
			fresh[i] = last
			spare--
		default:
			fresh[i] = missing
		}
	}
	t.last, t.spare = last, spare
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
	for i := range out {
		place := int64(float64(n+int64(i))*scale + 0.5)
		t.used = place >> phaseBits
		if len(t.runs) > 1 && t.used >= t.runs[1].first {
			t.runs = t.runs[1:]
		}
		out[i] = t.smoothed(t.used, t.kernels[place&(phases-1)])
	}
}

func (t *tape) smoothed(sample int64, kernel []float32) float32 {
	values := t.span(sample-t.half, len(kernel))
	if len(values) != len(kernel) {
		return missing
	}
	// Most of the detector's time is spent here. A kernel's length is even.
	var even, odd float32
	for ; len(kernel) >= 8 && len(values) >= 8; kernel, values = kernel[8:], values[8:] {
		even = even + kernel[0]*values[0] + kernel[2]*values[2] + kernel[4]*values[4] + kernel[6]*values[6]
		odd = odd + kernel[1]*values[1] + kernel[3]*values[3] + kernel[5]*values[5] + kernel[7]*values[7]
	}
	for i := 1; i < len(kernel); i += 2 {
		even += kernel[i-1] * values[i-1]
		odd += kernel[i] * values[i]
	}
	return even + odd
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
		return sign * (float64(t.smoothed(sample, t.kernels[0])) - slope*float64(sample-centre)/perTick)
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
