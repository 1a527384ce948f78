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
	// The newest increments to enter and to leave wait here for Estimate, and are 0 for none.
	entering, leaving int64
}

// NewMI counts increments with smallest ≤ |Δ| ≤ largest, in thousandths. The
// sums are exact for up to capacity increments at a time.
func NewMI(smallest, largest int64, capacity int) *MI {
	smallest = max(smallest, 1)
	return &MI{smallest: smallest, largest: largest, sums: newRatioSums(float64(smallest), float64(max(smallest, largest)), capacity)}
}

// Add counts the increment from previous to current.
func (m *MI) Add(previous, current int64) { m.queue(&m.entering, current-previous, 1) }

// Remove takes out an increment that was added.
func (m *MI) Remove(previous, current int64) { m.queue(&m.leaving, current-previous, -1) }

// Reset takes out every increment, which is cheaper than making a new MI.
func (m *MI) Reset() {
	m.sums.reset()
	m.entering, m.leaving = 0, 0
}

// Estimate writes the present curve to e.
func (m *MI) Estimate(e *Estimate) {
	if m.entering != 0 && m.leaving != 0 && m.sums.n > 0 && len(m.sums.variance.limbs)+len(m.sums.counted.limbs) == 2 {
		m.slide(e)
	} else {
		m.count(m.entering, 1)
		m.count(m.leaving, -1)
		m.sums.estimate(e, &miCalibration)
	}
	m.entering, m.leaving = 0, 0
}

func (m *MI) queue(waiting *int64, delta int64, sign int) {
	if size := max(delta, -delta); size >= m.smallest && size <= m.largest {
		m.count(*waiting, float64(sign))
		*waiting = delta
		m.sums.n += sign
	}
}

func (m *MI) sideOf(delta int64) *exactSum {
	if delta < 0 {
		return &m.sums.other
	}
	return &m.sums.counted
}

func (m *MI) count(delta int64, sign float64) {
	if delta == 0 {
		return
	}
	var weight, square Curve
	powers(&weight, math.Abs(float64(delta)))
	floats.MulTo(square[:], weight[:], weight[:])
	m.sideOf(delta).add(&weight, sign)
	m.sums.variance.add(&square, sign)
}

// slide is both counts and the estimate in one pass, for sums of one pair of limbs. It gives the
// same bits in half the time, since the processor adds while it divides and takes roots.
func (m *MI) slide(e *Estimate) {
	gaining, losing := &m.sideOf(m.entering).limbs[0], &m.sideOf(m.leaving).limbs[0]
	rises, falls, variance := &m.sums.counted.limbs[0], &m.sums.other.limbs[0], &m.sums.variance.limbs[0]
	weights, squares := &m.sums.counted.grids[0], &m.sums.variance.grids[0]
	// The conversions round each product as count does: arm64 would otherwise fuse it with the next addition.
	pass := func(i, direction int, in, out, inStep, outStep float64) {
		for ; i >= 0 && i < NumQ; i, in, out = i+direction, float64(in*inStep), float64(out*outStep) {
			coarse, fine := weights.cut(i, in)
			gaining.add(i, coarse, fine)
			coarse, fine = weights.cut(i, out)
			losing.subtract(i, coarse, fine)
			coarse, fine = squares.cut(i, float64(in*in))
			oldCoarse, oldFine := squares.cut(i, float64(out*out))
			variance.add(i, coarse-oldCoarse, fine-oldFine)
			e.set(i, rises.total(i), falls.total(i), variance.total(i), miCalibration[i])
		}
	}
	in, out := tenthRoot(math.Abs(float64(m.entering))), tenthRoot(math.Abs(float64(m.leaving)))
	pass(zeroQ, 1, 1, 1, in, out)
	pass(zeroQ-1, -1, 1/in, 1/out, 1/in, 1/out)
	e.N = m.sums.n
}
