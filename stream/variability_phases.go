package stream

import (
	"errors"
	"slices"

	"tiltwatch/analysis"
)

// TestVariability is the measures that span several windows.
type TestVariability struct {
	// Tilts has an entry for each episode.
	Tilts []TiltResponse `json:"tilts"`
	// Phases has an entry for each of [Result.Phases]. With no markers, the one phase is the whole recording.
	Phases []PhaseVariability `json:"phases"`
}

// TiltResponse is how the decay of the RR increments answers one tilt.
type TiltResponse struct {
	Episode int `json:"episode"`
	// A is the activation of reflexes, and B the sympathovagal balance, of Makowiec et al. 2015.
	A Measure[analysis.Contrast] `json:"a"`
	B Measure[analysis.Contrast] `json:"b"`
}

// PhaseVariability is the variability of a whole phase, less the margin in which the circulation settles.
type PhaseVariability struct {
	Name    PhaseName `json:"name"`
	Episode int       `json:"episode"`
	Beats   int       `json:"beats"`
	WindowVariability
	// Classic has an entry for each length: 300, 600 and 1000 beats.
	Classic []ClassicAtLength `json:"classic"`
	// Computed is as in a [Window].
	Computed map[string]Measure[float64] `json:"computed,omitempty"`
}

// ClassicAtLength is Porta, Guzik, Costa and Ehlers over the last beats of the
// rest before a tilt, or the first of any other phase: at 300, those of H and T1.
type ClassicAtLength struct {
	Beats int                     `json:"beats"`
	RR    Measure[ClassicIndices] `json:"rr"`
	SBP   Measure[ClassicIndices] `json:"sbp"`
}

// ClassicIndices is [analysis.Classic] with its names in JSON.
type ClassicIndices struct {
	Porta  float64 `json:"porta"`
	Guzik  float64 `json:"guzik"`
	Costa  float64 `json:"costa"`
	Ehlers float64 `json:"ehlers"`
}

// UprightPeriods names the windows over which A and B are the largest.
func UprightPeriods() []string { return []string{"p0", "p5", "p10", "p15"} }

// tiltsOf uses whole windows only: the last minutes before a faint would swamp the rest.
func tiltsOf(windows []Window) []TiltResponse {
	var tilts []TiltResponse
	for i, pre := range windows {
		if pre.Name != "pre" {
			continue
		}
		var upright []analysis.Period
		for _, w := range windows[i:] {
			if w.Episode != pre.Episode {
				break
			}
			if d := wholeDistribution(w); d != nil && slices.Contains(UprightPeriods(), w.Name) {
				upright = append(upright, analysis.Period{Name: w.Name, Distribution: d})
			}
		}
		tilts = append(tilts, TiltResponse{
			pre.Episode, measured(analysis.Activation(wholeDistribution(pre), upright)), measured(analysis.Balance(upright)),
		})
	}
	return tilts
}

func wholeDistribution(w Window) *analysis.Distribution {
	if w.RR.Status != OK || w.Variability == nil {
		return nil
	}
	return w.Variability.Increments.Value
}

func (m measurer) phases() []PhaseVariability {
	phases := make([]PhaseVariability, len(m.layout.phases))
	for i, p := range m.layout.phases {
		var all span
		m.layoutOf(len(m.beats)+1).after(&all, i, 0)
		phases[i] = PhaseVariability{
			Name: p.Name, Episode: p.Episode, Beats: all.to - all.from,
			WindowVariability: *m.variability(all.from, all.to), Classic: []ClassicAtLength{}, Computed: m.computed(all.from, all.to),
		}
		for _, beats := range m.protocol.Variability.ClassicBeats {
			phases[i].Classic = append(phases[i].Classic, m.classicAt(i, beats))
		}
	}
	return phases
}

// layoutOf places windows of another length.
func (m measurer) layoutOf(beats int) *layout {
	l := *m.layout
	l.settings.Beats = beats
	return &l
}

func (m measurer) classicAt(phase, beats int) ClassicAtLength {
	var s span
	if l := m.layoutOf(beats); phase+1 < len(l.phases) && l.phases[phase+1].Name == Tilted {
		l.before(&s, phase+1)
	} else {
		l.after(&s, phase, 0)
	}
	if s.status != OK {
		short := measured[ClassicIndices](nil, tooFewBeats(beats, s.to-s.from))
		return ClassicAtLength{beats, short, short}
	}
	rr, sbp := m.signals(s.from, s.to)
	return ClassicAtLength{beats, ifFit(rr, classicOf), ifFit(sbp, classicOf)}
}

func classicOf(s analysis.Series) (*ClassicIndices, error) {
	increments := make([]int64, 0, len(s))
	for previous, current := range s.Pairs() {
		increments = append(increments, current-previous)
	}
	c, ok := analysis.NewClassic(increments)
	if !ok {
		return nil, errors.New("the values never change")
	}
	return new(ClassicIndices(c)), nil
}
