package analysis

import (
	"errors"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"tiltwatch/configs"
)

// Distribution is how often RR changes by each amount, after Makowiec et al. 2015.
type Distribution struct {
	Increments int `json:"increments"`
	// Delta lists the occupied bins in ms, rising, and Share the part of all increments in each.
	Delta []float64 `json:"delta_ms"`
	Share []float64 `json:"share"`
	// Accelerations is the fit for Δ < 0 and Decelerations for Δ > 0. A side with too few bins has none.
	Accelerations *Decay `json:"accelerations"`
	Decelerations *Decay `json:"decelerations"`
	// The tails are the shares beyond the range of the fits.
	AccelerationTail float64 `json:"acceleration_tail"`
	DecelerationTail float64 `json:"deceleration_tail"`
}

// Decay is the line log10 p = Intercept − Alpha·|Δ|.
type Decay struct {
	// Alpha is per ms, and its 95% interval is Alpha ± Margin.
	Alpha     float64 `json:"alpha"`
	Margin    float64 `json:"margin"`
	Intercept float64 `json:"intercept"`
	R2        float64 `json:"r2"`
	Bins      int     `json:"bins"`
}

// NewDistribution rounds each RR to bin (halves up), takes the increments and
// fits each side, weighting a bin by its count.
func NewDistribution(rr Series, bin int64, settings configs.Decay) (*Distribution, error) {
	counts := map[int64]float64{}
	d := &Distribution{}
	for previous, current := range rr.Pairs() {
		counts[(2*current+bin)/(2*bin)-(2*previous+bin)/(2*bin)]++
		d.Increments++
	}
	if d.Increments == 0 {
		return nil, errors.New("too short: needs 2 successive beats")
	}
	for _, steps := range slices.Sorted(maps.Keys(counts)) {
		d.Delta, d.Share = append(d.Delta, whole(steps*bin)), append(d.Share, counts[steps]/float64(d.Increments))
	}
	d.Fit(d.Share, settings)
	return d, nil
}

// Fit sets the tails and both decays from Delta and Share, by least squares with a weight for each bin.
func (d *Distribution) Fit(weights []float64, settings configs.Decay) {
	side := func(sign float64) (fit *Decay, tail float64) {
		var sizes, logShares, w []float64
		for i, delta := range d.Delta {
			if size := sign * delta; size > settings.Limit {
				tail += d.Share[i]
			} else if size > 0 && size < settings.Limit && weights[i] > 0 {
				sizes, logShares, w = append(sizes, size), append(logShares, math.Log10(d.Share[i])), append(w, weights[i])
			}
		}
		if len(sizes) < settings.FewestBins {
			return nil, tail
		}
		return fitDecay(sizes, logShares, w), tail
	}
	d.Accelerations, d.AccelerationTail = side(-1)
	d.Decelerations, d.DecelerationTail = side(1)
}

func fitDecay(x, y, weights []float64) *Decay {
	meanX, meanY := stat.Mean(x, weights), stat.Mean(y, weights)
	// Summed here because gonum's regression takes weights for counts, and fails where they add up to 1.
	var xx, xy, yy float64
	for i, w := range weights {
		dx, dy := x[i]-meanX, y[i]-meanY
		xx, xy, yy = xx+w*dx*dx, xy+w*dx*dy, yy+w*dy*dy
	}
	slope, freedom := xy/xx, float64(len(x)-2)
	standardError := math.Sqrt(max(0, yy-slope*xy) / freedom / xx)
	fit := &Decay{
		Alpha: -slope, Intercept: meanY - slope*meanX, Bins: len(x),
		Margin: standardError * distuv.StudentsT{Sigma: 1, Nu: freedom}.Quantile(0.975),
	}
	if slices.Min(y) < slices.Max(y) {
		fit.R2 = slope * xy / yy
	}
	return fit
}

// Period is the distribution in one named window.
type Period struct {
	Name string
	*Distribution
}

// Contrast is the largest difference between two decays, per ms.
type Contrast struct {
	Value float64 `json:"value"`
	// Margin is half the 95% interval in that window. It does not allow for having picked the largest.
	Margin float64 `json:"margin"`
	// Window is where it was largest, and Among the windows that could be compared.
	Window string   `json:"window"`
	Among  []string `json:"among"`
}

// Activation is the paper's A: the most by which α of accelerations in an upright period exceeds that at rest.
func Activation(rest *Distribution, upright []Period) (*Contrast, error) {
	if rest == nil || rest.Accelerations == nil {
		return nil, errors.New("needs a whole period before the tilt, with a fit")
	}
	return largestContrast(upright, func(*Distribution) *Decay { return rest.Accelerations })
}

// Balance is the paper's B: the most by which α of accelerations exceeds that of decelerations in an upright period.
func Balance(upright []Period) (*Contrast, error) {
	return largestContrast(upright, func(d *Distribution) *Decay { return d.Decelerations })
}

func largestContrast(upright []Period, against func(*Distribution) *Decay) (*Contrast, error) {
	c := &Contrast{Value: math.Inf(-1)}
	for _, p := range upright {
		fit, other := p.Accelerations, against(p.Distribution)
		if fit == nil || other == nil {
			continue
		}
		c.Among = append(c.Among, p.Name)
		if difference := fit.Alpha - other.Alpha; difference > c.Value {
			c.Value, c.Margin, c.Window = difference, math.Hypot(fit.Margin, other.Margin), p.Name
		}
	}
	if len(c.Among) == 0 {
		return nil, errors.New("needs a whole period of the tilt, with a fit")
	}
	return c, nil
}
