package alert

import "tiltwatch/device"

// cuff notices a calibration that the device does not flag. The cuff then holds one pressure
// after another, which may read low in a well patient, or high in the middle of a collapse.
type cuff struct {
	// free is the last beat that was measured, and held counts those since.
	free device.Beat
	held int
	// flat says that the beat before had no pulse.
	flat bool
}

// holds takes each beat. A pulse that narrows because DBP leaps is the cuff's: in a collapse, DBP falls.
func (c *cuff) holds(b device.Beat) bool {
	const leastPulse, leap, mostBeats = 4000, 10_000, 5
	if b.SBP == 0 || b.DBP == 0 {
		return false
	}
	pulse := b.SBP - b.DBP
	// The step from one held pressure to the next, or back to the pulse, looks like a pulse.
	step := c.flat
	c.flat = pulse < leastPulse && b.DBP > c.free.DBP
	if c.held++; c.flat || step || c.held <= mostBeats && b.DBP >= c.free.DBP+leap && 2*pulse < c.free.SBP-c.free.DBP {
		return true
	}
	c.free, c.held = b, 0
	return false
}
