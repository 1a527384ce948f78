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
	// noisyRun counts the noisy beats on end.
	noisyRun int
	// blind is the last tick at which no lead had samples. That stretch began at blindFrom, and the one before it ended at blindBefore.
	blind, blindFrom, blindBefore int64
	found                         []beat
}

// advance takes the ticks from n on.
func (e *ecg) advance(n int64) {
	e.now = n + stride - 1
	seen, turns := e.now, false
	for _, l := range e.leads {
		l.advance(n)
		seen, turns = min(seen, l.missed), turns || l.turns(n-peakLag)
	}
	if seen > e.blind+stride {
		e.blindFrom, e.blindBefore = n, e.blind
	}
	e.blind = seen
	for at := n - peakLag; turns && at <= e.now-peakLag && e.learnt; at++ {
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
	e.settle(at)
	var c candidate
	if e.weigh(&c, at); c.height < faint {
		return
	}
	if e.hasRising && at-e.rising.tick >= refractory && c.height < overtops*e.rising.height {
		e.hasRising = false
		e.judge(&e.rising)
	}
	if !e.hasRising || c.rank() > e.rising.rank() {
		e.rising, e.hasRising = c, true
	}
}

// settle decides what can be decided once the peaks up to tick n are known.
func (e *ecg) settle(n int64) {
	// A low peak may be the P wave of a beat to come.
	if age := n - e.rising.tick; e.hasRising && age >= refractory && (e.rising.height >= whole || age >= ticks(longestPR)) {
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
	if since*tick < soonest || c.clearance < leastClearance {
		return
	}
	best := e.leads[c.best()]
	if e.isTWave(c, since) || best.isBareSpike(c.tick) || !best.isVisible(c.tick) {
		return
	}
	if c.lone || c.height < whole {
		if e.sight(c); c.lone && c.likeness < alike || best.isPWave(c.tick, c.sightings[c.best()].likeness) {
			return
		}
	}
	var clutter float64
	for i, l := range e.leads {
		clutter += c.weights[i] * l.clutter
	}
	sure := c.height >= strong
	if noisy := (clutter > cluttered*c.height || c.clearance < fairClearance); sure && noisy && since < early*e.usual {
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

// chooseTimer goes over to a lead that is much clearer, or whose beats keep their shape much better.
func (e *ecg) chooseTimer(c *candidate) {
	merit := func(i int) float64 { return c.weights[i] / (1.02 + e.leads[i].fickleness - c.sightings[i].likeness) }
	for i := range e.leads {
		if merit(i) > 4*merit(e.timer) {
			e.timer = i
		}
	}
}

func (e *ecg) accept(c *candidate) {
	e.sight(c)
	// Noise must not stand in for a heart for long, nor end a pause.
	const mostNoisy = 8
	if c.isNoisy() && (e.noisyRun >= mostNoisy || float64(c.tick-e.last.tick) > max(2*tickRate, 2*e.usual)) {
		return
	}
	if e.noisyRun++; !c.isNoisy() {
		e.noisyRun = 0
	}
	e.chooseTimer(c)
	s, delay := &c.sightings[e.timer], e.leads[e.timer].delay
	isOdd := s.likeness < alike
	b := beat{time: s.at*tick - delay, noisy: c.isNoisy(), familiar: !isOdd}
	previous := c.tick
	blind := e.blind
	if e.blindFrom > c.tick+searchReach+shapeReach {
		blind = e.blindBefore
	}
	if e.hasLast && blind < e.last.tick-searchReach {
		// Both ends are timed in one lead, so that a change of lead changes no interval.
		previous = e.last.tick
		b.interval = (s.at - e.last.sightings[e.timer].at) * tick
		e.rhythm.spoilt = e.rhythm.spoilt || e.last.sightings[e.timer].likeness < alike
		e.intervals.add(float64(c.tick - previous))
		e.usual = min(e.intervals.median(), 2*tickRate)
	}
	b.doubtful = e.rhythm.doubts(b.interval, isOdd || b.noisy)
	for i, l := range e.leads {
		if l.missed < c.tick-shapeReach {
			l.learn(c.tick, previous, !b.noisy && c.sightings[i].likeness >= alike)
			l.absorb(&c.sightings[i])
		}
	}
	e.last, e.hasLast = *c, true
	e.found = append(e.found, b)
}
