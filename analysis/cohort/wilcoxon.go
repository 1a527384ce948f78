package cohort

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
)

// The most pairs for which p is exact, as in scipy.
const (
	exactUntied = 50
	exactTied   = 13
)

// Wilcoxon is the signed-rank test of x[i] − y[i], less the differences of 0.
// Its statistic is the smaller rank sum. Past the sizes for which p is exact it
// is from the normal curve, corrected for ties but not for continuity.
func Wilcoxon(x, y []float64) Test {
	d := slices.DeleteFunc(differences(x, y), func(v float64) bool { return v == 0 })
	if len(x) < 2 || len(d) == 0 {
		return noTest()
	}
	slices.SortFunc(d, func(a, b float64) int { return cmp.Compare(math.Abs(a), math.Abs(b)) })
	ranks, tied := doubledRanks(d)
	var positive, total, squares int
	for i, rank := range ranks {
		total, squares = total+rank, squares+rank*rank
		if d[i] > 0 {
			positive += rank
		}
	}
	smaller := min(positive, total-positive)
	var tail float64
	switch {
	case !tied && len(d) == len(x) && len(x) <= exactUntied:
		tail = floats.Sum(untiedSums()[len(d)][:smaller/2+1])
	case len(x) <= exactTied:
		chances := []float64{1}
		for _, rank := range ranks {
			chances = withRank(chances, rank)
		}
		tail = floats.Sum(chances[:smaller+1])
	default:
		tail = distuv.UnitNormal.CDF(float64(2*smaller-total) / math.Sqrt(float64(squares)))
	}
	return Test{float64(smaller) / 2, math.NaN(), min(1, 2*tail)}
}

// doubledRanks ranks values that are in order of size. Doubling keeps the shared ranks of ties whole.
func doubledRanks(sorted []float64) (ranks []int, tied bool) {
	for from := 0; from < len(sorted); from = len(ranks) {
		to := from + 1
		for to < len(sorted) && math.Abs(sorted[to]) == math.Abs(sorted[from]) {
			to, tied = to+1, true
		}
		ranks = append(ranks, slices.Repeat([]int{from + 1 + to}, to-from)...)
	}
	return ranks, tied
}

// withRank gives the chance of each rank sum once one more rank is in or out by the toss of a coin.
func withRank(chances []float64, rank int) []float64 {
	next := make([]float64, len(chances)+rank)
	floats.AddScaled(next[:len(chances)], 0.5, chances)
	floats.AddScaled(next[rank:], 0.5, chances)
	return next
}

// untiedSums is the chance of each rank sum, by the number of pairs.
var untiedSums = sync.OnceValue(func() [][]float64 {
	sums := [][]float64{{1}}
	for n := 1; n <= exactUntied; n++ {
		sums = append(sums, withRank(sums[n-1], n))
	}
	return sums
})
