package pulse

import (
	"math"
	"math/bits"
)

// upstroke is one rise of a pressure or a plethysmogram.
type upstroke struct {
	// foot is the time at which the steepest tangent leaves the trough's level.
	foot          float64
	trough, crest float64
	slope         float64
	// crested is the tick of the crest.
	crested int64
	// isPulse is false for what may be a dicrotic wave, and clipped is set where the crest is cut off.
	isPulse, clipped bool
}

func (u *upstroke) height() float64 { return u.crest - u.trough }

// pulseBeat is an upstroke that is taken for a heartbeat.
type pulseBeat struct {
	beat
	// steady says that it continues a train of like pulses, and so shows that the heart beats.
	steady bool
}

// artery finds the pulses in a pressure or a plethysmogram.
type artery struct {
	*tape
	isPressure bool
	wave       ring
	now        int64
	cuff       cuff
	// missed is the last tick without samples, and unseen the last without samples or with the cuff held.
	missed, unseen int64

	// The wave has been climbing since tick low, or falling since tick high.
	climbing  bool
	low, high int64
	bottom    float32
	top       float32
	// least is the smallest rise that counts as one.
	least float32

	// rises are the last upstrokes, pulses or not.
	rises  [32]upstroke
	nRises int

	last                       upstroke
	hasLast, linked            bool
	heights, slopes, intervals recent
	// regular has a bit for each of the last pulses, set where it was like those before.
	regular uint8
	// steadyAt is the time of the last steady pulse.
	steadyAt float64
	// transits are the times from the last beats to their pulses.
	transits recent
	rhythm   rhythm
	found    []pulseBeat
}

const (
	// leastPulse and leastSystolic, in mmHg, are below any pulse that moves blood.
	leastPulse, leastSystolic = 4, 25
	fullPulse                 = 15
	// longestRise is the most ticks from trough to crest that are looked at.
	longestRise = 50
)

func (a *artery) timeOf(n float64) float64 { return n*tick - a.delay }

// horizon gives the time up to which the feet of the pulses are known.
func (a *artery) horizon() float64 {
	if a.climbing {
		return a.timeOf(float64(max(a.low, a.now-longestRise)))
	}
	return a.timeOf(float64(a.now - stride))
}

// advance takes the ticks from n on.
func (a *artery) advance(n int64) {
	var values [stride]float32
	a.read(n, &values)
	for _, v := range values {
		a.now = n
		a.wave.set(n, v)
		switch {
		case isMissing(v):
			a.missed, a.unseen, a.climbing, a.bottom = n, n, false, largest
		case !a.climbing && v <= a.bottom:
			a.low, a.bottom = n, v
		case !a.climbing:
			if v > a.bottom+a.least {
				a.climbing, a.high, a.top = true, n, v
			}
		case v > a.top:
			a.high, a.top = n, v
		case v < a.top-0.15*(a.top-a.bottom) || n-a.high > longestRise:
			if n-a.high <= longestRise {
				a.crest()
			}
			a.climbing, a.low, a.bottom = false, n, v
		}
		n++
	}
	if a.isPressure && a.cuff.holds(a) {
		a.unseen, a.climbing, a.low, a.bottom = a.now, false, a.now, a.wave.at(a.now)
	}
	if a.now%tickRate < stride && a.timeOf(float64(a.now))-a.last.foot > 3 && !a.isPressure {
		a.least /= 2
	}
}

// crest measures the rise that has just ended.
func (a *artery) crest() {
	from := max(a.low, a.high-longestRise)
	steepest, slope := from, float32(0)
	for n := from + 1; n < a.high; n++ {
		if s := a.slopeAt(n); s > slope {
			steepest, slope = n, s
		}
	}
	// A rise that was half done that long before its crest is a drift.
	if slope <= 0 || a.wave.at(from)-a.bottom > (a.top-a.bottom)/2 || from <= a.missed+1 {
		return
	}
	// The trough is the one just before the rise, and not a deeper dicrotic notch.
	trough := steepest
	for n := steepest; n >= max(from, steepest-ticks(0.16)); n-- {
		if a.wave.at(n) < a.wave.at(trough) {
			trough = n
		}
	}
	u := upstroke{crested: a.high, trough: float64(a.wave.at(trough))}
	if _, u.crest = a.summit(a.high, 1, 0); math.IsNaN(u.crest) {
		return
	}
	before, middle, after := float64(a.slopeAt(steepest-1)), float64(slope), float64(a.slopeAt(steepest+1))
	var shift float64
	if middle >= before && middle >= after && 2*middle > before+after {
		shift = (after - before) / (2 * (2*middle - before - after))
	}
	u.slope = middle + (after-before)*shift/4
	level := float64(a.wave.at(steepest)) + shift*u.slope
	u.foot = a.timeOf(max(float64(from), float64(steepest)+shift-(level-u.trough)/u.slope))
	if a.isPressure && (u.height() < leastPulse || u.crest < leastSystolic) || !a.isPressure && !a.isSmooth(&u) {
		return
	}
	if a.cuff.spoils(&u) {
		return
	}
	u.isPulse, u.clipped = a.isPulse(&u), a.isPressure && a.isClipped(&u)
	a.rises[a.nRises%len(a.rises)] = u
	a.nRises++
	if u.isPulse {
		a.accept(&u)
	}
}

