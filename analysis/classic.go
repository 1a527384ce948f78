package analysis

import "math"

// Classic holds the single-number asymmetry indices, taken with no limits or bins.
type Classic struct {
	// Porta is N(Δ<0) ÷ N(Δ≠0).
	Porta float64
	// Guzik is Σ over Δ>0 of Δ² ÷ ΣΔ².
	Guzik float64
	// Costa is 2·Porta − 1.
	Costa float64
	// Ehlers is ΣΔ³ ÷ (ΣΔ²)^1.5.
	Ehlers float64
}

// NewClassic gives the indices of the increments, and false where none differs from 0.
func NewClassic(increments []int64) (Classic, bool) {
	var falls, changes, risesSquared, squares, cubes float64
	for _, increment := range increments {
		d := float64(increment)
		switch {
		case d == 0:
			continue
		case d < 0:
			falls++
		default:
			risesSquared += d * d
		}
		changes++
		squares += d * d
		cubes += d * d * d
	}
	if changes == 0 {
		return Classic{}, false
	}
	porta := falls / changes
	return Classic{porta, risesSquared / squares, 2*porta - 1, cubes / math.Pow(squares, 1.5)}, true
}
