package pulse

import "math"

// cuff notices a finger cuff's calibration: the wave leaves the pulse for one flat step after another.
// A stopped heart looks otherwise, since its pressure sinks below the last diastolic and only slowly levels out.
type cuff struct {
	// overlong is set while a flat has lasted longer than a calibration does.
	overlong bool
	// began and ended are the times of the last calibration's first and latest flat.
	began, ended float64
	// level is the pressure of the present flat, which has lasted since the time levelled.
	level    float32
	levelled float64
	seen     bool
}

const (
	// flatTicks is how long the wave must be flat.
	flatTicks = 40
	// leastStep is in mmHg.
	leastStep = 5
	// longestFlat and longestCalibration are in seconds. Beyond them, the wave has just stopped.
	longestFlat, longestCalibration = 5, 30
	// settling is how long after its last flat the cuff takes to follow the artery again.
	settling = 0.35
)

// holds reports whether the wave is now a flat of a calibration.
func (c *cuff) holds(a *artery) bool {
	now, level := a.timeOf(float64(a.now)), a.wave.at(a.now)
	tolerance := float32(min(1.2, max(0.5, a.heights.median()/30)))
	c.overlong = false
	if !(level >= leastSystolic) || !a.flat(a.now-flatTicks, tolerance) {
		return false
	}
	// A slow heart's diastole can be flat too.
	above := float64(level) - a.last.trough
	if a.hasLast && math.Abs(above) < max(leastPulse, 0.2*a.last.height()) {
		return false
	}
	continues := c.seen && now-c.ended < 1 && (!a.hasLast || a.last.foot < c.ended)
	if !continues {
		step := level - a.wave.at(a.now-flatTicks-ticks(0.12))
		if afterPulse := a.hasLast && now-a.last.foot < 2.5; !(step > leastStep || afterPulse && (above > 0 || step < -leastStep)) {
			return false
		}
		c.began, c.level, c.seen = now-flatTicks*tick, 0, true
	}
	if size(level-c.level) > 3 {
		c.level, c.levelled = level, now-flatTicks*tick
	}
	if c.overlong = now-c.levelled > longestFlat || now-c.began > longestCalibration; c.overlong {
		return false
	}
	c.ended = now
	return true
}

// stuck reports whether a time lies in what was taken for a calibration, and has proved to be none.
func (c *cuff) stuck(at float64) bool { return c.overlong && at > c.began }

// spoils reports whether a rise is the cuff's return from a calibration.
func (c *cuff) spoils(u *upstroke) bool { return c.seen && u.foot < c.ended+settling }

// touches reports whether a calibration lies in [from, to].
func (c *cuff) touches(from, to float64) bool {
	return c.seen && c.began < to && c.ended+settling > from
}

// flat reports whether the wave has kept within tolerance since tick n.
func (a *artery) flat(n int64, tolerance float32) bool {
	low, high := a.wave.at(n), a.wave.at(n)
	for i := a.now; i > n; i -= 2 {
		low, high = min(low, a.wave.at(i)), max(high, a.wave.at(i))
		if !(high-low <= tolerance) {
			return false
		}
	}
	return true
}
