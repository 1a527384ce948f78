package analysis

import (
	"math"
	"math/bits"
)

// exactSum is a sum of curves from which a term can be taken out again without
// a trace.
//
// A plain float sum cannot do that: 200^5 is a billion times 3^5, so its
// rounding error would swamp the small terms that stay once it has left. Here
// each term is cut into parts that lie on fixed grids, coarse to fine. Sums on
// one grid are exact, so the total depends only on the terms now in it, and not
// on their order or on those that passed through.
type exactSum struct {
	// Limbs come in pairs, which one pass over a term serves together.
	limbs []limbPair
}

type limbPair [NumQ]struct {
	// Adding and subtracting a rounder rounds a term to its limb's grid.
	coarseRounder, fineRounder float64
	coarse, fine               float64
}

// newExactSum makes room for so many terms of up to top each, and keeps them
// down to 2^−depth of top.
func newExactSum(top *Curve, terms int, depth float64) exactSum {
	limbBits := 52 - bits.Len(uint(terms))
	s := exactSum{limbs: make([]limbPair, int(math.Ceil(depth/float64(2*limbBits))))}
	for i, t := range top {
		_, exponent := math.Frexp(t)
		for l := range s.limbs {
			grid := exponent - (2*l+1)*limbBits
			s.limbs[l][i].coarseRounder = math.Ldexp(1.5, grid+52)
			s.limbs[l][i].fineRounder = math.Ldexp(1.5, grid-limbBits+52)
		}
	}
	return s
}

// add puts the term in with sign 1 and takes it out with sign −1. It uses the term up.
func (s *exactSum) add(term *Curve, sign float64) {
	for l := range s.limbs {
		pair := &s.limbs[l]
		for i := range pair {
			limb, t := &pair[i], term[i]
			coarse := (t + limb.coarseRounder) - limb.coarseRounder
			t -= coarse
			fine := (t + limb.fineRounder) - limb.fineRounder
			term[i] = t - fine
			limb.coarse += sign * coarse
			limb.fine += sign * fine
		}
	}
}

func (s *exactSum) reset() {
	for l := range s.limbs {
		for i := range s.limbs[l] {
			s.limbs[l][i].coarse, s.limbs[l][i].fine = 0, 0
		}
	}
}

func (s *exactSum) total(i int) float64 {
	var sum float64
	for l := range s.limbs {
		sum += s.limbs[l][i].coarse + s.limbs[l][i].fine
	}
	return sum
}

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
	top := largestPowers(low, high, 1)
	return ratioSums{
		counted:  newExactSum(top, terms, span+valueBits),
		other:    newExactSum(top, terms, span+valueBits),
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
	for i := range e.Value {
		counted := r.counted.total(i)
		perWeight := 1 / (counted + r.other.total(i))
		e.Value[i] = counted * perWeight
		sd := math.Sqrt(r.variance.total(i)) * perWeight
		if sd > 1 {
			sd = 1 // no fraction varies more than a coin does
		}
		e.SD[i] = calibration[i] * sd / 2
	}
}
