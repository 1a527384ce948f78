package cohort

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
)

// Test is the result of a test. Freedom is NaN for one that has no degrees of freedom.
type Test struct{ Statistic, Freedom, P float64 }

func noTest() Test { return Test{math.NaN(), math.NaN(), math.NaN()} }

// OneSampleT tests whether the mean of x is mu.
func OneSampleT(x []float64, mu float64) Test {
	mean, variance := meanVariance(x)
	n := float64(len(x))
	return tTest(mean-mu, variance/n, n-1)
}

// PairedT tests whether x[i] − y[i] has mean 0.
func PairedT(x, y []float64) Test { return OneSampleT(differences(x, y), 0) }

// StudentT tests whether two groups of equal variance have one mean.
func StudentT(x, y []float64) Test {
	meanX, varianceX := meanVariance(x)
	meanY, varianceY := meanVariance(y)
	n, m := float64(len(x)), float64(len(y))
	pooled := ((n-1)*varianceX + (m-1)*varianceY) / (n + m - 2)
	return tTest(meanX-meanY, pooled*(1/n+1/m), n+m-2)
}

// WelchT is [StudentT] for groups whose variances may differ.
func WelchT(x, y []float64) Test {
	meanX, varianceX := meanVariance(x)
	meanY, varianceY := meanVariance(y)
	n, m := float64(len(x)), float64(len(y))
	a, b := varianceX/n, varianceY/m
	return tTest(meanX-meanY, a+b, (a+b)*(a+b)/(a*a/(n-1)+b*b/(m-1)))
}

func tTest(difference, variance, freedom float64) Test {
	if usable := variance > 0 && freedom > 0; !usable {
		return noTest()
	}
	t := difference / math.Sqrt(variance)
	return Test{t, freedom, 2 * distuv.StudentsT{Sigma: 1, Nu: freedom}.Survival(math.Abs(t))}
}

func differences(x, y []float64) []float64 { return floats.SubTo(make([]float64, len(x)), x, y) }
