package analysis

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// MI is the multistructure index of a set of increments (Makowiec et al. 2017):
//
//	MI(q) = Σ over Δ>0 of Δ^q ÷ Σ of |Δ|^q
//
// Its uncertainty starts from Σw² ÷ 4(Σw)² with w = |Δ|^q, the variance under
// independent random signs, and is calibrated on real recordings.
type MI struct {
	smallest, largest int64
	sums              ratioSums
	// waiting holds changes that are not yet in the sums, since two are counted in one pass.
	waiting [2]change
}

// change is an increment that enters with sign 1 or leaves with sign −1. The zero value is none.
type change struct{ delta, sign float64 }

func (c change) size() float64 { return max(1, math.Abs(c.delta)) }

// NewMI counts increments with smallest ≤ |Δ| ≤ largest, in thousandths. The
// sums are exact for up to capacity increments at a time.
func NewMI(smallest, largest int64, capacity int) *MI {
	smallest = max(smallest, 1)
	return &MI{smallest: smallest, largest: largest, sums: newRatioSums(float64(smallest), float64(max(smallest, largest)), capacity)}
}

// Add counts the increment from previous to current.
func (m *MI) Add(previous, current int64) { m.queue(current-previous, 1) }

// Remove takes out an increment that was added.
func (m *MI) Remove(previous, current int64) { m.queue(current-previous, -1) }

// Reset takes out every increment, which is cheaper than making a new MI.
func (m *MI) Reset() {
	m.sums.reset()
	m.waiting = [2]change{}
}

// Estimate writes the present curve to e.
func (m *MI) Estimate(e *Estimate) {
	if e.N = m.sums.n; e.N > 0 {
		m.count(e)
	}
}

func (m *MI) queue(delta int64, sign int) {
	if size := max(delta, -delta); size < m.smallest || size > m.largest {
		return
	}
	if m.waiting[1].sign != 0 {
		m.count(nil)
	}
	m.waiting = [2]change{{float64(delta), float64(sign)}, m.waiting[0]}
	m.sums.n += sign
}

func (m *MI) sideOf(c change) *exactSum {
	if c.delta < 0 {
		return &m.sums.other
	}
	return &m.sums.counted
}

// count puts the waiting changes in the sums, and writes the curve to e unless that is nil.
func (m *MI) count(e *Estimate) {
	changes := m.waiting
	m.waiting = [2]change{}
	if len(m.sums.counted.limbs) == 1 && len(m.sums.variance.limbs) == 1 {
		m.countInOnePass(changes[0], changes[1], e)
		return
	}
	for _, c := range changes {
		var weight, square Curve
		powers(&weight, c.size())
		floats.MulTo(square[:], weight[:], weight[:])
		m.sideOf(c).add(&weight, c.sign)
		m.sums.variance.add(&square, c.sign)
	}
	if e != nil {
		m.sums.estimate(e, &miCalibration)
	}
}

// countInOnePass is count for sums of one pair of limbs, as the usual limits need. It gives the
// same bits in half the time, since the processor adds while it divides and takes roots.
func (m *MI) countInOnePass(a, b change, e *Estimate) {
	sideA, sideB := &m.sideOf(a).limbs[0], &m.sideOf(b).limbs[0]
	rises, falls, variance := &m.sums.counted.limbs[0], &m.sums.other.limbs[0], &m.sums.variance.limbs[0]
	weights, squares := &m.sums.counted.grids[0], &m.sums.variance.grids[0]
	// The weights carry their signs. Each product is converted, or arm64 would fuse it with the next addition.
	pass := func(i, direction int, weightA, weightB, stepA, stepB float64) {
		for ; i >= 0 && i < NumQ; i, weightA, weightB = i+direction, float64(weightA*stepA), float64(weightB*stepB) {
			coarse, fine := weights.cut(i, weightA)
			sideA.add(i, coarse, fine)
			coarse, fine = weights.cut(i, weightB)
			sideB.add(i, coarse, fine)
			coarse, fine = squares.cut(i, float64(weightA*weightA*a.sign))
			coarseB, fineB := squares.cut(i, float64(weightB*weightB*b.sign))
			variance.add(i, coarse+coarseB, fine+fineB)
			if e != nil {
				e.set(i, rises.total(i), falls.total(i), variance.total(i), miCalibration[i])
			}
		}
	}
	upA, upB := tenthRoot(a.size()), tenthRoot(b.size())
	downA, downB := 1/upA, 1/upB
	pass(zeroQ, 1, a.sign, b.sign, upA, upB)
	pass(zeroQ-1, -1, float64(a.sign*downA), float64(b.sign*downB), downA, downB)
}
