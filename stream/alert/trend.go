package alert

import (
	"fmt"
	"math"
	"slices"

	"tiltwatch/configs"
	"tiltwatch/device"
)

// trend is the history of one signal's level. The level is the upper quartile
// of the newest values, since both common artefacts read low: a calibrating
// cuff in pressure, and a missed beat in rate.
type trend struct {
	name, unit string
	beats      int
	// span bounds the age of those values in a slow heart, and stale is how long a level outlives its newest one.
	span, stale device.Milli

	// recent and sorted hold the same values, by age and by size.
	recent course
	sorted []float64
	// level is a logarithm, on the scale from before any recalibration.
	level, offset float64
	recalibrated  bool
	newest        device.Milli

	// sums[i] is the sum of the levels before times[i], so that any span's mean
	// can be had at once, wherever the markers are moved. swings is the same for
	// the squares of each level's distance from the mean of the swaySpan before it.
	// It is nil where nobody asks for the sway.
	times        []device.Milli
	sums, swings []float64
	// expected is how many levels to make room for, once there is one.
	expected int
}

func newLevel(s *configs.Alerts, name, unit string) trend {
	return trend{
		name: name, unit: unit, beats: s.Warning.LevelBeats, span: seconds(s.Warning.LevelS), stale: seconds(s.SignalLostS),
		sums: []float64{0},
	}
}

// newSwayingLevel also keeps what [trend.sway] needs.
func newSwayingLevel(s *configs.Alerts, name, unit string) trend {
	t := newLevel(s, name, unit)
	t.swings = []float64{0}
	return t
}

// add takes a beat's value, which is 0 where it has none.
func (t *trend) add(b device.Beat, value float64, recalibrated bool) {
	// A pause is no loss of signal: the values before it still count.
	if recalibrated || b.Time-b.RR/1000-t.newest > t.stale {
		t.recent, t.sorted = t.recent[:0], t.sorted[:0]
		t.recalibrated = (t.recalibrated || recalibrated) && len(t.times) > 0
	}
	if value == 0 {
		return
	}
	for len(t.recent) == t.beats || t.known() && b.Time-t.recent[0].Time > t.span {
		oldest, _ := slices.BinarySearch(t.sorted, t.recent[0].Value)
		t.recent, t.sorted = slices.Delete(t.recent, 0, 1), slices.Delete(t.sorted, oldest, oldest+1)
	}
	place, _ := slices.BinarySearch(t.sorted, value)
	t.recent, t.sorted, t.newest = append(t.recent, point{value, b.Time}), slices.Insert(t.sorted, place, value), b.Time
	if !t.known() {
		return
	}
	measured := math.Log(t.sorted[3*len(t.sorted)/4])
	if t.recalibrated {
		t.offset, t.recalibrated = t.level-measured, false
	}
	t.level = measured + t.offset
	t.remember(b.Time)
}

func (t *trend) remember(now device.Milli) {
	room := max(0, t.expected-len(t.times))
	t.times, t.sums = append(slices.Grow(t.times, room), now), append(slices.Grow(t.sums, room), t.sums[len(t.times)]+t.level)
	if t.swings != nil {
		swing := t.level - t.mean(now-swaySpan, now)
		t.swings = append(slices.Grow(t.swings, room), t.swings[len(t.swings)-1]+swing*swing)
	}
}

// known reports whether there is a present level.
func (t *trend) known() bool { return 2*len(t.recent) > t.beats }

// between gives the places of the levels in [from, to]. Where that span has none,
// the last level before it stands in, or else the first one. The trend must be known.
func (t *trend) between(from, to device.Milli) (first, end int) {
	end = max(t.placeOf(to+1), 1)
	return min(t.placeOf(from), end-1), end
}

// placeOf gives the place of the first level at or after a time. It looks from the newest, near which most lie.
func (t *trend) placeOf(at device.Milli) int {
	from, end := len(t.times), len(t.times)
	for step := 64; from > 0 && t.times[from-1] >= at; step *= 2 {
		from, end = max(0, from-step), from
	}
	place, _ := slices.BinarySearch(t.times[from:end], at)
	return from + place
}

func (t *trend) mean(from, to device.Milli) float64 {
	first, end := t.between(from, to)
	return (t.sums[end] - t.sums[first]) / float64(end-first)
}

// earlier gives the mean between so many seconds ago, upright. The tilt's first seconds stand in until there is more.
func (t *trend) earlier(now, tilt device.Milli, from, to float64) float64 {
	const firstReference = 20_000
	return t.mean(max(now-seconds(from), tilt), max(now-seconds(to), tilt+firstReference))
}

const (
	swaySpan device.Milli = 60_000
	// Until a patient's own sway is known, that of a typical tilt test counts as so many beats.
	typicalSway, typicalBeats = 0.055, 30
)

// sway is how much the level swings by itself over [from, to], as a root mean square.
func (t *trend) sway(from, to device.Milli) float64 {
	first, end := t.between(from, to)
	return math.Sqrt((t.swings[end] - t.swings[first] + typicalBeats*typicalSway*typicalSway) / float64(end-first+typicalBeats))
}

// inUnit turns a level into the unit that the device now reads in.
func (t *trend) inUnit(level float64) float64 { return math.Exp(level - t.offset) }

// comparison is a level and the earlier one that it is held against.
type comparison struct {
	of          *trend
	now, before float64
}

func (c comparison) fall() float64 { return c.before - c.now }

// fallOf turns a fall in percent into a difference of levels.
func fallOf(percent float64) float64 { return -math.Log(1 - percent/100) }

func (c comparison) against(when string) string {
	change, side := 100*(1-math.Exp(-c.fall())), "under"
	if change < 0 {
		change, side = -change, "over"
	}
	return fmt.Sprintf("%s %.0f %s, %.0f%% %s %s %.0f", c.of.name, c.of.inUnit(c.now), c.of.unit, change, side, when, c.of.inUnit(c.before))
}
