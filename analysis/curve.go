package analysis

import "math"

// NumQ is the number of exponents: q = −5.0, −4.9 … 5.0.
const NumQ = 101

const zeroQ = NumQ / 2

// Curve holds one value for each q.
type Curve [NumQ]float64

// Q gives the exponent at index i of a curve.
func Q(i int) float64 { return float64(i-zeroQ) / 10 }

// QIndex gives the index of the exponent nearest to q.
func QIndex(q float64) int { return max(0, min(NumQ-1, zeroQ+int(math.Round(q*10)))) }

// Estimate is a curve with its uncertainty.
type Estimate struct {
	// N is the number of increments counted. With none, Value and SD mean nothing.
	N     int
	Value Curve
	// SD is the standard deviation expected between like windows of one person.
	SD Curve
}

// powers sets w to x^q for every q, as a geometric series in x^0.1. The error
// stays under 1e-13, and the same x always gives the same bits.
func powers(w *Curve, x float64) {
	step := tenthRoot(x)
	inverse := 1 / step
	up, down := 1.0, 1.0
	w[zeroQ] = 1
	for i := 1; i <= zeroQ; i++ {
		up *= step
		down *= inverse
		w[zeroQ+i], w[zeroQ-i] = up, down
	}
}

func tenthRoot(x float64) float64 { return math.Exp(math.Log(x) / 10) }

// largestPowers gives the most that x^(scale·q) can be for x from low to high.
func largestPowers(low, high, scale float64) *Curve {
	var top, ofLow Curve
	powers(&top, math.Pow(high, scale))
	powers(&ofLow, math.Pow(low, scale))
	copy(top[:zeroQ], ofLow[:zeroQ])
	return &top
}
