package alert

import (
	"slices"
	"sort"

	"tiltwatch/analysis"
	"tiltwatch/device"
)

// course is one signal over a whole test, for looking back on. Each value is a
// median of the beats around it, and beats without a value are left out.
type course []point

type point struct {
	Value float64
	Time  device.Milli
}

// smoothing is the most beats that a median takes, and the most time: in a slow heart, a few beats are the whole collapse.
type smoothing struct {
	beats int
	span  device.Milli
}

// These ignore a cuff calibration, and a missed beat or two, at any rate over 45 bpm.
var pressureSmoothing, rateSmoothing = smoothing{9, 12_000}, smoothing{5, 9_000}

func newCourse(beats []device.Beat, valueOf func(device.Beat) float64, most smoothing) course {
	first := slices.IndexFunc(beats, func(b device.Beat) bool { return valueOf(vouched(b)) > 0 })
	if first < 0 {
		return nil
	}
	beats = beats[first:]
	c, raw := make(course, 0, len(beats)), make([]float64, 0, len(beats))
	// elapsed[i] is the time that the values before i stand for.
	elapsed := make([]device.Milli, 1, len(beats)+1)
	for _, b := range beats {
		if v := valueOf(vouched(b)); v > 0 {
			c, raw, elapsed = append(c, point{Time: b.Time}), append(raw, v), append(elapsed, elapsed[len(raw)]+b.RR/1000)
		}
	}
	around := make([]float64, 0, most.beats)
	for i := range c {
		var from, to int
		for width := most.beats; width > 0 && (to == 0 || elapsed[to]-elapsed[from] > most.span); width -= 2 {
			from = max(0, min(i-width/2, len(raw)-width))
			to = min(from+width, len(raw))
		}
		_, c[i].Value = analysis.Middle(append(around, raw[from:to]...))
	}
	return c
}

// within gives the part in [from, to].
func (c course) within(from, to device.Milli) course {
	c = c[sort.Search(len(c), func(i int) bool { return c[i].Time >= from }):]
	return c[:sort.Search(len(c), func(i int) bool { return c[i].Time > to })]
}

// level gives the median, or 0 for an empty course.
func (c course) level() float64 {
	values := make([]float64, len(c))
	for i, p := range c {
		values[i] = p.Value
	}
	_, upper := analysis.Middle(values)
	return upper
}

// lowest and highest give the first such point, or nil for an empty course.
func (c course) lowest() *point  { return c.extreme(-1) }
func (c course) highest() *point { return c.extreme(1) }

func (c course) extreme(side float64) *point {
	if len(c) == 0 {
		return nil
	}
	best := c[0]
	for _, p := range c {
		if side*p.Value > side*best.Value {
			best = p
		}
	}
	return &best
}

// sustained gives the levels of spans of the given length, each at its start. A
// span counts only where the course covers most of it.
func (c course) sustained(length device.Milli) course {
	var levels course
	next := device.Milli(0)
	for i, p := range c {
		if i > 0 && p.Time < next {
			continue
		}
		next = p.Time + length/6
		if span := c[i:].within(p.Time, p.Time+length); 10*(span[len(span)-1].Time-p.Time) >= 9*length {
			levels = append(levels, point{span.level(), p.Time})
		}
	}
	return levels
}

// fellBelow gives when the course last went under a value, before its lowest point, and false if it never did.
func (c course) fellBelow(value float64) (device.Milli, bool) {
	low := c.lowest()
	if low == nil || low.Value >= value {
		return 0, false
	}
	i := slices.Index(c, *low)
	for i > 0 && c[i-1].Value < value {
		i--
	}
	return c[i].Time, true
}
