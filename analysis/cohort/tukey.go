package cohort

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/stat/distuv"
)

// tukey corrects a t test of two means for being one of all the pairs among k,
// by the studentised range.
func tukey(t Test, k int) float64 {
	if k == 2 {
		return t.P
	}
	const reach = 8 // standard deviations
	spread := 1 / math.Sqrt(2*t.Freedom)
	chiSquared := distuv.ChiSquared{K: t.Freedom}
	// s is the estimated standard deviation over the true one.
	within := integrate(max(0, 1-reach*spread), 1+reach*spread, func(s float64) float64 {
		width := math.Sqrt2 * math.Abs(t.Statistic) * s
		return 2 * t.Freedom * s * chiSquared.Prob(t.Freedom*s*s) * integrate(-reach, reach, func(z float64) float64 {
			normal := distuv.UnitNormal
			return float64(k) * normal.Prob(z) * math.Pow(normal.CDF(z+width)-normal.CDF(z), float64(k-1))
		})
	})
	// Far out, the integral is lost in rounding, but p still lies between the raw one and Bonferroni's.
	return max(t.P, min(1-within, t.P*float64(k*(k-1)/2), 1))
}

func integrate(from, to float64, f func(float64) float64) (sum float64) {
	points, weights := legendre()
	for i, x := range points {
		sum += weights[i] * f(from+x*(to-from))
	}
	return sum * (to - from)
}

var legendre = sync.OnceValues(func() (points, weights []float64) {
	points, weights = make([]float64, 96), make([]float64, 96)
	quad.Legendre{}.FixedLocations(points, weights, 0, 1)
	return points, weights
})
