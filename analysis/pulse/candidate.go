package pulse

import (
	"math"
	"slices"
)

// candidate is a peak of the envelopes that may be a QRS complex. Its numbers are means over the leads, by weight.
type candidate struct {
	tick int64
	// weights are each lead's share in the height.
	weights [mostLeads]float64
	// height is a share of the usual, and clearance a multiple of the floor.
	height, clearance float64

	// lone is set where it is tall enough only because a flat lead is passed over.
	lone bool

	sighted   bool
	sightings [mostLeads]sighting
	// sharpness is a share of the usual.
	likeness, sharpness float64
}

// weigh measures a candidate. A lead counts by how far its beats stand above all else in it.
func (e *ecg) weigh(c *candidate, at int64) {
	var heights, noises, alive [mostLeads]float64
	c.tick = at
	for i, l := range e.leads {
		if l.level > 0 && (l.missed < at-shapeReach || l.missed == e.blind) {
			floor, top := l.surroundings(at + stride)
			heights[i], noises[i] = l.heightAt(at)/l.level, floor/l.level
			c.weights[i] = 1 / (leastClutter + l.clutter*l.clutter + floorWeight*floorWeight*noises[i]*noises[i])
			life := min(1, 4*top*top/(l.level*l.level))
			if alive[i] = c.weights[i] * life * life; l.clutter > cluttered {
				alive[i] = 0
			}
		}
	}
	// A lead that has gone flat is passed over for a whole beat in a clear one, but not for what may be a P wave.
	all := c.weights
	if together := c.average(all, heights, noises); alive != all {
		if c.average(alive, heights, noises) < alone {
			c.average(all, heights, noises)
		} else {
			c.lone = together < strong
		}
	}
}

// average sets the candidate's numbers under the weights, and gives its height.
func (c *candidate) average(weights, heights, noises [mostLeads]float64) float64 {
	total := math.SmallestNonzeroFloat32
	for _, w := range weights {
		total += w
	}
	noise := 1e-9
	c.height, c.clearance = 0, 0
	for i, w := range weights {
		w /= total
		c.weights[i] = w * min(heights[i], tallest)
		c.height += c.weights[i]
		c.clearance += w * heights[i]
		noise += w * noises[i]
	}
	for i := range c.weights {
		c.weights[i] /= max(c.height, math.SmallestNonzeroFloat32)
	}
	c.clearance /= noise
	return c.height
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

// isNoisy needs the candidate to have been sighted.
func (c *candidate) isNoisy() bool {
	return c.clearance < poorClearance && c.likeness < 0.9 || c.likeness < alike && c.clearance < fairClearance
}

// rank decides between two candidates that are too close both to be beats.
func (c *candidate) rank() float64 {
	if c.lone {
		return min(c.height, alone)
	}
	return c.height
}

// best gives the lead that counts most.
func (c *candidate) best() int { return slices.Index(c.weights[:], slices.Max(c.weights[:])) }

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
