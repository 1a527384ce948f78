package cohort

import (
	"cmp"
	"math"
	"slices"
)

// Holm corrects a family of p so that the chance of any false finding stays under the level chosen.
// A NaN stays NaN, and is no part of the family.
func Holm(p []float64) []float64 {
	corrected, order := slices.Clone(p), rising(p)
	highest := 0.0
	for rank, i := range order {
		highest = max(highest, p[i]*float64(len(order)-rank))
		corrected[i] = min(1, highest)
	}
	return corrected
}

// FDR is Benjamini and Hochberg's correction, which bounds the expected share
// of false findings. It loses less than [Holm] where neighbours are alike, as along q.
func FDR(p []float64) []float64 {
	corrected, order := slices.Clone(p), rising(p)
	lowest := 1.0
	for rank, i := range slices.Backward(order) {
		lowest = min(lowest, p[i]*float64(len(order))/float64(rank+1))
		corrected[i] = lowest
	}
	return corrected
}

func rising(p []float64) []int {
	var order []int
	for i, v := range p {
		if !math.IsNaN(v) {
			order = append(order, i)
		}
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(p[a], p[b]) })
	return order
}
