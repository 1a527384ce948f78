package stream

import (
	"math"
	"slices"
	"sort"

	"tiltwatch/analysis"
	"tiltwatch/device"
)

// A tilt raises the rate and the diastolic pressure, and narrows the pulse. docs/review.md has how well that finds it.
const (
	// postureStep is the spacing of a course. The spans below count in it.
	postureStep device.Milli = 2000
	// A step is between the levels of 80 s on each side, less the 10 s nearest, in which the table moves.
	levelSpan, tableSpan = 40, 5
	// A level needs 30 s of values, and a posture lasts 50 s at least.
	leastForLevel, leastPosture = 15, 25
	// The least steps up and down, in natural logarithms.
	leastRise, leastFall = 0.13, 0.2
	// A tilt is over once no more than this share of its rise is left.
	riseLeftSupine = 0.6
	// The middle of the body's response comes this long after the table begins to move.
	responseLag device.Milli = 10_000
	// longestSearched keeps a mistyped time from costing memory.
	longestSearched device.Milli = 48 * 3600 * 1000
)

// course is the logarithm of a signal, every postureStep. NaN is missing.
type course []float64

// level is the median of a part, or NaN where too little of it is known.
func (c course) level(from, to int) float64 {
	known := slices.DeleteFunc(slices.Clone(c.part(from, to)), math.IsNaN)
	if len(known) < leastForLevel {
		return math.NaN()
	}
	lower, upper := analysis.Middle(known)
	return (lower + upper) / 2
}

func (c course) part(from, to int) course {
	to = min(max(to, 0), len(c))
	return c[min(max(from, 0), to):to]
}

func (c course) mean() float64 {
	sum, n := 0.0, 0.0
	for _, v := range c {
		if !math.IsNaN(v) {
			sum, n = sum+v, n+1
		}
	}
	return sum / n
}

// greatest gives the place from one to before another at which f is, or from where f is never known.
func greatest(from, to int, f func(int) float64) int {
	best, most := from, math.Inf(-1)
	for i := from; i < to; i++ {
		if v := f(i); v > most {
			best, most = i, v
		}
	}
	return best
}

// courseOf takes the median of 10 s, which passes over ectopic beats and most of a cuff's calibration.
// It gives nil for a signal that most beats lack.
func courseOf(beats []device.Beat, of func(*device.Beat) device.Milli) course {
	first := beats[0].Time
	c, known := make(course, min(beats[len(beats)-1].Time-first, longestSearched)/postureStep), 0
	var near []device.Milli
	for i := range c {
		at := first + device.Milli(i)*postureStep
		near = near[:0]
		for j := sort.Search(len(beats), func(j int) bool { return beats[j].Time >= at-5000 }); j < len(beats) && beats[j].Time < at+5000; j++ {
			if v := of(&beats[j]); v > 0 {
				near = append(near, v)
			}
		}
		if c[i] = math.NaN(); len(near) > 0 {
			_, middle := analysis.Middle(near)
			c[i], known = math.Log(float64(middle)), known+1
		}
	}
	if 2*known < len(c) {
		return nil
	}
	return c
}

// postures looks for changes of posture. upright is high while the patient is, and steps is how far it changes at each place.
type postures struct{ upright, steps, pressure course }

func posturesOf(beats []device.Beat) (p postures) {
	sbp := courseOf(beats, func(b *device.Beat) device.Milli { return b.SBP })
	dbp := courseOf(beats, func(b *device.Beat) device.Milli { return b.DBP })
	mean := courseOf(beats, func(b *device.Beat) device.Milli { return b.MAP })
	add := func(c course, weight float64) {
		if p.upright == nil && c != nil {
			p.upright = make(course, len(c))
		}
		for i, v := range c {
			p.upright[i] += weight * v
		}
	}
	add(courseOf(beats, func(b *device.Beat) device.Milli { return b.RR }), -1)
	if p.pressure = sbp; sbp != nil && dbp != nil {
		add(dbp, 1)
		add(sbp, -0.5)
	} else if sbp == nil {
		p.pressure = mean
		add(mean, 0.5)
	}
	p.steps = make(course, len(p.upright))
	for i := range p.steps {
		p.steps[i] = p.upright.level(i+tableSpan, i+tableSpan+levelSpan) - p.upright.level(i-tableSpan-levelSpan, i-tableSpan)
	}
	return p
}

