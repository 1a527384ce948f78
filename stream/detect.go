package stream

import (
	"slices"

	"tiltwatch/analysis"
	"tiltwatch/configs"
	"tiltwatch/device"
)

const (
	// reach is how many beats on each side a value is compared with. A median
	// of eleven follows a trend or a step, yet ignores a dip of five beats.
	reach = 5
	// memory is how many recent deviations set the adaptive threshold.
	memory = 91
	// A missed beat doubles RR and an extra one halves it, however irregular the rhythm.
	rrCeilingShare = 0.45
)

// verdict is what detection says of one value.
type verdict struct {
	bad bool
	// stepped marks the first value at a new level after a recalibration.
	stepped bool
}

// neighbourhood is a beat among the ones around it, with no gap between them.
type neighbourhood struct {
	beats []device.Beat
	at    int
}

// detector judges the values of one signal, in order, against a threshold that
// adapts to the recent spread (after Lipponen and Tarvainen 2019, made causal).
type detector struct {
	settings   configs.Artefacts
	deviations recentMedian
}

func rrOf(b device.Beat) device.Milli  { return b.RR }
func sbpOf(b device.Beat) device.Milli { return b.SBP }

func pulsePressureOf(b device.Beat) device.Milli {
	if b.SBP == 0 || b.DBP == 0 {
		return 0
	}
	return max(1, b.SBP-b.DBP)
}

func (d *detector) judgeRR(n neighbourhood) verdict {
	beat, level := n.beats[n.at], medianOf(n.beats, rrOf)
	if beat.RR == 0 || beat.Flags&device.DoubtfulRR != 0 {
		return verdict{bad: true}
	}
	deviation := beat.RR - level
	threshold := min(d.threshold(deviation, share(level, d.settings.RRFloorPercent/100)),
		share(level, max(rrCeilingShare, d.settings.RRFloorPercent/100)))
	for _, i := range [...]int{n.at - 1, n.at + 1} {
		if i < 0 || i >= len(n.beats) || n.beats[i].RR == 0 {
			continue
		}
		// An ectopic beat is a short interval and a long one: either gives the other away.
		other := n.beats[i].RR - level
		if abs(other) > threshold && abs(deviation) > threshold/2 && (other > 0) != (deviation > 0) && (deviation < 0) == (i > n.at) {
			return verdict{bad: true}
		}
	}
	return verdict{bad: abs(deviation) > threshold}
}

func (d *detector) judgeSBP(n neighbourhood) verdict {
	beat := n.beats[n.at]
	v := verdict{stepped: beat.Flags&device.Recalibrated != 0}
	if beat.SBP == 0 || beat.Flags&device.DoubtfulPressure != 0 {
		v.bad = true
		return v
	}
	deviation := beat.SBP - medianOf(n.beats, sbpOf)
	threshold := d.threshold(deviation, device.FromFloat(d.settings.SBPFloor))
	pulse := pulsePressureOf(beat)
	collapsed := pulse > 0 && pulse < share(medianOf(n.beats, pulsePressureOf), d.settings.PulseCollapse/100)
	v.bad = abs(deviation) > threshold || collapsed || d.held(n)
	if !v.bad && n.at > 0 && n.beats[n.at-1].SBP > 0 && abs(beat.SBP-n.beats[n.at-1].SBP) > threshold {
		v.stepped = v.stepped || abs(medianOf(n.beats[n.at:], sbpOf)-medianOf(n.beats[:n.at], sbpOf)) > threshold
	}
	return v
}

// held reports whether the pressure repeats the last true reading, as some
// devices do while the cuff calibrates.
func (d *detector) held(n neighbourhood) bool {
	beat := n.beats[n.at]
	same := func(i int) bool {
		return i >= 0 && i < len(n.beats) && n.beats[i].SBP == beat.SBP && n.beats[i].DBP == beat.DBP
	}
	first, last := n.at, n.at
	for same(first - 1) {
		first--
	}
	for same(last + 1) {
		last++
	}
	needed := d.settings.HeldBeats
	if beat.DBP == 0 && beat.SBP%1000 == 0 {
		needed += 2 // a lone whole number repeats by chance
	}
	return first < n.at && last-first+1 >= min(needed, reach+1)
}

// threshold gives the deviation that is too much just now, and learns from this one.
func (d *detector) threshold(deviation, floor device.Milli) device.Milli {
	d.deviations.add(abs(deviation))
	return max(floor, share(d.deviations.median(), d.settings.ThresholdSpreads))
}

// medianOf gives the median of the values that are present, or 0.
func medianOf(beats []device.Beat, value func(device.Beat) device.Milli) device.Milli {
	present := make([]device.Milli, 0, 2*reach+1)
	for _, b := range beats {
		if v := value(b); v > 0 {
			present = append(present, v)
		}
	}
	return lowerMedian(present)
}

func lowerMedian(values []device.Milli) device.Milli {
	lower, _ := analysis.Middle(values)
	return lower
}

func abs(v device.Milli) device.Milli { return max(v, -v) }

func share(v device.Milli, factor float64) device.Milli { return device.Milli(float64(v) * factor) }

// recentMedian is the median of the newest values. It holds no pointer, so a copy is independent.
type recentMedian struct {
	ring, sorted [memory]device.Milli
	added        int
}

func (r *recentMedian) add(v device.Milli) {
	sorted := r.sorted[:min(r.added, memory)]
	if r.added >= memory {
		oldest, _ := slices.BinarySearch(sorted, r.ring[r.added%memory])
		sorted = slices.Delete(sorted, oldest, oldest+1)
	}
	place, _ := slices.BinarySearch(sorted, v)
	copy(r.sorted[place+1:], sorted[place:])
	r.sorted[place], r.ring[r.added%memory] = v, v
	r.added++
}

func (r *recentMedian) median() device.Milli { return r.sorted[(min(r.added, memory)-1)/2] }