func (a *artery) slopeAt(n int64) float32 { return (a.wave.at(n+1) - a.wave.at(n-1)) / 2 }

// isSmooth reports whether a rise stands out from the wave's roughness, which is all there is to go by without a unit.
func (a *artery) isSmooth(u *upstroke) bool {
	const clearance = 40
	var bends float32
	for n := a.now - longestRise; n < a.now; n++ {
		bends += size(a.wave.at(n-1) - 2*a.wave.at(n) + a.wave.at(n+1))
	}
	return u.height() > clearance*float64(bends)/longestRise && a.resolved(a.now-16)
}

// isClipped reports whether the crest is a run of equal samples that the wave meets at an angle.
func (a *artery) isClipped(u *upstroke) bool {
	const reach = 20
	samples := a.around(a.now-reach-2, reach)
	least, corner := int(0.05*a.rate), max(1, int(0.016*a.rate))
	for i, equal := corner, 0; i < len(samples); i++ {
		if equal++; samples[i] != samples[i-1] {
			equal = 0
		}
		if top := float64(samples[i]); equal == least && i >= least+corner && top > u.crest-0.05*u.height() &&
			top-float64(samples[i-least-corner]) > max(2, 0.06*u.height()) {
			return true
		}
	}
	return false
}

// isPulse tells a pulse from a dicrotic wave, which follows it within half a second, lower and less steep.
func (a *artery) isPulse(u *upstroke) bool {
	if !a.hasLast {
		return true
	}
	since := u.foot - a.last.foot
	height, slope := min(a.last.height(), 1.5*a.heights.median()), min(a.last.slope, 1.5*a.slopes.median())
	switch {
	case since < soonest:
		return false
	case u.foot < a.timeOf(float64(a.unseen))+0.6: // its pulse may have gone unseen
		return u.height() > 0.6*height
	case since < 0.55 && (bits.OnesCount8(a.regular) < 6 || since < 0.85*a.intervals.median()):
		return u.height() > 0.55*height && u.slope > 0.55*slope && (since > 0.7*a.intervals.median() || u.height() > 0.7*height && u.slope > 0.7*slope)
	case since < 3:
		return u.height() > 0.25*min(height, a.heights.median()) && u.slope > 0.25*min(slope, a.slopes.median())
	}
	return u.slope*0.3*tickRate > u.height()
}

func near(a, b, factor float64) bool { return a < factor*b && b < factor*a }

func (a *artery) accept(u *upstroke) {
	p := pulseBeat{beat: beat{time: u.foot}}
	like := near(u.height(), a.heights.median(), 1.7)
	// With nothing before it to compare, the last one may have been a dicrotic wave.
	if a.hasLast && a.unseen < a.last.crested && (a.linked || a.last.height() > 0.6*u.height()) {
		p.interval = u.foot - a.last.foot
		// A full pulse in a pressure is one however irregular the rhythm.
		like = like && (a.isPressure && u.height() > fullPulse || near(p.interval, a.intervals.median(), 1.3))
		a.intervals.add(p.interval)
	}
	if a.regular <<= 1; like {
		a.regular |= 1
	}
	p.steady = near(u.height(), a.heights.median(), 2.5) && (bits.OnesCount8(a.regular) >= 5 || a.isPressure && a.regular&7 == 7)
	p.familiar = like
	if p.steady {
		a.steadyAt = u.foot
	}
	p.doubtful = a.rhythm.doubts(p.interval, !a.isPressure && !like)
	a.heights.add(u.height())
	a.slopes.add(u.slope)
	a.last, a.hasLast, a.linked = *u, true, p.interval > 0
	if !a.isPressure {
		a.least = float32(a.heights.median() / 10)
	}
	// A moving finger makes waves in a plethysmogram, which must not stand in for a heart for long.
	const grace = 6
	if a.isPressure || a.steadyAt > 0 && u.foot < a.steadyAt+grace {
		a.found = append(a.found, p)
	}
}