// next gives the first step of a size that is the largest within a minute and that lasts, or -1.
func (p postures) next(from int, size float64, lasts func(int) bool) int {
	for i := from; i < len(p.steps); i++ {
		if s := p.steps[i] / size; s >= 1 && !slices.ContainsFunc(p.steps.part(i-30, i+31), func(v float64) bool { return v/size > s }) && lasts(i) {
			return i
		}
	}
	return -1
}

// steepest finds the middle of the change near a step, which medians place only roughly.
func (p postures) steepest(near int, sign float64) int {
	return greatest(max(near-30, tableSpan), near+30, func(i int) float64 {
		return sign * (p.upright.part(i, i+leastForLevel).mean() - p.upright.part(i-leastForLevel, i).mean())
	})
}

// lowered gives when the table went down. In a faint the rate falls before that, and it is where the pressure turns.
func (p postures) lowered(up, fall int) int {
	down := p.steepest(fall, -1)
	if p.pressure == nil {
		return down
	}
	lowest := greatest(max(down-15, up+1), min(down+60, len(p.pressure)), func(i int) float64 { return -p.pressure[i] })
	if low := p.pressure.part(lowest, lowest+1).mean(); low < p.pressure.level(up, down)-0.3 && p.pressure.level(lowest+5, lowest+50) > low+0.15 {
		return lowest
	}
	return down
}

// changes gives the places of tilt-up and tilt-down in turn.
func (p postures) changes() (places []int) {
	firstSupine := math.Inf(-1)
	for since := 0; ; {
		var supine float64
		up := p.next(since, leastRise, func(i int) bool {
			supine = p.upright.level(max(since-leastForLevel, i-90), i-tableSpan)
			after := p.upright.level(i+tableSpan, i+95)
			// The recovery from a faint rises too, but only back to the supine level.
			return after-supine >= 0.8*leastRise && after-firstSupine >= leastRise
		})
		if up < 0 {
			return places
		}
		if places = append(places, max(p.steepest(up, 1), since)); len(places) == 1 {
			firstSupine = supine
		}
		fall := p.next(up+leastPosture, -leastFall, func(i int) bool {
			return p.upright.level(i+tableSpan, i+65)-supine <= riseLeftSupine*(p.upright.level(up, i)-supine)
		})
		if fall < 0 && len(places) > 1 { // a rise with no end is more often the unrest after a faint than another tilt
			return places[:len(places)-1]
		} else if fall < 0 {
			return places
		}
		down := max(p.lowered(up, fall), places[len(places)-1]+1)
		places, since = append(places, down), max(down, fall)+leastPosture
	}
}

// SuggestedMarkers guesses from the signals the tilt-ups and tilt-downs that a recording lacks: all of
// them where it has none, or else the end of its last tilt. Nothing is computed from a guess.
func (r *Record) SuggestedMarkers() (suggested []device.Marker) {
	var last *device.Marker
	for i, m := range r.markers {
		if m.Kind == device.TiltUp || m.Kind == device.TiltDown {
			last = &r.markers[i]
		}
	}
	if len(r.beats) == 0 || last != nil && last.Kind == device.TiltDown {
		return nil
	}
	for i, place := range posturesOf(r.beats).changes() {
		m := device.Marker{Kind: [...]device.MarkerKind{device.TiltUp, device.TiltDown}[i%2], Time: r.beats[0].Time + device.Milli(place)*postureStep - responseLag}
		if m.Time = max(m.Time, r.beats[0].Time); last == nil {
			suggested = append(suggested, m)
		} else if m.Kind == device.TiltDown && m.Time > last.Time {
			return []device.Marker{m}
		}
	}
	return suggested
}
