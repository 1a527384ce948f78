package stream

import (
	"fmt"
	"math"
	"slices"
)

// WholeTest names the stretch that holds the response to a tilt.
const WholeTest = "test"

// Reading is one number or curve of a result.
type Reading struct {
	Metric
	// Status is that of the signal in a window, and OK elsewhere.
	Status Status
	// Length is the beats that a reading of the topic ByLength is over.
	Length int
	// X is nil for a single number. Values is empty where there is none, and Reason then says why.
	X, Values, SD []float64
	Reason        string
	// Words is the value with what qualifies it, if anything does, for where there is room.
	Words string
}

// Name is the key, with the length where there is one.
func (r *Reading) Name() string {
	if r.Length > 0 {
		return fmt.Sprintf("%s_%d", r.Key, r.Length)
	}
	return r.Key
}

// Stretch is a window, a phase or a whole tilt, with all that was measured of it and all that could not be.
type Stretch struct {
	Episode int
	// Name is the window's, the phase's or [WholeTest].
	Name string
	// At most one of these is set.
	Window   *Window
	Phase    *PhaseVariability
	Readings []Reading
}

// Stretches gives the windows, then the phases, then the tilts.
func (r *Result) Stretches() []Stretch {
	var all []Stretch
	for i := range r.Windows {
		w := &r.Windows[i]
		s := Stretch{Episode: w.Episode, Name: w.Name, Window: w}
		of := subject{window: w, q: r.Q[:], variability: w.Variability, computed: w.Computed}
		if s.read(of, Asymmetry); w.Variability != nil {
			s.read(of, variabilityTopics...)
		}
		all = append(all, s)
	}
	seen := map[windowKey]int{}
	for i := range r.Variability.Phases {
		p := &r.Variability.Phases[i]
		s, key := Stretch{Episode: p.Episode, Name: string(p.Name), Phase: p}, windowKey{string(p.Name), p.Episode}
		if seen[key]++; seen[key] > 1 { // as with a second dose
			s.Name = fmt.Sprintf("%s_%d", p.Name, seen[key])
		}
		s.read(subject{variability: &p.WindowVariability, computed: p.Computed}, variabilityTopics...)
		for _, c := range p.Classic {
			s.readAtLength(c)
		}
		all = append(all, s)
	}
	for i, tilt := range r.Variability.Tilts {
		s := Stretch{Episode: tilt.Episode, Name: WholeTest}
		s.read(subject{tilt: &r.Variability.Tilts[i]}, Response)
		all = append(all, s)
	}
	return all
}

var variabilityTopics = []Topic{Rhythm, Power, Decay, Reflex}

func (s *Stretch) read(of subject, topics ...Topic) {
	for of.signal = range signals {
		for i := range catalogue {
			d := &catalogue[i]
			if m, shown := d.of(of.signal); shown != 0 && slices.Contains(topics, m.Topic) {
				read := d.read
				if d.compute != nil {
					read = computedAs(m)
				}
				s.add(m, of, read(of))
			}
		}
	}
}

func (s *Stretch) readAtLength(c ClassicAtLength) {
	for signal, indices := range [...]Measure[ClassicIndices]{c.RR, c.SBP} {
		for i := range catalogue {
			if d := &catalogue[i]; d.classic != nil {
				m, _ := d.of(signal)
				r := numberOf(func(subject) Measure[ClassicIndices] { return indices }, d.classic)(subject{})
				m.Topic, r.Length = ByLength, c.Beats
				s.add(m, subject{}, r)
			}
		}
	}
}

func (s *Stretch) add(m Metric, of subject, r Reading) {
	r.Metric, r.Status = m, OK
	if of.window != nil {
		r.Status = of.ofSignal().Status
	}
	s.Readings = append(s.Readings, r)
}

// Cell is what a table shows of one measure.
type Cell struct {
	Value *float64 `json:"value"`
	SD    *float64 `json:"sd,omitempty"`
	// Words and Reason are those of the [Reading].
	Words  string `json:"words,omitempty"`
	Reason string `json:"reason,omitempty"`
}

// Cell reads one of the [Metrics] of a view. length is 0 but for the topic ByLength.
func (s *Stretch) Cell(column Metric, length int) Cell {
	i := slices.IndexFunc(s.Readings, func(r Reading) bool { return r.Key == column.Key && r.Signal == column.Signal && r.Length == length })
	if i < 0 {
		return Cell{}
	}
	r, place := &s.Readings[i], 0
	if r.Axis != "" {
		// The time scales are spaced by ratio, so none is a round number.
		place = slices.IndexFunc(r.X, func(x float64) bool { return x == column.At || r.Axis == AlongTau && math.Abs(x/column.At-1) < 0.05 })
	}
	if place < 0 || len(r.Values) == 0 {
		return Cell{Reason: r.Reason}
	}
	c := Cell{Value: &r.Values[place], Words: r.Words}
	if r.SD != nil {
		c.SD = &r.SD[place]
	}
	return c
}
