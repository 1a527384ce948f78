package samples

import (
	"math"
	"slices"
)

// pace is how the times of rows advance.
type pace struct {
	rate float64
	// slack is how far from its place a row's time may lie, in seconds.
	slack float64
}

// findPace fits the rate to times in seconds, which were rounded to resolution and may have holes.
// The rate is 0 where they do not advance.
func findPace(times []float64, resolution float64) pace {
	if len(times) < 2 {
		return pace{}
	}
	steps := make([]float64, len(times)-1)
	for i := range steps {
		steps[i] = times[i+1] - times[i]
	}
	usual := median(slices.Clone(steps))
	wobble, jittery := wobbleOf(steps, usual, resolution)

	// One slope is fitted to all the stretches between holes.
	var stretches [][]float64
	from := 0
	for i, step := range steps {
		if math.Abs(step-usual) > 1.01*wobble+0.4*usual {
			stretches, from = append(stretches, times[from:i+1]), i+1
		}
	}
	stretches = append(stretches, times[from:])
	var products, squares, longest, worst float64
	for _, stretch := range stretches {
		eachOffCentre(stretch, func(n, t float64) { products, squares = products+n*t, squares+n*n })
		longest = max(longest, stretch[len(stretch)-1]-stretch[0])
	}
	step := products / squares
	if isPositive := step > 0 && longest > 0; !isPositive {
		return pace{}
	}
	for _, stretch := range stretches {
		eachOffCentre(stretch, func(n, t float64) { worst = max(worst, math.Abs(t-n*step)) })
	}
	p := pace{roundest(1/step, max(1e-7, worst/longest)), 2.2 * worst}
	if jittery {
		p.slack *= 2
	}
	return p
}

// wobbleOf gives how far a step may be from the usual one without being a hole, and
// whether that is more than rounding explains, as with times taken on arrival.
func wobbleOf(steps []float64, usual, resolution float64) (wobble float64, jittery bool) {
	off, repeats, uneven := make([]float64, len(steps)), 0, 0
	for i, step := range steps {
		off[i] = math.Abs(step - usual)
		repeats, uneven = repeats+points(1, step == 0), uneven+points(1, off[i] > resolution/2)
	}
	slices.Sort(off)
	const few = 4
	switch {
	case off[len(off)*9/10] > 1.01*resolution && off[len(off)*9/10] < 0.9*usual || repeats >= few && off[max(0, len(off)-few)] > 1.01*resolution:
		return off[max(0, len(off)-few)], true
	case off[len(off)*2/3] > 1.01*resolution:
		return off[max(0, len(off)-few)], true
	case usual < 1.5*resolution && repeats < few && 10*uneven < len(steps):
		return 0, false // at 1000 Hz in whole ms, a double step is a lost row
	}
	return resolution, false
}

// eachOffCentre gives each time and its place, both less their means.
func eachOffCentre(times []float64, visit func(n, t float64)) {
	mean := 0.0
	for _, t := range times {
		mean += (t - times[0]) / float64(len(times))
	}
	for i, t := range times {
		visit(float64(i)-float64(len(times)-1)/2, t-times[0]-mean)
	}
}

// roundest gives the rate that a person would have set, among those within a relative doubt.
func roundest(rate, doubt float64) float64 {
	for _, multiple := range []float64{50, 64, 10, 5, 1} {
		if round := math.Round(rate/multiple) * multiple; math.Abs(round-rate) <= doubt*rate {
			return round
		}
	}
	if round := 1e4 / math.Round(1e4/rate); math.Abs(round-rate) <= doubt*rate {
		return round
	}
	return rate
}

// RateOf gives the rate for a step in seconds that was written with few digits.
func RateOf(step float64) float64 { return roundest(1/step, 2e-5) }
