package pulse

// In a heart block the P waves go on, just when beats are due. Taking them for beats would hide the asystole.

// shapeNear gives the wave near tick n, shifted to fit the P wave's shape.
func (l *lead) shapeNear(n int64) (s shape) {
	if at, ok := l.match(&l.pWave, n); ok {
		n = at
	}
	for i := range s {
		s[i] = l.slope.at(n - shapeReach + int64(i))
	}
	s.normalise()
	return s
}

func (l *lead) absorbPWave(n int64) {
	s := l.shapeNear(n)
	l.pWave.follow(&s)
}

// isPWave reports whether the peak at tick n has the height of what comes before each beat, and is more like that than like a beat.
func (l *lead) isPWave(n int64, likeBeat float64) bool {
	if l.heightAt(n) > 1.5*l.atrial*l.level {
		return false
	}
	s := l.shapeNear(n)
	return s.likeness(&l.pWave) > max(twins, likeBeat)
}

// isVentricular reports whether a small complex cannot be what is left when the ventricles stop.
func (l *lead) isVentricular(s *sighting, n int64) bool {
	const tallestP = 0.35 // mV
	height, atrial := l.heightAt(n), l.atrial*l.level
	if l.isPWave(n, s.likeness) {
		return false
	}
	if height > 2*atrial && height > faint*l.settled && l.inMillivolts && extent(&l.wave, n-shapeReach, n+shapeReach) > tallestP {
		return true
	}
	return height > 2.5*atrial && height > 0.2*l.settled && s.sharpness > blunt*l.sharpness || height > 0.7*l.settled ||
		height > alone*l.formerLevel && s.shape.likeness(&l.former.usual) >= twins ||
		s.likeness >= 0.95 && near(s.sharpness, l.sharpness, 1.12)
}
