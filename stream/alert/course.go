package alert

import (
	"slices"
	"sort"

	"tiltwatch/device"
)

// course is one signal over a whole test, for looking back on. Each value is a
// median of the beats around it, and beats without a value are left out.
type course []Extreme

// Medians of so many beats ignore a cuff calibration, and a missed beat or two.
const (
	pressureBeats = 9
	rateBeats     = 5
)

func newCourse(beats []device.Beat, valueOf func(device.Beat) float64, width int) course {
	c, raw := make(course, 0, len(beats)), make([]float64, 0, len(beats))
	for _, b := range beats {
		if v := valueOf(vouched(b)); v > 0 {
			c, raw = append(c, Extreme{Time: b.Time}), append(raw, v)
		}
	}
	around := make([]float64, 0, width)
	for i := range c {
		from := max(0, min(i-width/2, len(raw)-width))
		c[i].Value = median(append(around, raw[from:min(from+width, len(raw))]...))
	}
	return c
}

// median sorts the values, and gives 0 for none.
func median(values []float64) float64 {
	if len(values) == 0 {
		return 0
	}
	slices.Sort(values)
	return values[len(values)/2]
}

// within gives the part in [from, to].
func (c course) within(from, to device.Milli) course {
	c = c[sort.Search(len(c), func(i int) bool { return c[i].Time >= from }):]
	return c[:sort.Search(len(c), func(i int) bool { return c[i].Time > to })]
}

// level gives the median, or 0 for an empty course.
func (c course) level() float64 {
	values := make([]float64, len(c))
	for i, point := range c {
		values[i] = point.Value
	}
	return median(values)
}

// lowest and highest give the first such point, or nil for an empty course.
func (c course) lowest() *Extreme  { return c.extreme(-1) }
func (c course) highest() *Extreme { return c.extreme(1) }

func (c course) extreme(side float64) *Extreme {
	if len(c) == 0 {
		return nil
	}
	best := c[0]
	for _, point := range c {
		if side*point.Value > side*best.Value {
			best = point
		}
	}
	return &best
}

// sustained gives the levels of spans of the given length, each at its start. A
// span counts only where the course covers most of it.
func (c course) sustained(length device.Milli) course {
	var levels course
	next := device.Milli(0)
	for i, point := range c {
		if i > 0 && point.Time < next {
			continue
		}
		next = point.Time + length/6
		if span := c[i:].within(point.Time, point.Time+length); 10*(span[len(span)-1].Time-point.Time) >= 9*length {
			levels = append(levels, Extreme{span.level(), point.Time})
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
