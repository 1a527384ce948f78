package samples

import (
	"slices"
)

const (
	windowSeconds   = 8
	shortestSeconds = 3
	// mostWindows of a signal are looked at: a quarter of an hour, since sensors may be put on late.
	mostWindows = 112
	// enoughWindows of one look settle it.
	enoughWindows = 4
	// surveyRate is what faster signals are thinned to, to bound the memory.
	surveyRate = 500
)

// Survey looks at the start of each signal that could be a wave.
type Survey struct {
	// Sink is to be given the samples. It is done as soon as more would change nothing.
	Sink    Sink
	signals []surveyed
}

type surveyed struct {
	thinner thinner
	rate    float64
	window  []float32
	seen    int
	glances [looks][]glance
}

// NewSurvey prepares to look at signals.
func NewSurvey(signals []Signal) *Survey {
	s := &Survey{signals: make([]surveyed, len(signals))}
	s.Sink = Sink{Want: make([]bool, len(signals)), Run: s.take}
	for i, signal := range signals {
		s.Sink.Want[i] = couldBeWave(signal)
		s.signals[i].thinner, s.signals[i].rate = newThinner(signal.Rate, surveyRate)
	}
	s.Sink.Done = !slices.Contains(s.Sink.Want, true)
	return s
}

func couldBeWave(s Signal) bool {
	return s.Rate >= MinRate && meaningOf(s.Name) < beatName && (isRaw(s.Unit) || mmHg[unitKey(s.Unit)] != 0 || meaningOf(s.Name) == plethName)
}

func (s *Survey) take(signal int, first int64, values []float32) {
	if !s.Sink.Want[signal] {
		return
	}
	one := &s.signals[signal]
	_, values = one.thinner.thin(first, values)
	for _, v := range values {
		if !isMissing(v) {
			one.window = append(one.window, v)
		}
		if one.seen++; len(one.window) < int(windowSeconds*one.rate) && one.seen < int(mostWindows*windowSeconds*one.rate) {
			continue
		}
		one.glance()
		if max(len(one.glances[looksECG]), len(one.glances[looksPulse])) >= enoughWindows || one.seen >= int(mostWindows*windowSeconds*one.rate) {
			s.Sink.Want[signal] = false
			s.Sink.Done = !slices.Contains(s.Sink.Want, true)
			return
		}
	}
}

func (s *surveyed) glance() {
	if len(s.window) > 0 && float64(len(s.window)) >= shortestSeconds*s.rate {
		g := glanceAt(s.window, s.rate)
		s.glances[g.look] = append(s.glances[g.look], g)
	}
	s.window = s.window[:0]
}

// shape sums up a signal's windows. Without a survey, or a window, it is flat at 0.
func (s *Survey) shape(signal int) glance {
	if s == nil {
		return glance{}
	}
	one := &s.signals[signal]
	one.glance()
	count := func(l look) int { return len(one.glances[l]) }
	best := looksECG
	if count(looksPulse) > count(looksECG) {
		best = looksPulse
	}
	// Noise passes for a wave now and then, so a wave must hold a fair share of the windows.
	if rest := count(looksOther) + count(looksHeld); count(best) == 0 || 5*count(best) < rest {
		switch best = looksOther; {
		case rest == 0:
			best = looksFlat
		case count(looksHeld) > count(looksOther):
			best = looksHeld
		}
	}
	if count(best) == 0 {
		return glance{}
	}
	var levels, heights []float64
	for _, g := range one.glances[best] {
		levels, heights = append(levels, g.level), append(heights, g.height)
	}
	return glance{best, median(levels), median(heights)}
}

// SawWave reports whether any signal has the shape of an ECG or a pulse.
func (s *Survey) SawWave() bool {
	for i := range s.signals {
		if look := s.shape(i).look; look == looksECG || look == looksPulse {
			return true
		}
	}
	return false
}
