package pulse

import (
	"math"
	"slices"
)

const (
	mostLeads = 4
	// refractory is the least time between two beats, in ticks.
	refractory = 25
)

// candidate is a peak of the envelopes that may be a QRS complex. Its numbers are means over the leads, by weight.
type candidate struct {
	tick    int64
	weights [mostLeads]float64
	// height is a share of the usual, clearance a multiple of the floor, and noise the floor as a share of the usual height.
	height, clearance, noise float64

	sighted   bool
	sightings [mostLeads]sighting
	// sharpness is a share of the usual.
	likeness, sharpness float64
}

// ecg finds the QRS complexes in all leads together.
type ecg struct {
	leads []*lead
	// timer is the lead that beats are timed in.
	timer int
	// now is the newest tick, and learnt is set once the leads have levels.
	now    int64
	learnt bool

	// rising is the best candidate within the refractory time, and doubted are those that wait for the rhythm to tell.
	rising    candidate
	hasRising bool
	doubted   []candidate

	last      candidate
	hasLast   bool
	intervals recent
	// usual is the median interval in ticks.
	usual  float64
	rhythm rhythm
	// blind is the last tick at which no lead had samples.
	blind int64
	found []beat
}

// advance takes the ticks from n on.
func (e *ecg) advance(n int64) {
	e.now = n + stride - 1
	seen := e.now
	for _, l := range e.leads {
		l.advance(n)
		seen = min(seen, l.missed)
	}
	e.blind = seen
	for at := n - peakLag; at <= e.now-peakLag && e.learnt; at++ {
		for _, l := range e.leads {
			if float64(l.envelope.at(at)) > faint*l.level && l.peaksAt(at) {
				e.propose(at)
				break
			}
		}
	}
	e.settle(e.now - peakLag)
	if (!e.hasLast || e.now-e.last.tick > 2*tickRate) && n%(5*stride) == 0 {
		e.search()
	}
}

// horizon gives the time up to which the beats are known, but for doubted ones.
func (e *ecg) horizon() float64 {
	at := e.now - peakLag
	if e.hasRising {
		at = e.rising.tick
	}
	return float64(at-searchReach)*tick - e.leads[0].delay
}

func (e *ecg) propose(at int64) {
	if e.hasLast && at-e.last.tick < refractory {
		return
	}
	if e.hasRising && at-e.rising.tick >= refractory {
		e.settle(at)
	}
	var c candidate
	if e.weigh(&c, at); c.height >= faint && (!e.hasRising || c.height > e.rising.height) {
		e.rising, e.hasRising = c, true
	}
}

// weigh measures a candidate. A lead counts by how far its beats stand above all else in it.
func (e *ecg) weigh(c *candidate, at int64) {
	c.tick = at
	var total, floors float64
	for i, l := range e.leads {
		if l.level <= 0 || l.missed >= at-shapeReach && l.missed != e.blind {
			continue
		}
		floor, top := l.surroundings(at + stride)
		noise, alive := floor/l.level, min(1, 2*top/l.level)
		weight := alive * alive * alive * alive / (leastClutter + l.clutter*l.clutter + floorWeight*floorWeight*noise*noise)
		height := l.heightAt(at) / l.level
		c.weights[i] = weight
		c.height += weight * min(height, tallest)
		c.clearance += weight * height
		floors += weight * noise
		total += weight
	}
	if total == 0 {
		return
	}
	for i := range e.leads {
		c.weights[i] /= total
	}
	c.height, c.clearance, c.noise = c.height/total, c.clearance/max(floors, 1e-9*total), floors/total
}

func (e *ecg) sight(c *candidate) {
	if c.sighted {
		return
	}
	c.sighted = true
	for i, l := range e.leads {
		s := &c.sightings[i]
		*s = l.sight(c.tick)
		if l.sharpness == 0 {
			s.likeness = 1
			c.sharpness += c.weights[i]
		} else {
			c.sharpness += c.weights[i] * s.sharpness / l.sharpness
		}
		c.likeness += c.weights[i] * s.likeness
	}
}

