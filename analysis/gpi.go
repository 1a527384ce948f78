package analysis

import (
	"sync"
	"sync/atomic"
)

// GPI is the generalised Porta index of a set of RR increments (Makowiec et al. 2015):
//
//	GPI(q) = Σ over Δ<0 of p(Δ)^q ÷ Σ over Δ≠0 of p(Δ)^q
//
// Each RR is first rounded to a bin, halves up, and p is a bin's share. The
// shares' common denominator cancels, so the sums run over counts.
//
// Its uncertainty starts from the variance that it would have if the sign of
// every increment were tossed, and is calibrated on real recordings.
type GPI struct {
	bin int64
	// falls[k] and rises[k] count the increments of k bins.
	falls, rises []int
	sums         ratioSums
	steps        *stepTable
}

// NewGPI counts binned increments strictly under limit, both in thousandths.
// The sums are exact for up to capacity increments at a time.
func NewGPI(bin, limit int64, capacity int) *GPI {
	bins := int((limit + bin - 1) / bin)
	// A bin's old and new terms are both in a sum for a moment.
	return &GPI{bin, make([]int, bins), make([]int, bins), newRatioSums(1, float64(capacity), bins+1), stepTableFor(bins, capacity)}
}

// Add counts the increment between two RR intervals.
func (g *GPI) Add(previous, current int64) { g.count(previous, current, 1) }

// Remove takes out an increment that was added.
func (g *GPI) Remove(previous, current int64) { g.count(previous, current, -1) }

// Reset takes out every increment, which is cheaper than making a new GPI.
func (g *GPI) Reset() {
	clear(g.falls)
	clear(g.rises)
	g.sums.reset()
}

// Estimate writes the present curve to e.
func (g *GPI) Estimate(e *Estimate) { g.sums.estimate(e, &gpiCalibration) }

func (g *GPI) count(previous, current int64, sign int) {
	k := (current+g.bin/2)/g.bin - (previous+g.bin/2)/g.bin
	counts, side := g.rises, &g.sums.other
	if k < 0 {
		counts, side, k = g.falls, &g.sums.counted, -k
	}
	if k == 0 || k >= int64(len(counts)) {
		return
	}
	g.steps.weight.move(side, counts[k], sign, binWeight)
	g.steps.variance.move(&g.sums.variance, g.falls[k]+g.rises[k], sign, tossVariance)
	counts[k] += sign
	g.sums.n += sign
}

// tabled is how many counts have their terms remembered. Few bins of a 300-beat window hold more.
const tabled = 128

// stepTable is shared by every GPI whose sums have the same grids.
type stepTable struct{ weight, variance steps }

var stepTables sync.Map

func stepTableFor(bins, capacity int) *stepTable {
	table, _ := stepTables.LoadOrStore([2]int{bins, capacity}, new(stepTable))
	return table.(*stepTable)
}

// steps holds what a sum gains when a count goes up from m, worked out when first needed.
type steps [tabled]atomic.Pointer[exactSum]

// move replaces the term of a count by that of the count plus sign.
func (s *steps) move(sum *exactSum, count, sign int, termOf func(count int) Curve) {
	replace := func(in *exactSum, from, to int) {
		before, after := termOf(from), termOf(to)
		in.add(&before, -1)
		in.add(&after, 1)
	}
	m := min(count, count+sign)
	if m >= tabled {
		replace(sum, count, count+sign)
		return
	}
	step := s[m].Load()
	if step == nil {
		step = new(sum.another())
		replace(step, m, m+1)
		s[m].Store(step)
	}
	sum.addSum(step, float64(sign))
}

var tabledWeights = sync.OnceValue(func() *[tabled]Curve {
	weights := new([tabled]Curve)
	for count := 1; count < tabled; count++ {
		powers(&weights[count], float64(count))
	}
	return weights
})

// binWeight gives count^q, and 0 for an empty bin.
func binWeight(count int) (w Curve) {
	if count < tabled {
		return tabledWeights()[count]
	}
	powers(&w, float64(count))
	return w
}

// tossVariance gives the variance of falls^q − rises^q when m increments of one
// size get random signs: by the binomial law, or to first order for large m.
func tossVariance(m int) (v Curve) {
	if m >= tabled {
		powers(&v, float64(m)/2)
		for i, w := range &v {
			v[i] = 4 * Q(i) * Q(i) * w * w / float64(m)
		}
		return v
	}
	chance := [tabled]float64{1} // of k heads
	for tosses := 1; tosses <= m; tosses++ {
		for k := tosses; k > 0; k-- {
			chance[k] = (chance[k] + chance[k-1]) / 2
		}
		chance[0] /= 2
	}
	for k := 0; 2*k < m; k++ {
		fewer, more := &tabledWeights()[k], &tabledWeights()[m-k]
		for i := range v {
			difference := fewer[i] - more[i]
			v[i] += 2 * chance[k] * difference * difference
		}
	}
	return v
}
