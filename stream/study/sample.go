package study

import (
	"maps"
	"math"
	"slices"

	"tiltwatch/analysis/cohort"
	"tiltwatch/stream"
)

// Sample is one measure of one group in one window.
type Sample struct {
	stream.Metric
	// Name is the measure's in the tables. A spectrum is pooled as its logarithm, and named so.
	Group, Window, Name string
	// ByX has a value for each of the group's members, NaN where one has none. A single number is at 0.
	ByX map[float64][]float64
	// Summaries, and the points of each comparison, have an entry for each of X.
	X           []float64
	Summaries   []cohort.Summary
	Comparisons []Comparison

	measure string
}

type key struct{ group, window, signal, measure string }

// Sample finds one by the name of its reading, and gives nil where no member has a value.
func (s *Study) Sample(group, window, signal, measure string) *Sample {
	return s.index[key{group, window, signal, measure}]
}

// poolable leaves out what is provisional, and the numbers that only describe another's quality.
func poolable(r *stream.Reading) bool {
	return r.Status == stream.OK && r.Axis != stream.AlongDelta && len(r.Values) > 0 && !r.Describes
}

func (s *Study) add(g *Group, place int, window string, m stream.Reading) {
	k := key{g.Name, window, m.Signal, m.Name()}
	name, transform := k.measure, func(v float64) float64 { return v }
	if m.Axis == stream.AlongHz {
		name, m.Unit, transform = "log10_"+name, "log10 "+m.Unit, math.Log10
	}
	v := s.index[k]
	if v == nil {
		v = &Sample{Metric: m.Metric, Group: g.Name, Window: window, Name: name, ByX: map[float64][]float64{}, measure: k.measure}
		s.index[k], s.Samples = v, append(s.Samples, v)
	}
	for i, value := range m.Values {
		x := 0.0
		if m.X != nil {
			x = m.X[i]
		}
		if value = transform(value); math.IsInf(value, 0) {
			continue
		}
		if v.ByX[x] == nil {
			v.ByX[x] = slices.Repeat([]float64{math.NaN()}, len(g.Members))
		}
		v.ByX[x][place] = value
	}
}

func (v *Sample) positions() []float64 { return slices.Sorted(maps.Keys(v.ByX)) }

// present gives the values of the members who have one at x.
func (v *Sample) present(x float64) []float64 {
	return slices.DeleteFunc(slices.Clone(v.ByX[x]), math.IsNaN)
}
