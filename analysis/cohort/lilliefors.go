package cohort

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"
)

// Lilliefors tests at least five values for normality. Its statistic is the
// Kolmogorov distance from the normal curve of the same mean and variance.
func Lilliefors(x []float64) Test {
	mean, variance := meanVariance(x)
	if len(x) < 5 || variance == 0 {
		return noTest()
	}
	normal, n := distuv.Normal{Mu: mean, Sigma: math.Sqrt(variance)}, float64(len(x))
	var distance float64
	for i, v := range slices.Sorted(slices.Values(x)) {
		expected := normal.CDF(v)
		distance = max(distance, float64(i+1)/n-expected, expected-float64(i)/n)
	}
	p := dallalWilkinson(distance, n)
	if p > 0.1 {
		p = max(0.1, stephens(distance, n))
	}
	return Test{distance, math.NaN(), p}
}

// dallalWilkinson is their 1986 approximation, which holds for p up to 0.1.
func dallalWilkinson(d, n float64) float64 {
	if n > 100 {
		d, n = d*math.Pow(n/100, 0.49), 100
	}
	return math.Exp(-7.01256*d*d*(n+2.78019) + 2.99587*d*math.Sqrt(n+2.78019) - 0.122119 + 0.974598/math.Sqrt(n) + 1.67997/n)
}

// stephens gives the larger p from his modified statistic, which hardly depends on n.
func stephens(d, n float64) float64 {
	switch k := d * (math.Sqrt(n) - 0.01 + 0.85/math.Sqrt(n)); {
	case k <= 0.302:
		return 1
	case k <= 0.5:
		return min(1, 2.76773+k*(-19.828315+k*(80.709644+k*(-138.55152+k*81.218052))))
	default:
		return -4.901232 + k*(40.662806+k*(-97.490286+k*(94.029866-k*32.355711)))
	}
}
