package alert

import "tiltwatch/device"

// cuff notices a calibration that the device does not flag. The cuff then holds one pressure
// after another, which may read low in a well patient, or high in the middle of a collapse.
type cuff struct {
	// free is the last beat that was measured, and held counts those since.
	free device.Beat
	held int
}

// holds takes each beat. A pulse that narrows because DBP leaps is the cuff's: in a collapse, DBP falls.
func (c *cuff) holds(b device.Beat) bool {
	const leastPulse, leap, mostBeats = 4000, 10_000, 5
	if b.SBP == 0 || b.DBP == 0 {
		return false
	}
	pulse := b.SBP - b.DBP
	if c.held++; pulse < leastPulse && b.DBP > c.free.DBP || c.held <= mostBeats && b.DBP >= c.free.DBP+leap && 2*pulse < c.free.SBP-c.free.DBP {
		return true
	}
	c.free, c.held = b, 0
	return false
}
