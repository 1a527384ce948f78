package pulse

import "math"

// measure gives a beat the pressures of the pulse within its interval, if there is one.
func (a *artery) measure(f *Finding) {
	from, to := f.Time-f.Interval, f.Time
	// The feet of one pulse wave lie at those of another, or a little to either side.
	if f.Source != ECG {
		from, to = from-0.2, to-0.2
	}
	if f.Calibrating = a.cuff.touches(from, f.Time); f.Calibrating || a.timeOf(float64(a.missed)) > from {
		return
	}
	u := a.pulseWithin(from, to)
	if u == nil || u.trough <= 0 {
		return
	}
	a.transits.add(u.foot - from)
	start := (u.foot + a.delay) * tickRate
	f.Systolic, f.Diastolic, f.Clipped = u.crest, u.trough, u.clipped
	f.Mean = a.mean(start, min(start+f.Interval*tickRate, float64(a.now-1)))
}

// pulseWithin gives the steepest pulse that begins in [from, to). A rise too small to
// be a pulse on its own counts where it comes just as long after the beat as pulses do.
func (a *artery) pulseWithin(from, to float64) (best *upstroke) {
	const leeway = 0.06
	for i := a.nRises - 1; i >= max(0, a.nRises-len(a.rises)); i-- {
		u := &a.rises[i%len(a.rises)]
		if u.foot < from {
			break
		}
		if u.foot < to && (best == nil || u.slope > best.slope) && (u.isPulse || math.Abs(u.foot-from-a.transits.median()) < leeway) {
			best = u
		}
	}
	return best
}

// mean gives the wave's mean between two times in ticks, or 0 if they are too long ago or samples are missing.
func (a *artery) mean(from, to float64) float64 {
	if from <= float64(a.now-int64(len(a.wave))+1) || to <= from {
		return 0
	}
	first, last := int64(math.Round(from)), int64(math.Round(to))
	sum := float64(a.wave.at(first))*(float64(first)-0.5-from) + float64(a.wave.at(last))*(to-float64(last)-0.5)
	for n := first; n <= last; n++ {
		sum += float64(a.wave.at(n))
	}
	if math.IsNaN(sum) {
		return 0
	}
	return sum / (to - from)
}
