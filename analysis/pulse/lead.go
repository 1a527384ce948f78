package pulse

import "math"

const (
	// slopeLag and envelopeLag are how many ticks those two trail the wave.
	slopeLag    = 7
	envelopeLag = slopeLag + 6 + 2
	// peakLag is how many ticks after a QRS complex its envelope is known to have peaked.
	peakLag = envelopeLag + stride
)

// lead is one channel of ECG, with what it has shown of the beats so far.
type lead struct {
	*tape
	// wave is smoothed, slope is its slope less the baseline's, and envelope is the mean size of that over a QRS complex.
	wave, slope, envelope ring
	sums                  ring
	sum                   float64
	// offset joins the wave across missing samples, of which the last was at tick missed.
	offset      float32
	missed, now int64

	heights recent
	// level is the usual height of a beat's envelope, and settled that of the clean beats of the last while.
	level, settled float64
	// clutter is the usual height of the most that lies between beats, and atrial that of the P wave, as shares of level.
	clutter, atrial float64
	// inMillivolts is set once a beat has had the size that it has in that unit.
	inMillivolts bool
	// sequel is the usual size of the waves after a beat.
	sequel float64
	template
	pWave shape
	// fickleness is how far from the template the beats lie as a rule.
	fickleness float64
	// former is the shape that the present one took over from, perhaps as a run of artefacts.
	former      template
	formerLevel float64
}

// advance takes the ticks from n on.
func (l *lead) advance(n int64) {
	var values [stride]float32
	l.read(n, &values)
	sum := l.sum
	for _, v := range values {
		switch {
		case isMissing(v):
			v, l.missed = l.wave.at(n-1), n
		case l.missed == n-1:
			l.offset, v = l.wave.at(n-1)-v, l.wave.at(n-1)
		default:
			v += l.offset
		}
		l.wave.set(n, v)
		at := n - slopeLag
		slope := l.wave.at(at+1) - l.wave.at(at-1) - (v-l.wave.at(at-slopeLag))*(1.0/slopeLag)
		l.slope.set(at, slope)
		sum += float64(size(slope)) - float64(size(l.slope.at(at-13)))
		l.sums.set(n, float32(sum))
		l.envelope.set(n-envelopeLag, float32(sum)+l.sums.at(n-1)+l.sums.at(n-2)+l.sums.at(n-3)+l.sums.at(n-4))
		n++
	}
	l.sum, l.now = sum, n-1
}

func size(v float32) float32 { return math.Float32frombits(math.Float32bits(v) &^ (1 << 31)) }

// turns reports whether the envelope stops rising in the stride from tick n on. In most there is no need to look for a peak.
func (l *lead) turns(n int64) bool {
	e := &l.envelope
	a, b, c, d, f, g, h := e.at(n-1), e.at(n), e.at(n+1), e.at(n+2), e.at(n+3), e.at(n+4), e.at(n+5)
	return a < b && b >= c || b < c && c >= d || c < d && d >= f || d < f && f >= g || f < g && g >= h
}

// peaksAt reports whether the envelope at tick n is the highest of its near surroundings.
func (l *lead) peaksAt(n int64) bool {
	top := l.envelope.at(n)
	if top <= l.envelope.at(n-1) || top < l.envelope.at(n+1) {
		return false
	}
	around, _ := l.envelope.highest(n-2*stride, n+stride)
	return top >= around
}

// heightAt gives the envelope's peak near tick n, since the leads do not peak together.
func (l *lead) heightAt(n int64) float64 {
	top, _ := l.envelope.highest(n-stride, n+stride)
	return float64(top)
}

// surroundings gives the floor that the envelope has kept returning to in the 1.3 s up to tick n, and its top.
func (l *lead) surroundings(n int64) (floor, top float64) {
	const windows, each = 5, 8
	var sum, highest float32
	for range windows {
		lowest := l.envelope.at(n)
		for range each {
			v := l.envelope.at(n)
			if v < lowest {
				lowest = v
			}
			if v > highest {
				highest = v
			}
			n -= 4
		}
		sum += lowest
	}
	return float64(sum) / windows, float64(highest)
}

// sharpnessAt is high for a narrow deflection, whatever its height. P and T waves are blunter than a QRS complex.
func (l *lead) sharpnessAt(n int64) float64 {
	var bends, slopes float32
	for i := n - 8; i <= n+8; i++ {
		bend, slope := l.slope.at(i)-l.slope.at(i-1), l.wave.at(i+1)-l.wave.at(i-1)
		bends += bend * bend
		slopes += slope * slope
	}
	if slopes == 0 {
		return 0
	}
	return math.Sqrt(float64(bends / slopes))
}

// isVisible reports whether the deflection at tick n is large enough to be a beat. The gain may be anything,
// but once a lead has shown the millivolts of an ECG, a few hundredths of one are a flat line.
func (l *lead) isVisible(n int64) bool {
	const plain, least = 0.2, 0.06
	swing := extent(&l.wave, n-shapeReach, n+shapeReach)
	l.inMillivolts = l.inMillivolts || swing > plain && l.heightAt(n) < 2*l.settled
	return (swing > least || !l.inMillivolts) && l.resolved(n)
}

// learn takes a beat at tick n, whose predecessor was at tick previous.
func (l *lead) learn(n, previous int64, clean bool) {
	height := l.heightAt(n)
	l.heights.add(height)
	// Only clean beats lower the level far, or it would sink into the noise of a flat line.
	usual := max(l.heights.median(), math.SmallestNonzeroFloat32)
	l.level = max(usual, lowestLevel*l.settled)
	if clean {
		l.settled += (min(height, 2*l.level) - l.settled) / 16
		l.sequel += (l.sequelAt(n) - l.sequel) / 8
	}
	const margin = 18
	if from := max(previous+margin, n-2*tickRate); from < n-margin {
		between, _ := l.envelope.highest(from, n-margin)
		l.clutter += (min(1, (float64(between)+l.level/100)/usual) - l.clutter) / 4
		before, at := l.envelope.highest(max(from, n-2*margin), n-margin)
		if float64(before) > faint*l.level {
			l.absorbPWave(at)
		}
		l.atrial += (min(1, float64(before)/l.level) - l.atrial) / 8
	}
}

// restart forgets the heights so far.
func (l *lead) restart(level float64) {
	l.heights, l.level, l.settled = recent{}, level, min(l.settled, level)
	l.heights.add(level)
	l.heights.add(level)
}
