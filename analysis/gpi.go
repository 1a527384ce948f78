package analysis

import "sync"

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
}

// NewGPI counts binned increments strictly under limit, both in thousandths.
// The sums are exact for up to capacity increments at a time.
func NewGPI(bin, limit int64, capacity int) *GPI {
	bins := int((limit + bin - 1) / bin)
	// A bin's old and new terms are both in a sum for a moment.
	return &GPI{bin, make([]int, bins), make([]int, bins), newRatioSums(1, float64(capacity), bins+1)}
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
	pair := g.falls[k] + g.rises[k]
	var term Curve
	for _, change := range [...]struct {
		by   int
		sign float64
	}{{0, -1}, {sign, 1}} {
		binWeight(&term, counts[k]+change.by)
		side.add(&term, change.sign)
		tossVariance(&term, pair+change.by)
		g.sums.variance.add(&term, change.sign)
	}
	counts[k] += sign
	g.sums.n += sign
}

// tabled is how many counts have their terms worked out beforehand. Few bins of
// a 300-beat window hold more.
const tabled = 128

type countTables struct{ weight, variance [tabled]Curve }

var tables = sync.OnceValue(func() *countTables {
	t := new(countTables)
	var chance [tabled]float64 // of k heads in m tosses
	chance[0] = 1
	for m := 1; m < tabled; m++ {
		powers(&t.weight[m], float64(m))
		for k := m; k > 0; k-- {
			chance[k] = (chance[k] + chance[k-1]) / 2
		}
		chance[0] /= 2
		for k := 0; 2*k < m; k++ {
			for i := range NumQ {
				difference := t.weight[k][i] - t.weight[m-k][i]
				t.variance[m][i] += 2 * chance[k] * difference * difference
			}
		}
	}
	return t
})

// binWeight sets w to count^q, and to 0 for an empty bin.
func binWeight(w *Curve, count int) {
	if count < tabled {
		*w = tables().weight[count]
		return
	}
	powers(w, float64(count))
}

// tossVariance sets v to the variance of falls^q − rises^q when m increments of
// one size get random signs: by the binomial law, or to first order for large m.
func tossVariance(v *Curve, m int) {
	if m < tabled {
		*v = tables().variance[m]
		return
	}
	powers(v, float64(m)/2)
	for i, w := range v {
		v[i] = 4 * Q(i) * Q(i) * w * w / float64(m)
	}
}
