package study

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat"

	"tiltwatch/analysis"
	"tiltwatch/analysis/cohort"
)

// Variance is the 2017 paper's four-way analysis of MI, or the reason why there is none.
type Variance struct {
	Fault            error
	Windows, Signals []string
	// Models has the four-way analysis, which takes each person's many values for independent and so makes
	// its p too small. Where there are groups to compare, a second follows with one value a person.
	Models []*cohort.ANOVA
}

// observation is one person's MI, and how far it lies from everyone's mean in that window, at that q, of that signal.
type observation struct {
	who              *Member
	levels           [3]string
	value, deviation float64
}

// ParseQ reads a list of exponents, such as "-5,0.5,2".
func ParseQ(list string) ([]float64, error) {
	var exponents []float64
	for text := range strings.SplitSeq(list, ",") {
		q, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
		nearest := analysis.Q(analysis.QIndex(q))
		if onGrid := math.Abs(nearest-q) < 1e-9; err != nil || !onGrid || slices.Contains(exponents, nearest) {
			return nil, fmt.Errorf("--anova-q has %q: give different values from -5 to 5 in steps of 0.1, with commas between", text)
		}
		exponents = append(exponents, nearest)
	}
	return exponents, nil
}

func (s *Study) analyseVariance() {
	a := &s.Variance
	a.Windows, a.Signals = s.crossed()
	if len(a.Windows) == 0 {
		a.Fault = errors.New("none of H, T1, T2 and T3 is whole in two recordings of every group")
		return
	}
	var observations []observation
	for _, window := range a.Windows {
		for _, q := range s.AnovaQ {
			for _, signal := range a.Signals {
				observations = append(observations, s.observe(window, q, signal)...)
			}
		}
	}
	factors := []cohort.Factor{{Name: "group"}, {Name: "window"}, {Name: "q"}, {Name: "signal"}}
	var values []float64
	for _, o := range observations {
		values = append(values, o.value)
		for i, level := range append([]string{o.who.Group}, o.levels[:]...) {
			factors[i].Levels = append(factors[i].Levels, level)
		}
	}
	fourWay, err := cohort.NewANOVA(values, factors...)
	a.Fault = err
	a.Models = slices.DeleteFunc([]*cohort.ANOVA{fourWay, s.groupsByRecording(observations)}, func(m *cohort.ANOVA) bool { return m == nil })
}

// crossed gives the paper's windows, and the signals, that every group has twice or more.
func (s *Study) crossed() (windows, signals []string) {
	for _, signals := range [][]string{{"rr", "sbp"}, {"rr"}, {"sbp"}} {
		windows = slices.DeleteFunc([]string{"H", "T1", "T2", "T3"}, func(window string) bool {
			return slices.ContainsFunc(s.Groups, func(g *Group) bool {
				return slices.ContainsFunc(signals, func(signal string) bool {
					v := s.index[key{g.Name, window, signal, "mi"}]
					return v == nil || len(v.present(0)) < 2
				})
			})
		})
		if len(windows) > 0 {
			return windows, signals
		}
	}
	return nil, nil
}

func (s *Study) observe(window string, q float64, signal string) []observation {
	var observations []observation
	var sum float64
	for _, g := range s.Groups {
		for i, value := range s.index[key{g.Name, window, signal, "mi"}].ByX[q] {
			if !math.IsNaN(value) {
				observations = append(observations, observation{who: g.Members[i], levels: [3]string{window, fmt.Sprint(q), signal}, value: value})
				sum += value
			}
		}
	}
	for i, o := range observations {
		observations[i].deviation = o.value - sum/float64(len(observations))
	}
	return observations
}

// groupsByRecording gives nil where there is one group, or too little to test.
func (s *Study) groupsByRecording(observations []observation) *cohort.ANOVA {
	deviations := map[*Member][]float64{}
	for _, o := range observations {
		deviations[o.who] = append(deviations[o.who], o.deviation)
	}
	factor := cohort.Factor{Name: "group_by_recording"}
	var means []float64
	for _, g := range s.Groups {
		for _, m := range g.Members {
			if own := deviations[m]; own != nil {
				means, factor.Levels = append(means, stat.Mean(own, nil)), append(factor.Levels, g.Name)
			}
		}
	}
	a, _ := cohort.NewANOVA(means, factor)
	return a
}
