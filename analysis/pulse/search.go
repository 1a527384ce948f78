package pulse

import "slices"

// search looks for beats of a height that is not known: at the start, after a change of gain,
// or once artefacts have raised the levels. It takes two complexes of one shape that stand well
// above the floor, so that it finds nothing in a flat line, in noise or in hum.
func (e *ecg) search() {
	to := e.now - slopeLag - shapeReach - searchReach - 3
	from := to - ticks(3.5)
	if e.hasLast {
		from = max(from, e.last.tick+ticks(0.45))
	}
	for _, l := range e.leads {
		// What a much worse lead shows while a good one is quiet is its own noise.
		if slices.ContainsFunc(e.leads, func(other *lead) bool { return l.clutter > other.clutter+0.4 && other.missed < from }) {
			continue
		}
		var room [20]int64
		peaks := l.tallPeaks(room[:0], from, to)
		at, ok := l.repeated(peaks, e.learnt)
		if !ok {
			continue
		}
		for _, each := range e.leads {
			height := each.heightAt(at)
			if floor, _ := each.surroundings(at + stride); !e.learnt || height > leastClearance*floor {
				each.restart(height)
			}
			if !e.learnt {
				each.settled, each.clutter = height, 0.3
			}
		}
		e.learnt, e.hasRising, e.doubted = true, false, e.doubted[:0]
		for n := peaks[0]; n <= e.now-peakLag; n++ {
			if l.peaksAt(n) {
				e.propose(n)
			}
		}
		return
	}
}

// tallPeaks appends the ticks of the envelope's main peaks in [from, to].
func (l *lead) tallPeaks(peaks []int64, from, to int64) []int64 {
	top, _ := l.envelope.highest(from, to)
	for n := from; n <= to && len(peaks) < cap(peaks); n++ {
		if v := l.envelope.at(n); v > 0.4*top && l.peaksAt(n) {
			if around, _ := l.envelope.highest(n-refractory, min(n+refractory, to+stride)); v >= around {
				peaks = append(peaks, n)
				n += refractory
			}
		}
	}
	return peaks
}

// repeated gives the tallest of the peaks that has a twin.
func (l *lead) repeated(peaks []int64, learnt bool) (at int64, ok bool) {
	const clearance = 4.5
	var room [20]sighting
	seen, best := room[:0], 0.0
	for _, n := range peaks {
		height := l.heightAt(n)
		if floor, _ := l.surroundings(n + stride); height < clearance*floor || !l.isVisible(n) || learnt && l.isBareSpike(n) {
			continue
		}
		s := l.sight(n)
		if learnt && !l.isVentricular(&s, n) {
			continue
		}
		for i := range seen {
			if height > best && s.shape.likeness(&seen[i].shape) >= twins {
				at, best = n, height
			}
		}
		seen = append(seen, s)
	}
	return at, best > 0
}
