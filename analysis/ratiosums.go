package analysis

import "math"

// The smallest term keeps so many bits: 1.5e-11 for an index, 1.5e-5 for its variance.
const (
	valueBits    = 36
	varianceBits = 16
)

// ratioSums is what MI and GPI share: the weight on one side, the weight on the
// other, and the variance of their difference under random signs.
type ratioSums struct {
	counted, other, variance exactSum
	n                        int
}

// newRatioSums makes room for so many terms x^q with x from low to high.
func newRatioSums(low, high float64, terms int) ratioSums {
	span := Q(NumQ-1) * math.Log2(high/low)
	weights := newExactSum(largestPowers(low, high, 1), terms, span+valueBits)
	return ratioSums{
		counted:  weights,
		other:    weights.another(),
		variance: newExactSum(largestPowers(low, high, 2), terms, 2*span+varianceBits),
	}
}

func (r *ratioSums) reset() {
	r.counted.reset()
	r.other.reset()
	r.variance.reset()
	r.n = 0
}

func (r *ratioSums) estimate(e *Estimate, calibration *Curve) {
	e.N = r.n
	if r.n == 0 {
		return
	}
	for i := range NumQ {
		e.set(i, r.counted.total(i), r.other.total(i), r.variance.total(i), calibration[i])
	}
}

func (e *Estimate) set(i int, counted, other, variance, calibration float64) {
	perWeight := 1 / (counted + other)
	sd := math.Sqrt(variance) * perWeight
	if sd > 1 {
		sd = 1 // no fraction varies more than a coin does
	}
	e.Value[i], e.SD[i] = counted*perWeight, calibration*sd/2
}
