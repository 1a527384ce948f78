package analysis

// MI is the multistructure index of a set of increments (Makowiec et al. 2017):
//
//	MI(q) = Σ over Δ>0 of Δ^q ÷ Σ of |Δ|^q
//
// Its uncertainty starts from Σw² ÷ 4(Σw)² with w = |Δ|^q, the variance under
// independent random signs, and is calibrated on real recordings.
type MI struct {
	smallest, largest int64
	sums              ratioSums
}

// NewMI counts increments with smallest ≤ |Δ| ≤ largest, in thousandths. The
// sums are exact for up to capacity increments at a time.
func NewMI(smallest, largest int64, capacity int) *MI {
	smallest = max(smallest, 1)
	return &MI{smallest, largest, newRatioSums(float64(smallest), float64(max(smallest, largest)), capacity)}
}

// Add counts the increment from previous to current.
func (m *MI) Add(previous, current int64) { m.count(current-previous, 1) }

// Remove takes out an increment that was added.
func (m *MI) Remove(previous, current int64) { m.count(current-previous, -1) }

// Reset takes out every increment, which is cheaper than making a new MI.
func (m *MI) Reset() { m.sums.reset() }

// Estimate writes the present curve to e.
func (m *MI) Estimate(e *Estimate) { m.sums.estimate(e, &miCalibration) }

func (m *MI) count(delta int64, sign int) {
	side := &m.sums.counted
	if delta < 0 {
		side, delta = &m.sums.other, -delta
	}
	if delta < m.smallest || delta > m.largest {
		return
	}
	var weight, square Curve
	powers(&weight, float64(delta))
	for i, w := range &weight {
		square[i] = w * w
	}
	side.add(&weight, float64(sign))
	m.sums.variance.add(&square, float64(sign))
	m.sums.n += sign
}
