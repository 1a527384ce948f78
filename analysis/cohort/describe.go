// Package cohort is the statistics of groups of tests, and the reference file made from them.
//
// Every p is two-sided. A number that the data cannot give, such as the
// standard deviation of one value, is NaN.
package cohort

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// Summary describes a sample.
type Summary struct {
	N            int
	Mean, SD, SE float64
	// The quartiles are interpolated as in R and numpy.
	Lower, Median, Upper float64
}

// Describe sums up at least one value.
func Describe(values []float64) Summary {
	sorted := slices.Sorted(slices.Values(values))
	mean, variance := meanVariance(values)
	return Summary{
		len(values), mean, math.Sqrt(variance), math.Sqrt(variance / float64(len(values))),
		quantile(sorted, 0.25), quantile(sorted, 0.5), quantile(sorted, 0.75),
	}
}

// meanVariance gives equal values a variance of exactly 0, where rounding might leave a trace.
func meanVariance(values []float64) (mean, variance float64) {
	if len(values) > 1 && slices.Min(values) == slices.Max(values) {
		return values[0], 0
	}
	return stat.MeanVariance(values, nil)
}

// quantile is Hyndman and Fan's type 7, which gonum lacks.
func quantile(sorted []float64, p float64) float64 {
	index, part := math.Modf(p * float64(len(sorted)-1))
	below := int(index)
	return sorted[below] + part*(sorted[min(below+1, len(sorted)-1)]-sorted[below])
}