// settle decides what can be decided once the peaks up to tick n are known.
func (e *ecg) settle(n int64) {
	if e.hasRising && n-e.rising.tick >= refractory {
		e.hasRising = false
		e.judge(&e.rising)
	}
	for len(e.doubted) > 0 && (float64(n-e.last.tick) > overdue*e.usual+refractory || n-e.doubted[0].tick > ticks(1.5)) {
		e.searchBack(n)
	}
}

func (e *ecg) judge(c *candidate) {
	since := float64(c.tick - e.last.tick)
	if !e.hasLast {
		since = math.Inf(1)
	}
	if since < refractory || c.clearance < leastClearance {
		return
	}
	if e.isTWave(c, since) {
		return
	}
	var clutter float64
	for i, l := range e.leads {
		clutter += c.weights[i] * l.clutter
	}
	sure := c.height >= strong
	if noisy := max(clutter, 4*c.noise) > cluttered*c.height; sure && noisy && since < early*e.usual {
		e.sight(c)
		sure = c.likeness >= twins
	}
	if !sure {
		e.doubted = append(e.doubted, *c)
		return
	}
	for len(e.doubted) > 0 && float64(c.tick-e.last.tick) > overdue*e.usual*0.9 {
		e.searchBack(c.tick - refractory)
	}
	e.doubted = e.doubted[:0]
	e.accept(c)
}

func (e *ecg) isTWave(c *candidate, since float64) bool {
	if since*tick > min(0.55, max(0.36, tReach*math.Sqrt(e.usual*tick))) || c.height >= tHeight*max(1, e.last.height) {
		return false
	}
	if c.height < weak {
		return true
	}
	e.sight(c)
	return c.likeness < twins && c.height < 0.5*e.last.height || c.sharpness < tBlunt && c.height < tHeight*e.last.height
}

// searchBack takes the best of the doubted candidates up to tick n for an overdue beat, if any will do.
func (e *ecg) searchBack(n int64) {
	best, most := -1, 0.0
	for i := range e.doubted {
		c := &e.doubted[i]
		if c.tick > n || c.tick-e.last.tick < refractory || !e.couldBeQRS(c) {
			continue
		}
		ahead := max(0, 1-float64(c.tick-e.last.tick)/e.usual)
		if merit := c.height * (1 + max(0, c.likeness)) * (1 - ahead); merit > most {
			best, most = i, merit
		}
	}
	if best < 0 {
		e.doubted = e.doubted[:0]
		return
	}
	e.accept(&e.doubted[best])
	e.doubted = slices.Delete(e.doubted, 0, best+1)
}

// couldBeQRS keeps out the P waves of a heart block, which come just when a beat is due.
func (e *ecg) couldBeQRS(c *candidate) bool {
	e.sight(c)
	var atrial float64
	for i, l := range e.leads {
		atrial += c.weights[i] * l.atrial
	}
	switch {
	case c.height >= strong:
		return true
	case c.clearance < 4:
		return false
	case c.height >= weak && c.height > 2*atrial:
		return true
	}
	return c.likeness >= alike && c.sharpness >= blunt
}

func (e *ecg) accept(c *candidate) {
	e.sight(c)
	if best := slices.Index(c.weights[:], slices.Max(c.weights[:])); c.weights[best] > 4*c.weights[e.timer] {
		e.timer = best
	}
	s, delay := &c.sightings[e.timer], e.leads[e.timer].delay
	b := beat{time: s.at*tick - delay, noisy: c.clearance < 5}
	odd := s.likeness < alike
	b.noisy = b.noisy || odd && c.clearance < 8
	previous := c.tick
	if e.hasLast && e.blind < e.last.tick {
		// Both ends are timed in one lead, so that a change of lead changes no interval.
		previous = e.last.tick
		b.interval = (s.at - e.last.sightings[e.timer].at) * tick
		e.intervals.add(float64(c.tick - previous))
		e.usual = min(e.intervals.median(), 2*tickRate)
	}
	b.doubtful = e.rhythm.doubts(b.interval, odd || b.noisy)
	for i, l := range e.leads {
		if l.missed < c.tick-shapeReach {
			l.learn(c.tick, previous, !b.noisy && !odd)
			l.absorb(&c.sightings[i])
		}
	}
	e.last, e.hasLast = *c, true
	e.found = append(e.found, b)
}
