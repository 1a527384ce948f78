package cohort

import (
	"maps"
	"math"
	"slices"

	"tiltwatch/analysis"
	"tiltwatch/configs"
)

// Pooled is the mean of a group's increment distributions.
type Pooled struct {
	analysis.Distribution
	N int
	// SE is the standard error of each share.
	SE []float64
}

// Pool averages the shares, each recording counting once, and fits the mean
// with weights of 1 ÷ the variance of its logarithm. No variance is taken as
// less than that of counting, or a few recordings that agree by chance would rule the fit.
func Pool(recordings []*analysis.Distribution, settings configs.Decay) *Pooled {
	p := &Pooled{N: len(recordings)}
	shares := map[float64][]float64{}
	for r, d := range recordings {
		p.Increments += d.Increments
		for i, delta := range d.Delta {
			if shares[delta] == nil {
				shares[delta] = make([]float64, p.N)
			}
			shares[delta][r] = d.Share[i]
		}
	}
	p.Delta = slices.Sorted(maps.Keys(shares))
	var weights []float64
	for _, delta := range p.Delta {
		s := Describe(shares[delta])
		variance := s.Mean / float64(p.Increments)
		if !math.IsNaN(s.SE) {
			variance = max(variance, s.SE*s.SE)
		}
		p.Share, p.SE, weights = append(p.Share, s.Mean), append(p.SE, s.SE), append(weights, s.Mean*s.Mean/variance)
	}
	p.Fit(weights, settings)
	return p
}
