package chart

import (
	"math"
	"strconv"
	"strings"
)

// Axis is a range of values with its ticks.
type Axis struct {
	Min, Max float64
	Log      bool
	Ticks    []Tick
}

// Tick is a grid line and its label.
type Tick struct {
	Value float64
	Label string
}

// share gives how far along the axis v lies. Values beyond it stop at its ends.
func (a Axis) share(v float64) float64 {
	low, high := a.Min, a.Max
	if math.IsNaN(v) || v <= low {
		return 0
	}
	if a.Log {
		v, low, high = math.Log(v), math.Log(low), math.Log(high)
	}
	return min(1, (v-low)/(high-low))
}

// Fixed runs from low to high with the given ticks.
func Fixed(low, high float64, ticks ...float64) Axis {
	a := Axis{Min: low, Max: high}
	for _, v := range ticks {
		if low <= v && v <= high {
			a.Ticks = append(a.Ticks, Tick{v, strings.Replace(strconv.FormatFloat(v, 'f', -1, 32), "-", "−", 1)})
		}
	}
	return a
}

// Linear covers low to high in about so many round steps.
func Linear(low, high float64, steps int) Axis {
	if high <= low {
		low, high = low-1, low+1
	}
	rough := (high - low) / float64(steps)
	step := math.Pow(10, math.Floor(math.Log10(rough)))
	for _, factor := range []float64{1, 2, 5, 10} {
		if 1.25*factor*step >= rough {
			step *= factor
			break
		}
	}
	var ticks []float64
	for i := math.Floor(low / step); i <= math.Ceil(high/step); i++ {
		ticks = append(ticks, i*step)
	}
	return Fixed(ticks[0], ticks[len(ticks)-1], ticks...)
}

// Tight is [Linear] without the room out to the next round values.
func Tight(low, high float64, steps int) Axis {
	var ticks []float64
	for _, t := range Linear(low, high, steps).Ticks {
		ticks = append(ticks, t.Value)
	}
	return Fixed(low, high, ticks...)
}

// Decades covers low to high, both above 0, in whole powers of ten.
func Decades(low, high float64) Axis {
	first := math.Floor(math.Log10(low))
	last := max(first+1, math.Ceil(math.Log10(high)))
	var ticks []float64
	for power := first; power <= last; power++ {
		ticks = append(ticks, math.Pow(10, power))
	}
	return Fixed(ticks[0], ticks[len(ticks)-1], ticks...).Logarithmic()
}

// OneTwoFive runs from low to high, both above 0, on a log scale with ticks at 1, 2 and 5 times each power of ten.
func OneTwoFive(low, high float64) Axis {
	var ticks []float64
	for power := int(math.Floor(math.Log10(low))); math.Pow10(power) <= high; power++ {
		ticks = append(ticks, math.Pow10(power), 2*math.Pow10(power), 5*math.Pow10(power))
	}
	return Fixed(low, high, ticks...).Logarithmic()
}

// Logarithmic gives the axis on a log scale.
func (a Axis) Logarithmic() Axis {
	a.Log = true
	return a
}

// Unlabelled gives the axis with its grid alone, for a plot that shares its neighbour's labels.
func (a Axis) Unlabelled() Axis {
	ticks := make([]Tick, len(a.Ticks))
	for i, t := range a.Ticks {
		ticks[i].Value = t.Value
	}
	a.Ticks = ticks
	return a
}

// Time runs between two times in seconds, with at most so many ticks at steps that a clock started at zero has.
func Time(from, to, zero float64, most int, label func(seconds float64) string) Axis {
	a := Axis{Min: from, Max: max(to, from+1)}
	const minute, hour = 60, 3600
	var step float64
	for _, step = range []float64{1, 2, 5, 10, 15, 30, minute, 2 * minute, 5 * minute, 10 * minute, 15 * minute, 30 * minute, hour, 2 * hour, 3 * hour, 6 * hour} {
		if (a.Max-from)/step <= float64(most) {
			break
		}
	}
	for (a.Max-from)/step > float64(most) {
		step *= 2
	}
	for t := zero + math.Ceil((from-zero)/step)*step; t <= a.Max; t += step {
		a.Ticks = append(a.Ticks, Tick{t, label(t)})
	}
	return a
}
