package stream

import (
	"slices"

	"tiltwatch/configs"
	"tiltwatch/device"
)

// searchRadius bounds the search for good neighbours, and with it how far the
// indices can trail. A longer run of bad values rejects its window anyway.
const searchRadius = 15

// sample is one value as the indices see it.
type sample struct {
	// value is 0 where there is none to use.
	value device.Milli
	// bad marks an artefact or a missing value, replaced or not.
	bad bool
	// cut says that no increment ends here: a gap or a recalibration lies before it.
	cut bool
}

// track cleans one signal. Its slices only grow, and are indexed by beat.
type track struct {
	valueOf func(device.Beat) device.Milli
	// judged is the flag of a reviewer's decision, and doubtful that of a value not to be used.
	judged, doubtful device.Flags
	judge            func(*detector, neighbourhood) verdict
	detector         detector
	verdicts         []verdict
	samples          []sample
}

// series is the beats of a test, raw and cleaned.
type series struct {
	beats   []device.Beat
	gaps    []bool // a gap lies before this beat
	rr, sbp track
	// ahead is set where the beats to come have been cleaned already.
	ahead *cleanedAhead
}

func newSeries(settings configs.Artefacts) series {
	return series{
		rr:  track{valueOf: rrOf, judged: device.JudgedRR, doubtful: device.DoubtfulRR, judge: (*detector).judgeRR, detector: detector{settings: settings}},
		sbp: track{valueOf: sbpOf, judged: device.JudgedPressure, doubtful: device.DoubtfulPressure, judge: (*detector).judgeSBP, detector: detector{settings: settings}},
	}
}

// expect makes room for so many more beats at once, since growing by steps takes several times the memory.
func (s *series) expect(beats int) {
	s.beats, s.gaps = slices.Grow(s.beats, beats), slices.Grow(s.gaps, beats)
	for _, t := range [...]*track{&s.rr, &s.sbp} {
		t.verdicts, t.samples = slices.Grow(t.verdicts, beats), slices.Grow(t.samples, beats)
	}
}

func (s *series) add(b device.Beat) {
	if s.ahead != nil {
		s.ahead.show(s, len(s.beats)+1, false)
		return
	}
	s.gaps = append(s.gaps, len(s.beats) > 0 && b.GapAfter(s.beats[len(s.beats)-1]))
	s.beats = append(s.beats, b)
	s.settle(false)
}

// settle cleans as far as the beats so far allow, or to the end if they are the last.
func (s *series) settle(last bool) {
	if s.ahead != nil {
		s.ahead.show(s, len(s.beats), last)
		return
	}
	s.rr.settle(s, last)
	s.sbp.settle(s, last)
}

// settled is how many beats are clean in both signals.
func (s *series) settled() int { return min(len(s.rr.samples), len(s.sbp.samples)) }

// finished gives a copy that is settled to its last beat, and that later beats do not touch.
func (s *series) finished() series {
	c := *s
	for _, t := range [...]*track{&c.rr, &c.sbp} {
		t.verdicts, t.samples = slices.Clip(t.verdicts), slices.Clip(t.samples)
	}
	c.settle(true)
	return c
}

// around gives the beats within radius of beat i and on its side of any gap, as
// [from, to), and whether later beats could still extend them.
func (s *series) around(i, radius int) (from, to int, open bool) {
	for from = i; from > 0 && from > i-radius && !s.gaps[from]; {
		from--
	}
	for to = i + 1; to < len(s.beats) && to <= i+radius && !s.gaps[to]; {
		to++
	}
	return from, to, to == len(s.beats) && to <= i+radius
}

func (t *track) settle(s *series, last bool) {
	mode := t.detector.settings.Mode
	for i := len(t.verdicts); i < len(s.beats); i++ {
		if mode == configs.ArtefactsKeep {
			t.verdicts = append(t.verdicts, t.asJudged(verdict{bad: t.valueOf(s.beats[i]) == 0}, s.beats[i]))
			continue
		}
		from, to, open := s.around(i, reach)
		if open && !last {
			break
		}
		t.verdicts = append(t.verdicts, t.asJudged(t.judge(&t.detector, neighbourhood{s.beats[from:to], i - from}), s.beats[i]))
	}
	for i := len(t.samples); i < len(t.verdicts); i++ {
		next := sample{bad: t.verdicts[i].bad, cut: s.gaps[i] || t.verdicts[i].stepped}
		if !next.bad {
			next.value = t.valueOf(s.beats[i])
		} else if mode == configs.ArtefactsPaper {
			var known bool
			if next.value, known = t.replacement(s, i, last); !known {
				break
			}
		}
		t.samples = append(t.samples, next)
	}
}

// asJudged lets a reviewer's decision stand over the cleaning's, in every mode.
func (t *track) asJudged(v verdict, b device.Beat) verdict {
	if b.Flags&t.judged != 0 {
		v.bad = b.Flags&t.doubtful != 0 || t.valueOf(b) == 0
	}
	return v
}

// replacement gives the median of the good values nearest to beat i, the
// earlier of two equally near first, and false while that depends on beats to come.
func (t *track) replacement(s *series, i int, last bool) (device.Milli, bool) {
	from, to, open := s.around(i, searchRadius)
	if i-from == searchRadius && !slices.ContainsFunc(t.verdicts[from:i], func(v verdict) bool { return !v.bad }) {
		return 0, true // the signal is absent: waiting for it would hold the other one back
	}
	wanted := t.detector.settings.MedianOf
	good := make([]device.Milli, 0, searchRadius)
	for distance := 1; distance <= searchRadius; distance++ {
		for _, j := range [...]int{i - distance, i + distance} {
			switch {
			case len(good) == wanted:
				return lowerMedian(good), true
			case j >= len(t.verdicts) && !last && (open || j < to):
				return 0, false
			case j >= from && j < to && !t.verdicts[j].bad:
				good = append(good, t.valueOf(s.beats[j]))
			}
		}
	}
	return lowerMedian(good), true
}

// pair gives the two values of the increment that ends at beat i, if there is one.
func (t *track) pair(i int) (previous, current int64, ok bool) {
	a, b := t.samples[i-1], t.samples[i]
	return int64(a.value), int64(b.value), a.value > 0 && b.value > 0 && !b.cut
}

// increments gives every increment among the beats [from, to).
func (t *track) increments(from, to int) []int64 {
	increments := make([]int64, 0, max(0, to-from))
	for i := from + 1; i < to; i++ {
		if previous, current, ok := t.pair(i); ok {
			increments = append(increments, current-previous)
		}
	}
	return increments
}

// Marks is what cleaning found at one beat.
type Marks struct {
	// Gap says that beats may be lost before this one.
	Gap bool
	// BadRR and BadSBP mark a value that is present but not used as it is.
	BadRR, BadSBP bool
}

// Beats gives the beats before cleaning: an engine's raw, and a record's as corrected. The slice is shared, and must not be changed.
func (s *series) Beats() []device.Beat { return s.beats }

// Marks gives what is known so far of beat i.
func (s *series) Marks(i int) Marks {
	bad := func(t *track) bool { return i < s.settled() && t.samples[i].bad && t.valueOf(s.beats[i]) > 0 }
	return Marks{s.gaps[i], bad(&s.rr), bad(&s.sbp)}
}
